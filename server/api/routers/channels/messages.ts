import { z } from "zod";
import { channelCommandSchemas as commands, channelSchema, timetokenSchema } from "@/client/channel-protocol";
import { pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";
import { messageResource, noted } from "./resources";

const anyJson = { opaque: ["message", "meta"] };
const receipt = z.object({ timetoken: z.string() });

// These routes name the channel `channel`, as the socket commands do, because `id` is the message's.
export const messagesRouter = router({
  publish: allow("game", "operate", "player")
    .meta({ ...rest("POST /channels/{channel}/messages", "Publish a message"), ...anyJson })
    .input(commands["channel:publish"])
    .output(receipt)
    .mutation(({ ctx, input }) => ctx.services.channels.messages.publish(ctx.actor, input)),

  signal: allow("game", "operate", "player")
    .meta({ ...rest("POST /channels/{channel}/signals", "Send a signal, which is small and never stored"), ...anyJson })
    .input(commands["channel:signal"])
    .output(receipt)
    .mutation(({ ctx, input }) => ctx.services.channels.messages.signal(ctx.actor, input)),

  fire: allow("game", "player")
    .meta({ ...rest("POST /channels/{channel}/fire", "Send a message to the server's own handlers only"), ...anyJson })
    .input(commands["channel:fire"])
    .output(z.object({}))
    .mutation(({ ctx, input }) => ctx.services.channels.messages.fire(ctx.actor, input).then(() => ({}))),

  history: allow("view", "game", "player")
    .meta(
      rest("GET /channels/{channel}/messages", "Read history: the latest page, or the one before or after a timetoken"),
    )
    .input(commands["channel:history"])
    .output(pageOf(messageResource))
    .query(({ ctx, input }) => ctx.services.channels.history.page(ctx.actor, input)),

  delete: allow("moderate", "player")
    .meta(rest("DELETE /channels/{channel}/messages/{timetoken}", "Delete a message"))
    .input(z.object({ channel: channelSchema, timetoken: timetokenSchema, ...noted }))
    .output(z.object({}))
    .mutation(({ ctx, input }) => ctx.services.channels.messages.delete(ctx.actor, input).then(() => ({}))),
});
