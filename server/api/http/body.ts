import type { IncomingMessage, ServerResponse } from "node:http";
import { Refusal } from "@/server/core/refusal";

const DISCARD_MS = 5000;
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Reads a body as text. One that is too large is refused by its stated length, or else as soon as it shows. */
export async function readBody(request: IncomingMessage, mostBytes: number): Promise<string> {
  const { "content-length": length = "0", "transfer-encoding": chunked, "content-encoding": packing } = request.headers;
  if (length === "0" && !chunked) return "";
  if (Number(length) > mostBytes) throw tooLarge(mostBytes);
  if (packing && packing !== "identity") throw new Refusal("invalid", "Send the body without a Content-Encoding.");
  const bytes = await collect(request, mostBytes);
  try {
    return utf8.decode(bytes);
  } catch {
    throw new Refusal("invalid", "The body must be UTF-8.");
  }
}

const tooLarge = (mostBytes: number): Refusal =>
  new Refusal("too_large", `The body can be at most ${mostBytes} bytes long.`);

function collect(request: IncomingMessage, mostBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const cutOff = (): void => reject(new Refusal("invalid", "The body was cut off."));
    const take = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= mostBytes) return void chunks.push(chunk);
      chunks.length = 0;
      request.off("data", take);
      reject(tooLarge(mostBytes));
    };
    if (request.destroyed) return cutOff();
    request.on("data", take).on("error", cutOff);
    request.on("end", () => resolve(Buffer.concat(chunks)));
  });
}

// Closing on a client that is still sending would hide our answer behind a broken pipe. So Node reads and discards the
// rest of a refused body instead. This limits how long that may go on.
export function limitDiscarding(request: IncomingMessage, response: ServerResponse): void {
  if (request.complete || response.destroyed) return;
  setTimeout(() => request.complete || request.socket.destroy(), DISCARD_MS).unref();
}

/** The body's JSON object, whatever its content type. No body counts as an empty object. */
export function parseObject(text: string): Record<string, unknown> {
  if (text.trim() === "") return {};
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, which may hold a password.
    const where = / at position \d+/.exec((error as Error).message)?.[0] ?? "";
    throw new Refusal("invalid", `The body is not valid JSON${where}.`);
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new Refusal("invalid", "The body must be a JSON object.");
  }
  return value as Record<string, unknown>;
}
