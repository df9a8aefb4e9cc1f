const REFRESH_MARGIN_MS = 60_000;
const SOONEST_REFRESH_MS = 500;
/** Well inside what a timer can count. */
const LATEST_REFRESH_MS = 24 * 3600 * 1000;

function expiryMs(token: string): number {
  try {
    const claims = (token.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/");
    return (JSON.parse(atob(claims)) as { exp: number }).exp * 1000 || Infinity;
  } catch {
    return Infinity;
  }
}

/** A minute before the token expires, or half way there when less than two minutes are left. */
export function refreshInMs(token: string, nowMs: number): number {
  const leftMs = expiryMs(token) - nowMs;
  return Math.min(LATEST_REFRESH_MS, Math.max(SOONEST_REFRESH_MS, leftMs / 2, leftMs - REFRESH_MARGIN_MS));
}
