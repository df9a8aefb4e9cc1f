"use client";

import { Check, Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { IconButton } from "./button";
import { toastError } from "./toast";

/** A page served over plain HTTP has no clipboard API, but may still copy a selection. */
async function copyText(text: string, beside: HTMLElement): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const holder = Object.assign(document.createElement("textarea"), { value: text, className: "sr-only" });
  beside.after(holder);
  holder.select();
  const copied = document.execCommand("copy");
  holder.remove();
  beside.focus();
  if (!copied) throw new Error("The browser refused to copy. Select the text and copy it yourself.");
}

export function CopyButton({ text, label = "Copy" }: { text: string; label?: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  const confirm = (): void => {
    setCopied(true);
    setTimeout(() => setCopied(false), 1500);
  };
  return (
    <IconButton
      icon={copied ? Check : Copy}
      label={copied ? "Copied" : label}
      onClick={(event) => copyText(text, event.currentTarget).then(confirm, toastError)}
    />
  );
}

/** Text to copy, such as a command or a link. */
export function CopyBlock({ text, label }: { text: string; label: string }): ReactNode {
  return (
    <div role="group" aria-label={label} className="flex items-start gap-1 rounded-md border bg-canvas pl-3">
      <code className="min-w-0 flex-1 py-2 font-mono text-xs wrap-anywhere whitespace-pre-wrap">{text}</code>
      <CopyButton text={text} />
    </div>
  );
}

/** A value that the server will not show again. */
export function Secret({ value, label }: { value: string; label: string }): ReactNode {
  return (
    <div className="space-y-1.5">
      <p className="text-[13px] font-medium">{label}</p>
      <CopyBlock text={value} label={label} />
      <p className="text-xs text-warning">Copy it now. It is shown only once.</p>
    </div>
  );
}
