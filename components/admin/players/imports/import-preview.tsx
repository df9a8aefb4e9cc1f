import type { ReactNode } from "react";
import type { Outputs } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Stat, Stats } from "@/components/ui/card";
import { type Column, Table } from "@/components/ui/data-table";
import { differences } from "@/components/ui/differences";
import { formatCount, formatNumber, NONE } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";

export type Preview = Outputs["imports"]["preview"];
type Sample = Preview["samples"][number];

const BLANK = { attributes: {}, ratings: {}, blocked: [] };

function Changes({ before, after }: Sample): ReactNode {
  return (
    <ul className="flex flex-wrap gap-x-4 wrap-anywhere">
      {differences(before ?? BLANK, after).map((change) => (
        <li key={change.path}>
          <span className="text-muted">{change.path.replace(/^attributes\./, "")}: </span>
          {change.before !== undefined && <del className="text-muted">{JSON.stringify(change.before)}</del>}{" "}
          {JSON.stringify(change.after)}
        </li>
      ))}
    </ul>
  );
}

const SAMPLE_COLUMNS: Column<Sample>[] = [
  { header: "Row", secondary: true, cell: ({ row }) => row },
  {
    header: "Player",
    cell: ({ id, before }) => (
      <span className="flex flex-wrap items-center gap-x-2">
        <span className="max-w-44 truncate font-mono text-xs">{id}</span>
        <Badge tone={before ? "accent" : "success"}>{before ? "Changed" : "New"}</Badge>
      </span>
    ),
  },
  { header: "Values", cell: (sample) => <Changes {...sample} /> },
];

const ERROR_COLUMNS: Column<Preview["errors"][number]>[] = [
  { header: "Row", cell: ({ row }) => row },
  { header: "Column", cell: ({ column }) => column ?? NONE },
  { header: "Problem", cell: ({ message }) => <span className="wrap-anywhere">{message}</span> },
];

export function Framed({ caption, children }: { caption: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <h3 className="mb-1.5 text-[13px] font-medium">{caption}</h3>
      <div className="max-h-96 overflow-y-auto rounded-md border">{children}</div>
    </div>
  );
}

export function ImportPreview({ preview }: { preview: Preview }): ReactNode {
  const { created, changed, unchanged, errors, errorCount, warnings, samples } = preview;
  return (
    <>
      <Stats>
        <Stat label="New" value={formatNumber(created)} />
        <Stat label="Changed" value={formatNumber(changed)} />
        <Stat label="Unchanged" value={formatNumber(unchanged)} />
        <Stat label="Errors" value={formatNumber(errorCount)} />
      </Stats>
      {errorCount > 0 && (
        <Notice
          tone="danger"
          title={`The file has ${formatCount(errorCount, "error")}, so none of it can be imported.`}
        >
          Correct the file, and choose it again.
        </Notice>
      )}
      {errorCount === 0 && created + changed === 0 && <Notice>This file would change nothing.</Notice>}
      {warnings.length > 0 && (
        <Notice tone="warning" title={formatCount(warnings.length, "warning")}>
          {warnings.map((warning) => (
            <p key={warning}>{warning}</p>
          ))}
        </Notice>
      )}
      {errorCount > 0 && (
        <Framed caption={errors.length < errorCount ? `The first ${formatNumber(errors.length)} errors` : "Errors"}>
          <Table label="Errors" rows={errors} columns={ERROR_COLUMNS} rowKey={(error) => JSON.stringify(error)} />
        </Framed>
      )}
      {errorCount === 0 && samples.length > 0 && (
        <Framed caption={samples.length < created + changed ? "The first changes" : "Changes"}>
          <Table label="Changes" rows={samples} columns={SAMPLE_COLUMNS} rowKey={({ id }) => id} />
        </Framed>
      )}
    </>
  );
}
