"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { optionsOf } from "@/components/admin/players/player-labels";
import { type Inputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { errorMessage } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { formatCount, formatNumber } from "@/components/ui/format";
import { Input, Select, type SelectProps } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import { Progress } from "@/components/ui/progress";
import { ImportPreview, type Preview } from "./import-preview";

type Options = Pick<Inputs["imports"]["preview"], "queue" | "encoding" | "decimalMark">;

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

function ReadingOptions({ upload, onChange }: { upload: Upload; onChange: (upload: Upload) => void }): ReactNode {
  const queues = useQuery(useTRPC().queues.list.queryOptions()).data?.items.map(({ id }) => id);
  const select = (name: keyof Options, label: string, unset: string, options: SelectProps["options"]): ReactNode => (
    <Field label={label}>
      <Select
        options={options}
        value={upload.options[name] ?? ""}
        onChange={({ target }) =>
          onChange({ ...upload, options: { ...upload.options, [name]: target.value || undefined } })
        }
      >
        <option value="">{unset}</option>
      </Select>
    </Field>
  );
  return (
    <div className="grid gap-3 sm:grid-cols-3">
      {select("queue", "Queue of the “rating” column", "None", queues)}
      {select("encoding", "Encoding", "Detect", ENCODINGS)}
      {select("decimalMark", "Decimal mark", "Detect", DECIMAL_MARKS)}
    </div>
  );
}

export function ImportForm(): ReactNode {
  const client = useTRPCClient();
  const [upload, setUpload] = useState<Upload>();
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
    if (next) preview.mutate(next);
  };
  const { id, created = 0, changed = 0 } = preview.data ?? {};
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
            <ReadingOptions upload={upload} onChange={read} />
            {(preview.isPending || accept.isPending) && <Progress label="Checking the file" />}
            {preview.data && <ImportPreview preview={preview.data} />}
            {error && <Notice tone="danger">{errorMessage(error)}</Notice>}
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
            hint={`CSV, TSV, JSON or JSON Lines, up to ${MOST_MEBIBYTES} MiB and ${formatNumber(LIMITS.importRows)} rows. Columns: id, and optionally name, rating.<queue>, blocked, and one for each attribute.`}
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
