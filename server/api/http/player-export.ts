import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import type { ZodOpenApiPathsObject } from "zod-openapi";
import { reviewFields } from "@/server/core/fields/review";
import { parseOrRefuse } from "@/server/core/refusal";
import { exportPlayers } from "@/server/features/players/data/export-all";
import { errorCode } from "@/server/platform/errors";
import { requireAccess } from "../trpc";
import type { Admit } from "./admission";
import type { Handler } from "./exchange";
import { warnOfUnknown } from "./unknown-fields";

/** Under the REST prefix. It is not a tRPC procedure, because a procedure's answer has to fit in memory. */
export const PLAYER_EXPORT_PATH = "/exports/players";

const ACCESS = ["profiles"] as const;
const CONTENT_TYPES = { csv: "text/csv", json: "application/json" };
const querySchema = z.object({ format: z.enum(["csv", "json"]).default("csv") });

export function playerExportHandler(admit: Admit): Handler {
  return async (exchange) => {
    const { actor, services } = await admit(exchange, [{ access: ACCESS }]);
    requireAccess(actor, ACCESS);
    const { input, unknown } = reviewFields(querySchema, Object.fromEntries(new URLSearchParams(exchange.query)));
    warnOfUnknown(exchange, services, `GET ${PLAYER_EXPORT_PATH}`, unknown);
    const { format } = parseOrRefuse(querySchema, input);
    const pieces = exchange.request.method === "HEAD" ? [] : await exportPlayers(services, actor!, format);
    exchange.response.writeHead(200, {
      "content-type": `${CONTENT_TYPES[format]}; charset=utf-8`,
      "content-disposition": `attachment; filename="players.${format}"`,
    });
    // A failure on the way breaks the connection, so that half a file never looks whole.
    await pipeline(Readable.from(pieces, { highWaterMark: 1 }), exchange.response).catch((error: unknown) => {
      if (errorCode(error) !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
    });
  };
}

export const playerExportPaths: ZodOpenApiPathsObject = {
  [PLAYER_EXPORT_PATH]: {
    get: {
      operationId: "exports-players",
      summary: "Download all players as CSV or JSON",
      description: "Needs the `profiles` scope.",
      tags: ["exports"],
      security: [{ apiKey: [...ACCESS] }],
      requestParams: { query: querySchema },
      responses: {
        200: {
          description: "A file that the import reads back.",
          content: { "text/csv": { schema: z.string() }, "application/json": { schema: z.array(z.looseObject({})) } },
        },
      },
    },
  },
};
