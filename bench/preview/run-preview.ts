import { setTimeout as delay } from "node:timers/promises";
import type { PreviewResult } from "@/server/features/insights/previews/job";
import type { Preview } from "@/server/features/insights/previews/previews";
import { api } from "./api";

const POLL_MS = 250;

export async function runPreview(url: string, request: object): Promise<PreviewResult> {
  let state = await api<Preview>(url, "POST /previews", request);
  while (state.status === "running")
    state = await delay(POLL_MS).then(() => api<Preview>(url, `GET /previews/${state.id}`));
  if (!state.result) throw new Error(state.error?.message);
  return state.result;
}
