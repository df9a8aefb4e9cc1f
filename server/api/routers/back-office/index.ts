import { reportsRouter } from "./reports";

export const backOfficeRouters = {
  reports: reportsRouter,
};
