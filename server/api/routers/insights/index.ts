export const insightRouters = {};
