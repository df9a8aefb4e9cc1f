"use client";

import { useEffect, useState } from "react";

/** The value as it was when it last stood still for `pauseMs`. An object must keep its identity until it changes. */
export function useSettled<T>(value: T, pauseMs: number): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), pauseMs);
    return () => clearTimeout(timer);
  }, [value, pauseMs]);
  return settled;
}
