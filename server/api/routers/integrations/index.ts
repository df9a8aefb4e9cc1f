export const integrationRouters = {};
