import { z } from "zod";
import { LIMITS } from "@/client/limits";
import { keySchema } from "@/client/values";
import { itemSchema, quoted } from "../attributes-schema";
import type { Pool } from "../matching/pool";
import { EVERY_SET_UP_TO, fillSlots, slotQuotas } from "./role-slots";
import { commonFields } from "./rule-schema";
import type { Group, Quota, RuleType } from "./rule-type";
import { itemsOf, spoken } from "./ticket-values";

/** A player's roles are held as the bits of one integer. */
const MOST_ROLES = 30;

const limits = {
  slots: z
    .record(itemSchema, z.int().min(0).max(LIMITS.playersPerMatch))
    .refine((slots) => Object.keys(slots).length <= MOST_ROLES, `may name at most ${MOST_ROLES} roles`),
};
const schema = z.strictObject({ ...commonFields("roles", limits), attribute: keySchema, ...limits });
type Slots = z.infer<typeof limits.slots>;

const countSlots = (slots: Slots): number => Object.values(slots).reduce((sum, count) => sum + count, 0);

/** Each team fills every slot, one slot a player. Seats beyond the slots are open to anyone. It has no cost. */
export const roles: RuleType<typeof schema> = {
  schema,
  name: "Roles",
  holds: "Each team fills its slots, one slot a player.",
  fields: [{ key: "slots", label: "Slots", form: "slots", placeholder: "tank: 1, healer: 1" }],
  reads: ["list", "choice", "text"],
  blameRank: 2,
  needs: ({ slots }) => ({ slots }),
  misfit({ slots = {} }, { declaration: { values } }) {
    const unknown = values && Object.keys(slots).find((role) => !values.includes(role));
    return unknown
      ? { path: ["slots", unknown], message: `is not a value of the attribute; use ${quoted(values)}` }
      : null;
  },

  impossible({ slots }, { layout }) {
    const smallest = Math.min(...layout.teams.map((team) => team.size));
    return countSlots(slots) > smallest
      ? { path: ["slots"], message: `can never be filled: ${countSlots(slots)} slots for a team of ${smallest}` }
      : null;
  },

  relaxes: (before, after) => Object.entries(before.slots).some(([role, count]) => (after.slots[role] ?? 0) < count),

  check(stages, pool) {
    const { layout, players, firstPlayer } = pool;
    const slotsAt = stages.map(({ enabled, slots }) => (enabled ? slots : NO_SLOTS));
    const plans: SlotPlan[] = [];
    // Stages with the same slots share a plan.
    const planAt = (stage: number): SlotPlan =>
      (plans[stage] ??= plans[slotsAt.indexOf(slotsAt[stage]!)] ??=
        planSlots(slotsAt[stage]!, stages[0]!.attribute, pool));
    const masksOf = (group: Group, { masks }: SlotPlan): number[] => {
      const found: number[] = [];
      for (const ticket of group) {
        for (let at = firstPlayer[ticket]!; at < firstPlayer[ticket + 1]!; at++) found.push(masks[at]!);
      }
      return found;
    };
    /** Whether the players left without a slot fit into the seats that are not slots. */
    const fits = (group: Group, stage: number, teams: number, seats: number): boolean => {
      const plan = planAt(stage);
      const masks = masksOf(group, plan);
      const openSeats = seats - plan.total * teams;
      return masks.length <= openSeats || masks.length - fillSlots(masks, plan.counts, teams).filled <= openSeats;
    };
    return {
      admits(ticket, stage) {
        const { masks, total } = planAt(stage);
        if (pool.sizes[ticket]! <= layout.largestTeam - total) return true;
        if (pool.sizes[ticket] === 1) return total === layout.largestTeam && masks[firstPlayer[ticket]!] !== 0;
        return fits([ticket], stage, 1, layout.largestTeam);
      },
      joins: (group, stage) => fits(group, stage, layout.teams.length, layout.maxPlayers),
      staffs: (team, seats, stage) => fits(team, stage, 1, seats),
      quotas(stage) {
        const plan = planAt(stage);
        return (plan.quotas ??= slotQuotas(stages[0]!.id, plan.masks, plan.counts, firstPlayer));
      },
      quotasDecide: slotsAt.every((slots) => neededRoles(slots).length <= EVERY_SET_UP_TO),
      supplies(tickets, stage) {
        const plan = planAt(stage);
        const teams = layout.teams.length;
        return fillSlots(masksOf(tickets, plan), plan.counts, teams).filled === plan.total * teams;
      },
      rolesOf(team, stage) {
        const plan = planAt(stage);
        if (plan.total === 0) return undefined;
        const { roleOf } = fillSlots(masksOf(team, plan), plan.counts, 1);
        const members = team.flatMap((ticket) => players.slice(firstPlayer[ticket], firstPlayer[ticket + 1]));
        return Object.fromEntries(
          members.flatMap(({ id }, at) => (roleOf[at]! < 0 ? [] : [[id, plan.names[roleOf[at]!]!]])),
        );
      },
    };
  },

  words: {
    demand({ attribute, slots }) {
      const needs = Object.entries(slots).map(([role, count]) => `${count} ${role}`);
      return `each team must fill ${needs.join(", ") || "no slot"} from ${attribute}`;
    },
    unfit: ({ attribute }) => `its ${attribute} leave a slot of its team unfilled`,
    unfitHint: ({ attribute }) => `Your choice of ${spoken(attribute)} does not fit a team here`,
    others: ({ attribute }) => `waiting with a choice of ${spoken(attribute)} that does not fit`,
    unsupplied: ({ attribute }) => `Waiting for players who can fill the open ${spoken(attribute)} slots`,
    relaxing: "fewer roles are needed",
  },
};

const NO_SLOTS: Slots = {};

interface SlotPlan {
  names: string[];
  counts: number[];
  total: number;
  /** For each player of the pool, a bit for each role that they can take. */
  masks: number[];
  quotas?: Quota[];
}

const neededRoles = (slots: Slots): string[] => Object.keys(slots).filter((role) => slots[role]! > 0);

function planSlots(slots: Slots, attribute: string, { players }: Pool): SlotPlan {
  const names = neededRoles(slots);
  const masks = players.map((player) => {
    let mask = 0;
    for (const item of itemsOf(player, attribute)) {
      const bit = names.indexOf(item);
      if (bit >= 0) mask |= 1 << bit;
    }
    return mask;
  });
  return { names, counts: names.map((role) => slots[role]!), total: countSlots(slots), masks };
}
