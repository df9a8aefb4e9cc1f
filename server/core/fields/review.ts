import type { ZodType } from "zod";
import { LIMITS } from "@/client/limits";
import { type FieldIssue, formatPath, invalid } from "../refusal";
import { type ObjectOutline, optionFor, type Outline, outlineOf } from "./outline";
import { fieldMeant } from "./slips";

type Fields = Record<string, unknown>;

/** A field that the schema does not name, and the object in which it stands. */
interface Stray {
  path: PropertyKey[];
  name: string;
  value: unknown;
  holder: Fields;
  outline: ObjectOutline;
}

/** Gives the value without the nulls that count as absent. Only what changes is copied. */
function visit(outline: Outline, value: unknown, path: PropertyKey[], strays: Stray[]): unknown {
  if (outline === null || typeof value !== "object" || value === null) return value;
  if (outline.kind === "union") return visit(optionFor(outline, value), value, path, strays);
  if (Array.isArray(value) !== (outline.kind === "list")) return value;
  const given = value as Fields;
  let result = given;
  for (const name of Object.keys(given)) {
    const item = given[name];
    let kept = item;
    if (outline.kind === "list") {
      kept = visitInside(Number(name), outline.item, item, path, strays);
    } else {
      const field = outline.kind === "record" ? outline.entry : outline.fields.get(name);
      if (field) {
        kept = item === null && field.nullIsAbsent ? undefined : visitInside(name, field.outline, item, path, strays);
      } else if (outline.kind === "object" && outline.others !== "kept") {
        if (item === null) kept = undefined;
        if (strays.length < LIMITS.unknownFieldsExamined) {
          strays.push({ path: [...path], name, value: item, holder: given, outline });
        }
      }
    }
    if (kept === item) continue;
    if (result === given) result = (Array.isArray(given) ? [...given] : { ...given }) as Fields;
    if (kept === undefined) delete result[name];
    else result[name] = kept;
  }
  return result;
}

function visitInside(key: PropertyKey, outline: Outline, item: unknown, path: PropertyKey[], strays: Stray[]): unknown {
  if (outline === null) return item;
  path.push(key);
  const kept = visit(outline, item, path, strays);
  path.pop();
  return kept;
}

/** The input without each null that stands for an absent field. */
export function withoutNulls(schema: ZodType, input: unknown): unknown {
  return visit(outlineOf(schema), input, [], []);
}

interface Surroundings {
  /** The schema of the answer. Its fields are never slips, since programs send answers back whole. */
  answer?: ZodType;
  /** The parameters of a query string that the schema does not name. */
  parameters?: [name: string, value: string][];
}

export interface Reviewed {
  /** Without the nulls that count as absent. The schema has yet to check it. */
  input: unknown;
  /** The paths of the fields that will be ignored. */
  unknown: string[];
}

/** Finds the fields that a schema does not name, and refuses those that are plainly slips for a field that is absent. */
export function reviewFields(schema: ZodType, given: unknown, { answer, parameters }: Surroundings = {}): Reviewed {
  const outline = outlineOf(schema);
  const strays: Stray[] = [];
  const input = visit(outline, given, [], strays);
  if (parameters && outline?.kind === "object") {
    for (const [name, value] of parameters.slice(0, LIMITS.unknownFieldsExamined)) {
      strays.push({ path: [], name, value, holder: given as Fields, outline });
    }
  }
  if (strays.length === 0) return { input, unknown: [] };
  const slips = strays.flatMap((stray) => (answer && isIn(outlineOf(answer), stray) ? [] : slipIn(stray)));
  if (slips.length > 0) throw invalid(slips);
  return { input, unknown: [...new Set(strays.map(({ path, name }) => formatPath([...path, name])))] };
}

function slipIn({ path, name, value, holder, outline: { fields } }: Stray): FieldIssue[] {
  if (value === null) return [];
  const meant = fieldMeant(name, value, [...fields.keys()]);
  if (meant === undefined) return [];
  const isAbsent = holder[meant] === undefined || (holder[meant] === null && fields.get(meant)!.nullIsAbsent);
  return isAbsent ? [{ path: [...path, name], message: `is not a field; did you mean ${meant}?` }] : [];
}

function isIn(answer: Outline, { path, name }: Stray): boolean {
  const holder = path.reduce<Outline>((outline, key) => {
    if (outline?.kind === "object") return outline.fields.get(String(key))?.outline ?? null;
    if (outline?.kind === "record") return outline.entry.outline;
    return outline?.kind === "list" ? outline.item : null;
  }, answer);
  return holder?.kind === "object" && holder.fields.has(name);
}
