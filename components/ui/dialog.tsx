"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type FormEvent, type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { Button, IconButton } from "./button";
import { errorMessage } from "./errors";
import { Field } from "./field";
import { Input } from "./input";
import { Notice } from "./notice";

export interface DialogProps {
  title: ReactNode;
  description?: ReactNode;
  onClose: () => void;
  wide?: boolean;
  children?: ReactNode;
}

/** Open for as long as it is rendered, so its state starts afresh each time: `{open && <Dialog … />}`. */
export function Dialog({ title, description, onClose, wide, children }: DialogProps): ReactNode {
  const [opener] = useState(() => (typeof document === "undefined" ? null : document.activeElement));
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 grid grid-cols-1 items-start justify-items-center overflow-y-auto bg-black/50 p-3 sm:py-[10vh]">
          <Radix.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className={clsx(
              "relative w-full rounded-xl border bg-surface p-5 shadow-overlay outline-none",
              wide ? "max-w-3xl" : "max-w-md",
            )}
          >
            <Radix.Title className="pr-8 text-base font-semibold tracking-tight wrap-anywhere">{title}</Radix.Title>
            {description && (
              <Radix.Description className="mt-1 wrap-anywhere text-muted">{description}</Radix.Description>
            )}
            <div className="mt-4 space-y-4">{children}</div>
            <IconButton icon={X} label="Close" onClick={onClose} className="absolute top-3.5 right-3.5" />
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

export interface FormDialogProps extends Omit<DialogProps, "children"> {
  submitLabel: string;
  /** The dialog closes when this resolves, and shows the error when it rejects. */
  onSubmit: () => unknown;
  danger?: boolean;
  disabled?: boolean;
  children?: ReactNode;
}

export function FormDialog({
  submitLabel,
  onSubmit,
  danger,
  disabled,
  children,
  ...dialog
}: FormDialogProps): ReactNode {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();

  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    // React carries events out of a portal, up to any form that rendered this dialog.
    event.stopPropagation();
    setBusy(true);
    try {
      await onSubmit();
      dialog.onClose();
    } catch (error) {
      setFailure(errorMessage(error));
    } finally {
      setBusy(false);
    }
  };

  return (
    <Dialog {...dialog}>
      <form onSubmit={submit} className="space-y-4">
        {children}
        {failure && <Notice tone="danger">{failure}</Notice>}
        <div className="flex justify-end gap-2 pt-1">
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant={danger ? "danger" : "primary"} busy={busy} disabled={disabled}>
            {submitLabel}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

export interface ConfirmDialogProps extends Omit<FormDialogProps, "title" | "submitLabel" | "onSubmit"> {
  /** The verb and its noun, such as "Archive queue". It is also the button. */
  action: string;
  /** The name of what it acts on. */
  target: string;
  /** For a question that does not read well as the action followed by the target. */
  title?: string;
  /** Asks for a note for the audit log. */
  note?: "optional" | "required";
  noteLabel?: string;
  onConfirm: (note: string | undefined) => unknown;
}

/** Asks once, and names its target. */
export function ConfirmDialog({
  action,
  target,
  title = `${action} “${target}”?`,
  note,
  noteLabel = "Note",
  onConfirm,
  danger = true,
  children,
  ...rest
}: ConfirmDialogProps): ReactNode {
  const [text, setText] = useState("");
  return (
    <FormDialog
      {...rest}
      title={title}
      submitLabel={action}
      danger={danger}
      onSubmit={() => onConfirm(text.trim() || undefined)}
    >
      {children}
      {note && (
        <Field
          label={noteLabel}
          hint={note === "optional" ? "Optional. Kept in the audit log." : "Kept in the audit log."}
        >
          <Input
            value={text}
            onChange={(event) => setText(event.target.value)}
            maxLength={LIMITS.noteLength}
            required={note === "required"}
          />
        </Field>
      )}
    </FormDialog>
  );
}
