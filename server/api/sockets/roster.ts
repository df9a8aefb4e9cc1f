import type { Socket } from "socket.io";
import type { ErrorBody } from "@/client/errors";
import { LIMITS } from "@/client/limits";
import type { PlayerState } from "@/client/protocol";
import { Refusal } from "@/server/core/refusal";
import { CONNECTIONS_DROPPED, TOKENS_REVOKED } from "@/server/features/play/players/connections";
import { type PlayerToken, tokenExpired, tokenRevoked } from "@/server/features/play/players/player-tokens";
import { Loop } from "@/server/platform/loop";
import { StallWatch } from "@/server/platform/stall-watch";
import type { Services } from "../services";
import type { Connection, SocketFeature } from "./commands";
import { encodeEvent } from "./wire";

const CHECK_INTERVAL_MS = 500;

/** A connection is on the roster from before its first state is read, so that no later state can slip past it. */
type Entry = Omit<Connection, "state"> & { state?: PlayerState };

type Deps = Pick<Services, "connections" | "cluster" | "clock" | "log">;

/** The players connected to this node: it keeps the database's record of them true, and their state current. */
export class Roster {
  private readonly byPlayer = new Map<string, Entry[]>();
  /** Players who have gone, whom the database has yet to hear of. */
  private readonly departed = new Set<string>();
  private readonly loop: Loop;
  private readonly stalls: StallWatch;
  private mayHaveMissedNews = false;
  private draining = false;

  constructor(
    private readonly deps: Deps,
    private readonly features: readonly SocketFeature[],
  ) {
    const { cluster, connections, log } = deps;
    connections.onStates = (changes) => this.route(changes);
    cluster.subscribe<PlayerState[]>(statesTopic(cluster.nodeId), (states) =>
      states.forEach((state) => this.push(state)),
    );
    cluster.onResync(() => (this.mayHaveMissedNews = true));
    cluster.subscribe<string[]>(
      CONNECTIONS_DROPPED,
      (kept) => (this.mayHaveMissedNews ||= !kept.includes(cluster.nodeId)),
    );
    cluster.subscribe<string>(TOKENS_REVOKED, (playerId) => this.endAll(playerId, tokenRevoked()));
    this.stalls = new StallWatch(deps.clock);
    this.loop = new Loop({ name: "connections", everyMs: CHECK_INTERVAL_MS, log }, () => this.check());
  }

  /** Resolves once the player is recorded as online. Whoever admits a socket must `release` it when it closes. */
  async admit(socket: Socket, token: PlayerToken): Promise<Connection> {
    const { playerId } = token;
    const others = this.byPlayer.get(playerId) ?? [];
    if (this.draining) throw new Refusal("unavailable", "This server is shutting down. Connect again.");
    if (others.length >= LIMITS.connectionsPerPlayer) {
      throw new Refusal("rate_limited", `A player can have at most ${LIMITS.connectionsPerPlayer} connections.`);
    }
    const entry: Entry = { socket, playerId, token };
    this.byPlayer.set(playerId, [...others, entry]);
    this.departed.delete(playerId);
    try {
      this.give(entry, await this.deps.connections.open(playerId, token.issuedAt));
    } catch (error) {
      this.release(entry);
      throw error;
    }
    return entry as Connection;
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
    if (!previous || !entry.socket.connected) return;
    entry.socket.conn.write(encodeEvent("state", state));
    for (const feature of this.features) feature.stateChanged?.(entry as Connection, previous);
  }

  private endAll(playerId: string, refusal: Refusal): void {
    for (const { socket } of this.byPlayer.get(playerId) ?? []) end(socket, refusal.toBody());
  }

  private async check(): Promise<void> {
    const now = this.deps.clock.now();
    for (const entries of this.byPlayer.values()) {
      for (const { socket, token } of entries) if (token.expiresAt <= now) end(socket, tokenExpired().toBody());
    }
    const stalledSeconds = this.stalls.lap();
    if (stalledSeconds > 0) await this.excuseStall(stalledSeconds);
    await Promise.all([...this.departed].map((playerId) => this.recordDeparture(playerId)));
    if (!this.mayHaveMissedNews) return;
    this.mayHaveMissedNews = false;
    await Promise.all([...this.byPlayer.values()].flat().map((entry) => this.readmit(entry)));
    // Waiting for all of that was no stall.
    this.stalls.lap();
  }

  /** While this node stood still, another may have closed ready checks that its players were trying to answer. */
  private async excuseStall(seconds: number): Promise<void> {
    const exposed = [...this.byPlayer].filter(
      ([, [entry]]) => entry?.state?.status === "ready_check" || entry?.state?.cooldown,
    );
    await Promise.all(exposed.map(([playerId]) => this.deps.connections.excuse(playerId, seconds + 1)));
  }

  private async recordDeparture(playerId: string): Promise<void> {
    if (!this.byPlayer.has(playerId)) await this.deps.connections.close(playerId, { outage: true });
    this.departed.delete(playerId);
  }

  private async readmit(entry: Entry): Promise<void> {
    try {
      this.give(entry, await this.deps.connections.open(entry.playerId, entry.token.issuedAt));
    } catch (error) {
      if (error instanceof Refusal && error.code === "unauthorized") return end(entry.socket, error.toBody());
      this.mayHaveMissedNews = true;
      throw error;
    }
  }
}

const statesTopic = (nodeId: string): string => `states.${nodeId}`;

function end(socket: Socket, error: ErrorBody): void {
  if (!socket.connected) return void socket.conn.close();
  socket.emit("closing", error);
  socket.disconnect(true);
}
