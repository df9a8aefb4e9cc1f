"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { optionsOf } from "@/components/admin/players/player-labels";
import { type Inputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { errorMessage, fieldError } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { formatCount, formatNumber } from "@/components/ui/format";
import { Input, Select, type SelectProps } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { Progress } from "@/components/ui/progress";
import { IdColumnForm, ImportColumns } from "./import-columns";
import { ImportPreview, type Preview } from "./import-preview";

type Options = Pick<Inputs["imports"]["preview"], "queue" | "encoding" | "decimalMark" | "sheet" | "columns">;

interface Upload {
  file: File;
  options: Options;
}

const MOST_MEBIBYTES = LIMITS.importBytes / 2 ** 20;

const ENCODINGS = optionsOf({
  "utf-8": "UTF-8",
  "windows-1252": "Western European (Windows)",
  macintosh: "Western European (Mac)",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1257": "Baltic",
  "windows-1258": "Vietnamese",
  "windows-874": "Thai",
  shift_jis: "Japanese (Shift JIS)",
  gbk: "Chinese, simplified (GBK)",
  big5: "Chinese, traditional (Big5)",
  "euc-kr": "Korean",
});

const DECIMAL_MARKS = optionsOf({ point: "Point: 1,234.5", comma: "Comma: 1.234,5" });

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    if (file.size > LIMITS.importBytes) throw new Error(`The file is larger than ${MOST_MEBIBYTES} MiB. Split it.`);
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error("The file has changed or moved. Choose it again."));
    reader.readAsDataURL(file);
  });
}

/** Another sheet can have other columns, but without the chosen id column none of it would be found. */
function idChoiceOf({ options }: Upload): Options["columns"] {
  return Object.fromEntries(Object.entries(options.columns ?? {}).filter(([, use]) => use === "id"));
}

interface ReadingOptionsProps {
  upload: Upload;
  queues: string[];
  /** The last preview of this file. */
  shown: Preview | undefined;
  onChange: (upload: Upload) => void;
}

function ReadingOptions({ upload, queues, shown, onChange }: ReadingOptionsProps): ReactNode {
  const select = (
    name: "queue" | "encoding" | "decimalMark",
    label: string,
    unset: string,
    options: SelectProps["options"],
  ): ReactNode => (
    <Field label={label}>
      <Select
        options={options}
        value={upload.options[name] ?? ""}
        onChange={({ target }) => {
          // Another encoding can spell the headers differently.
          const columns = name === "encoding" ? undefined : upload.options.columns;
          onChange({ ...upload, options: { ...upload.options, columns, [name]: target.value || undefined } });
        }}
      >
        <option value="">{unset}</option>
      </Select>
    </Field>
  );
  return (
    <div className="grid gap-3 sm:grid-cols-3">
      {select("queue", "Queue of the “rating” column", "None", queues)}
      {shown?.sheet ? (
        <Field label="Sheet">
          <Select
            options={shown.sheets}
            value={upload.options.sheet ?? shown.sheet}
            onChange={({ target }) =>
              onChange({ ...upload, options: { ...upload.options, sheet: target.value, columns: idChoiceOf(upload) } })
            }
          />
        </Field>
      ) : (
        select("encoding", "Encoding", "Detect", ENCODINGS)
      )}
      {select("decimalMark", "Decimal mark", "Detect", DECIMAL_MARKS)}
    </div>
  );
}

/** Only one column can be the id, the name or a queue's rating, so an earlier choice of the same is withdrawn. */
function withUse({ file, options }: Upload, header: string, use: string): Upload {
  const others = Object.entries(options.columns ?? {}).filter(([, chosen]) => chosen !== use || use === "ignore");
  return { file, options: { ...options, columns: { ...Object.fromEntries(others), [header]: use } } };
}

export function ImportForm(): ReactNode {
  const client = useTRPCClient();
  const [upload, setUpload] = useState<Upload>();
  // It outlasts a refusal, so that the choice which caused one can be taken back.
  const [last, setLast] = useState<{ file: File; preview: Preview }>();
  const shown = last?.file === upload?.file ? last?.preview : undefined;
  const queues = useQuery(useTRPC().queues.list.queryOptions()).data?.items.map(({ id }) => id) ?? [];
  const accept = useMutation(useTRPC().imports.accept.mutationOptions({ onSuccess: () => setUpload(undefined) }));
  const preview = useMutation({
    mutationFn: async ({ file, options }: Upload): Promise<Preview> =>
      client.imports.preview.mutate({ base64: await base64Of(file), fileName: file.name, ...options }),
  });
  const read = (next: Upload | undefined): void => {
    // A preview that is left behind expires by itself.
    if (upload && preview.data?.id) client.imports.discard.mutate({ id: preview.data.id }).catch(() => {});
    setUpload(next);
    accept.reset();
    if (next) preview.mutate(next, { onSuccess: (answer) => setLast({ file: next.file, preview: answer }) });
  };
  const { id, created = 0, changed = 0 } = preview.data ?? {};
  const chosen = new Map(Object.entries(upload?.options.columns ?? {}));
  const error = accept.error ?? preview.error;
  return (
    <Card
      title="Import"
      description="Rows are merged into profiles by id. Nothing changes until you have seen a preview."
    >
      <div className="space-y-4">
        {upload ? (
          <>
            <p className="font-medium wrap-anywhere">{upload.file.name}</p>
            <ReadingOptions upload={upload} queues={queues} shown={shown} onChange={read} />
            {shown && shown.columns.length > 0 && (
              <ImportColumns
                columns={shown.columns.map((column) => ({ ...column, use: chosen.get(column.header) ?? column.use }))}
                queues={queues}
                onChoose={(header, use) => read(withUse(upload, header, use))}
              />
            )}
            {(preview.isPending || accept.isPending) && <Progress label="Checking the file" />}
            {preview.data && <ImportPreview preview={preview.data} />}
            {error && <Notice tone="danger">{errorMessage(error)}</Notice>}
            {fieldError(error, "columns") && (
              <IdColumnForm onChoose={(header) => read(withUse(upload, header, "id"))} />
            )}
            <div className="flex flex-wrap justify-end gap-2">
              <Button disabled={accept.isPending} onClick={() => read(undefined)}>
                Choose another file
              </Button>
              {id && (
                <Button variant="primary" busy={accept.isPending} onClick={() => accept.mutate({ id })}>
                  Import {formatCount(created + changed, "player")}
                </Button>
              )}
            </div>
          </>
        ) : (
          <Field
            label="Player file"
            hint={`CSV, TSV, JSON, JSON Lines or .xlsx, up to ${MOST_MEBIBYTES} MiB and ${formatNumber(LIMITS.importRows)} rows. Columns: id, and optionally name, rating.<queue>, blocked, and one for each attribute.`}
          >
            <Input
              type="file"
              className="max-w-md"
              onChange={({ target: { files } }) => files?.[0] && read({ file: files[0], options: {} })}
            />
          </Field>
        )}
      </div>
    </Card>
  );
}
