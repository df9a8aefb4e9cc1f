"use client";

import { useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { LIVE, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { buttonClass } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { type Column, DataTable } from "@/components/ui/data-table";
import { formatNumber } from "@/components/ui/format";
import { Progress } from "@/components/ui/progress";
import { Time } from "@/components/ui/time";
import { ImportForm } from "./import-form";

type Import = Outputs["imports"]["recent"]["items"][number];

const WHILE_APPLYING_MS = 500;

function Status({ status, fileName, rows, created, changed, unchanged, skipped }: Import): ReactNode {
  if (status !== "done") {
    const done = created + changed + unchanged + skipped.length;
    return (
      <div className="min-w-28 space-y-1 text-xs text-muted">
        <p>
          {formatNumber(done)} of {formatNumber(rows)} rows
        </p>
        <Progress label={`Importing ${fileName}`} value={done / rows} />
      </div>
    );
  }
  return (
    <>
      <Badge dot tone={skipped.length > 0 ? "warning" : "success"}>
        Done
      </Badge>
      {skipped.length > 0 && (
        <p className="text-xs">
          Skipped, as their profiles were full or they could not be stored: rows {skipped.join(", ")}
        </p>
      )}
    </>
  );
}

const COLUMNS: Column<Import>[] = [
  { header: "File", cell: ({ fileName }) => <span className="wrap-anywhere">{fileName}</span> },
  { header: "Status", cell: (row) => <Status {...row} /> },
  { header: "New", align: "right", cell: ({ created }) => formatNumber(created) },
  { header: "Changed", align: "right", cell: ({ changed }) => formatNumber(changed) },
  { header: "Unchanged", align: "right", secondary: true, cell: ({ unchanged }) => formatNumber(unchanged) },
  { header: "Uploaded", align: "right", secondary: true, cell: ({ createdAt }) => <Time at={createdAt} /> },
];

function RecentImports(): ReactNode {
  const query = useQuery(
    useTRPC().imports.recent.queryOptions(undefined, {
      refetchInterval: ({ state }) =>
        state.data?.items.some(({ status }) => status !== "done") ? WHILE_APPLYING_MS : LIVE.refetchInterval,
    }),
  );
  if (!query.data?.items.length) return null;
  return (
    <DataTable
      label="Recent imports"
      title="Recent imports"
      description="An import goes on if you leave this page."
      query={query}
      columns={COLUMNS}
      rowKey={({ id }) => id}
    />
  );
}

export function ImportAndExport(): ReactNode {
  return (
    <>
      <ImportForm />
      <RecentImports />
      <Card
        title="Export"
        description="Every player’s id, name, ratings, attributes and block list. The import reads it back."
      >
        <div className="flex flex-wrap gap-2">
          {["csv", "json"].map((format) => (
            <a key={format} download href={`/api/v1/exports/players?format=${format}`} className={buttonClass()}>
              <Download aria-hidden />
              Export {format.toUpperCase()}
            </a>
          ))}
        </div>
      </Card>
    </>
  );
}
