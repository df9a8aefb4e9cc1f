// What the server sends over a socket has types and no schemas. offer.ts has the compiler read these two.
import type { ChannelCommandAnswer, ChannelCommandName, ChannelEvents } from "@/client/channel-protocol";
import type { Acknowledgement, CommandAnswer, CommandName, ServerEvents } from "@/client/protocol";

type Listeners = ServerEvents & ChannelEvents;

export type Events = { [Name in keyof Listeners]: Parameters<Listeners[Name]>[0] };

export type Answers = { [Name in CommandName]: Acknowledgement<CommandAnswer<Name>> } & {
  [Name in ChannelCommandName]: Acknowledgement<ChannelCommandAnswer<Name>>;
};
