export const lobbyRouters = {};
