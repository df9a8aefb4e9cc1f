import type { AttributeValue } from "@/client/values";
import type { AttributeDeclaration } from "@/server/core/attributes-schema";
import { needsOf, type Rule } from "@/server/core/rules";
import type { Needs } from "@/server/core/rules/rule-type";
import type { Random } from "@/server/core/random";

type Draw = (random: Random) => AttributeValue;
/** One value for each member of a party. */
export type PartyDraw = (random: Random, size: number) => AttributeValue[];

const SPARE_VALUES = ["a", "b", "c"];
const SHARE_OF_SECOND_ROLES = 0.5;
const SHARE_OF_ITEMS_HELD = 0.6;

/** A declaration does not say what is typical of a number, so the limits that the rules put on it stand in. */
function usualValues(declaration: AttributeDeclaration, needs: readonly Needs[]): NonNullable<Needs["usual"]> {
  const usual = typeof declaration.default === "number" ? declaration.default : undefined;
  const stated = needs.find((need) => need.usual)?.usual;
  if (stated) return stated;
  if (needs.some(({ shared }) => shared)) return { centre: usual ?? 3, deviation: 1 };
  const limit = needs.find(({ gap }) => gap !== undefined)?.gap;
  const deviation = limit === undefined ? 10 : 2 * limit || 1;
  return { centre: usual ?? 4 * deviation, deviation };
}

function numberDraw(declaration: AttributeDeclaration, needs: readonly Needs[]): Draw {
  const { centre, deviation } = usualValues(declaration, needs);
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

function listDraw(declaration: AttributeDeclaration, needs: readonly Needs[]): Draw {
  const needed = Math.max(1, ...needs.map(({ items }) => items ?? 1));
  const items = declaration.values ?? Array.from({ length: needed + 3 }, (_, index) => `item-${index + 1}`);
  // The first items are the popular ones. Were all alike, ten players would hardly ever share one.
  return (random) => {
    const held = items.filter((_, index) => random.share() < (index < needed ? 0.9 : SHARE_OF_ITEMS_HELD));
    return held.length >= needed ? held : items.slice(0, needed);
  };
}

function valueDraw(declaration: AttributeDeclaration, needs: readonly Needs[]): Draw {
  if (declaration.type === "number") return numberDraw(declaration, needs);
  if (declaration.type === "list") return listDraw(declaration, needs);
  const usual = typeof declaration.default === "string" ? [declaration.default] : [];
  const values = declaration.values ?? [...usual, ...SPARE_VALUES].slice(0, SPARE_VALUES.length);
  return (random) => random.pickEarly(values);
}

/** Draws values of an attribute that give the rules on it something to decide. */
export function drawFor(declaration: AttributeDeclaration, rules: readonly Rule[]): PartyDraw {
  const needs = rules.map(needsOf);
  const counts = Object.entries(needs.find(({ slots }) => slots)?.slots ?? {});
  const slots = counts.flatMap(([role, count]) => Array<string>(count).fill(role));
  if (slots.length > 0) return rolesDraw(slots);
  const draw = valueDraw(declaration, needs);
  // A party chooses together what its members must agree on.
  const isShared = needs.some(({ shared }) => shared);
  return (random, size) =>
    isShared ? Array<AttributeValue>(size).fill(draw(random)) : Array.from({ length: size }, () => draw(random));
}
