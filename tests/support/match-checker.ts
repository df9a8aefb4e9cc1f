// An independent reading of docs/rules.md, slow and plain. It must import nothing but types from the matcher.
import type { Filter } from "@/client/values";
import type { PoolPlayer, PoolTicket, Proposal } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";

type Rule = QueueConfig["rules"][number];
type Teams = readonly (readonly PoolTicket[])[];

/** Everything that is wrong with the outcome of a pass; empty when it is right. */
export function checkPass(
  config: QueueConfig,
  pool: readonly PoolTicket[],
  proposals: readonly Proposal[],
  nowMs: number,
): string[] {
  const waiting = new Set(pool);
  const faults: string[] = [];
  for (const proposal of proposals) {
    for (const ticket of proposal.teams.flatMap((team) => team.tickets)) {
      if (!waiting.delete(ticket)) faults.push(`ticket ${ticket.id} is placed twice, split, or not from the pool`);
    }
    faults.push(...checkMatch(config, proposal, nowMs));
  }
  return faults;
}

/** Everything that is wrong with one proposed match, including its region and roles. */
function checkMatch(config: QueueConfig, proposal: Proposal, nowMs: number): string[] {
  const teams = proposal.teams.map((team) => team.tickets);
  const faults = brokenRules(config, teams, nowMs);
  if (faults.length === 0 && !isBestRegion(config, teams.flat(), proposal.region, nowMs)) faults.push("region");
  if (faults.length === 0 && !namesRoles(config, proposal, nowMs)) faults.push("named roles");
  return faults.map((fault) => `${fault} in ${JSON.stringify(teams.map((team) => team.map(({ id }) => id)))}`);
}

/** The ids of the rules that these teams break, with `teams`, `filters` and `blocks`. */
export function brokenRules(config: QueueConfig, teams: Teams, nowMs: number): string[] {
  const tickets = teams.flat();
  if (!hasRightSizes(config, teams, nowMs)) return ["teams"];
  const broken = config.rules.filter((rule) => !holds(config, rule, teams, nowMs)).map((rule) => rule.id);
  const pairs = tickets.flatMap((a) => tickets.filter((b) => b !== a).map((b) => [a, b] as const));
  if (pairs.some(([a, b]) => a.players.some((p) => b.players.some((q) => p.blocked?.includes(q.id))))) {
    broken.push("blocks");
  }
  if (pairs.some(([a, b]) => Object.entries(a.filters).some(([key, filter]) => !satisfies(config, b, key, filter)))) {
    broken.push("filters");
  }
  return broken;
}

const playersOf = (tickets: readonly PoolTicket[]): PoolPlayer[] => tickets.flatMap((ticket) => ticket.players);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const gap = (values: number[]): number => Math.max(...values) - Math.min(...values);
const waitOf = (ticket: PoolTicket, nowMs: number): number => Math.max(0, nowMs - ticket.sinceMs) / 1000;

function matchWait(config: QueueConfig, tickets: readonly PoolTicket[], nowMs: number): number {
  return (config.expandBy === "newest" ? Math.min : Math.max)(...tickets.map((ticket) => waitOf(ticket, nowMs)));
}

function after<R extends Rule>(rule: R, waitSeconds: number): R {
  const steps: { afterSeconds: number }[] = rule.expand ?? [];
  return Object.assign({}, rule, ...steps.filter((step) => step.afterSeconds <= waitSeconds));
}

function hasRightSizes(config: QueueConfig, teams: Teams, nowMs: number): boolean {
  const shapes = config.teams.flatMap((team) => Array.from({ length: team.count }, () => team));
  const mayBeShort = matchWait(config, teams.flat(), nowMs) >= config.startShortAfterSeconds;
  const fits = ({ size, minSize }: (typeof shapes)[number], players: number): boolean =>
    players <= size && players >= (mayBeShort ? minSize : size);
  return teams.length === shapes.length && shapes.every((shape, at) => fits(shape, playersOf(teams[at]!).length));
}

const raw = (player: PoolPlayer, name: string): unknown =>
  name === "rating" ? player.rating : player.attributes[name];
const listOf = (player: PoolPlayer, name: string): string[] => [player.attributes[name] ?? []].flat().map(String);

function scale(config: QueueConfig, name: string, value: unknown): number {
  if (value === undefined) return NaN;
  return config.attributes[name]?.type === "choice"
    ? config.attributes[name].values!.indexOf(String(value))
    : Number(value);
}

