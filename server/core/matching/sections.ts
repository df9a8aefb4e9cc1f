import type { Classes } from "../rules/rule-type";
import type { Judge } from "./judge";

/** Where each ticket lies on the judge's axis, rounded to what the sort compares. */
export class Line {
  readonly keys: Float32Array;

  constructor(private readonly judge: Judge) {
    const { values } = judge.axis;
    this.keys = new Float32Array(judge.pool.count);
    for (let ticket = 0; ticket < this.keys.length; ticket++) this.keys[ticket] = values[ticket]! || 0;
  }

  distance(a: number, b: number): number {
    return Math.abs(this.keys[a]! - this.keys[b]!);
  }

  /** The distance beyond which a ticket has no partner at a stage, with room for the rounding. */
  reach(ticket: number, stage: number): number {
    const reach = this.judge.axis.reach[stage]!;
    return reach + (reach + Math.abs(this.keys[ticket]!)) * 1e-6;
  }
}

/** Below this many tickets, a comparison sort is quicker than the radix sort. */
const RADIX_FROM = 400;
const DIGIT_BITS = 11;

/** Splits the eligible tickets into sections that cannot meet each other, each in order along the line. */
export function splitIntoSections(judge: Judge, line: Line): Int32Array[] {
  const classes = judge.parts("classes").flat();
  const eligible = eligibleTickets(judge);
  const sort = eligible.length < RADIX_FROM ? sortByComparing : sortByCounting;
  return cutAtClasses(sort(eligible, classes, line, judge), classes, judge);
}

function eligibleTickets(judge: Judge): Int32Array {
  const eligible = new Int32Array(judge.pool.count);
  let count = 0;
  for (let ticket = 0; ticket < eligible.length; ticket++) if (judge.isEligible(ticket)) eligible[count++] = ticket;
  return eligible.subarray(0, count);
}

/** Sections with too few players for a match are left out. */
function cutAtClasses(sorted: Int32Array, classes: readonly Classes[], { pool }: Judge): Int32Array[] {
  const { sizes, layout } = pool;
  const sections: Int32Array[] = [];
  let start = 0;
  let players = 0;
  for (let at = 0; at < sorted.length; at++) {
    if (players < layout.minPlayers) players += sizes[sorted[at]!]!;
    if (at + 1 < sorted.length && compareClasses(classes, sorted[at]!, sorted[at + 1]!) === 0) continue;
    if (players >= layout.minPlayers) sections.push(sorted.subarray(start, at + 1));
    start = at + 1;
    players = 0;
  }
  return sections;
}

function compareClasses(classes: readonly Classes[], a: number, b: number): number {
  for (let at = 0; at < classes.length; at++) {
    const { codes } = classes[at]!;
    if (codes[a] !== codes[b]) return codes[a]! - codes[b]!;
  }
  return 0;
}

function sortByComparing(tickets: Int32Array, classes: readonly Classes[], { keys }: Line, judge: Judge): Int32Array {
  const { sinceMs } = judge.pool;
  return tickets.sort(
    (a, b) => compareClasses(classes, a, b) || keys[a]! - keys[b]! || sinceMs[a]! - sinceMs[b]! || a - b,
  );
}

/** A radix sort: by the digits of the key, lowest first, and then by each class. */
function sortByCounting(tickets: Int32Array, classes: readonly Classes[], { keys }: Line): Int32Array {
  const bits = new Int32Array(keys.buffer);
  const digits = new Int32Array(keys.length);
  let from = tickets;
  let to: Int32Array = new Int32Array(tickets.length);
  const sortBy = (count: number): void => {
    distribute(from, to, digits, startsOf(from, digits, count));
    [from, to] = [to, from];
  };
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    readDigits(bits, shift, digits);
    sortBy(1 << DIGIT_BITS);
  }
  for (const { codes, count } of classes) {
    digits.set(codes);
    sortBy(count);
  }
  return from;
}

function readDigits(bits: Int32Array, shift: number, digits: Int32Array): void {
  for (let ticket = 0; ticket < bits.length; ticket++) {
    // Flipping the sign, and every bit of a negative float, makes the bits sort as the numbers do.
    const ordered = bits[ticket]! ^ ((bits[ticket]! >> 31) | (1 << 31));
    digits[ticket] = (ordered >>> shift) & ((1 << DIGIT_BITS) - 1);
  }
}

/** Where the tickets of each digit begin once they are sorted. */
function startsOf(tickets: Int32Array, digits: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  countDigits(tickets, digits, starts.subarray(1));
  for (let digit = 1; digit < count; digit++) starts[digit]! += starts[digit - 1]!;
  return starts;
}

function countDigits(tickets: Int32Array, digits: Int32Array, counts: Int32Array): void {
  for (let at = 0; at < tickets.length; at++) counts[digits[tickets[at]!]!]!++;
}

function distribute(from: Int32Array, to: Int32Array, digits: Int32Array, starts: Int32Array): void {
  for (let at = 0; at < from.length; at++) to[starts[digits[from[at]!]!]!++] = from[at]!;
}
