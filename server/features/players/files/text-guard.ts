/*
 * A leading apostrophe is how spreadsheets mark a cell as plain text. The writer adds one where a cell would otherwise
 * run as a formula or come back as something else, and the reader takes it off in just those cases.
 */

const FORMULA = /^[=+\-@＝＋－＠\s]/;
const LIKE_A_VALUE = /^(?:$|\[|[−.,]?\p{Nd}[\p{Nd}\s.,'’]*(?:e[+-]?\d+)?$)/iu;
export const TOTALS_LABEL = /^(?:grand )?(?:totals?|sum):?$/i;
export const TRUE_OR_FALSE = /^(?:true|false)$/i;
export const NO_VALUE = /^(?:#?n\/?a|null|none|[-–—])$/i;

function couldBeMisread(text: string): boolean {
  const bare = text.replace(/^'+/, "");
  return [FORMULA, LIKE_A_VALUE, TOTALS_LABEL, TRUE_OR_FALSE, NO_VALUE].some((pattern) => pattern.test(bare));
}

/** For a cell whose type the reader will infer. */
export function guardValue(text: string): string {
  return couldBeMisread(text) ? `'${text}` : text;
}

/** For a cell that is always read as text, such as an id, which may look like a number without harm. */
export function guardLabel(text: string): string {
  return /^\d+$/.test(text) ? text : guardValue(text);
}

export function isGuarded(cell: string): boolean {
  return cell.startsWith("'") && couldBeMisread(cell);
}

export function unguard(cell: string): string {
  return isGuarded(cell) ? cell.slice(1) : cell;
}
