"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useSettled } from "@/components/ui/use-settled";
import type { Fault } from "../../queues/rule-editor/form-context";
import { useTRPC } from "../../shell/trpc";
import { faultsOf } from "../metrics/faults";
import type { Decision, Definition } from "./decision-form";

const TYPING_PAUSE_MS = 300;

/** What the server makes of a draft, asked once typing pauses. */
export function useCheck(draft: Definition): { faults: Fault[]; warnings: Decision["warnings"] } {
  // The rows can be checked before the decision has an id or a metric.
  const text = JSON.stringify({ ...draft, id: draft.id || "-", metric: draft.metric || "-" });
  const settled = useSettled(text, TYPING_PAUSE_MS);
  const { data, error } = useQuery(
    useTRPC().decisions.check.queryOptions(JSON.parse(settled) as Definition, { placeholderData: keepPreviousData }),
  );
  return error
    ? { faults: faultsOf(error), warnings: [] }
    : { faults: data?.problems ?? [], warnings: data?.warnings ?? [] };
}
