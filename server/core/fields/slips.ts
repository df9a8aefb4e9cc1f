const LONGEST_NAME = 64;

const UNIT =
  /(?:^|(?:_in)?_)(?:ms|millis|milliseconds?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|weeks?|months?|years?)$/;
const UNIT_ALONE = /^(?:seconds|minutes|hours|days)$/;

/** `durationHours`, `DurationHours` and `duration-hours` all become `duration_hours`. */
const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .replaceAll("-", "_")
    .toLowerCase();

const lettersOf = (name: string): string => wordsOf(name).replaceAll("_", "");

const isPluralOf = (many: string, one: string): boolean => many === `${one}s` || many === one.replace(/y$/, "ies");

/** The same length of time in another unit, or without one. */
function isOtherUnit(given: string, field: string): boolean {
  const [said, meant] = [wordsOf(given), wordsOf(field)];
  if (!UNIT.test(meant)) return false;
  return UNIT_ALONE.test(said) || lettersOf(said.replace(UNIT, "")) === lettersOf(meant.replace(UNIT, ""));
}

/**
 * One wrong stroke. In a short name that often gives another real word (`game` and `name`, `score` and `store`), and so
 * does a change to the first letter or a letter added at the end (`season`, `stored`). Those do not count.
 */
function isTypo(given: string, field: string): boolean {
  let at = 0;
  while (at < given.length && given[at] === field[at]) at++;
  const sameFrom = (inGiven: number, inField: number): boolean =>
    given.slice(at + inGiven) === field.slice(at + inField);
  const swapped = given[at] === field[at + 1] && given[at + 1] === field[at] && sameFrom(2, 2);
  const doubled = given[at] === given[at - 1] && sameFrom(1, 0);
  if (swapped || doubled) return field.length >= 4;
  if (at === 0 || at === field.length) return false;
  return sameFrom(0, 1) || sameFrom(1, 0) ? field.length >= 5 : sameFrom(1, 1) && field.length >= 6;
}

/** The one of `fields` for which an unknown field is plainly a slip: of letter case, plural, unit or one keystroke. */
export function fieldMeant(name: string, value: unknown, fields: readonly string[]): string | undefined {
  // Names such as `_id`, `$type` and `player1` are a program's own.
  if (name.length > LONGEST_NAME || !/^[A-Za-z][A-Za-z_-]*$/.test(name)) return undefined;
  const given = lettersOf(name);
  const isAmount = typeof value === "number" || (typeof value === "string" && /^\d/.test(value));
  return fields.find((field) => {
    const meant = field.toLowerCase();
    if (given === meant || isPluralOf(given, meant) || isPluralOf(meant, given)) return true;
    return (isAmount && isOtherUnit(name, field)) || isTypo(given, meant);
  });
}
