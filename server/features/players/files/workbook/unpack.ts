import yauzl from "yauzl";
import { LIMITS } from "@/client/limits";
import { Refusal } from "@/server/core/refusal";
import { checkSize } from "../fault";

/** Pictures, themes, charts and pivot tables hold no cells, so they stay packed. */
const NEEDED = /^xl\/(?:_rels\/workbook\.xml\.rels|(?:worksheets\/)?[^/]+\.xml)$/;

export function checkPartCount(count: number): void {
  if (count <= LIMITS.workbookParts) return;
  throw new Refusal("too_large", `The workbook has more than ${LIMITS.workbookParts} parts. Save its sheet as CSV.`);
}

/** The XML parts of a workbook by path. It counts bytes as they come, since an archive can claim any size. */
export async function unpack(bytes: Uint8Array, maxBytes: number): Promise<Map<string, string>> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const archive = await yauzl.fromBufferPromise(buffer, { lazyEntries: true, validateEntrySizes: false });
  checkPartCount(archive.entryCount);
  const parts = new Map<string, string>();
  let size = 0;
  for await (const entry of archive.eachEntry()) {
    if (!NEEDED.test(entry.fileName) || entry.fileName === "xl/calcChain.xml") continue;
    const chunks: Buffer[] = [];
    for await (const chunk of await archive.openReadStreamPromise(entry)) {
      checkSize((size += chunk.length), maxBytes, "The workbook, once unpacked,", " Save its sheet as CSV.");
      chunks.push(chunk);
    }
    parts.set(entry.fileName, new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks)));
  }
  return parts;
}
