import { z } from "zod";

/** Where a schema has fields. It is worked out once, so that reviewing an input costs little. Null is a plain value. */
export type Outline = ObjectOutline | RecordOutline | ListOutline | UnionOutline | null;

export interface Field {
  schema: z.ZodType;
  outline: Outline;
  /** It may be left out, and gives null no meaning of its own. */
  nullIsAbsent: boolean;
}

export interface ObjectOutline {
  kind: "object";
  fields: Map<string, Field>;
  /** What the schema does with a key that it does not name. */
  others: "ignored" | "refused" | "kept";
}

interface RecordOutline {
  kind: "record";
  entry: Field;
}

interface ListOutline {
  kind: "list";
  item: Outline;
}

interface UnionOutline {
  kind: "union";
  options: NonNullable<Outline>[];
  discriminator: string | undefined;
}

const outlines = new WeakMap<z.ZodType, Outline>();

export function outlineOf(schema: z.ZodType): Outline {
  let outline = outlines.get(schema);
  if (outline === undefined) outlines.set(schema, (outline = build(schema)));
  return outline;
}

/** The schema inside whatever makes it optional, gives it a default or transforms it. */
function innerOf(schema: z.ZodType): z.ZodType | undefined {
  if (schema instanceof z.ZodPipe) return (schema.in instanceof z.ZodTransform ? schema.out : schema.in) as z.ZodType;
  return (schema.def as { innerType?: z.ZodType }).innerType;
}

function build(schema: z.ZodType): Outline {
  const inner = innerOf(schema);
  if (inner) return outlineOf(inner);
  if (schema instanceof z.ZodRecord) return { kind: "record", entry: fieldOf(schema.valueType as z.ZodType, true) };
  if (schema instanceof z.ZodArray) {
    const item = outlineOf(schema.element as z.ZodType);
    return item && { kind: "list", item };
  }
  if (schema instanceof z.ZodUnion) {
    const options = (schema.options as z.ZodType[]).flatMap((option) => outlineOf(option) ?? []);
    const { discriminator } = schema.def as { discriminator?: string };
    return options.length > 1 ? { kind: "union", options, discriminator } : (options[0] ?? null);
  }
  if (!(schema instanceof z.ZodObject)) return null;
  const { catchall } = schema.def;
  const fields = Object.entries<z.ZodType>(schema.shape).map(
    ([name, field]) => [name, fieldOf(field, field.safeParse(undefined).success)] as const,
  );
  const others = !catchall ? "ignored" : catchall instanceof z.ZodNever ? "refused" : "kept";
  return { kind: "object", fields: new Map(fields), others };
}

function fieldOf(schema: z.ZodType, isOptional: boolean): Field {
  return { schema, outline: outlineOf(schema), nullIsAbsent: isOptional && !namesNull(schema) };
}

function namesNull(schema: z.ZodType): boolean {
  if (schema instanceof z.ZodNullable || schema instanceof z.ZodNull) return true;
  if (schema instanceof z.ZodUnion) return (schema.options as z.ZodType[]).some(namesNull);
  const inner = innerOf(schema);
  return inner !== undefined && namesNull(inner);
}

/** The option that a value is meant as: by its discriminator, or else the object that knows most of its keys. */
export function optionFor({ options, discriminator }: UnionOutline, value: object): Outline {
  if (Array.isArray(value)) return options.find(({ kind }) => kind === "list") ?? null;
  const objects = options.filter((option) => option.kind === "object");
  if (discriminator !== undefined) {
    const given = (value as Record<string, unknown>)[discriminator] ?? undefined;
    return objects.find(({ fields }) => fields.get(discriminator)?.schema.safeParse(given).success) ?? null;
  }
  const known = ({ fields }: ObjectOutline): number => [...fields.keys()].filter((name) => name in value).length;
  return objects.sort((a, b) => known(b) - known(a))[0] ?? options.find(({ kind }) => kind !== "list") ?? null;
}
