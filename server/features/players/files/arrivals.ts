import { isDeepStrictEqual } from "node:util";
import type { Filters } from "@/client/values";
import { checkFilters, resolveAttributes } from "@/server/core/attributes";
import type { PoolPlayer } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { needsOf } from "@/server/core/rules";
import { Refusal } from "@/server/core/refusal";
import type { Arrival } from "@/server/core/simulation/types";
import { quote, unreadable } from "./fault";
import type { FilePlayer, PlayerFile } from "./types";

export interface FileArrivals {
  arrivals: Arrival[];
  warnings: string[];
}

/** Rows of one party make one ticket. A member who is named again begins the party's next ticket. */
function groupIntoTickets(players: readonly FilePlayer[]): FilePlayer[][] {
  const tickets: FilePlayer[][] = [];
  const parties = new Map<string, { members: FilePlayer[]; ids: Set<string> }>();
  for (const player of players) {
    const party = player.party ? parties.get(player.party) : undefined;
    if (party && !party.ids.has(player.id)) {
      party.members.push(player);
      party.ids.add(player.id);
      continue;
    }
    const members = [player];
    tickets.push(members);
    if (player.party) parties.set(player.party, { members, ids: new Set([player.id]) });
  }
  return tickets;
}

function filtersOf(config: QueueConfig, members: readonly FilePlayer[]): Filters {
  const filters: Filters = {};
  for (const member of members) {
    for (const [key, filter] of Object.entries(member.filters)) {
      if (key in filters && !isDeepStrictEqual(filters[key], filter)) {
        throw unreadable(
          `Row ${member.row}: the party ${quote(member.party)} has two different filters on ${quote(key)}.`,
        );
      }
      filters[key] = filter;
    }
    try {
      checkFilters(config, member.filters);
    } catch (error) {
      throw error instanceof Refusal ? unreadable(`Row ${member.row}: ${error.message}.`) : error;
    }
  }
  return filters;
}

function toPoolPlayer(config: QueueConfig, { id, rating, attributes, latencies, blocked }: FilePlayer): PoolPlayer {
  const player = {
    id,
    rating: rating ?? config.rating.initial,
    attributes: resolveAttributes(config, attributes, {}),
    latencies,
  };
  return blocked.length > 0 ? { ...player, blocked } : player;
}

/** Says what the file leaves out that the queue's rules need, since defaults would otherwise stand in unseen. */
function gapsIn(config: QueueConfig, players: readonly FilePlayer[]): string[] {
  function gap(lacks: (player: FilePlayer) => boolean, what: string): string[] {
    const lacking = players.filter(lacks);
    if (lacking.length === 0) return [];
    if (lacking.length === players.length) return [`No player has ${what}.`];
    const others = lacking.length > 1 ? ` and ${lacking.length - 1} more lack` : " lacks";
    return [`Row ${lacking[0]!.row}${others} ${what}.`];
  }
  const needed = Object.entries(config.attributes).filter(
    ([name, declared]) =>
      declared.default === undefined && config.rules.some((rule) => "attribute" in rule && rule.attribute === name),
  );
  const needsPings = config.rules.some((rule) => rule.enabled && "pingMs" in needsOf(rule));
  const hasTimes = players.some((player) => player.atSeconds !== null);
  return [
    ...gap((player) => player.rating === null, `a rating, so ${config.rating.initial} is used`),
    ...gap((player) => hasTimes && player.atSeconds === null, `an "at", so the first arrival's is used`),
    ...gap(
      (player) => needsPings && Object.keys(player.latencies).length === 0,
      `a "latency.<region>", which a rule looks at`,
    ),
    ...needed.flatMap(([name]) =>
      gap((player) => !(name in player.attributes), `${quote(name)}, which a rule looks at`),
    ),
  ];
}

/**
 * The file's players as tickets for a queue. Times written as seconds keep their clock, and dates count from the first
 * arrival. A party arrives with its last member, and leaves with its first.
 */
export function toArrivals(config: QueueConfig, { players, timesAreDates }: PlayerFile): FileArrivals {
  const earliest = players.reduce((first, player) => Math.min(first, player.atSeconds ?? Infinity), Infinity);
  const startSeconds = earliest === Infinity ? 0 : earliest;
  const toMs = (seconds: number): number => Math.round((seconds - (timesAreDates ? startSeconds : 0)) * 1000);
  const arrivals = groupIntoTickets(players).map((members): Arrival => {
    const atSeconds = members.reduce((last, member) => Math.max(last, member.atSeconds ?? last), startSeconds);
    const leftAtSeconds = members.reduce((first, member) => Math.min(first, member.leftAtSeconds ?? first), Infinity);
    return {
      id: members[0]!.id,
      sinceMs: toMs(atSeconds),
      players: members.map((member) => toPoolPlayer(config, member)),
      filters: filtersOf(config, members),
      gaveUpAtMs: leftAtSeconds === Infinity ? null : toMs(leftAtSeconds),
    };
  });
  return { arrivals, warnings: gapsIn(config, players) };
}
