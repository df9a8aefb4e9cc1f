"use client";

import { useParams } from "next/navigation";

/** `adminPath("players", id)`. Browsers resolve the ids "." and ".." as folders, so those get a "~" in front. */
export function adminPath(...segments: string[]): string {
  return [
    "/admin",
    ...segments.map((segment) => (/^\.\.?$/.test(segment) ? `~${segment}` : encodeURIComponent(segment))),
  ].join("/");
}

/** Reads back an id that `adminPath` put in the address. */
export function useRouteParam(name: string): string {
  const segment = String(useParams()[name] ?? "");
  if (/^~\.\.?$/.test(segment)) return segment.slice(1);
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
