export const isWildcard = (name: string): boolean => name.endsWith(".*");

/** The one wildcard that covers a channel: `clan.*` for `clan.red` and for `clan.red.officers`. */
export function wildcardOf(channel: string): string | null {
  const dot = channel.indexOf(".");
  return dot > 0 ? `${channel.slice(0, dot)}.*` : null;
}
