import { apiKeysRouter } from "./api-keys";
import { playerAccountsRouter } from "./player-accounts";
import { serverSettingsRouter } from "./server-settings";
import { invitationsRouter, staffRouter } from "./staff";

export const accountRouters = {
  staff: staffRouter,
  invitations: invitationsRouter,
  apiKeys: apiKeysRouter,
  serverSettings: serverSettingsRouter,
  playerAccounts: playerAccountsRouter,
};
