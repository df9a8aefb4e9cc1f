import { LIMITS } from "@/client/limits";
import type { PlayerState } from "@/client/protocol";
import type { Attributes } from "@/client/values";
import { type Actor, can, SYSTEM } from "@/server/core/actor";
import { notFound, Refusal } from "@/server/core/refusal";
import type { Database } from "@/server/platform/database";
import type { PlayerRow } from "../store/rows";
import type { Store } from "../store/store";
import type { Workset } from "../store/workset";
import { refreshTicketOf } from "../tickets/ticket-steps";
import { playerState, type SignJoinToken } from "./player-state";
import { type PlayerToken, refuseIfRevoked } from "./player-tokens";
import { type ProfilePatch, profileSummary, saveProfile } from "./profile-steps";
import { type ShownRating, shownRating } from "./ratings";

export interface Profile {
  id: string;
  name: string;
  kind: PlayerRow["kind"];
  attributes: Attributes;
  /** For every queue that is not archived; the queue's initial rating until the player has one. */
  ratings: Record<string, ShownRating>;
  blocked: string[];
  online: boolean;
  createdAt: string;
  state: PlayerState;
}

type TokenHolder = Pick<PlayerRow, "name" | "tokensValidFrom">;

export class Players {
  constructor(
    private readonly store: Store,
    private readonly database: Database,
    private readonly signJoinToken: SignJoinToken,
  ) {}

  get(id: string, viewer: Actor): Promise<Profile> {
    return this.change(id, viewer, (work) => work.player(id));
  }

  async requireExisting(id: string): Promise<TokenHolder> {
    const player = await this.findHolder(id);
    if (!player) throw notFound("player", id);
    return player;
  }

  /** Refuses a token that was revoked, and otherwise resolves to its player. */
  async checkToken({ playerId, issuedAt, fromBackend }: PlayerToken): Promise<Actor> {
    const player = await this.findHolder(playerId);
    refuseIfRevoked(issuedAt, player);
    return { kind: "player", id: playerId, name: player.name, tokenFromBackend: fromBackend };
  }

  /** Merges, creating the player if new. Audited for staff, and for a key when it overwrites a rating. */
  save(actor: Actor, id: string, patch: ProfilePatch, note?: string): Promise<Profile> {
    return this.change(id, actor, (work) => {
      const existing = work.findPlayer(id);
      const [before, changes] = [existing && profileSummary(work, existing), work.changeCount];
      const player = saveProfile(work, id, patch);
      const routine = actor.kind !== "staff" && !(actor.kind === "key" && existing && patch.ratings);
      if (!routine && work.changeCount !== changes) {
        const action = existing ? "player.update" : "player.create";
        work.audit(actor, {
          action,
          target: { kind: "player", id },
          before,
          after: profileSummary(work, player),
          note,
        });
      }
      return player;
    });
  }

  /** Players who block each other, either way, are never put in one match. */
  setBlocked(id: string, otherId: string, blocked: boolean): Promise<Profile> {
    return this.change(id, SYSTEM, (work) => {
      const player = work.player(id);
      if (player.blockedIds.includes(otherId) === blocked) return player;
      if (otherId === id) throw new Refusal("invalid", "A player cannot block themselves.");
      if (blocked && player.blockedIds.length >= LIMITS.blocksPerPlayer) {
        throw new Refusal("too_large", `A player can block at most ${LIMITS.blocksPerPlayer} others.`);
      }
      const blockedIds = blocked ? [...player.blockedIds, otherId] : player.blockedIds.filter((one) => one !== otherId);
      work.players.update(player, { blockedIds });
      refreshTicketOf(work, player);
      return player;
    });
  }

  /** Every token minted so far stops working, and the player's connections close. */
  revokeTokens(actor: Actor, id: string): Promise<Profile> {
    return this.change(id, actor, (work) => {
      const player = work.players.update(work.player(id), { tokensValidFrom: work.now });
      work.emit({ type: "player.tokensRevoked", player });
      work.audit(actor, { action: "tokens.revoke", target: { kind: "player", id } });
      return player;
    });
  }

  private async findHolder(id: string): Promise<TokenHolder | undefined> {
    const query = `SELECT name, "tokensValidFrom" FROM players WHERE id = $1`;
    return (await this.database.pool.query<TokenHolder>(query, [id])).rows[0];
  }

  /** The profile is read after the commit, when its state has its new version. */
  private async change(id: string, viewer: Actor, step: (work: Workset) => PlayerRow): Promise<Profile> {
    const { work, player } = await this.store.run({ players: [id] }, (work) => ({ work, player: step(work) }));
    const queues = work.queues.all().filter((queue) => queue.status !== "archived" || work.ratings.get(id, queue.id));
    const ratings = queues.map((queue) => [queue.id, shownRating(work, id, queue.id)] as const);
    // A join token lets its holder take the player's seat, so it goes only to whoever could act as the player anyway.
    const trusted = viewer.kind === "player" ? viewer.id === id : can(viewer, "game");
    return {
      id,
      name: player.name,
      kind: player.kind,
      attributes: player.attributes,
      ratings: Object.fromEntries(ratings),
      blocked: player.blockedIds,
      online: player.nodeIds.length > 0,
      createdAt: player.createdAt.toISOString(),
      state: playerState(work, player, trusted ? this.signJoinToken : () => ""),
    };
  }
}
