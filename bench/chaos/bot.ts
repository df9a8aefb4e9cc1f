import { setTimeout as delay } from "node:timers/promises";
import { io, type Socket } from "socket.io-client";
import type { ChannelMessage } from "@/client/channel-protocol";
import type { ErrorCode } from "@/client/errors";
import type { Acknowledgement, MatchState, PlayerState } from "@/client/protocol";
import type { Random } from "@/server/core/random";
import { api, type Credentials } from "../load/backend";
import type { Ledger } from "./ledger";

export const QUEUE = "chaos";
export const TEAM_QUEUE = "chaos-teams";
export const CHANNEL = "chaos";

const THINK_MS = 300;
const RECONNECT_MS = 200;
const ACKNOWLEDGEMENT_MS = 15_000;
const SHARE = { declines: 0.1, serverReports: 0.3, messages: 0.2 };
/** What a bot may be told when it acts on a state that has just changed, or during an outage. */
const EXPECTED_REFUSALS = new Set<ErrorCode>(["unavailable", "conflict", "cooldown"]);

export interface World {
  urls: readonly string[];
  ledger: Ledger;
  random: Random;
  /** By the id of the bot who made the party. */
  partyCodes: Map<string, string>;
}

export interface Role {
  queue: string;
  /** Subscribes to the channel. */
  listens: boolean;
  /** Plays in a party of two, which the bot with this id makes. */
  founderId?: string;
}

/** A player who goes through whole journeys, chats, comes back on either node, and notes every acknowledgement. */
export class Bot {
  state: PlayerState | undefined;
  reportCount = 0;
  private socket: Socket | undefined;
  private mode: "playing" | "leaving" | "stopped" = "playing";
  private cursor = "0";
  private readonly choices = new Map<string, "accept" | "decline">();
  private unsent: string | null = null;
  private messageCount = 0;
  private readonly running: Promise<unknown>;

  constructor(
    private readonly credentials: Credentials & Role,
    private readonly world: World,
  ) {
    if (credentials.listens) world.ledger.heard[credentials.id] = [];
    this.running = Promise.all([this.keepConnected(), this.keepActing()]);
  }

  get id(): string {
    return this.credentials.id;
  }

  get queue(): string {
    return this.credentials.queue;
  }

  get isDone(): boolean {
    return this.state?.status === "idle" && this.socket?.connected === true && this.unsent === null;
  }

  /** Cuts the connection without a goodbye. */
  drop(): void {
    this.socket?.io.engine.close();
  }

  /** Finishes the present journey, and starts no other. Pause the queue first, or leaving it may count as a decline. */
  leave(): void {
    this.mode = "leaving";
  }

  async stop(): Promise<void> {
    this.mode = "stopped";
    this.drop();
    await this.running;
  }

  private async keepConnected(): Promise<void> {
    while (this.mode !== "stopped") {
      const options = { transports: ["websocket"], reconnection: false, forceNew: true, timeout: 2000 };
      const socket = io(this.world.random.pick(this.world.urls), {
        auth: { token: this.credentials.token },
        ...options,
      });
      this.socket = socket;
      socket.on("state", (state: PlayerState) => this.see(state));
      if (this.credentials.listens) this.listen(socket);
      await new Promise((resolve) =>
        socket.once("disconnect", resolve).once("connect_error", resolve).io.once("close", resolve),
      );
      socket.disconnect();
      await delay(RECONNECT_MS);
    }
  }

  private see(state: PlayerState): void {
    if (this.state && state.version < this.state.version) {
      this.world.ledger.surprises.push(`${this.id} went from version ${this.state.version} back to ${state.version}`);
    }
    this.state = state;
  }

  private listen(socket: Socket): void {
    socket.on("message", ({ message, timetoken }: ChannelMessage) => {
      this.cursor = timetoken;
      this.world.ledger.heard[this.id]?.push(message as string);
    });
    socket.on("connect", async () => {
      if (!(await this.send("channel:subscribe", { channels: [CHANNEL], cursor: this.cursor })))
        socket.io.engine.close();
    });
  }

