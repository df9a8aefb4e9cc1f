import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { attributeValueSchema, type AttributeValue } from "@/client/values";

/** The attribute that every queue has without declaring it. */
export const RATING = "rating";

export const itemSchema = z.string().min(1, "must not be empty").max(LIMITS.attributeTextLength);

const fieldsSchema = z.strictObject({
  type: z.enum(["number", "choice", "text", "list"]),
  values: z.array(itemSchema).min(1, "must list at least one value").max(LIMITS.valuesPerChoice).optional(),
  default: attributeValueSchema.optional(),
  source: z.enum(["player", "profile"]).default("profile"),
});
export type AttributeDeclaration = z.infer<typeof fieldsSchema>;
export type AttributeDeclarations = Readonly<Record<string, AttributeDeclaration>>;

export const attributeDeclarationSchema = fieldsSchema.superRefine((declaration, context) => {
  const { type, values } = declaration;
  const refuse = (field: string, message: string): void => context.addIssue({ code: "custom", path: [field], message });
  if (type === "choice" && !values) return refuse("values", "is required for a choice: list its values, lowest first");
  if (values && (type === "number" || type === "text")) return refuse("values", "is only for a choice or a list");
  if (values && new Set(values).size < values.length) return refuse("values", "must not repeat a value");
  if (declaration.default !== undefined && !fitsDeclaration(declaration, declaration.default)) {
    refuse("default", `must be ${expectedValue(declaration)}`);
  }
});

const RATING_DECLARATION: AttributeDeclaration = { type: "number", source: "profile" };

export function declarationOf(attributes: AttributeDeclarations, name: string): AttributeDeclaration | undefined {
  if (name === RATING) return RATING_DECLARATION;
  return Object.hasOwn(attributes, name) ? attributes[name] : undefined;
}

export function fitsDeclaration({ type, values }: AttributeDeclaration, value: unknown): value is AttributeValue {
  const isItem = (item: unknown): boolean => typeof item === "string" && (!values || values.includes(item));
  if (type === "number") return Number.isFinite(value);
  return type === "list" ? Array.isArray(value) && value.every(isItem) : isItem(value);
}

/** Completes "must be …". */
export function expectedValue({ type, values }: AttributeDeclaration): string {
  if (type === "list") return values ? `a list of items from ${quoted(values)}` : "a list of texts";
  return values ? `one of ${quoted(values)}` : `a ${type}`;
}

export function quoted(values: readonly string[]): string {
  return values.map((value) => JSON.stringify(value)).join(", ");
}

/** A value's place on its attribute's scale: a number itself, or a choice's position. NaN if it has none. */
export function positionOf({ type, values }: AttributeDeclaration, value: unknown): number {
  if (type === "number") return typeof value === "number" ? value : NaN;
  // A loop rather than indexOf, which is a call out of compiled code and is made for every player of every pass.
  if (values)
    for (let position = 0; position < values.length; position++) if (values[position] === value) return position;
  return NaN;
}
