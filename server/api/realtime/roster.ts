import { LIMITS } from "@/client/limits";
import type { PlayerState } from "@/client/protocol";
import { Refusal } from "@/server/core/refusal";
import { CONNECTIONS_DROPPED, readStateVersions, TOKENS_REVOKED } from "@/server/features/play/players/connections";
import { type PlayerToken, tokenExpired, tokenRevoked } from "@/server/features/play/players/player-tokens";
import { FailingRows } from "@/server/platform/failing-rows";
import { Loop } from "@/server/platform/loop";
import { StallWatch } from "@/server/platform/stall-watch";
import type { Services } from "../services";
import type { Admitted, Connection } from "./commands";
import type { ConnectionOutlet } from "./outlet";

const CHECK_INTERVAL_MS = 500;

/** A connection is on the roster from before its first state is read, so that no later state can slip past it. */
type Entry = Omit<Admitted, "state"> & { state?: PlayerState };

type Deps = Pick<Services, "connections" | "database" | "cluster" | "clock" | "log">;

/** The players connected to this node: it keeps the database's record of them true, and their state current. */
export class Roster {
  private readonly byPlayer = new Map<string, Entry[]>();
  /** Players whose disconnect could not be written to the database yet. */
  private readonly departed = new Set<string>();
  private readonly loop: Loop;
  private readonly stalls: StallWatch;
  private readonly failing: FailingRows;
  /** Players whose record and state may be wrong, as after an outage. */
  private readonly toReadmit = new Set<string>();
  /** Since when players may not have been heard, by `performance.now()`. Null once that has been made up for. */
  private unheardSince: number | null = null;
  private outagesSeen = 0;
  private draining = false;

  constructor(
    private readonly deps: Deps,
    private readonly onStateChanged: (connection: Connection, previous: PlayerState) => void,
  ) {
    const { cluster, connections, log } = deps;
    connections.onStates = (changes) => this.route(changes);
    cluster.subscribe<PlayerState[]>(statesTopic(cluster.nodeId), (all) => all.forEach((state) => this.push(state)));
    cluster.onResync((awaySeconds) => {
      this.unheardSince = Math.min(this.unheardSince ?? Infinity, performance.now() - awaySeconds * 1000);
      this.outagesSeen++;
      this.readmitAll();
    });
    cluster.subscribe<string[]>(CONNECTIONS_DROPPED, (kept) => kept.includes(cluster.nodeId) || this.readmitAll());
    cluster.subscribe<string>(TOKENS_REVOKED, (playerId) => this.endAll(playerId, tokenRevoked()));
    this.failing = new FailingRows("record the connection of the player", deps);
    this.stalls = new StallWatch(deps.clock);
    this.loop = new Loop({ name: "connections", everyMs: CHECK_INTERVAL_MS, log }, () => this.check());
  }

  /** Resolves once the player is recorded as online. Whoever admits a connection must `release` it when it closes. */
  async admit(outlet: ConnectionOutlet, token: PlayerToken): Promise<Admitted> {
    const { playerId } = token;
    const others = this.byPlayer.get(playerId) ?? [];
    if (this.draining) throw new Refusal("unavailable", "This server is shutting down. Connect again.");
    if (others.length >= LIMITS.connectionsPerPlayer) {
      throw new Refusal("rate_limited", `A player can have at most ${LIMITS.connectionsPerPlayer} connections.`);
    }
    const entry: Entry = { outlet, playerId, token };
    this.byPlayer.set(playerId, [...others, entry]);
    this.departed.delete(playerId);
    try {
      this.give(entry, await this.deps.connections.open(playerId, token.issuedAt));
    } catch (error) {
      this.release(entry);
      throw error;
    }
    return entry as Admitted;
  }

  release(entry: Entry): void {
    const { playerId } = entry;
    const entries = this.byPlayer.get(playerId);
    if (!entries?.includes(entry)) return;
    const others = entries.filter((other) => other !== entry);
    if (others.length > 0) return void this.byPlayer.set(playerId, others);
    this.byPlayer.delete(playerId);
    this.deps.connections.close(playerId, { outage: this.draining }).catch(() => this.departed.add(playerId));
  }

  /** From now on, whoever disconnects is excused: it is the server that is going. */
  drain(): Promise<void> {
    this.draining = true;
    return this.loop.stop();
  }

