import type { QueueCatalog } from "@/server/features/queues/catalog";
import type { Clock } from "@/server/platform/clock";
import type { Cluster } from "@/server/platform/cluster";
import type { Database } from "@/server/platform/database";
import { FailingRows } from "@/server/platform/failing-rows";
import type { Log } from "@/server/platform/log";
import { type OwnedLoop, ownedLoop } from "@/server/platform/loop";
import { StallWatch } from "@/server/platform/stall-watch";
import { passLeadIfDue, restartLeadersGrace } from "../parties/lead-steps";
import { findParty } from "../parties/party-steps";
import { CONNECTIONS_DROPPED, dropConnections } from "../players/connections";
import { endLapsedPunishments } from "../punishments/punishment-steps";
import type { MatchRow, PartyRow, TicketRow } from "../store/rows";
import type { Store } from "../store/store";
import type { Workset } from "../store/workset";
import {
  enforceMatchDeadline,
  enforceTicketDeadlines,
  excuseMatch,
  excusePlayer,
  renewGrace,
  REPORT_AFTER_OUTAGE_SECONDS,
} from "./deadline-steps";

const SWEEP_INTERVAL_MS = 200;
/** A frozen node is noticed only when its lock lapses, so its players may have been cut off for this long already. */
const UNNOTICED_SECONDS = 5;
/** Rows of one kind in one sweep. The rest wait for the next. */
const SWEEP_SIZE = 2000;
/** Commands handed to the store at a time, so that players' own get their turn. */
const CHUNK_SIZE = 1000;

// $5 holds the rows that have failed lately, which must not take the places of the others.
const DUE = `
  SELECT
    ARRAY(SELECT id FROM matches WHERE deadline <= $1 AND id <> ALL($5) ORDER BY deadline LIMIT $4) AS matches,
    ARRAY((SELECT id FROM tickets WHERE "graceEndsAt" <= $1 AND status = 'waiting' AND id <> ALL($5)
        ORDER BY "graceEndsAt" LIMIT $4)
      UNION ALL (SELECT overdue.id FROM unnest($2::text[], $3::timestamptz[]) AS queue(id, cutoff), LATERAL (
        SELECT id FROM tickets WHERE "queueId" = queue.id AND status = 'waiting' AND since <= queue.cutoff AND id <> ALL($5)
        ORDER BY since LIMIT $4
      ) overdue LIMIT $4)) AS tickets,
    ARRAY(SELECT code FROM parties WHERE "leadPassesAt" <= $1 AND code <> ALL($5) LIMIT $4) AS parties,
    ARRAY(SELECT "playerId" FROM punishments
      WHERE "endedAt" IS NULL AND until <= $1 AND "playerId" <> ALL($5) LIMIT $4) AS players`;

const INTERRUPTED = `
  SELECT
    ARRAY(SELECT id FROM matches m WHERE deadline IS NOT NULL AND ("confirmedAt" IS NULL OR deadline < $1
      OR NOT excused AND ("queueId", "queueVersion") IN (
        SELECT "queueId", version FROM queue_versions WHERE config ->> 'punishLeavers' = 'true'))) AS matches,
    ARRAY(SELECT id FROM tickets WHERE "graceEndsAt" IS NOT NULL) AS tickets,
    ARRAY(SELECT code FROM parties WHERE "leadPassesAt" IS NOT NULL) AS parties`;

type Ids = Record<"matches" | "tickets" | "parties" | "players", string[]>;

interface Deps {
  database: Database;
  store: Store;
  catalog: QueueCatalog;
  cluster: Cluster;
  clock: Clock;
  log: Log;
}

/** Acts on deadlines, on one node. After any outage it first gives everyone their time back. */
export class Sweeper {
  private readonly loop: OwnedLoop;
  private readonly stalls: StallWatch;
  private readonly failing: FailingRows;
  private interrupted = true;
  private knownNodes = "";

  constructor(private readonly deps: Deps) {
    const { cluster, clock, log } = deps;
    const interrupt = (): void => void (this.interrupted = true);
    cluster.onResync(interrupt);
    this.failing = new FailingRows("act on the deadline of", deps);
    this.stalls = new StallWatch(clock);
    this.loop = ownedLoop(cluster, { name: "deadlines", everyMs: SWEEP_INTERVAL_MS, log, onGain: interrupt }, () =>
      this.sweep(),
    );
  }

