import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { attributesSchema, idSchema, noteSchema } from "@/client/values";
import { spellingSchema } from "@/server/features/players/files/types";
import { acceptImport, discardImport, getImport, recentImports } from "@/server/features/players/imports/imports";
import { previewImport } from "@/server/features/players/imports/preview-import";
import { time } from "../../resources";
import { allow, rest, router } from "../../trpc";

/** Base64 takes four bytes for three. The rest is room for the other fields. */
const BODY_BYTES = Math.ceil((LIMITS.importBytes * 4) / 3) + LIMITS.bodyBytes;

const anImport = z.object({ id: idSchema });
const counts = { created: z.int(), changed: z.int(), unchanged: z.int() };

const importedProfile = z.object({
  name: z.string(),
  attributes: attributesSchema,
  ratings: z.record(z.string(), z.number()),
  blocked: z.array(z.string()),
});

const previewResource = z.object({
  id: z.string().nullable().meta({ description: "Null when the file has an error or would change nothing." }),
  ...counts,
  samples: z.array(
    z.object({ row: z.int(), id: z.string(), before: importedProfile.nullable(), after: importedProfile }),
  ),
  columns: z.array(
    z.object({
      header: z.string(),
      use: z.string().meta({ description: "What the column is taken for, written as in the request's `columns`." }),
      attribute: z.string().nullable().meta({ description: "The name that it has, or would have, as an attribute." }),
      example: z.string().nullable(),
    }),
  ),
  sheet: z.string().nullable().meta({ description: "The sheet that was read, if the file is a workbook." }),
  sheets: z.array(z.string()),
  warnings: z.array(z.string()),
  errors: z.array(z.object({ row: z.int(), column: z.string().nullable(), message: z.string() })),
  errorCount: z.int(),
});

const importResource = z
  .object({
    id: z.string(),
    fileName: z.string(),
    status: z.enum(["previewed", "applying", "done"]),
    rows: z.int(),
    ...counts,
    skipped: z.array(z.int()).meta({ description: "Rows whose profile reached a limit while the import ran." }),
    createdAt: time,
  })
  .meta({ id: "Import" });

export const importsRouter = router({
  preview: allow("profiles")
    .meta({
      ...rest("POST /imports", "Upload a file of players, and see what importing it would do"),
      bodyBytes: BODY_BYTES,
      opaque: ["base64"],
    })
    .input(
      spellingSchema.extend({
        base64: z.string().meta({ description: "The file's bytes: CSV, TSV, JSON, JSON Lines or .xlsx." }),
        fileName: noteSchema.default("players"),
        queue: idSchema.optional().meta({ description: "The queue that a plain `rating` column is for." }),
      }),
    )
    .output(previewResource)
    .mutation(({ ctx, input }) => previewImport(ctx.services, input)),

  accept: allow("profiles")
    .meta(rest("POST /imports/{id}/accept", "Accept a previewed import; it then runs to its end"))
    .input(anImport.extend({ note: noteSchema.optional() }))
    .output(importResource)
    .mutation(({ ctx, input }) => acceptImport(ctx.services, ctx.actor, input.id, input.note)),

  get: allow("view", "profiles")
    .meta(rest("GET /imports/{id}", "See how far an import has come"))
    .input(anImport)
    .output(importResource)
    .query(({ ctx, input }) => getImport(ctx.services, input.id)),

  discard: allow("profiles")
    .meta(rest("DELETE /imports/{id}", "Discard a preview"))
    .input(anImport)
    .output(z.object({}))
    .mutation(({ ctx, input }) => discardImport(ctx.services, input.id).then(() => ({}))),

  recent: allow("view").query(async ({ ctx }) => ({ items: await recentImports(ctx.services) })),
});
