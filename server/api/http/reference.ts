import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { Handler } from "./exchange";
import { listProcedures } from "./procedures";
import { sendText } from "./responses";
import { REST_PREFIX } from "./rest";
import { setPageHeaders } from "./security-headers";

const DOCUMENT_PATH = `${REST_PREFIX}/openapi.json`;
const PAGE_PATH = "/api/docs";
const ASSETS = { "swagger-ui-bundle.js": "text/javascript", "swagger-ui.css": "text/css" };

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference · Matchwright</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${PAGE_PATH}/swagger-ui.css">
<main id="reference"></main>
<script src="${PAGE_PATH}/swagger-ui-bundle.js"></script>
<script src="${PAGE_PATH}/start.js"></script>
</html>`;

/** Without `validatorUrl: null`, Swagger UI sends the document's address to its makers' validator. */
const START = `document.documentElement.classList.toggle("dark-mode", matchMedia("(prefers-color-scheme: dark)").matches);
SwaggerUIBundle({
  url: "${DOCUMENT_PATH}", dom_id: "#reference", validatorUrl: null, deepLinking: true, filter: true, tagsSorter: "alpha",
});`;

/** The OpenAPI document and the page that shows it, by path. */
export function referenceHandlers(): [string, Handler][] {
  const text =
    (type: string, load: () => Promise<string | Buffer> | string): Handler =>
    async ({ response }) =>
      sendText(response, `${type}; charset=utf-8`, await load());
  const page = text("text/html", () => PAGE);
  const assets = Object.entries(ASSETS).map(([name, type]): [string, Handler] => [
    `${PAGE_PATH}/${name}`,
    text(
      type,
      once(() => readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`))),
    ),
  ]);
  return [
    [DOCUMENT_PATH, text("application/json", once(writeDocument))],
    [
      PAGE_PATH,
      (exchange) => {
        setPageHeaders(exchange);
        return page(exchange);
      },
    ],
    [`${PAGE_PATH}/start.js`, text("text/javascript", () => START)],
    ...assets,
  ];
}

async function writeDocument(): Promise<string> {
  const { openApiDocument } = await import("./openapi");
  return JSON.stringify(openApiDocument(listProcedures()));
}

/** Few servers are ever asked for these, so they are made on first use. */
function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: T | undefined;
  return async () => (made ??= await make());
}