  /** Resolves once the connections of nodes that are gone have been forgotten, so that passes may begin. */
  async start(): Promise<void> {
    await this.forgetDeadNodes();
    this.loop.start();
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  /** Sweeps now, and resolves to whether this node is the one that does. */
  catchUp(): Promise<boolean> {
    return this.loop.runNow();
  }

  private async sweep(): Promise<void> {
    // Answers cannot be stored, though some of the sweep's own writes might be.
    if (this.deps.cluster.health.obstacle()) return void (this.interrupted = true);
    try {
      await this.forgetDeadNodes();
      if (this.stalls.lap() > 0 || this.interrupted) {
        this.interrupted = false;
        await this.excuseEveryone();
        this.stalls.lap();
      }
      await this.enforceDeadlines();
    } catch (error) {
      this.interrupted = true;
      throw error;
    }
  }

  private async enforceDeadlines(): Promise<void> {
    const { database, catalog, clock, cluster, store } = this.deps;
    const now = clock.now();
    const queues = catalog.all();
    const cutoffs = queues.map(({ status, config }) =>
      status === "archived" ? now : new Date(now.getTime() - config.maxWaitSeconds * 1000),
    );
    const values = [now, queues.map(({ id }) => id), cutoffs, SWEEP_SIZE, this.failing.resting()];
    const due = (await database.pool.query<Ids>(DUE, values)).rows[0] as Ids;
    // Without Redis, a prompt may have been late for a player on another node.
    const promptsMayBeLate = cluster.health.has("redis_away");
    // An answer may be waiting for its rate limit, in a Redis whose silence has not been noticed yet.
    if (due.matches.length > 0 && !promptsMayBeLate) await cluster.redis?.ping().catch(() => {});
    this.interrupted ||= promptsMayBeLate !== cluster.health.has("redis_away");
    await this.eachMatch(due.matches, (work, match) => {
      if (this.interrupted || cluster.health.obstacle()) return;
      // What made a match fail here may have failed its players' answers too.
      if (promptsMayBeLate || this.failing.has(match.id)) work.matches.update(match, { excused: true });
      enforceMatchDeadline(work, match);
    });
    if (this.interrupted) return;
    await this.eachTicket(due.tickets, enforceTicketDeadlines);
    await this.eachParty(due.parties, passLeadIfDue);
    await this.each(due.players, (id) => store.run({ players: [id] }, (work) => endLapsedPunishments(work, id)));
  }

  private async excuseEveryone(): Promise<void> {
    const soon = new Date(this.deps.clock.now().getTime() + REPORT_AFTER_OUTAGE_SECONDS * 1000);
    const open = (await this.deps.database.pool.query<Ids>(INTERRUPTED, [soon])).rows[0] as Ids;
    await this.eachMatch(open.matches, excuseMatch);
    await this.eachTicket(open.tickets, renewGrace);
    await this.eachParty(open.parties, restartLeadersGrace);
  }

  private async forgetDeadNodes(): Promise<void> {
    const { cluster, database, store } = this.deps;
    const live = (await cluster.liveNodeIds()).sort();
    if (live.join() === this.knownNodes) return;
    const { rows } = await database.pool.query<{ id: string; nodeIds: string[] }>(
      `SELECT id, "nodeIds" FROM players WHERE "nodeIds" <> '{}' AND NOT "nodeIds" <@ $1`,
      [live],
    );
    const resting = new Set(this.failing.resting());
    const nodesOf = new Map(rows.filter(({ id }) => !resting.has(id)).map(({ id, nodeIds }) => [id, nodeIds]));
    await this.each([...nodesOf.keys()], (id) => {
      const gone = (nodeId: string): boolean => nodesOf.get(id)?.includes(nodeId) === true && !live.includes(nodeId);
      return store.run({ players: [id] }, (work) => {
        dropConnections(work, id, gone);
        excusePlayer(work, id, UNNOTICED_SECONDS);
      });
    });
    // A node that was only slow hears this, and announces its players again.
    if (nodesOf.size > 0) cluster.publish(CONNECTIONS_DROPPED, live);
    if (!rows.some(({ id }) => this.failing.has(id))) this.knownNodes = live.join();
  }

  private eachMatch(ids: string[], step: (work: Workset, match: MatchRow) => void): Promise<void> {
    return this.each(ids, (id) => this.deps.store.run({ matches: [id] }, (work) => step(work, work.match(id))));
  }

  private eachParty(codes: string[], step: (work: Workset, party: PartyRow) => void): Promise<void> {
    return this.each(codes, (code) =>
      this.deps.store.run({ partyCodes: [code] }, (work) => {
        const party = findParty(work, code);
        if (party) step(work, party);
      }),
    );
  }

  private eachTicket(ids: string[], step: (work: Workset, ticket: TicketRow) => void): Promise<void> {
    return this.each(ids, (id) => this.deps.store.run({ tickets: [id] }, (work) => step(work, work.ticket(id))));
  }

  private async each(ids: string[], run: (id: string) => Promise<void>): Promise<void> {
    for (let start = 0; start < ids.length; start += CHUNK_SIZE) {
      await Promise.all(ids.slice(start, start + CHUNK_SIZE).map((id) => this.failing.attempt(id, () => run(id))));
    }
  }
}
