export const channelRouters = {};
