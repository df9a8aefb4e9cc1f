import { channelsRouter } from "./channels";
import { grantsRouter } from "./grants";
import { groupsRouter } from "./groups";
import { membershipsRouter } from "./memberships";
import { messagesRouter } from "./messages";
import { profilesRouter } from "./profiles";

export const channelRouters = {
  channels: channelsRouter,
  messages: messagesRouter,
  memberships: membershipsRouter,
  groups: groupsRouter,
  grants: grantsRouter,
  profiles: profilesRouter,
};
