import { Refusal } from "@/server/core/refusal";

/** Refuses texts that together take more than `mostBytes` of UTF-8. */
export function checkSize(field: string, mostBytes: number, ...texts: string[]): void {
  const bytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
  if (bytes > mostBytes) throw new Refusal("too_large", `${field}: ${bytes} bytes of JSON; the limit is ${mostBytes}.`);
}
