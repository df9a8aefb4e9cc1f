import { LIMITS } from "@/client/limits";
import { type Fields, isFields } from "./draft";

/** Windows tools save UTF-16, which they mark in the first two bytes. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}

/** Reads a configuration, by itself or under `config` as the API gives it. Its fields are checked later, as any draft's are. */
export async function readConfigFile(file: File): Promise<Fields> {
  if (file.size > LIMITS.bodyBytes)
    throw new Error(`${file.name} is too large: a configuration has at most ${LIMITS.bodyBytes / 1024} KiB.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  let document: unknown;
  try {
    document = JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new Error(`${file.name} is not JSON in UTF-8 or UTF-16. ${(cause as Error).message}`, { cause });
  }
  const config = isFields(document) && !("teams" in document) ? document.config : document;
  if (!isFields(config))
    throw new Error(`${file.name} is not a queue's configuration, which is an object with "teams".`);
  return config;
}
