import type { Simulation } from "@/server/core/simulation/simulate";
import type { GroupSummary, SimulationSummary } from "@/server/core/simulation/types";
import { countOf, formatNumber, formatTable, type TableColumn } from "./output";

export interface SimulationJson extends SimulationSummary {
  matches: { at: number; teams: string[][]; region: string | null }[];
  compare?: SimulationJson;
}

type Run = Simulation & { path: string };

export function simulationJson({ summary, matches }: Simulation, compared?: Simulation): SimulationJson {
  return {
    ...summary,
    matches: matches.map(({ atMs, teams, region }) => ({ at: atMs / 1000, teams, region })),
    ...(compared && { compare: simulationJson(compared) }),
  };
}

function ifMatched(group: GroupSummary, value: number | undefined, decimals: number): string {
  return group.matched > 0 && value !== undefined ? formatNumber(value, decimals) : "-";
}

const MEASURES: { title: string; of: (group: GroupSummary) => string }[] = [
  { title: "Matched", of: (group) => `${formatNumber(100 * group.matchedShare, 1)}%` },
  { title: "Mean wait (s)", of: (group) => ifMatched(group, group.waitSeconds.mean, 1) },
  { title: "p95 wait (s)", of: (group) => ifMatched(group, group.waitSeconds.p95, 1) },
  { title: "Mean gap", of: (group) => ifMatched(group, group.ratingGap.mean, 0) },
  { title: "p95 gap", of: (group) => ifMatched(group, group.ratingGap.p95, 0) },
  { title: "Mean ping (ms)", of: (group) => ifMatched(group, group.pingMs?.mean, 0) },
];

type Rows = Map<string, GroupSummary>;

/** One row a group. With two runs, each cell reads `first → second`. */
function groupTable(title: string, runs: readonly Rows[]): string {
  const columns: TableColumn[] = [
    { title, align: "left" },
    ...["Players", ...MEASURES.map((measure) => measure.title)].map((name) => ({
      title: name,
      align: "right" as const,
    })),
  ];
  const rows = [...runs[0]!].map(([label, first]) => {
    const groups = runs.map((run) => run.get(label));
    const cells = MEASURES.map((measure) => groups.map((group) => (group ? measure.of(group) : "-")).join(" → "));
    return [label, formatNumber(first.players), ...cells];
  });
  return formatTable(columns, rows);
}

function bandRows(summary: SimulationSummary): Rows {
  const bands = summary.byRatingBand.map((band): [string, GroupSummary] => [`${band.from} to ${band.to - 1}`, band]);
  return new Map([...bands, ["All", summary]]);
}

function headline({ path, summary }: Run): string {
  const { expired, gaveUp, refused } = summary.departures;
  return [
    `${path}: matched ${formatNumber(summary.matched)} of ${countOf(summary.players, "player")}`,
    ` in ${countOf(summary.matchCount, "match", "matches")}`,
    expired > 0 ? `; ${formatNumber(expired)} ran out of time` : "",
    gaveUp > 0 ? `; ${formatNumber(gaveUp)} gave up` : "",
    refused > 0 ? `; ${formatNumber(refused)} were in parties too large for a team` : "",
    ".",
  ].join("");
}

export function simulationText(runs: readonly Run[]): string {
  const regions = runs.map(({ summary }): Rows => new Map(summary.byRegion.map((group) => [group.region, group])));
  return [
    runs.map(headline).join("\n"),
    ...(runs.length > 1 ? [`Each cell reads ${runs.map((run) => run.path).join(" → ")}.`] : []),
    groupTable(
      "Rating",
      runs.map(({ summary }) => bandRows(summary)),
    ),
    ...(regions[0]!.size > 0 ? [groupTable("Nearest region", regions)] : []),
  ].join("\n\n");
}
