import { LIMITS } from "@/client/limits";
import type { QueueConfig } from "@/server/core/queue-config";
import { generatePopulation } from "@/server/core/simulation/population";
import type { Arrival, Period } from "@/server/core/simulation/types";
import { poolTicket } from "@/server/features/matcher/pool-rows";
import { toArrivals } from "@/server/features/players/files/arrivals";
import { openPlayerFile, readPlayers, refuseRowErrors } from "@/server/features/players/files/read-players";
import { readHistory } from "./history";
import { type Job, type PreviewResult, type Source, sourceSchema } from "./job";

/** The same players for every configuration, each with the attributes that this configuration gives them. */
export interface Traffic {
  source: PreviewResult["source"];
  arrivalsFor(config: QueueConfig): Arrival[];
  period?: Period;
}

type SourceOf<Kind> = Extract<Source, { kind: Kind }>;

const counted = (count: number): string => `${count.toLocaleString("en-US")} ${count === 1 ? "ticket" : "tickets"}`;

export async function trafficOf(job: Job): Promise<Traffic> {
  const { source } = job;
  if (source.kind === "file") return fromFile(job, source);
  if (source.kind === "generated") return generated(job, source, []);
  return fromHistory(job, source);
}

async function fromHistory(job: Job, source: SourceOf<"history">): Promise<Traffic> {
  const { rows, count, period } = await readHistory(job, source);
  if (count < source.minTickets) {
    const usual = sourceSchema.parse({ kind: "generated" }) as SourceOf<"generated">;
    const had = count === 0 ? "no tickets" : `only ${counted(count)}`;
    const why = `The queue had ${had} in that period, so these figures are not from real traffic.`;
    return generated(job, { ...usual, players: Math.min(usual.players, source.maxTickets) }, [why]);
  }
  const warnings = count === source.maxTickets ? [`Only the period's latest ${counted(count)} were used.`] : [];
  return {
    source: { kind: "history", description: `${counted(count)} recorded in this queue.`, warnings },
    arrivalsFor: (config) => rows.map((row) => ({ ...poolTicket(config, row), gaveUpAtMs: row.gaveUpAtMs })),
    period,
  };
}

async function fromFile(
  { saved, draft }: Job,
  { name, base64, encoding, decimalMark, dateOrder, sheet, columns }: SourceOf<"file">,
): Promise<Traffic> {
  const file = readPlayers(await openPlayerFile(Buffer.from(base64, "base64"), LIMITS.previewFileBytes), {
    ...{ encoding, decimalMark, dateOrder, sheet, columns },
    attributes: { ...saved.config.attributes, ...draft.attributes },
    ignoreNames: true,
    allowReturns: true,
    maxRows: LIMITS.previewPlayers,
  });
  refuseRowErrors(file);
  const { arrivals, warnings } = toArrivals(draft, file);
  return {
    source: {
      kind: "file",
      description: `${counted(arrivals.length)} from ${name}.`,
      warnings: [...file.warnings, ...warnings],
    },
    arrivalsFor: (config) => toArrivals(config, file).arrivals,
  };
}

function generated(
  { saved, draft, regions }: Job,
  { players, perSecond, seed }: SourceOf<"generated">,
  warnings: string[],
): Traffic {
  const options = { players, perSecond, seed, alsoFor: saved.config };
  const arrivals = generatePopulation(draft, regions.length > 0 ? { ...options, regions } : options);
  const description = `A generated population of ${players.toLocaleString("en-US")} players, arriving at ${perSecond} a second.`;
  return { source: { kind: "generated", description, warnings }, arrivalsFor: () => arrivals };
}
