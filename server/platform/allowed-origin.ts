/** A scheme and a host. Apps in a web view have schemes of their own, such as capacitor://localhost. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^\s/?#@*\\]+\/?$/i;

/**
 * An entry of the allowed origins, whether from the environment or the dashboard, or null if it is none. It is written
 * as browsers send it: in lower case, with no default port and no trailing slash.
 */
export function parseAllowedOrigin(text: string): string | null {
  if (text === "*") return text;
  if (!ORIGIN.test(text) || !URL.canParse(text)) return null;
  const { protocol, host } = new URL(text);
  return `${protocol}//${host.toLowerCase()}`;
}
