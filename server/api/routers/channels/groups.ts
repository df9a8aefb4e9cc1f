import { z } from "zod";
import { channelSchema } from "@/client/channel-protocol";
import { LIMITS } from "@/client/limits";
import { pageFields, pageOf } from "../../paging";
import { allow, rest, router } from "../../trpc";
import { noted, searchField } from "./resources";

const aGroup = z.object({ id: channelSchema });
const aGroupChannel = aGroup.extend({ channel: channelSchema, ...noted });
const groupResource = z.object({ id: z.string(), channels: z.array(z.string()) }).meta({ id: "Group" });

const mayChange = allow("operate", "player").output(groupResource);

export const groupsRouter = router({
  list: allow("view", "game", "operate")
    .meta(rest("GET /groups", "List channel groups"))
    .input(z.object({ search: searchField, ...pageFields }))
    .output(pageOf(groupResource))
    .query(({ ctx, input }) => ctx.services.channels.groups.list(input)),

  get: allow("view", "game", "operate", "player")
    .meta(rest("GET /groups/{id}", "Get a group's channels"))
    .input(aGroup)
    .output(groupResource)
    .query(({ ctx, input }) => ctx.services.channels.groups.get(ctx.actor, input.id)),

  save: mayChange
    .meta(rest("PUT /groups/{id}", "Create a group, or replace its channels"))
    .input(aGroup.extend({ channels: z.array(channelSchema).max(LIMITS.channelsPerGroup), ...noted }))
    .mutation(({ ctx, input: { id, channels, note } }) =>
      ctx.services.channels.groups.change(ctx.actor, { id, add: channels, remove: "others", note }),
    ),

  delete: mayChange
    .meta(rest("DELETE /groups/{id}", "Delete a group; its channels stay"))
    .input(aGroup.extend(noted))
    .mutation(({ ctx, input }) => ctx.services.channels.groups.change(ctx.actor, { ...input, remove: "others" })),

  addChannel: mayChange
    .meta(rest("PUT /groups/{id}/channels/{channel}", "Add a channel to a group"))
    .input(aGroupChannel)
    .mutation(({ ctx, input }) => ctx.services.channels.groups.change(ctx.actor, { ...input, add: [input.channel] })),

  removeChannel: mayChange
    .meta(rest("DELETE /groups/{id}/channels/{channel}", "Take a channel out of a group"))
    .input(aGroupChannel)
    .mutation(({ ctx, input }) =>
      ctx.services.channels.groups.change(ctx.actor, { ...input, remove: [input.channel] }),
    ),
});
