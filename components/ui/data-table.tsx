"use client";

import clsx from "clsx";
import { ChevronLeft, ChevronRight } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { type MouseEvent, type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Checkbox } from "@/components/ui/checkbox";
import { EmptyState, type Loadable, Loaded } from "@/components/ui/states";
import type { Paging } from "./paging";

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** Figures and row actions go on the right. */
  align?: "right";
  /** Left out on a phone. */
  secondary?: boolean;
  /** For a column of buttons. */
  hideHeader?: boolean;
}

export interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  rowKey: (row: Row) => string;
  /** Makes the first cell a link, and the whole row clickable. */
  rowHref?: (row: Row) => string;
  /** Makes the first cell a button, and the whole row clickable. */
  onOpen?: (row: Row) => void;
  selection?: { keys: ReadonlySet<string>; onChange: (keys: Set<string>) => void; nameOf: (row: Row) => string };
}

function cellClass<Row>({ align, secondary }: Column<Row>): string {
  return clsx(
    "px-3 first:pl-4 last:pr-4",
    align === "right" && "text-right whitespace-nowrap",
    secondary && "max-md:hidden",
  );
}

/** False for a click on a control, in a menu or dialog that the row rendered, or at the end of selecting text. */
function isPlainRowClick({ target, currentTarget }: MouseEvent): boolean {
  const element = target as Element;
  return (
    currentTarget.contains(element) && !element.closest("a,button,input,select,label") && !getSelection()?.toString()
  );
}

/** Rows that are already at hand. */
export function Table<Row>({ label, rows, columns, rowKey, rowHref, onOpen, selection }: TableProps<Row>): ReactNode {
  const router = useRouter();
  const open = rowHref ? (row: Row) => router.push(rowHref(row)) : onOpen;
  const selectedCount = rows.filter((row) => selection?.keys.has(rowKey(row))).length;

  const toggle = (key: string): void => {
    const keys = new Set(selection?.keys);
    if (!keys.delete(key)) keys.add(key);
    selection?.onChange(keys);
  };
  const lead = (row: Row, content: ReactNode): ReactNode => {
    const className = "text-left font-medium hover:text-accent";
    if (rowHref)
      return (
        <Link href={rowHref(row)} prefetch={false} className={className}>
          {content}
        </Link>
      );
    return onOpen ? (
      <button type="button" onClick={() => onOpen(row)} className={className}>
        {content}
      </button>
    ) : (
      content
    );
  };

  return (
    <div role="group" aria-label={`${label} table`} tabIndex={0} className="relative overflow-x-auto -outline-offset-2">
      <table aria-label={label} className="w-full text-left text-[13px]">
        <thead className="bg-canvas/60 text-xs whitespace-nowrap text-muted">
          <tr className="h-8">
            {selection && (
              <th className="w-8 pl-4">
                <Checkbox
                  label="Select all rows"
                  hideLabel
                  checked={selectedCount === rows.length}
                  indeterminate={selectedCount > 0 && selectedCount < rows.length}
                  onChange={(all) => selection.onChange(new Set(all ? rows.map(rowKey) : []))}
                />
              </th>
            )}
            {columns.map((column) => (
              <th key={column.header} scope="col" className={clsx("font-medium", cellClass(column))}>
                <span className={clsx(column.hideHeader && "sr-only")}>{column.header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr
              key={rowKey(row)}
              onClick={open && ((event) => isPlainRowClick(event) && open(row))}
              className={clsx(
                "h-10 border-t",
                open && "cursor-pointer",
                selection?.keys.has(rowKey(row)) ? "bg-accent-soft/60" : "hover:bg-canvas/70",
              )}
            >
              {selection && (
                <td className="pl-4">
                  <Checkbox
                    label={`Select ${selection.nameOf(row)}`}
                    hideLabel
                    checked={selection.keys.has(rowKey(row))}
                    onChange={() => toggle(rowKey(row))}
                  />
                </td>
              )}
              {columns.map((column, index) => (
                <td key={column.header} className={clsx("py-1", cellClass(column))}>
                  {index === 0 ? lead(row, column.cell(row)) : column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export interface DataTableProps<Row> extends Omit<TableProps<Row>, "rows" | "selection"> {
  query: Loadable<{ items: Row[]; nextCursor?: string | null }> & { isPlaceholderData?: boolean };
  paging?: Paging;
  /** A heading on the card, with its `actions`. */
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  /** Search and filters. */
  toolbar?: ReactNode;
  empty?: ReactNode;
  /** Lets rows be selected. Only selected rows that are on the screen are passed on. */
  bulkActions?: (selected: Row[], clear: () => void) => ReactNode;
  /** Names a row's checkbox; by default its key. */
  rowName?: (row: Row) => string;
}

/** A card with one page of a list that the server searches, filters and pages. */
export function DataTable<Row>({
  query,
  paging,
  title,
  description,
  actions,
  toolbar,
  empty,
  bulkActions,
  rowName,
  ...table
}: DataTableProps<Row>): ReactNode {
  const [keys, setKeys] = useState(new Set<string>());
  const selected = query.data?.items.filter((row) => keys.has(table.rowKey(row))) ?? [];
  const selection = bulkActions && { keys, onChange: setKeys, nameOf: rowName ?? table.rowKey };
  return (
    <Card flush title={title} description={description} actions={actions}>
      {toolbar && <div className="flex flex-wrap items-center gap-2 border-b px-4 py-2.5">{toolbar}</div>}
      <Loaded query={query}>
        {({ items }) =>
          items.length > 0 ? (
            <Table {...table} rows={items} selection={selection} />
          ) : (
            (empty ?? <EmptyState title="Nothing to show" />)
          )
        }
      </Loaded>
      {selected.length > 0 && (
        <div className="sticky bottom-0 flex flex-wrap items-center gap-2 border-t bg-accent-soft px-4 py-2">
          <span className="mr-auto font-medium">{selected.length} selected</span>
          {bulkActions?.(selected, () => setKeys(new Set()))}
        </div>
      )}
      {paging && <Pager paging={paging} nextCursor={query.data?.nextCursor} loading={query.isPlaceholderData} />}
    </Card>
  );
}

export function Pager({
  paging,
  nextCursor,
  loading,
}: {
  paging: Paging;
  nextCursor?: string | null;
  loading?: boolean;
}): ReactNode {
  if (paging.page === 1 && !nextCursor) return null;
  return (
    <div className="flex items-center gap-2 border-t px-4 py-2">
      <span className="mr-auto text-xs text-muted">Page {paging.page}</span>
      <Button size="sm" icon={ChevronLeft} disabled={paging.page === 1} onClick={paging.previous}>
        Previous
      </Button>
      <Button size="sm" disabled={!nextCursor} onClick={() => nextCursor && !loading && paging.next(nextCursor)}>
        Next <ChevronRight aria-hidden />
      </Button>
    </div>
  );
}
