import { LIMITS } from "@/client/limits";
import type { CreateThrottle } from "@/server/platform/rate-limits";

/** Counts one try at a password. The count by account holds against a guesser with many addresses. */
export type SignInThrottle = (address: string, account: string) => Promise<void>;

export function signInThrottle(createThrottle: CreateThrottle): SignInThrottle {
  const byAddress = createThrottle({
    of: "sign-ins from one address",
    most: LIMITS.signInsPerAddressPerMinute,
    perSeconds: 60,
  });
  const byAccount = createThrottle({
    of: "sign-ins to one account",
    most: LIMITS.signInsPerAccountPer15Minutes,
    perSeconds: 15 * 60,
  });
  return async (address, account) => {
    await byAddress(address);
    await byAccount(account);
  };
}
