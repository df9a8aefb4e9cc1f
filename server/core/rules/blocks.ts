import type { Pool } from "../matching/pool";
import { relateTickets } from "./relations";
import type { Check } from "./rule-type";

/** A block keeps two players out of the same match, whichever of them made it. It does not break up their own party. */
export function checkBlocks(pool: Pool): Check {
  if (!pool.hasBlocks) return {};
  const blocks = relateTickets(pool, ({ blocked }, mention) => blocked?.forEach((id) => mention(id, 1)));
  return blocks ? { pairs: (a, b) => !blocks[a]?.has(b) } : {};
}
