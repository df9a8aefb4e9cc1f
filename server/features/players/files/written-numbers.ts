/** A number in JSON that says more as it is written than as a value: `1.10`, or an id of 17 digits. */
export class WrittenNumber {
  constructor(readonly text: string) {}
}

const significant = (text: string): string => text.replace(/e.*|\D/gi, "").replace(/^0+/, "");

function withoutEndZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** Whether `value` holds every digit of the text that it was read from. */
export function keepsDigits(text: string, value: number): boolean {
  if (text.length <= 15 && value !== 0) return true;
  const digitsOf = (written: string): string => withoutEndZeros(significant(written));
  const digits = digitsOf(text);
  if (digits === digitsOf(String(value))) return true;
  // Many programs print a fraction with 17 digits or more: 1510.0999999999999 is 1510.1.
  const isFraction = !Number.isInteger(value) && digits.length <= 100;
  return isFraction && digits === digitsOf(value.toPrecision(digits.length));
}

/** Three digits after a comma are likelier to be thousands. */
const FRACTION = /^\d+(?:\.|,(?!\d{3}$))\d+$/;

/** The first text whose zero at the end a number would drop. `1.0` does not count: that is how programs print 1. */
export function endingInZero(texts: readonly string[]): string | undefined {
  return texts.find((text) => /\d0$/.test(text) && FRACTION.test(text));
}

/**
 * A text that shows a column to hold versions, which are no quantities: 1.10 comes after 1.9. Measurements that keep
 * a zero at the end all have the same number of decimals, so 1.10 beside 1.1 or 1.9 is not one.
 */
export function versionAmong(name: string, texts: readonly string[]): string | undefined {
  if (/version|^ver$|build|patch|release/i.test(name))
    return texts.find((text) => text.endsWith("0") && FRACTION.test(text));
  const zero = endingInZero(texts);
  if (!zero) return undefined;
  const mark = zero.includes(".") ? "." : ",";
  const decimals = (text: string): number => text.length - text.indexOf(mark);
  const isUneven = texts.some(
    (text) => text.includes(mark) && FRACTION.test(text) && decimals(text) !== decimals(zero),
  );
  return isUneven ? zero : undefined;
}

/** The first whole number that has too many digits to be kept as a number, or that a spreadsheet has cut short. */
export function tooLongAmong(texts: readonly string[]): string | undefined {
  const isCut = (text: string): boolean => /^\d[.,]\d+E\+(?:1[5-9]|[2-9]\d)$/.test(text);
  const isTooLong = (text: string): boolean => {
    const digits = text.replace(/[, ']/g, "");
    return /^[+-]?\d+$/.test(digits) && !keepsDigits(digits, Number(digits));
  };
  return texts.find((text) => (text.length > 15 && isTooLong(text)) || isCut(text));
}
