import type { Foundation } from "@/server/features/play/foundation";
import type { Part } from "@/server/platform/platform";
import { ApiKeys } from "./api-keys";
import { Invitations } from "./invitations";
import { PlayerAccounts } from "./player-accounts";
import { ServerSettings } from "./server-settings";
import { type SignInThrottle, signInThrottle } from "./sign-in-throttle";
import { Staff } from "./staff";
import { StaffSignIns } from "./staff-sign-ins";

/** Every credential, and the settings that decide who may come in. */
export interface Accounts extends Part {
  staff: Staff;
  signIns: StaffSignIns;
  invitations: Invitations;
  keys: ApiKeys;
  playerAccounts: PlayerAccounts;
  serverSettings: ServerSettings;
  throttleSignIn: SignInThrottle;
  /** A new one-time link that creates the first admin; null once there is one. */
  setupLink(): Promise<string | null>;
  /** Whether a page of this origin may call the API and open sockets. */
  isAllowedOrigin(origin: string): boolean;
  dropOld(): Promise<void>;
}

export function createAccounts(deps: Foundation): Accounts {
  const throttleSignIn = signInThrottle(deps.createThrottle);
  const serverSettings = new ServerSettings(deps);
  const signIns = new StaffSignIns(deps, throttleSignIn);
  const invitations = new Invitations(deps);
  return {
    staff: new Staff(deps),
    signIns,
    invitations,
    keys: new ApiKeys(deps),
    playerAccounts: new PlayerAccounts({ ...deps, serverSettings, throttleSignIn }),
    serverSettings,
    throttleSignIn,
    setupLink: () => invitations.setupLink(),
    isAllowedOrigin: (origin) =>
      origin === deps.publicUrl ||
      serverSettings.current().allowedOrigins.some((allowed) => allowed === "*" || allowed === origin),
    dropOld: () => signIns.dropExpired().then(() => invitations.dropExpired()),
    start: () => serverSettings.start(),
    stop: () => serverSettings.stop(),
  };
}