  /** One message for each node and batch, however many players it concerns. */
  private route(changes: { state: PlayerState; nodeIds: readonly string[] }[]): void {
    const { cluster } = this.deps;
    const byNode = new Map<string, PlayerState[]>();
    for (const { state, nodeIds } of changes) {
      for (const nodeId of nodeIds) {
        if (nodeId === cluster.nodeId) this.push(state);
        else if (!byNode.get(nodeId)?.push(state)) byNode.set(nodeId, [state]);
      }
    }
    for (const [nodeId, states] of byNode) cluster.publish(statesTopic(nodeId), states);
  }

  private push(state: PlayerState): void {
    for (const entry of this.byPlayer.get(state.player.id) ?? []) this.give(entry, state);
  }

  /** States from different nodes can overtake each other, so only a newer one is passed on. */
  private give(entry: Entry, state: PlayerState): void {
    const previous = entry.state;
    if (previous && previous.version >= state.version) return;
    entry.state = state;
    if (!previous || !entry.outlet.isOpen) return;
    entry.outlet.send({ event: "state", payload: state });
    this.onStateChanged(entry as Connection, previous);
  }

  private endAll(playerId: string, refusal: Refusal): void {
    for (const { outlet } of this.byPlayer.get(playerId) ?? []) outlet.end(refusal.toBody());
  }

  private async check(): Promise<void> {
    const now = this.deps.clock.now();
    for (const entries of this.byPlayer.values()) {
      for (const { outlet, token } of entries) if (token.expiresAt <= now) outlet.end(tokenExpired().toBody());
    }
    const stalledSeconds = this.stalls.lap();
    if (stalledSeconds > 0) await this.excuse(stalledSeconds);
    await this.each([...this.departed], (playerId) => this.recordDeparture(playerId));
    if (this.deps.cluster.health.has("redis_away")) await this.findStaleStates();
    const { unheardSince, outagesSeen } = this;
    if (this.toReadmit.size === 0 && unheardSince === null) return;
    await this.each([...this.toReadmit], (playerId) => this.readmit(playerId));
    if (unheardSince !== null) await this.excuse((performance.now() - unheardSince) / 1000);
    if (outagesSeen === this.outagesSeen) this.unheardSince = null;
    // The time spent waiting for the database must not count as a stall of this node.
    this.stalls.lap();
  }

  private async each(playerIds: string[], work: (playerId: string) => Promise<void>): Promise<void> {
    const resting = new Set(this.failing.resting());
    await Promise.all(playerIds.map((id) => resting.has(id) || this.failing.attempt(id, () => work(id))));
  }

  /** Over the last seconds, another node may have closed ready checks that this one's players could not answer. */
  private excuse(seconds: number): Promise<void> {
    const affected = [...this.byPlayer].flatMap(([playerId, [entry]]) => {
      const { status, cooldown, notice } = entry?.state ?? {};
      return status === "ready_check" || cooldown || notice?.kind === "missed_ready_check" ? playerId : [];
    });
    return this.each(affected, (playerId) => this.deps.connections.excuse(playerId, seconds + 1));
  }

  private async recordDeparture(playerId: string): Promise<void> {
    if (!this.byPlayer.has(playerId)) await this.deps.connections.close(playerId, { outage: true });
    this.departed.delete(playerId);
  }

  /** Without Redis, other nodes cannot send the states that they change. */
  private async findStaleStates(): Promise<void> {
    const versions = await readStateVersions(this.deps.database.pool, [...this.byPlayer.keys()]);
    for (const { id, version } of versions) {
      if (this.byPlayer.get(id)?.some(({ state }) => state && state.version < version)) this.toReadmit.add(id);
    }
  }

  private readmitAll(): void {
    for (const playerId of this.byPlayer.keys()) this.toReadmit.add(playerId);
  }

  private async readmit(playerId: string): Promise<void> {
    this.toReadmit.delete(playerId);
    const open = async (entry: Entry): Promise<void> => {
      try {
        this.give(entry, await this.deps.connections.open(playerId, entry.token.issuedAt));
      } catch (error) {
        if (error instanceof Refusal && error.code === "unauthorized") return entry.outlet.end(error.toBody());
        this.toReadmit.add(playerId);
        throw error;
      }
    };
    await Promise.all((this.byPlayer.get(playerId) ?? []).map(open));
  }
}

const statesTopic = (nodeId: string): string => `states.${nodeId}`;
