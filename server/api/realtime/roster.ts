import { LIMITS } from "@/client/limits";
import type { PlayerState } from "@/client/protocol";
import { Refusal } from "@/server/core/refusal";
import { CONNECTIONS_DROPPED, TOKENS_REVOKED } from "@/server/features/play/players/connections";
import { type PlayerToken, tokenExpired, tokenRevoked } from "@/server/features/play/players/player-tokens";
import { Loop } from "@/server/platform/loop";
import { StallWatch } from "@/server/platform/stall-watch";
import type { Services } from "../services";
import type { Admitted, Connection } from "./commands";
import type { ConnectionOutlet } from "./outlet";

const CHECK_INTERVAL_MS = 500;

/** A connection is on the roster from before its first state is read, so that no later state can slip past it. */
type Entry = Omit<Admitted, "state"> & { state?: PlayerState };

type Deps = Pick<Services, "connections" | "cluster" | "clock" | "log">;

/** The players connected to this node: it keeps the database's record of them true, and their state current. */
export class Roster {
  private readonly byPlayer = new Map<string, Entry[]>();
  /** Players whose disconnect could not be written to the database yet. */
  private readonly departed = new Set<string>();
  private readonly loop: Loop;
  private readonly stalls: StallWatch;
  private mustReadmit = false;
  private draining = false;

  constructor(
    private readonly deps: Deps,
    private readonly onStateChanged: (connection: Connection, previous: PlayerState) => void,
  ) {
    const { cluster, connections, log } = deps;
    connections.onStates = (changes) => this.route(changes);
    cluster.subscribe<PlayerState[]>(statesTopic(cluster.nodeId), (all) => all.forEach((state) => this.push(state)));
    cluster.onResync(() => (this.mustReadmit = true));
    cluster.subscribe<string[]>(CONNECTIONS_DROPPED, (kept) => (this.mustReadmit ||= !kept.includes(cluster.nodeId)));
    cluster.subscribe<string>(TOKENS_REVOKED, (playerId) => this.endAll(playerId, tokenRevoked()));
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
    if (stalledSeconds > 0) await this.excuseStall(stalledSeconds);
    await Promise.all([...this.departed].map((playerId) => this.recordDeparture(playerId)));
    if (!this.mustReadmit) return;
    this.mustReadmit = false;
    await Promise.all([...this.byPlayer.values()].flat().map((entry) => this.readmit(entry)));
    // The time spent waiting for the database must not count as a stall of this node.
    this.stalls.lap();
  }

  /** While this node stood still, another may have closed ready checks that its players were trying to answer. */
  private async excuseStall(seconds: number): Promise<void> {
    const affected = [...this.byPlayer].filter(
      ([, [entry]]) => entry?.state?.status === "ready_check" || entry?.state?.cooldown,
    );
    await Promise.all(affected.map(([playerId]) => this.deps.connections.excuse(playerId, seconds + 1)));
  }

  private async recordDeparture(playerId: string): Promise<void> {
    if (!this.byPlayer.has(playerId)) await this.deps.connections.close(playerId, { outage: true });
    this.departed.delete(playerId);
  }

  private async readmit(entry: Entry): Promise<void> {
    try {
      this.give(entry, await this.deps.connections.open(entry.playerId, entry.token.issuedAt));
    } catch (error) {
      if (error instanceof Refusal && error.code === "unauthorized") return entry.outlet.end(error.toBody());
      this.mustReadmit = true;
      throw error;
    }
  }
}

const statesTopic = (nodeId: string): string => `states.${nodeId}`;
