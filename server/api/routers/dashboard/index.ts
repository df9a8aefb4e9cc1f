export const dashboardRouters = {};
