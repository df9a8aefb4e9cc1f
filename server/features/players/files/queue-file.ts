import { isUtf8 } from "node:buffer";
import { LIMITS } from "@/client/limits";
import { parseQueueConfig, type QueueConfig } from "@/server/core/queue-config";
import { decodeText } from "./decode";
import { checkSize, Fault, quote, unreadable } from "./fault";
import { isObject, parseJson } from "./parse-json";
import { namingFile, readBytes } from "./read-file";

export interface QueueFile {
  config: QueueConfig;
  warnings: string[];
}

/** Reads a queue's configuration, by itself or under `config` as the API gives it. */
function readQueueConfig(bytes: Uint8Array, encoding?: string): QueueFile {
  checkSize(bytes.length, LIMITS.bodyBytes);
  const warnings: string[] = [];
  // A command has one encoding flag, which is most often meant for its player file.
  const text = decodeText(bytes, isUtf8(bytes) ? undefined : encoding, (warning) => warnings.push(warning));
  const document = parseJson(text.normalize("NFC"));
  if (document instanceof Fault) throw unreadable(`The file is ${document.message}.`);
  if (!isObject(document))
    throw unreadable(`A queue's configuration is an object with "teams", not ${quote(document)}.`);
  const isWrapped = isObject(document.config) && !("teams" in document);
  return { config: parseQueueConfig(isWrapped ? document.config : document), warnings };
}

export function readQueueFile(path: string, encoding?: string): Promise<QueueFile> {
  return namingFile(path, async () => readQueueConfig(await readBytes(path, LIMITS.bodyBytes), encoding));
}
