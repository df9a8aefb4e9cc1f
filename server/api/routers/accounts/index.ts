export const accountRouters = {};
