import { randomInt } from "node:crypto";
import { v7 as uuid } from "uuid";
import { LIMITS } from "@/client/limits";
import type { Actor } from "@/server/core/actor";
import { Refusal } from "@/server/core/refusal";
import { notice } from "../players/notices";
import { refuseIfBanned } from "../punishments/punishment-steps";
import type { Choices, PartyRow, PlayerRow } from "../store/rows";
import type { Store } from "../store/store";
import type { Workset } from "../store/workset";
import { restartLeadersGrace } from "./lead-steps";
import { addMember, findParty, leaveParty, updateMember } from "./party-steps";

export interface PartyHandle {
  partyId: string;
  code: string;
}

/** Without the characters that are easily mistaken for each other. Eight of them are too many to guess. */
const CODE_CHARACTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789";
const CODE_LENGTH = 8;

const newCode = (): string =>
  Array.from({ length: CODE_LENGTH }, () => CODE_CHARACTERS[randomInt(CODE_CHARACTERS.length)]).join("");

const handle = ({ id, code }: PartyRow): PartyHandle => ({ partyId: id, code });

export class Parties {
  constructor(private readonly store: Store) {}

  /** A player who is in a party already gets that one. */
  create(playerId: string, maxSize: number = LIMITS.partySize): Promise<PartyHandle> {
    return this.store.run({ players: [playerId] }, (work) => {
      const player = work.player(playerId);
      refuseIfBanned(work, player);
      const existing = work.parties.get(player.partyId);
      if (existing) return handle(existing);
      const members = [{ id: playerId, name: player.name }];
      const fields = { id: uuid(), code: newCode(), leaderId: playerId, members, maxSize, createdAt: work.now };
      const party = work.parties.insert({ kickedIds: [], leadPassesAt: null, ...fields });
      work.players.update(player, { partyId: party.id });
      restartLeadersGrace(work, party);
      work.emit({ type: "party.created", party });
      return handle(party);
    });
  }

  /** Joining one party leaves another. */
  join(playerId: string, typedCode: string): Promise<PartyHandle> {
    const code = typedCode.toUpperCase();
    return this.store.run({ players: [playerId], partyCodes: [code] }, (work) => {
      const player = work.player(playerId);
      refuseIfBanned(work, player);
      const party = findParty(work, code);
      if (!party) throw new Refusal("not_found", `No party has the code "${code}".`);
      if (player.partyId === party.id) return handle(party);
      if (party.kickedIds.includes(playerId)) {
        throw new Refusal("forbidden", "You were removed from this party, and cannot join it again.");
      }
      if (party.members.length >= party.maxSize) {
        throw new Refusal("conflict", `The party is full: it holds at most ${party.maxSize} players.`);
      }
      if (party.members.some(({ id }) => eitherBlocks(player, work.player(id)))) {
        throw new Refusal("forbidden", "You cannot join this party.");
      }
      leaveParty(work, player);
      addMember(work, party, player);
      return handle(party);
    });
  }

  leave(playerId: string): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => leaveParty(work, work.player(playerId)));
  }

  /** The code no longer lets the player in, unless they `mayReturn`. */
  kick(leaderId: string, playerId: string, { mayReturn = false } = {}): Promise<void> {
    return this.store.run({ players: [leaderId] }, (work) => {
      const party = work.parties.get(work.player(leaderId).partyId);
      if (party?.leaderId !== leaderId) throw new Refusal("forbidden", "Only a party's leader can remove a member.");
      refuseIfBanned(work, work.player(leaderId));
      if (!party.members.some(({ id }) => id === playerId)) return;
      expel(work, work.player(playerId), { mayReturn: mayReturn || playerId === leaderId });
    });
  }

  /** Staff take a player out of a party. */
  remove(actor: Actor, partyId: string, playerId: string, note?: string): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => {
      const player = work.findPlayer(playerId);
      if (player?.partyId !== partyId) return;
      expel(work, player, { mayReturn: false });
      work.audit(actor, { action: "party.kick", target: { kind: "player", id: playerId }, before: { partyId }, note });
    });
  }

  /** Keeps a member's own choices and pings for the next time that the leader queues. */
  prepare(playerId: string, choices: Choices): Promise<void> {
    return this.store.run({ players: [playerId] }, (work) => {
      const player = work.player(playerId);
      if (!player.partyId) throw new Refusal("conflict", "You are not in a party.");
      updateMember(work, player, choices);
    });
  }
}

const eitherBlocks = (a: PlayerRow, b: PlayerRow): boolean =>
  a.blockedIds.includes(b.id) || b.blockedIds.includes(a.id);

function expel(work: Workset, player: PlayerRow, { mayReturn }: { mayReturn: boolean }): void {
  const party = work.parties.get(player.partyId);
  if (party && !mayReturn) {
    work.parties.update(party, { kickedIds: [...party.kickedIds, player.id].slice(-LIMITS.kicksPerParty) });
  }
  leaveParty(work, player);
  work.players.update(player, { notice: notice("removed", work.now, "You were removed from the party.") });
}
