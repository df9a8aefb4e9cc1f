import { pairExactly } from "./pair-exactly";
import { UNPAIRED, type Pairing } from "./pairing";

/** Sections up to this size are solved as a whole. Larger ones are dense, and a scan comes close. */
const EXACT_UP_TO = 2048;
/** How many places ahead a scan looks for a partner: its share of the comparisons, and at least `SPAN`. */
const SPAN = 192;
const SHARED_COMPARISONS = EXACT_UP_TO ** 2;
/** Where cost depends on more than the line, a scan takes the cheapest of this many partners. */
const PARTNERS_PRICED = 8;
/** What is solved again after a scan: this many of those left over, each with this many pairs on either side. */
const LEFTOVERS_MENDED = 64;
const PAIRS_AROUND = 2;
/** Pairs taken evenly along the line, so that a free place can be handed on over any distance. */
const STEPPING_STONES = 48;

const SIDES = [1, -1] as const;

/** Pairs the tickets of one section. */
export function pairUp(pairing: Pairing, section: Int32Array): void {
  if (section.length <= EXACT_UP_TO) return pairExactly(pairing, section);
  let left = section;
  // Each scan removes the paired tickets, so the next finds neighbours that were too many places apart.
  for (let before = Infinity; left.length > EXACT_UP_TO && left.length < 0.9 * before;) {
    before = left.length;
    left = scan(pairing, left);
  }
  if (left.length <= EXACT_UP_TO) pairExactly(pairing, left);
  if (left.length < section.length) mend(pairing, section);
}

/** Gives each ticket in turn the nearest free partner above it, and returns those that found none. */
function scan(pairing: Pairing, tickets: Int32Array): Int32Array {
  const { partner, line } = pairing;
  const priced = pairing.judge.axisDecidesCost ? 1 : PARTNERS_PRICED;
  const span = Math.max(SPAN, Math.ceil(SHARED_COMPARISONS / tickets.length));
  const left: number[] = [];
  for (let from = 0; from < tickets.length; from++) {
    const ticket = tickets[from]!;
    if (partner[ticket] !== UNPAIRED) continue;
    const reach = pairing.reach(ticket);
    const end = Math.min(tickets.length, from + span);
    let best = UNPAIRED;
    let bestCost = Infinity;
    for (let at = from + 1, seen = 0; at < end && seen < priced; at++) {
      const other = tickets[at]!;
      if (partner[other] !== UNPAIRED) continue;
      if (line.distance(ticket, other) > reach) break;
      if (!pairing.allows(ticket, other)) continue;
      seen++;
      const cost = priced > 1 ? pairing.cost(ticket, other) : 0;
      if (cost >= bestCost) continue;
      best = other;
      bestCost = cost;
    }
    if (best === UNPAIRED) left.push(ticket);
    else pairing.join(ticket, best);
  }
  return new Int32Array(left);
}

/** Solves again, exactly, the longest waits left over, the pairs around them, and the newest tickets that were paired. */
function mend(pairing: Pairing, section: Int32Array): void {
  const { partner } = pairing;
  const { sinceMs, count } = pairing.judge.pool;
  const chosen = new Uint8Array(count);
  const choose = (ticket: number): void => {
    chosen[ticket] = 1;
    if (partner[ticket] !== UNPAIRED) chosen[partner[ticket]!] = 1;
  };

  const leftovers = placesWhere(section, partner, UNPAIRED).sort(
    (a, b) => sinceMs[section[a]!]! - sinceMs[section[b]!]!,
  );
  let mended = 0;
  for (const at of leftovers) {
    const around = SIDES.flatMap((step) => pairing.neighbours(section, at, step, PAIRS_AROUND, SPAN));
    if (around.length === 0) continue;
    for (const place of [at, ...around]) choose(section[place]!);
    if (++mended === LEFTOVERS_MENDED) break;
  }
  if (mended === 0) return;

  newestPaired(pairing, section, mended).forEach(choose);
  for (let stone = 0; stone < STEPPING_STONES; stone++) {
    choose(section[Math.floor(((stone + 0.5) * section.length) / STEPPING_STONES)]!);
  }
  pairExactly(
    pairing,
    placesWhere(section, chosen, 1).map((at) => section[at]!),
  );
}

function placesWhere(section: Int32Array, column: ArrayLike<number>, value: number): number[] {
  const places: number[] = [];
  for (let at = 0; at < section.length; at++) if (column[section[at]!] === value) places.push(at);
  return places;
}

function newestPaired({ partner, judge }: Pairing, section: Int32Array, most: number): number[] {
  const { sinceMs } = judge.pool;
  const newest: number[] = [];
  for (let at = 0; at < section.length; at++) {
    const ticket = section[at]!;
    if (partner[ticket] === UNPAIRED || (newest.length === most && sinceMs[ticket]! <= sinceMs[newest[most - 1]!]!))
      continue;
    let place = Math.min(newest.length, most - 1);
    for (; place > 0 && sinceMs[newest[place - 1]!]! < sinceMs[ticket]!; place--) newest[place] = newest[place - 1]!;
    newest[place] = ticket;
  }
  return newest;
}
