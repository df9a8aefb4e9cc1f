import { Command } from "commander";
import { createExplainer } from "@/server/core/matching/explain";
import { runPass } from "@/server/core/matching/pass";
import type { PoolTicket, Proposal } from "@/server/core/matching/types";
import type { QueueConfig } from "@/server/core/queue-config";
import { addFileFlags, loadArrivals, loadQueue, type FileFlags } from "./file-inputs";
import { matchJson, matchText, type MatchResult, type Unmatched } from "./match-report";
import { print } from "./output";

interface MatchFlags extends FileFlags {
  queue: string;
  players: string;
  json?: boolean;
}

/** Tickets that are read without their times all begin at 0, so at this moment nobody has waited. */
const NOW_MS = 0;

/** Explains each leftover against the other leftovers, as the server does for those who still wait after a pass. */
function explainLeftovers(
  config: QueueConfig,
  tickets: readonly PoolTicket[],
  proposals: readonly Proposal[],
): Unmatched[] {
  const placed = new Set(proposals.flatMap(({ teams }) => teams.flatMap((team) => team.tickets.map(({ id }) => id))));
  const leftovers = tickets.filter((ticket) => !placed.has(ticket.id));
  const explain = createExplainer(config, leftovers, NOW_MS, { bulk: true });
  return leftovers.flatMap((ticket) => {
    const { mainRule, message } = explain(ticket);
    return ticket.players.map(({ id }) => ({ id, rule: mainRule, message }));
  });
}

function matchPool(config: QueueConfig, tickets: readonly PoolTicket[]): MatchResult {
  const startedMs = performance.now();
  const proposals = runPass(config, tickets, NOW_MS);
  const passMs = performance.now() - startedMs;
  return { proposals, unmatched: explainLeftovers(config, tickets, proposals), passMs, nowMs: NOW_MS };
}

async function match(flags: MatchFlags): Promise<void> {
  const config = await loadQueue(flags.queue, flags);
  const [tickets = []] = await loadArrivals(flags.players, [config], { ...flags, ignoreTimes: true });
  const result = matchPool(config, tickets);
  await print(flags.json ? JSON.stringify(matchJson(result)) : matchText(result));
}

export function matchCommand(): Command {
  const command = new Command("match")
    .description("Run one matching pass over a file of players, with no server or database")
    .requiredOption("--queue <file>", "the queue's configuration, as JSON")
    .requiredOption("--players <file>", "CSV, TSV, JSON, JSON Lines or .xlsx; - reads standard input")
    .option("--json", "print the result as JSON");
  return addFileFlags(command).action(match);
}
