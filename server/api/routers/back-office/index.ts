export const backOfficeRouters = {};
