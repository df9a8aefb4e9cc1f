import type { PlayerState } from "@/client/protocol";
import { refuseIfRevoked } from "@/server/features/accounts/player-tokens";
import type { Lifecycle } from "@/server/features/lifecycle/lifecycle";
import type { PlayerRow } from "@/server/features/lifecycle/rows";
import type { Workset } from "@/server/features/lifecycle/workset";
import { excusePlayer } from "@/server/features/matchmaking/deadline-steps";
import { trackConnections } from "@/server/features/tickets/ticket-steps";
import { playerState, type SignJoinToken } from "./player-state";

/** The cluster topic on which the sweeper says which nodes' connections it has kept. */
export const CONNECTIONS_DROPPED = "connections.dropped";

function setNodes(work: Workset, player: PlayerRow, nodeIds: string[]): void {
  work.players.update(player, { nodeIds });
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) trackConnections(work, ticket);
}

/** Forgets the player's connections on some nodes. */
export function dropConnections(work: Workset, playerId: string, gone: (nodeId: string) => boolean): void {
  const player = work.findPlayer(playerId);
  if (!player?.nodeIds.some(gone)) return;
  const remaining = player.nodeIds.filter((nodeId) => !gone(nodeId));
  setNodes(work, player, remaining);
}

/** Records which players have a connection on this node, which decides who is offered a match. */
export class Connections {
  constructor(
    private readonly lifecycle: Lifecycle,
    private readonly nodeId: string,
    private readonly signJoinToken: SignJoinToken,
  ) {}

  /** Marks the player as online here, and resolves to their state. Repeating it is harmless. */
  async open(playerId: string, tokenIssuedAt: Date): Promise<PlayerState> {
    const { work, player } = await this.lifecycle.run({ players: [playerId] }, (work) => {
      const player = work.findPlayer(playerId);
      refuseIfRevoked(tokenIssuedAt, player);
      if (!player.nodeIds.includes(this.nodeId)) setNodes(work, player, [...player.nodeIds, this.nodeId]);
      return { work, player };
    });
    return playerState(work, player, this.signJoinToken);
  }

  /** Hands over each committed change to the state of a player who is online, with the nodes that must hear of it. */
  watch(watcher: (changes: { state: PlayerState; nodeIds: readonly string[] }[]) => void): void {
    this.lifecycle.listen({
      afterCommit: ({ work }) => {
        const online = [...work.touched]
          .flatMap((id) => work.players.get(id) ?? [])
          .filter(({ nodeIds }) => nodeIds.length > 0);
        watcher(
          online.map((player) => ({ state: playerState(work, player, this.signJoinToken), nodeIds: player.nodeIds })),
        );
      },
    });
  }

  /** The player's last connection on this node has closed. With `outage`, that was the server's doing. */
  close(playerId: string, { outage }: { outage: boolean }): Promise<void> {
    return this.lifecycle.run({ players: [playerId] }, (work) => {
      dropConnections(work, playerId, (nodeId) => nodeId === this.nodeId);
      if (outage) excusePlayer(work, playerId, 0);
    });
  }

  /** This node could not serve the player over the last seconds. */
  excuse(playerId: string, forSeconds: number): Promise<void> {
    return this.lifecycle.run({ players: [playerId] }, (work) => excusePlayer(work, playerId, forSeconds));
  }
}
