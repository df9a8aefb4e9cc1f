"use client";

import { useState } from "react";

export interface Paging {
  /** For the query's input. */
  cursor: string | undefined;
  /** Counted from 1. */
  page: number;
  next: (cursor: string) => void;
  previous: () => void;
}

/** Walks a list by its cursors, and returns to the first page whenever `filters` change. */
export function usePaging(filters: unknown = null): Paging {
  const key = JSON.stringify(filters);
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  if (trail.key !== key) setTrail({ key, cursors: [] });
  const cursors = trail.key === key ? trail.cursors : [];
  return {
    cursor: cursors.at(-1),
    page: cursors.length + 1,
    next: (cursor) => cursor !== cursors.at(-1) && setTrail({ key, cursors: [...cursors, cursor] }),
    previous: () => setTrail({ key, cursors: cursors.slice(0, -1) }),
  };
}