function holds(config: QueueConfig, base: Rule, teams: Teams, nowMs: number): boolean {
  const tickets = teams.flat();
  const numbers = (some: readonly PoolTicket[], name: string): number[] =>
    playersOf(some).map((player) => scale(config, name, raw(player, name)));
  const ticketValue = (ticket: PoolTicket, name: string, party = "mean"): number => {
    const values = numbers([ticket], name);
    return party === "mean" ? mean(values) : party === "max" ? Math.max(...values) : Math.min(...values);
  };

  if (base.type === "latency") return allowedRegions(config, tickets, nowMs)?.length !== 0;
  if (base.type === "atMost") {
    return tickets.every((ticket) => {
      const { enabled, attribute, value } = after(base, waitOf(ticket, nowMs));
      return !enabled || numbers([ticket], attribute).every((own) => own <= scale(config, attribute, value));
    });
  }
  const rule = after(base, matchWait(config, tickets, nowMs));
  if (!rule.enabled) return true;
  switch (rule.type) {
    case "spread":
      return gap(tickets.map((ticket) => ticketValue(ticket, rule.attribute, rule.party))) <= rule.max;
    case "same": {
      const values = new Set(playersOf(tickets).map((player) => raw(player, rule.attribute)));
      return values.size === 1 && !values.has(undefined);
    }
    case "bucket": {
      const values = tickets.map((ticket) => ticketValue(ticket, rule.attribute, rule.party));
      return !values.some(Number.isNaN) && gap(values.map((v) => rule.edges.filter((edge) => v >= edge).length)) === 0;
    }
    case "overlap": {
      const lists = playersOf(tickets).map((player) => listOf(player, rule.attribute));
      return new Set(lists[0]!.filter((item) => lists.every((list) => list.includes(item)))).size >= rule.min;
    }
    case "teamBalance":
      return gap(teams.map((team) => mean(numbers(team, rule.attribute)))) <= rule.max + 1e-6;
    case "roles":
      return teams.every((team) => canFill(slotList(rule.slots), playersOf(team), rule.attribute));
    case "noRematch": {
      const isRecent = (atMs = -Infinity): boolean => rule.seconds > 0 && nowMs - atMs < rule.seconds * 1000;
      return teams.every((team) => {
        const rivals = playersOf(teams.filter((other) => other !== team).flat());
        return !playersOf(team).some((player) => rivals.some((rival) => isRecent(player.playedAtMs?.[rival.id])));
      });
    }
  }
}

const slotList = (slots: Record<string, number>): string[] =>
  Object.entries(slots).flatMap(([role, count]) => Array.from({ length: count }, () => role));

/** Hall's condition: every set of roles has at least as many able players as it has slots. */
function canFill(slots: string[], players: PoolPlayer[], attribute: string): boolean {
  const sets = [...new Set(slots)].reduce<string[][]>((all, role) => all.flatMap((set) => [set, [...set, role]]), [[]]);
  return sets.every((set) => {
    const able = players.filter((player) => listOf(player, attribute).some((role) => set.includes(role)));
    return able.length >= slots.filter((role) => set.includes(role)).length;
  });
}

function namesRoles(config: QueueConfig, { teams }: Proposal, nowMs: number): boolean {
  const wait = matchWait(
    config,
    teams.flatMap((team) => team.tickets),
    nowMs,
  );
  const rule = config.rules
    .flatMap((rule) => (rule.type === "roles" ? [after(rule, wait)] : []))
    .find(({ enabled, slots }) => enabled && slotList(slots).length > 0);
  return teams.every(({ tickets, roles = {} }) => {
    if (!rule) return Object.keys(roles).length === 0;
    const given = playersOf(tickets).flatMap(
      (player) => listOf(player, rule.attribute).find((r) => r === roles[player.id]) ?? [],
    );
    return given.sort().join() === slotList(rule.slots).sort().join();
  });
}

/** Null when no latency rule binds any of the tickets. */
function allowedRegions(config: QueueConfig, tickets: readonly PoolTicket[], nowMs: number): string[] | null {
  const demands = config.rules
    .filter((rule) => rule.type === "latency")
    .flatMap((rule) => tickets.map((ticket) => ({ ticket, ...after(rule, waitOf(ticket, nowMs)) })))
    .filter(({ enabled }) => enabled);
  if (demands.length === 0) return null;
  return [...new Set(playersOf(tickets).flatMap((player) => Object.keys(player.latencies)))].filter((region) =>
    demands.every(
      ({ ticket, max, maxSpread }) =>
        pings([ticket], region).every((ping) => ping <= max) &&
        (maxSpread === undefined || gap(pings(tickets, region)) <= maxSpread),
    ),
  );
}

const pings = (tickets: readonly PoolTicket[], region: string): number[] =>
  playersOf(tickets).map((player) => player.latencies[region] ?? Infinity);

function isBestRegion(config: QueueConfig, tickets: PoolTicket[], region: string | null, nowMs: number): boolean {
  const allowed = allowedRegions(config, tickets, nowMs);
  if (!allowed) return true;
  const worst = (name: string): number => Math.max(...pings(tickets, name));
  return region !== null && allowed.includes(region) && allowed.every((other) => worst(region) <= worst(other));
}

function satisfies(config: QueueConfig, other: PoolTicket, key: string, filter: Filter): boolean {
  const bounds = (given: Filter | undefined): [number, number] => {
    if (typeof given !== "object") return typeof given === "number" ? [given, given] : [NaN, NaN];
    const [min, max] = [scale(config, key, given.min), scale(config, key, given.max)];
    return [Number.isNaN(min) ? -Infinity : min, Number.isNaN(max) ? Infinity : max];
  };
  const [min, max] = bounds(filter);
  if (key !== "rating" && !config.attributes[key]) {
    const [theirMin, theirMax] = bounds(other.filters[key]);
    return other.filters[key] === filter || (min <= theirMax && theirMin <= max);
  }
  return other.players.every((player) => {
    const value = raw(player, key);
    if (typeof filter === "object") return scale(config, key, value) >= min && scale(config, key, value) <= max;
    return Array.isArray(value) ? value.includes(filter) : value === filter;
  });
}
