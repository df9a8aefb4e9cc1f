import { LIMITS } from "@/client/limits";
import type { QueueConfig } from "@/server/core/queue-config";
import { generatePopulation } from "@/server/core/simulation/population";
import type { Arrival } from "@/server/core/simulation/types";
import { type PoolRow, poolTicket } from "@/server/features/matchmaking/pool-rows";
import { toArrivals } from "@/server/features/player-files/arrivals";
import { readPlayers, refuseRowErrors } from "@/server/features/player-files/read-players";
import { withConnection } from "@/server/platform/connection";
import { type Job, type PreviewResult, type Source, sourceSchema } from "./job";

/** The same players for every configuration, each with the attributes that this configuration gives them. */
export interface Traffic {
  source: PreviewResult["source"];
  arrivalsFor(config: QueueConfig): Arrival[];
}

type SourceOf<Kind> = Extract<Source, { kind: Kind }>;

/** A ticket that ended in a match or by expiry says nothing of how long its player would have stayed. */
const RECORDED = `
  SELECT id, players, filters, "needsConnection", (extract(epoch FROM since) * 1000)::float8 AS "sinceMs",
    CASE WHEN status = 'cancelled' AND "matchId" IS NULL THEN (extract(epoch FROM "endedAt") * 1000)::float8 END AS "gaveUpAtMs"
  FROM tickets WHERE "queueId" = $1 AND since >= $2 AND since <= coalesce($3::timestamptz, 'infinity')
  ORDER BY since DESC LIMIT $4`;

const counted = (count: number): string => `${count.toLocaleString("en-US")} ${count === 1 ? "ticket" : "tickets"}`;

export async function trafficOf(job: Job): Promise<Traffic> {
  const { source } = job;
  if (source.kind === "file") return fromFile(job, source);
  if (source.kind === "generated") return generated(job, source, []);
  const standIn = sourceSchema.parse({ kind: "generated" }) as SourceOf<"generated">;
  const why = "The queue had no tickets in that period, so these figures are not from real traffic.";
  return (await fromHistory(job, source)) ?? generated(job, standIn, [why]);
}

async function fromHistory({ databaseUrl, queueId }: Job, { from, to }: SourceOf<"history">): Promise<Traffic | null> {
  const values = [queueId, new Date(from), to ? new Date(to) : null, LIMITS.previewPlayers];
  const { rows } = await withConnection(databaseUrl, (client) =>
    client.query<PoolRow & Pick<Arrival, "gaveUpAtMs">>(RECORDED, values),
  );
  if (rows.length === 0) return null;
  const warnings =
    rows.length === LIMITS.previewPlayers ? [`Only the period's latest ${counted(rows.length)} were used.`] : [];
  return {
    source: { kind: "history", description: `${counted(rows.length)} recorded in this queue.`, warnings },
    arrivalsFor: (config) => rows.map((row) => ({ ...poolTicket(config, row), gaveUpAtMs: row.gaveUpAtMs })),
  };
}

function fromFile(
  { saved, draft }: Job,
  { name, base64, encoding, decimalMark, dateOrder }: SourceOf<"file">,
): Traffic {
  const file = readPlayers(Buffer.from(base64, "base64"), {
    ...{ encoding, decimalMark, dateOrder },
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
