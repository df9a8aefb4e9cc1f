import type { AnyTRPCProcedure } from "@trpc/server";
import { z } from "zod";
import { appRouter } from "../router";
import type { Meta } from "../trpc";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Procedure {
  /** As tRPC names it: `queues.save`. */
  path: string;
  type: AnyTRPCProcedure["_def"]["type"];
  meta: Meta;
  input: z.ZodType | undefined;
  output: z.ZodType | undefined;
}

/** What the root router's procedures say about themselves. */
export function listProcedures(): Procedure[] {
  const procedures = appRouter._def.procedures as unknown as Record<string, AnyTRPCProcedure>;
  return Object.entries(procedures).map(([path, { _def: definition }]) => {
    const input = definition.inputs[0] as z.ZodType | undefined;
    return {
      path,
      type: definition.type,
      meta: (definition.meta ?? {}) as Meta,
      input: input instanceof z.ZodVoid || input instanceof z.ZodUndefined ? undefined : input,
      output: (definition as { output?: z.ZodType }).output,
    };
  });
}

export function inputJsonSchema(input: z.ZodType): JsonSchema {
  return z.toJSONSchema(input, { io: "input", unrepresentable: "any" });
}

/** The plain schemas that a schema allows, with its references and unions resolved. */
export function alternativesOf(schema: unknown, root: JsonSchema): JsonSchema[] {
  if (typeof schema !== "object" || schema === null) return [{}];
  const { $ref, anyOf, oneOf, allOf } = schema as JsonSchema;
  if ($ref) return alternativesOf($ref === "#" ? root : root.$defs?.[$ref.split("/").at(-1)!], root);
  return (anyOf ?? oneOf ?? allOf)?.flatMap((part) => alternativesOf(part, root)) ?? [schema as JsonSchema];
}
