"use client";

import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { type Column, Table } from "@/components/ui/data-table";
import { Field } from "@/components/ui/field";
import { NONE } from "@/components/ui/format";
import { Input, Select } from "@/components/ui/input";
import { Framed, type Preview } from "./import-preview";

type FileColumn = Preview["columns"][number];

interface ImportColumnsProps {
  columns: FileColumn[];
  queues: string[];
  onChoose: (header: string, use: string) => void;
}

function usesFor({ use, attribute }: FileColumn, queues: string[]): { value: string; label: string }[] {
  const labels = new Map([
    ["id", "Id"],
    ["name", "Name"],
    ...(use === "rating" ? [["rating", "Rating in the queue chosen above"] as const] : []),
    ...queues.map((queue) => [`rating.${queue}`, `Rating in ${queue}`] as const),
    ["blocked", "Blocked players"],
  ]);
  const name = /^(?:attributes|text)\.(.+)/.exec(use)?.[1] ?? attribute;
  if (name) labels.set(`attributes.${name}`, `Attribute “${name}”`).set(`text.${name}`, `Attribute “${name}”, as text`);
  labels.set("ignore", "Leave out");
  if (!labels.has(use)) labels.set(use, use);
  return Array.from(labels, ([value, label]) => ({ value, label }));
}

/** What each column of the file is taken for. */
export function ImportColumns({ columns, queues, onChoose }: ImportColumnsProps): ReactNode {
  const shown: Column<FileColumn>[] = [
    { header: "Column", cell: ({ header }) => <span className="font-medium wrap-anywhere">{header}</span> },
    {
      header: "First value",
      secondary: true,
      cell: ({ example }) => <span className="text-muted wrap-anywhere">{example ?? NONE}</span>,
    },
    {
      header: "Taken for",
      cell: (column) => (
        <Select
          aria-label={`Take “${column.header}” for`}
          className="max-w-72 min-w-40"
          options={usesFor(column, queues)}
          value={column.use}
          onChange={({ target }) => onChoose(column.header, target.value)}
        />
      ),
    },
  ];
  return (
    <Framed caption="Columns">
      <Table label="Columns" rows={columns} columns={shown} rowKey={(column) => `${columns.indexOf(column)}`} />
    </Framed>
  );
}

/** Without an id column no header is found, so there is no list of columns to choose from yet. */
export function IdColumnForm({ onChoose }: { onChoose: (header: string) => void }): ReactNode {
  const [header, setHeader] = useState("");
  return (
    <form
      className="flex flex-wrap items-end gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        onChoose(header.trim());
      }}
    >
      <Field label="Header of the column that holds the ids">
        <Input required value={header} onChange={({ target }) => setHeader(target.value)} />
      </Field>
      <Button type="submit">Read again</Button>
    </form>
  );
}
