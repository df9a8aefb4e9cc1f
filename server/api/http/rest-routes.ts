import { z } from "zod";
import { Refusal } from "@/server/core/refusal";
import type { Procedure } from "./procedures";
import { queryReader, type ReadQuery } from "./query-string";

export interface RestRoute {
  method: string;
  /** The path's parts, with `{name}` for a parameter. */
  segments: string[];
  procedure: Procedure;
  /** The procedure's input, or an object without fields if it has none. */
  fields: z.ZodType;
  readQuery: ReadQuery;
}

const isParameter = (segment: string): boolean => segment.startsWith("{");

/** Sorts a fixed part ahead of a parameter in the same place. */
const rankOf = ({ segments }: RestRoute): string => segments.map((part) => Number(isParameter(part))).join("");

export function restRoutes(procedures: Procedure[]): RestRoute[] {
  const routes = procedures.flatMap((procedure): RestRoute[] => {
    const { meta, input } = procedure;
    if (!meta.openapi) return [];
    const { method, path } = meta.openapi;
    const fields = input ?? z.object({});
    return [{ method, segments: path.split("/").slice(1), procedure, fields, readQuery: queryReader(fields) }];
  });
  return routes.sort((a, b) => rankOf(a).localeCompare(rankOf(b)));
}

/** `path` is as it was sent, after the prefix. */
export function findRoute(
  routes: RestRoute[],
  method: string,
  path: string,
): { route: RestRoute; parameters: Record<string, string> } {
  const parts = path.replace(/\/$/, "").split("/").slice(1).map(decodePart);
  const atPath = routes.filter(
    ({ segments }) =>
      segments.length === parts.length &&
      segments.every((segment, index) => isParameter(segment) || segment === parts[index]),
  );
  const route = atPath.find((candidate) => candidate.method === method);
  if (!route) {
    const methods = [...new Set(atPath.map((other) => other.method))].join(", ");
    const hint = methods ? `This path takes ${methods}.` : "/api/docs lists the routes.";
    throw new Refusal("not_found", `There is no route ${method} ${path.slice(0, 200) || "/"}. ${hint}`);
  }
  const entries = route.segments.flatMap((segment, index) =>
    isParameter(segment) ? [[segment.slice(1, -1), parts[index]!] as const] : [],
  );
  return { route, parameters: Object.fromEntries(entries) };
}

function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new Refusal("invalid", "The path must be percent-encoded UTF-8.");
  }
}
