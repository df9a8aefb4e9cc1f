import { Fault, quote } from "./fault";

export type DateOrder = "dmy" | "mdy";
type Day = [year: number, month: number, day: number];

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME =
  /(?:^|t|,? (?:at )?)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?$/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)/i;
const YEAR_FIRST = /^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_MONTH = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -]?(?<month>[a-z]{3,9})\.?,?[ -]?(?<year>\d{4}|\d\d)$/i;
const MONTH_THEN_DAY = /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/i;
const LONGEST_DATE = 64;

/** Seconds after midnight UTC; NaN for a time that no clock shows. */
function secondsOf([
  ,
  hour,
  minute,
  second = "0",
  half,
  sign,
  zoneHour = "0",
  zoneMinute = "0",
]: RegExpExecArray): number {
  const [h, m, s] = [Number(hour), Number(minute), Number(second.replace(",", "."))];
  if (h > (half ? 12 : 23) || m > 59 || s >= 61 || Number(zoneHour) > 14 || Number(zoneMinute) > 59) return NaN;
  const hours = half ? (h % 12) + (half.toLowerCase() === "p" ? 12 : 0) : h;
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHour) * 3600 + Number(zoneMinute) * 60);
  return hours * 3600 + m * 60 + s - zone;
}

/** Parts a timestamp into its date, still as text, and its time of day. */
function split(cell: string): { date: string; seconds: number } {
  if (cell.length > LONGEST_DATE) return { date: cell, seconds: NaN };
  const text = cell
    .normalize("NFKC")
    .trim()
    .replace(/\s+/g, " ")
    .replace(WEEKDAY, "")
    .replace(COMPACT, "$1-$2-$3T$4:$5:$6");
  const time = TIME.exec(text);
  return time ? { date: text.slice(0, time.index), seconds: secondsOf(time) } : { date: text, seconds: 0 };
}

function fullYear(year: string): number {
  return Number(year) + (year.length === 2 ? 2000 : 0);
}

/** Seconds from 1970 to the day's start; NaN for a day that no calendar has. */
function startOf([year, month, day]: Day): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : NaN;
}

/** The day's start under each order. They differ only for a date such as 01/02/2025. */
function readings(date: string): Record<DateOrder, number> {
  const numeric = YEAR_LAST.exec(date);
  if (numeric) {
    const [first, second, year] = [Number(numeric[1]), Number(numeric[3]), fullYear(numeric[4]!)];
    return { dmy: startOf([year, second, first]), mdy: startOf([year, first, second]) };
  }
  const iso = YEAR_FIRST.exec(date);
  const named = (DAY_THEN_MONTH.exec(date) ?? MONTH_THEN_DAY.exec(date))?.groups;
  let start = NaN;
  if (iso) start = startOf([Number(iso[1]), Number(iso[2]), Number(iso[3])]);
  if (named) {
    const month = MONTHS.findIndex((name) => name.startsWith(named.month!.toLowerCase())) + 1;
    start = startOf([fullYear(named.year!), month, Number(named.day)]);
  }
  return { dmy: start, mdy: start };
}

/** The order that a column's dates show: by a day past the 12th, or by dots, which only day-first countries write. */
export function orderShownBy(cells: Iterable<unknown>): DateOrder | undefined {
  const dates = new Set<string>();
  for (const cell of cells) if (typeof cell === "string" && cell) dates.add(split(cell).date);
  // Only the time between arrivals matters, so within one day either order gives the same result.
  if (dates.size === 1) return Number.isNaN(readings([...dates][0]!).dmy) ? "mdy" : "dmy";
  const shown = new Set<DateOrder>();
  for (const date of dates) {
    const { dmy, mdy } = readings(date);
    if (Number.isNaN(dmy) !== Number.isNaN(mdy)) shown.add(Number.isNaN(dmy) ? "mdy" : "dmy");
    else if (YEAR_LAST.exec(date)?.[2] === ".") shown.add("dmy");
  }
  return shown.size === 1 ? [...shown][0] : undefined;
}

export interface Moment {
  seconds: number;
  /** False for a time of day alone, whose seconds count from midnight. */
  hasDate: boolean;
}

/** Reads a date, a time of day, or both. A time that names no zone is UTC, wherever this runs. */
export function readMoment(cell: string, findOrder: () => DateOrder | undefined): Moment | Fault {
  const { date, seconds } = split(cell);
  const read = date === "" ? { dmy: 0, mdy: 0 } : readings(date);
  if (Number.isNaN(seconds) || (Number.isNaN(read.dmy) && Number.isNaN(read.mdy))) {
    return new Fault(`${quote(cell)} is not a time; write seconds, or a timestamp such as 2025-05-01T18:30:00Z`);
  }
  const order = read.dmy === read.mdy ? "dmy" : findOrder();
  if (!order)
    return new Fault(`${quote(cell)} could have its day or its month first; set the date order to dmy or mdy`);
  if (Number.isNaN(read[order])) return new Fault(`${quote(cell)} is not a date in the order ${order}`);
  return { seconds: read[order] + seconds, hasDate: date !== "" };
}
