import type { AttributeValue } from "@/client/values";
import type { AttributeDeclaration } from "@/server/core/attributes-schema";
import type { Rule } from "@/server/core/rules";
import type { Random } from "@/server/core/random";

type Draw = (random: Random) => AttributeValue;
/** One value for each member of a party. */
export type PartyDraw = (random: Random, size: number) => AttributeValue[];

const SPARE_VALUES = ["a", "b", "c"];
const SHARE_OF_SECOND_ROLES = 0.5;
const SHARE_OF_ITEMS_HELD = 0.6;

/** A declaration does not say what is typical of a number, so the limits that the rules put on it stand in. */
function scaleOf(declaration: AttributeDeclaration, rules: readonly Rule[]): { centre: number; deviation: number } {
  const usual = typeof declaration.default === "number" ? declaration.default : undefined;
  for (const rule of rules) {
    if (rule.type === "bucket" && rule.edges.length > 0) {
      const [first, last] = [rule.edges[0]!, rule.edges.at(-1)!];
      return { centre: (first + last) / 2, deviation: (last - first) / 2 || Math.abs(first) / 4 || 1 };
    }
    if (rule.type === "atMost" && typeof rule.value === "number") {
      const deviation = Math.abs(rule.value) / 4 || 0.25;
      return { centre: rule.value - 2 * deviation, deviation };
    }
  }
  if (rules.some((rule) => rule.type === "same")) return { centre: usual ?? 3, deviation: 1 };
  const limit = rules.find((rule) => rule.type === "spread" || rule.type === "teamBalance")?.max;
  const deviation = limit === undefined ? 10 : 2 * limit || 1;
  return { centre: usual ?? 4 * deviation, deviation };
}

function numberDraw(declaration: AttributeDeclaration, rules: readonly Rule[]): Draw {
  const { centre, deviation } = scaleOf(declaration, rules);
  const parts = deviation < 1 ? 1000 : 1;
  return (random) => Math.round(random.normal(centre, deviation) * parts) / parts;
}

/** Roles come in the numbers that teams need, and friends do not all pick the same one. */
function rolesDraw(slots: readonly string[]): PartyDraw {
  return (random, size) => {
    const firstSlot = Math.floor(random.share() * slots.length);
    return Array.from({ length: size }, (_, member) => {
      const main = slots[(firstSlot + member) % slots.length]!;
      return [...new Set([main, random.share() < SHARE_OF_SECOND_ROLES ? random.pick(slots) : main])];
    });
  };
}

function listDraw(declaration: AttributeDeclaration, rules: readonly Rule[]): Draw {
  const needed = Math.max(1, ...rules.map((rule) => (rule.type === "overlap" ? rule.min : 1)));
  const items = declaration.values ?? Array.from({ length: needed + 3 }, (_, index) => `item-${index + 1}`);
  // The first items are the popular ones. Were all alike, ten players would hardly ever share one.
  return (random) => {
    const held = items.filter((_, index) => random.share() < (index < needed ? 0.9 : SHARE_OF_ITEMS_HELD));
    return held.length >= needed ? held : items.slice(0, needed);
  };
}

function valueDraw(declaration: AttributeDeclaration, rules: readonly Rule[]): Draw {
  if (declaration.type === "number") return numberDraw(declaration, rules);
  if (declaration.type === "list") return listDraw(declaration, rules);
  const usual = typeof declaration.default === "string" ? [declaration.default] : [];
  const values = declaration.values ?? [...usual, ...SPARE_VALUES].slice(0, SPARE_VALUES.length);
  return (random) => random.pickEarly(values);
}

/** Draws values of an attribute that give the rules on it something to decide. */
export function drawFor(declaration: AttributeDeclaration, rules: readonly Rule[]): PartyDraw {
  const counts = Object.entries(rules.find((rule) => rule.type === "roles")?.slots ?? {});
  const slots = counts.flatMap(([role, count]) => Array<string>(count).fill(role));
  if (slots.length > 0) return rolesDraw(slots);
  const draw = valueDraw(declaration, rules);
  // A party chooses together what its members must agree on.
  const isShared = rules.some((rule) => rule.type === "same" || rule.type === "overlap");
  return (random, size) =>
    isShared ? Array<AttributeValue>(size).fill(draw(random)) : Array.from({ length: size }, () => draw(random));
}
