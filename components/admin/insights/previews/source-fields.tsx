"use client";

import type { ReactNode } from "react";
import { LIMITS } from "@/client/limits";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { ChoiceField, TextField } from "@/components/ui/text-field";
import type { PreviewRequest } from "./use-preview";

type TextKey =
  | "kind"
  | "period"
  | "from"
  | "to"
  | "players"
  | "perSecond"
  | "seed"
  | "encoding"
  | "decimalMark"
  | "dateOrder"
  | "sheet";
export type SourceForm = Record<TextKey, string> & { file?: File };

export const USUAL_SOURCE: SourceForm = {
  kind: "history",
  period: "24",
  from: "",
  to: "",
  players: "5000",
  perSecond: "2",
  seed: "1",
  encoding: "",
  decimalMark: "",
  dateOrder: "",
  sheet: "",
};

const KINDS = [
  { value: "history", label: "Recorded traffic" },
  { value: "file", label: "A file of players" },
  { value: "generated", label: "A generated population" },
];
/** In hours. */
const PERIODS = [
  { value: "0.25", label: "Last 15 minutes" },
  { value: "1", label: "Last hour" },
  { value: "6", label: "Last 6 hours" },
  { value: "24", label: "Last 24 hours" },
  { value: "168", label: "Last 7 days" },
  { value: "custom", label: "Between two times" },
];
const DECIMAL_MARKS = [
  { value: "point", label: "Point (1.5)" },
  { value: "comma", label: "Comma (1,5)" },
];
const DATE_ORDERS = [
  { value: "dmy", label: "Day first" },
  { value: "mdy", label: "Month first" },
];
const ENCODINGS = ["utf-8", "windows-1252", "windows-1251", "shift_jis", "gbk"];
const FILE_MEGABYTES = LIMITS.previewFileBytes / 1024 / 1024;

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:(.*,)?/, ""));
    reader.onerror = () => reject(new Error(`${file.name} could not be read. If it has changed, choose it again.`));
    reader.readAsDataURL(file);
  });
}

export async function sourceOf(form: SourceForm): Promise<PreviewRequest["source"]> {
  if (form.kind === "generated") {
    return {
      kind: "generated",
      players: Number(form.players),
      perSecond: Number(form.perSecond),
      seed: Number(form.seed),
    };
  }
  if (form.kind === "history") {
    const from = form.period === "custom" ? form.from : Date.now() - Number(form.period) * 3_600_000;
    const to = form.period === "custom" && form.to ? new Date(form.to).toISOString() : undefined;
    return { kind: "history", from: new Date(from).toISOString(), to };
  }
  const { file } = form;
  if (!file) throw new Error("Choose a file first.");
  if (file.size > LIMITS.previewFileBytes) throw new Error(`${file.name} is larger than ${FILE_MEGABYTES} MB.`);
  return {
    kind: "file",
    name: file.name,
    base64: await base64Of(file),
    encoding: form.encoding.trim() || undefined,
    decimalMark: (form.decimalMark || undefined) as "point" | "comma" | undefined,
    dateOrder: (form.dateOrder || undefined) as "dmy" | "mdy" | undefined,
    sheet: form.sheet.trim() || undefined,
  };
}

interface SourceFieldsProps {
  form: SourceForm;
  onChange: (form: SourceForm) => void;
}

/** Cells for the panel's grid. */
export function SourceFields({ form, onChange }: SourceFieldsProps): ReactNode {
  const bind = (key: TextKey) => ({
    value: form[key],
    onChange: (value: string) => onChange({ ...form, [key]: value }),
  });
  return (
    <>
      <ChoiceField
        label="Replay"
        options={KINDS}
        value={form.kind}
        onChange={(kind) => onChange({ ...form, kind, file: undefined })}
      />
      {form.kind === "history" && <ChoiceField label="Period" options={PERIODS} {...bind("period")} />}
      {form.kind === "history" && form.period === "custom" && (
        <>
          <TextField
            required
            type="datetime-local"
            label="From"
            hint={`Tickets are kept for ${LIMITS.ticketRetentionDays} days.`}
            {...bind("from")}
          />
          <TextField type="datetime-local" label="To" hint="Empty means now." min={form.from} {...bind("to")} />
        </>
      )}
      {form.kind === "generated" && (
        <>
          <TextField
            required
            type="number"
            label="Players"
            min={2}
            max={LIMITS.previewPlayers}
            step={1}
            {...bind("players")}
          />
          <TextField
            required
            type="number"
            label="Arrivals"
            unit="a second"
            min={0.01}
            max={1000}
            {...bind("perSecond")}
          />
          <TextField required type="number" label="Seed" step={1} {...bind("seed")} />
        </>
      )}
      {form.kind === "file" && (
        <>
          <Field label="File" hint={`CSV, JSON or .xlsx, up to ${FILE_MEGABYTES} MB.`} className="lg:col-span-3">
            <Input
              required
              type="file"
              onChange={({ target }) => onChange({ ...form, file: target.files?.[0], sheet: "" })}
            />
          </Field>
          <TextField
            label="Encoding"
            placeholder="Detect"
            maxLength={40}
            suggestions={ENCODINGS}
            {...bind("encoding")}
          />
          <ChoiceField label="Decimal mark" none="Detect" options={DECIMAL_MARKS} {...bind("decimalMark")} />
          <ChoiceField label="Date order" none="Detect" options={DATE_ORDERS} {...bind("dateOrder")} />
          {/\.xls[xm]$/i.test(form.file?.name ?? "") && (
            <TextField label="Sheet" placeholder="The first with ids" {...bind("sheet")} />
          )}
        </>
      )}
    </>
  );
}
