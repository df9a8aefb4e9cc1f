import { hashPassword, verifyPassword } from "better-auth/crypto";
import { LIMITS } from "@/client/limits";
import { type Actor, can, SYSTEM } from "@/server/core/actor";
import { invalid, notFound, Refusal } from "@/server/core/refusal";
import type { Foundation } from "@/server/features/play/foundation";
import { isGuest, newGuestId } from "@/server/features/play/players/guests";
import { saveProfile } from "@/server/features/play/players/profile-steps";
import type { PlayerRow } from "@/server/features/play/store/rows";
import type { Listener } from "@/server/features/play/store/store";
import { errorCode } from "@/server/platform/errors";
import type { PlayerAccount } from "@/server/platform/generated/client";
import type { Throttle } from "@/server/platform/rate-limits";
import type { ServerSettings } from "./server-settings";
import type { SignInThrottle } from "./sign-in-throttle";

export interface SignedInPlayer {
  playerId: string;
  token: string;
  expiresAt: string;
}

interface Login {
  username: string;
  password: string;
}

type Deps = Pick<Foundation, "database" | "store" | "players" | "tokens" | "createThrottle"> & {
  serverSettings: ServerSettings;
  throttleSignIn: SignInThrottle;
};

const TOKEN_MINUTES = 30 * 24 * 60;

const hasBackendsToken = (actor: Actor): boolean => actor.kind === "player" && actor.tokenFromBackend === true;

const backendRenews = (): Refusal => new Refusal("forbidden", "A game's players get their tokens from its backend.");

/** Players who come without a game's backend: guests, and guests who have taken a username and password. */
export class PlayerAccounts {
  private readonly throttleGuests: Throttle;

  constructor(private readonly deps: Deps) {
    const most = LIMITS.guestsPerAddressPerMinute;
    this.throttleGuests = deps.createThrottle({ of: "new guests from one address", most, perSeconds: 60 });
  }

  async createGuest(
    { actor, address }: { actor: Actor | null; address: string },
    { name, bot }: { name: string; bot?: boolean },
  ): Promise<SignedInPlayer> {
    this.requireGuestPlay();
    if (!(actor && can(actor, "game"))) await this.throttleGuests(address);
    const kind = bot ? "bot" : "guest";
    const id = newGuestId(kind);
    await this.deps.players.save(SYSTEM, id, { name, kind });
    return this.signedIn(id);
  }

  async renewToken(player: Actor): Promise<SignedInPlayer> {
    const kind = await this.kindOf(player.id);
    const guest = isGuest({ id: player.id, kind });
    // Otherwise a token that a backend minted for a minute would be good for ever. Those of release 0.1.0 do not say
    // who minted them, so the kind of player counts too.
    if (hasBackendsToken(player) || !(guest || kind === "account")) throw backendRenews();
    if (guest) this.requireGuestPlay();
    return this.signedIn(player.id);
  }

  async usernameOf(playerId: string): Promise<string | null> {
    return (await this.find({ playerId }))?.username ?? null;
  }

  /** Makes a guest an account. Sending the same again is harmless; a change needs the current password. */
  async save(player: Actor, address: string, login: Login & { currentPassword?: string }): Promise<void> {
    const kind = await this.kindOf(player.id);
    if (kind !== "guest" && kind !== "account") throw new Refusal("forbidden", "Only a guest can become an account.");
    if (kind === "guest") {
      // A password is a way to new tokens, as a renewal is.
      if (hasBackendsToken(player)) throw backendRenews();
      this.requireGuestPlay();
    }
    await this.deps.throttleSignIn(address, `player-id:${player.id}`);
    const existing = await this.find({ playerId: player.id });
    await (existing ? this.change(player, existing, login) : this.store("create", player.id, login));
    await this.markAsAccount(player.id);
  }

  async signIn(address: string, { username, password }: Login): Promise<SignedInPlayer> {
    const foldedUsername = username.toLowerCase();
    await this.deps.throttleSignIn(address, `player:${foldedUsername}`);
    const account = await this.find({ foldedUsername });
    if (account && (await verifyPassword({ hash: account.passwordHash, password }))) {
      return this.signedIn(account.playerId);
    }
    // An unknown name takes as long as a wrong password.
    if (!account) await hashPassword(password);
    throw new Refusal("unauthorized", "The username or the password is wrong.");
  }

  private async change(player: Actor, account: PlayerAccount, login: Login & { currentPassword?: string }) {
    const { password, currentPassword = password } = login;
    if (!(await verifyPassword({ hash: account.passwordHash, password: currentPassword }))) {
      throw invalid([{ path: ["currentPassword"], message: "must be the password that this account has now" }]);
    }
    await this.store("update", player.id, login);
    // Tokens renew themselves, so whoever knew the old password would otherwise stay in.
    if (password !== currentPassword) await this.deps.players.revokeTokens(player, player.id);
  }

  private async store(how: "create" | "update", playerId: string, { username, password }: Login): Promise<void> {
    const { playerAccount } = this.deps.database.prisma;
    const passwordHash = await hashPassword(password);
    const data = { playerId, username, foldedUsername: username.toLowerCase(), passwordHash };
    try {
      await (how === "create"
        ? playerAccount.create({ data })
        : playerAccount.updateMany({ where: { playerId }, data }));
    } catch (error) {
      if (errorCode(error) !== "P2002") throw error;
      const message = "is taken; choose another";
      throw new Refusal("conflict", `username: ${message}.`, { fields: [{ path: "username", message }] });
    }
  }

  private async markAsAccount(playerId: string): Promise<void> {
    const { store, database } = this.deps;
    const marked = await store.run(
      { players: [playerId] },
      (work) => work.findPlayer(playerId) && saveProfile(work, playerId, { kind: "account" }),
    );
    if (marked) return;
    // The player was erased while the password was being hashed.
    await database.prisma.playerAccount.deleteMany({ where: { playerId } });
    throw notFound("player", playerId);
  }

  private find(where: { playerId: string } | { foldedUsername: string }): Promise<PlayerAccount | null> {
    return this.deps.database.prisma.playerAccount.findUnique({ where });
  }

  private async kindOf(id: string): Promise<PlayerRow["kind"]> {
    const player = await this.deps.database.prisma.player.findUnique({ where: { id }, select: { kind: true } });
    if (!player) throw notFound("player", id);
    return player.kind;
  }

  private requireGuestPlay(): void {
    if (this.deps.serverSettings.current().guestPlay) return;
    throw new Refusal("forbidden", "Guest play is turned off on this server.");
  }

  private async signedIn(playerId: string): Promise<SignedInPlayer> {
    return { playerId, ...(await this.deps.tokens.mintRenewable(playerId, TOKEN_MINUTES)) };
  }
}

export const dropErasedAccounts: Listener = {
  async beforeCommit({ events }, sql) {
    const ids = events.flatMap((event) => (event.type === "player.erased" ? event.playerId : []));
    if (ids.length > 0) await sql.query(`DELETE FROM player_accounts WHERE "playerId" = ANY($1)`, [ids]);
  },
};
