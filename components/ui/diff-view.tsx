import type { ReactNode } from "react";
import { differences } from "./differences";

function Side({ value, className }: { value: unknown; className: string }): ReactNode {
  if (value === undefined) return <td className="px-3 py-1.5 text-muted">–</td>;
  const long = JSON.stringify(value, null, 2);
  const short = long.replace(/\n */g, " ");
  return (
    <td className={`px-3 py-1.5 font-mono wrap-anywhere whitespace-pre-wrap ${className}`}>
      {short.length > 60 ? long : short}
    </td>
  );
}

/** The fields in which two JSON values differ, side by side. */
export function DiffView({ before, after }: { before: unknown; after: unknown }): ReactNode {
  const rows = differences(before ?? emptyLike(after), after ?? emptyLike(before));
  if (rows.length === 0) return <p className="rounded-md border px-3 py-2 text-muted">No difference.</p>;
  return (
    <div className="overflow-clip rounded-md border">
      <table aria-label="Difference" className="w-full table-fixed text-left text-xs">
        <thead className="bg-canvas text-muted">
          <tr>
            {["Field", "Before", "After"].map((heading) => (
              <th key={heading} className="px-3 py-1.5 font-medium">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="align-top">
          {rows.map((row) => (
            <tr key={row.path} className="border-t">
              <th scope="row" className="px-3 py-1.5 font-mono font-normal wrap-anywhere">
                {row.path || "value"}
              </th>
              <Side value={row.before} className="bg-danger-soft text-danger" />
              <Side value={row.after} className="bg-success-soft text-success" />
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Lets an object that was created or deleted show field by field. */
function emptyLike(other: unknown): unknown {
  return typeof other === "object" && other !== null && !Array.isArray(other) ? {} : undefined;
}
