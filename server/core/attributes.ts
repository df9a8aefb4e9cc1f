import type { Attributes, Filter, Filters } from "@/client/values";
import {
  RATING,
  declarationOf,
  expectedValue,
  fitsDeclaration,
  positionOf,
  quoted,
  type AttributeDeclaration,
} from "./attributes-schema";
import type { QueueConfig } from "./queue-config";
import { Refusal, invalid, type FieldIssue } from "./refusal";

/**
 * The values that a player has in a queue. It never throws, because a profile or a waiting ticket may predate the
 * queue's declarations: a value that no longer fits gives way to the next source.
 */
export function resolveAttributes(config: QueueConfig, profile: Attributes, chosen: Attributes): Attributes {
  const resolved: Attributes = {};
  for (const [name, declaration] of Object.entries(config.attributes)) {
    const sources = [declaration.source === "player" ? chosen[name] : undefined, profile[name], declaration.default];
    const value = sources.find((candidate) => fitsDeclaration(declaration, candidate));
    // The declaration's own copy of a choice is shared by all tickets, and a pass recognises it without reading it.
    if (value !== undefined) resolved[name] = declaration.values?.find((choice) => choice === value) ?? value;
  }
  return resolved;
}

/** Refuses attributes that may not be sent with a ticket. `trusted` is a game's backend rather than a player. */
export function checkChosenAttributes(
  config: QueueConfig,
  chosen: Attributes,
  { trusted }: { trusted: boolean },
): void {
  const issues: FieldIssue[] = [];
  for (const [name, value] of Object.entries(chosen)) {
    const path = ["attributes", name];
    const declaration = declarationOf(config.attributes, name);
    if (!declaration) {
      issues.push({ path, message: `is not an attribute of this queue; ${settableNames(config, trusted)}` });
    } else if (name === RATING && trusted) {
      issues.push({ path, message: "cannot be set on a ticket; set it in the player's ratings" });
    } else if (declaration.source === "profile" && !trusted) {
      throw new Refusal("forbidden", `attributes.${name}: a player may not set this; leave it out`);
    } else if (!fitsDeclaration(declaration, value)) {
      issues.push({ path, message: `must be ${expectedValue(declaration)}` });
    }
  }
  if (issues.length > 0) throw invalid(issues);
}

function settableNames(config: QueueConfig, trusted: boolean): string {
  const settable = Object.entries(config.attributes).filter(([, { source }]) => trusted || source === "player");
  return settable.length > 0 ? `you may set ${quoted(settable.map(([name]) => name))}` : "there is none to set";
}

/** Refuses filters that no ticket could ever satisfy. */
export function checkFilters(config: QueueConfig, filters: Filters): void {
  const issues = Object.entries(filters).flatMap(([key, filter]) => {
    const message = filterProblem(declarationOf(config.attributes, key), filter);
    return message ? [{ path: ["filters", key], message }] : [];
  });
  if (issues.length > 0) throw invalid(issues);
}

const ANY_NUMBER: AttributeDeclaration = { type: "number", source: "player" };

function filterProblem(declaration: AttributeDeclaration | undefined, filter: Filter): string | null {
  if (typeof filter === "object") return rangeProblem(declaration ?? ANY_NUMBER, filter);
  if (!declaration) return null;
  // A filter on a list asks for one of its items.
  const single: AttributeDeclaration = declaration.type === "list" ? { ...declaration, type: "text" } : declaration;
  return fitsDeclaration(single, filter) ? null : `must be ${expectedValue(single)}`;
}

function rangeProblem(declaration: AttributeDeclaration, { min, max }: Extract<Filter, object>): string | null {
  if (declaration.type === "text" || declaration.type === "list") {
    return `must be one value, because a ${declaration.type} has no order`;
  }
  const bounds = [min, max].filter((bound) => bound !== undefined);
  if (bounds.length === 0) return "must have a min, a max or both";
  if (!bounds.every((bound) => fitsDeclaration(declaration, bound))) {
    return `min and max must each be ${expectedValue(declaration)}`;
  }
  return positionOf(declaration, min) > positionOf(declaration, max) ? "min must not be above max" : null;
}
