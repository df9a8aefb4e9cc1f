/** Always 17 digits, so that two compare as strings. */
export type Timetoken = string;

const DIGITS = 17;
const TICKS_PER_MS = 10_000n;

export const toTimetoken = (value: string | bigint): Timetoken => String(value).padStart(DIGITS, "0");

export const timetokenAt = (time: Date): Timetoken => toTimetoken(BigInt(time.getTime()) * TICKS_PER_MS);

export const START_OF_HISTORY = toTimetoken("0");
export const END_OF_HISTORY = "9".repeat(DIGITS);
