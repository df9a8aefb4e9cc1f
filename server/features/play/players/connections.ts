import type { PlayerState } from "@/client/protocol";
import type { Cluster } from "@/server/platform/cluster";
import type { Sql } from "@/server/platform/database";
import { excusePlayer } from "../deadlines/deadline-steps";
import { trackLead } from "../parties/lead-steps";
import type { PlayerRow } from "../store/rows";
import type { Listener, Store } from "../store/store";
import type { Workset } from "../store/workset";
import { trackConnections } from "../tickets/ticket-steps";
import { playerState, type SignJoinToken } from "./player-state";
import { refuseIfRevoked } from "./player-tokens";

/** The cluster topic on which the sweeper says which nodes' connections it has kept. */
export const CONNECTIONS_DROPPED = "connections.dropped";
export const TOKENS_REVOKED = "tokens.revoked";

function setNodes(work: Workset, player: PlayerRow, nodeIds: string[]): void {
  work.players.update(player, { nodeIds });
  const ticket = work.tickets.get(player.ticketId);
  if (ticket) trackConnections(work, ticket);
  const party = work.parties.get(player.partyId);
  if (party) trackLead(work, party, player.id);
}

/** Forgets the player's connections on some nodes. */
export function dropConnections(work: Workset, playerId: string, gone: (nodeId: string) => boolean): void {
  const player = work.findPlayer(playerId);
  if (!player?.nodeIds.some(gone)) return;
  const remaining = player.nodeIds.filter((nodeId) => !gone(nodeId));
  setNodes(work, player, remaining);
}

/** Tells every node to close the connections of a player whose tokens were revoked, or who was erased. */
export const announceRevocations = (cluster: Cluster): Listener => ({
  afterCommit({ events }) {
    for (const event of events) {
      if (event.type === "player.tokensRevoked") cluster.publish(TOKENS_REVOKED, event.player.id);
      if (event.type === "player.erased") cluster.publish(TOKENS_REVOKED, event.playerId);
    }
  },
});

export async function readStateVersions(sql: Sql, playerIds: string[]): Promise<{ id: string; version: number }[]> {
  const query = "SELECT id, version::float8 FROM players WHERE id = ANY($1)";
  return (await sql.query<{ id: string; version: number }>(query, [playerIds])).rows;
}

type StateWatcher = (changes: { state: PlayerState; nodeIds: readonly string[] }[]) => void;

/** Records which players have a connection on this node, which decides who is offered a match. */
export class Connections {
  /** Is handed each committed change to the state of a player who is online, with the nodes that must hear of it. */
  onStates: StateWatcher | undefined;

  readonly listener: Listener = {
    afterCommit: ({ work }) => {
      const online = [...work.touched]
        .flatMap((id) => work.players.get(id) ?? [])
        .filter(({ nodeIds }) => nodeIds.length > 0);
      this.onStates?.(
        online.map((player) => ({ state: playerState(work, player, this.signJoinToken), nodeIds: player.nodeIds })),
      );
    },
  };

  constructor(
    private readonly store: Store,
    private readonly nodeId: string,
    private readonly signJoinToken: SignJoinToken,
  ) {}

  /** Marks the player as online here, and resolves to their state. Repeating it is harmless. */
  async open(playerId: string, tokenIssuedAt: Date): Promise<PlayerState> {
    const { work, player } = await this.store.run({ players: [playerId] }, (work) => {
      const player = work.findPlayer(playerId);
      refuseIfRevoked(tokenIssuedAt, player);
      if (!player.nodeIds.includes(this.nodeId)) setNodes(work, player, [...player.nodeIds, this.nodeId]);
      return { work, player };
    });
    return playerState(work, player, this.signJoinToken);
  }

  /** The player's last connection on this node has closed. With `outage`, that was the server's doing. */
  close(playerId: string, { outage }: { outage: boolean }): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => {
      dropConnections(work, playerId, (nodeId) => nodeId === this.nodeId);
      if (outage) excusePlayer(work, playerId, 0);
    });
  }

  /** This node could not serve the player over the last seconds. */
  excuse(playerId: string, forSeconds: number): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => excusePlayer(work, playerId, forSeconds));
  }
}
