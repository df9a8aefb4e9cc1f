/** In a large free-for-all the same reports are compared for every player's state. */
const knownPlaces = new WeakMap<readonly number[], string>();

function placesOf(ranks: readonly number[]): string {
  const places = knownPlaces.get(ranks) ?? ranks.map((rank) => ranks.filter((other) => other < rank).length).join();
  knownPlaces.set(ranks, places);
  return places;
}

/** Whether two lists of ranks put the teams in the same order: [1, 2] and [1, 3] do. */
export const sameRanks = (a: readonly number[], b: readonly number[]): boolean => placesOf(a) === placesOf(b);

/** A player who has a say in the result. */
export interface Witness {
  team: number;
  /** Still in the match. */
  present: boolean;
  /** Empty without a report. */
  ranks: number[];
  /** The report was made only after leaving. */
  afterLeaving: boolean;
  /** The report can confirm or contest another, but never stands by itself. */
  needsBacking: boolean;
}

export interface Verdict {
  /** Null for a dispute. */
  ranks: number[] | null;
  /** When it holds, unless more reports come: at once, when those who left have had their time, or at the match's end. */
  due: "now" | "grace" | "expiry";
}

const DISPUTE: Verdict = { ranks: null, due: "now" };

const hasReported = ({ ranks }: Witness): boolean => ranks.length > 0;
const teamsOf = (witnesses: readonly Witness[]): Set<number> => new Set(witnesses.map(({ team }) => team));

/** The largest group of reports that say the same. */
function leading(reports: readonly Witness[]): Witness[] {
  const groups = new Map<string, Witness[]>();
  for (const report of reports) {
    const group = groups.get(placesOf(report.ranks));
    if (group) group.push(report);
    else groups.set(placesOf(report.ranks), [report]);
  }
  return [...groups.values()].reduce((best, group) => (group.length > best.length ? group : best), []);
}

/** What the players' reports come to, or null while there is none that could stand. */
export function judgeReports(
  { results, teamCount }: { results: "players" | "majority"; teamCount: number },
  witnesses: readonly Witness[],
): Verdict | null {
  return (results === "majority" ? byMajority : byAgreement)(teamCount, witnesses);
}

/** One report speaks for its team, and any dissent is a dispute. */
function byAgreement(teamCount: number, witnesses: readonly Witness[]): Verdict | null {
  const reports = witnesses.filter(hasReported);
  const [first] = reports;
  if (!first) return null;
  if (leading(reports).length < reports.length) return DISPUTE;
  const heard = teamsOf(reports);
  if (heard.size === teamCount) return { ranks: first.ranks, due: "now" };
  if (reports.every(({ needsBacking }) => needsBacking)) return null;
  const awaited = witnesses.some(({ team, present }) => present && !heard.has(team));
  return { ranks: first.ranks, due: awaited ? "expiry" : "grace" };
}

/**
 * A vote stays when its player goes, or losers could wait for the winners to queue again and then outvote nobody.
 * Reports made after leaving count only where there are no votes, or nobody is left to cast one.
 */
function byMajority(teamCount: number, witnesses: readonly Witness[]): Verdict | null {
  const present = witnesses.filter((witness) => witness.present);
  const reports = witnesses.filter(hasReported);
  const votes = reports.filter(({ afterLeaving }) => !afterLeaving);
  const counted = present.length > 0 && votes.length > 0 ? votes : reports;
  const backers = leading(counted);
  const [first] = backers;
  if (!first) return null;
  const { ranks } = first;
  const silent = present.filter((witness) => !hasReported(witness));
  const backing = teamsOf(backers);
  const isMajority =
    backers.length * 2 > counted.length + silent.length &&
    teamsStillThere(witnesses, counted).every((team) => backing.has(team));
  if (isMajority && (present.length > 0 || backing.size === teamCount)) return { ranks, due: "now" };

  const contested = backers.length < counted.length;
  if (contested && !isMajority) {
    if (silent.length > 0) return { ranks: null, due: "expiry" };
    return present.length > 0 || reports.length === witnesses.length ? DISPUTE : { ranks: null, due: "grace" };
  }
  if (backers.every(({ needsBacking }) => needsBacking)) return null;
  // With the other teams gone, a reporter's silent teammates get the grace time and no more.
  const oneTeamRemains = teamCount > 1 && teamsOf([...present, ...backers]).size === 1;
  return { ranks, due: silent.length === 0 || oneTeamRemains ? "grace" : "expiry" };
}

/** A team that has gone still has to agree if most of it voted, or a larger team could simply outvote it. */
function teamsStillThere(witnesses: readonly Witness[], counted: readonly Witness[]): number[] {
  const leads = new Map<number, number>();
  for (const { team } of witnesses) leads.set(team, (leads.get(team) ?? 0) - 1);
  for (const { team } of counted) leads.set(team, (leads.get(team) ?? 0) + 2);
  const present = teamsOf(witnesses.filter((witness) => witness.present));
  return [...leads].filter(([team, lead]) => lead > 0 || present.has(team)).map(([team]) => team);
}