  private async keepActing(): Promise<void> {
    while (this.mode !== "stopped") {
      await delay(this.world.random.share() * THINK_MS);
      if (!this.state || !this.socket?.connected) continue;
      await this.act(this.state);
      await this.chat();
    }
  }

  private async act({ status, match, cooldown, party }: PlayerState): Promise<void> {
    const { founderId } = this.credentials;
    if (party && founderId) this.world.partyCodes.set(founderId, party.code);
    if (founderId && !party) return this.enterParty(founderId);
    if (status === "ready_check" && match?.answer === null) return this.answer(match);
    if (status === "in_match" && match && !match.report) return this.report(match);
    if (status === "queued" && this.mode === "leaving") await this.send("queue:leave", {});
    const mayQueue = !party || (party.leader === this.id && party.members.length === 2);
    if (status === "idle" && this.mode === "playing" && !cooldown && mayQueue) {
      const joined = await this.send<{ ticketId: string }>("queue:join", { queue: this.queue });
      if (joined) this.world.ledger.tickets.push({ id: joined.ticketId, playerId: this.id });
    }
  }

  private async enterParty(founderId: string): Promise<void> {
    const { ledger, partyCodes } = this.world;
    const code = partyCodes.get(founderId);
    if (!code && founderId !== this.id) return;
    const [command, input] = code ? ["party:join", { code }] : ["party:create", {}];
    const party = await this.send<{ partyId: string; code: string }>(command, input);
    if (!party) return;
    ledger.memberships.push({ playerId: this.id, partyId: party.partyId });
  }

  private async answer({ id: matchId }: MatchState): Promise<void> {
    const { ledger, random } = this.world;
    const answer = this.choices.get(matchId) ?? (random.share() < SHARE.declines ? "decline" : "accept");
    this.choices.set(matchId, answer);
    if (answer === "decline") ledger.declinesSent.push({ matchId, playerId: this.id });
    if (await this.send(`match:${answer}`, { matchId })) ledger.answers.push({ matchId, playerId: this.id, answer });
  }

  private async report({ id: matchId }: MatchState): Promise<void> {
    const { ledger, random, urls } = this.world;
    const ranks = matchId.charCodeAt(matchId.length - 1) % 2 === 0 ? [1, 2] : [2, 1];
    if (random.share() < SHARE.serverReports) {
      // The game server works beside the player, who does not wait for it.
      api(random.pick(urls), `POST /matches/${matchId}/result`, { ranks }).then(
        () => ledger.results.push({ matchId, ranks }),
        (error: Error) => / answered (?!503)/.test(error.message) && ledger.surprises.push(error.message),
      );
    }
    if (!(await this.send("match:report", { matchId, ranks }))) return;
    ledger.reports.push({ matchId, playerId: this.id, ranks });
    this.reportCount++;
  }

  /** A message is sent again, with the same id, until it is acknowledged. */
  private async chat(): Promise<void> {
    if (this.mode === "playing" && this.world.random.share() < SHARE.messages) {
      this.unsent ??= `${this.id}#${++this.messageCount}`;
    }
    const text = this.unsent;
    if (text === null || !(await this.send("channel:publish", { channel: CHANNEL, message: text, id: text }))) return;
    this.world.ledger.messages.push(text);
    this.unsent = null;
  }

  /** Resolves to null unless the command was acknowledged as stored. */
  private async send<Answer = object>(command: string, input: object): Promise<Answer | null> {
    if (!this.socket?.connected) return null;
    const answer = (await this.socket
      .timeout(ACKNOWLEDGEMENT_MS)
      .emitWithAck(command, input)
      .catch(() => null)) as Acknowledgement<Answer> | null;
    if (answer?.ok === false && !EXPECTED_REFUSALS.has(answer.error.code)) {
      this.world.ledger.surprises.push(`${command} answered ${answer.error.code}: ${answer.error.message}`);
    }
    return answer?.ok ? answer : null;
  }
}
