"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { differences } from "@/components/ui/differences";
import { errorBodyOf } from "@/components/ui/errors";
import { useSettled } from "@/components/ui/use-settled";
import { useMe } from "../../shell/signed-in";
import { useTRPC } from "../../shell/trpc";
import { type Fields, merge } from "./draft";
import type { Fault } from "./form-context";

export interface Saved {
  version: number;
  config: Fields;
}

interface Edit {
  base: Saved;
  draft: Fields;
}

export interface Draft extends Edit {
  /** How many values differ from `base`. */
  changes: number;
  /** Somebody else has saved since the draft was begun. */
  stale: boolean;
  replace: (draft: Fields) => void;
  discard: () => void;
  /** Moves the draft's changes on top of the latest version. */
  catchUp: () => void;
}

function recall(key: string): Edit | null {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null") as Edit | null;
  } catch {
    return null;
  }
}

function remember(key: string, edit: Edit | null): void {
  try {
    if (edit) sessionStorage.setItem(key, JSON.stringify(edit));
    else sessionStorage.removeItem(key);
  } catch {
    // Without storage a draft lasts only until the queue's page is left.
  }
}

/** Follows the saved configuration until it is edited. From then on the draft outlives polls, reloads and other pages. */
export function useDraft(queueId: string, latest: Saved): Draft {
  const key = `matchwright.draft.${useMe().id}.${queueId}`;
  const [edit, setEdit] = useState(() => recall(key));
  const store = (next: Edit | null): void => {
    setEdit(next);
    remember(key, next);
  };

  const changes = edit ? differences(edit.base.config, edit.draft).length : 0;
  const { base, draft } =
    edit && (changes > 0 || edit.base.version === latest.version) ? edit : { base: latest, draft: latest.config };
  return {
    base,
    draft,
    changes,
    stale: base.version !== latest.version,
    replace: (next) => store({ base, draft: next }),
    discard: () => store(null),
    catchUp: () => store({ base: latest, draft: merge(base.config, draft, latest.config) as Fields }),
  };
}

const TYPING_PAUSE_MS = 250;

/** What the server finds wrong with the draft, asked once typing pauses. */
export function useFaults(draft: Fields): Fault[] {
  const config = useSettled(draft, TYPING_PAUSE_MS);
  const { data, error } = useQuery(
    useTRPC().queueViews.check.queryOptions({ config }, { placeholderData: keepPreviousData, staleTime: "static" }),
  );
  const refusal = errorBodyOf(error);
  if (refusal?.code === "invalid" || refusal?.code === "too_large")
    return [{ path: "", message: refusal.message.replace(/\.$/, "") }];
  return data?.faults ?? [];
}
