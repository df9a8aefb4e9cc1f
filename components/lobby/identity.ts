import { type ClientOptions, MatchwrightError } from "@/client";
import { callApi } from "./api";
import { Stored, useStored } from "./stored";

interface SignedIn {
  playerId: string;
  token: string;
}

/** A guest or an account. */
const own = new Stored<SignedIn>("player");
/** A token from a game. It is kept apart, so that following a game's link does not lose a guest for good. */
const handedOver = new Stored<string>("handed-over");

/** Names who plays in this browser, and changes only when that does. Null when nobody is signed in. */
export function useIdentity(): string | null {
  const [token, player] = [useStored(handedOver), useStored(own)];
  return token ?? player?.playerId ?? null;
}

/** Takes the token of a link `/#token=…` out of the address, where it could be shared by accident. */
export function takeHandOver(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return;
  handedOver.set(token);
  history.replaceState(null, "", location.pathname + location.search);
}

export function callAsPlayer<Answer>(route: string, body?: object): Promise<Answer> {
  return callApi(handedOver.get() ?? own.get()?.token ?? null, route, body);
}

export async function playAsGuest(name: string): Promise<void> {
  enter(await callApi(null, "POST /guests", { name }));
}

export async function signIn(username: string, password: string): Promise<void> {
  enter(await callApi(null, "POST /accounts/sign-in", { username, password }));
}

function enter({ playerId, token }: SignedIn): void {
  own.set({ playerId, token });
  handedOver.set(null);
}

export function signOut(): void {
  (handedOver.get() === null ? own : handedOver).set(null);
}

interface Credentials extends Pick<ClientOptions, "token" | "getToken"> {
  /** Whether the player has signed in again since the last token was given out, as after changing their password. */
  areOutdated(): boolean;
}

/** Only a game can renew the tokens that it mints. */
export function credentials(): Credentials {
  const token = handedOver.get();
  if (token !== null) return { token, areOutdated: () => false };
  let given: string | undefined;
  return {
    getToken: async () => (given = await renewToken()),
    areOutdated: () => given !== undefined && (own.get()?.token ?? given) !== given,
  };
}

/** Runs at every visit, so that a guest who keeps coming back never expires. */
async function renewToken(): Promise<string> {
  const before = own.get();
  if (!before) throw new MatchwrightError({ code: "unauthorized", message: "You have signed out." });
  try {
    const { playerId, token } = await callApi<SignedIn>(before.token, "POST /me/tokens");
    if (own.get()?.token === before.token) own.set({ playerId, token });
    return token;
  } catch {
    // Whether the token is still good is for the connection to say. Signing in again may have replaced it meanwhile.
    return (own.get() ?? before).token;
  }
}
