import type { CommandAnswer, CommandInput, CommandName } from "./protocol";

/** Sends a matchmaking command. They go one at a time, in the order in which the game gave them. */
export type SendCommand = <Name extends CommandName>(
  name: Name,
  input: CommandInput<Name>,
) => Promise<CommandAnswer<Name>>;

export class Party {
  constructor(private readonly send: SendCommand) {}

  create(options: CommandInput<"party:create"> = {}): Promise<CommandAnswer<"party:create">> {
    return this.send("party:create", options);
  }

  /** Leaves any other party. */
  join(code: string): Promise<CommandAnswer<"party:join">> {
    return this.send("party:join", { code });
  }

  async leave(): Promise<void> {
    await this.send("party:leave", {});
  }

  /** For the leader only. */
  async kick(playerId: string): Promise<void> {
    await this.send("party:kick", { playerId });
  }

  /** A member's own attributes and pings, used when the leader searches. */
  async prepare(choices: CommandInput<"party:prepare">): Promise<void> {
    await this.send("party:prepare", choices);
  }
}
