import clsx from "clsx";
import { Check, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { type Column, Table } from "@/components/ui/data-table";
import { formatCount, formatNumber, NONE } from "@/components/ui/format";
import type { GroupSummary } from "@/server/core/simulation/types";
import { type Change, changeOf, hardestHit, type Measure, MEASURES, type Pair } from "./measures";
import type { PreviewResult } from "./use-preview";

export function Section({
  title,
  description,
  children,
}: {
  title: string;
  description?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="min-w-0 border-t">
      <div className="px-4 py-3">
        <h3 className="font-semibold">{title}</h3>
        {description && <p className="text-xs text-muted">{description}</p>}
      </div>
      {children}
    </div>
  );
}

function figure(measure: Measure, group: GroupSummary): string {
  const value = measure.of(group);
  return value === null ? NONE : measure.format(value);
}

function Verdict({ change }: { change: Change | null }): ReactNode {
  if (!change) return <span className="text-xs text-muted">same</span>;
  const Icon = change.better ? Check : TriangleAlert;
  return (
    <span
      className={clsx(
        "inline-flex items-center gap-1 text-xs font-medium whitespace-nowrap",
        change.better ? "text-success" : "text-danger",
      )}
    >
      <Icon aria-hidden className="size-3" />
      {change.text} {change.better ? "better" : "worse"}
    </span>
  );
}

function verdictOn(measure: Measure, pair: Pair): ReactNode {
  return (
    measure.of(pair.saved) !== null && measure.of(pair.draft) !== null && <Verdict change={changeOf(measure, pair)} />
  );
}

/** Both runs replayed the same arrivals, so their groups line up. */
function pairUp<Group extends GroupSummary>(saved: Group[], draft: Group[], nameOf: (group: Group) => string): Pair[] {
  return saved.flatMap((group, index) =>
    draft[index] && group.players > 0 ? { name: nameOf(group), saved: group, draft: draft[index] } : [],
  );
}

export function Comparison({ result: { saved, draft, savedVersion } }: { result: PreviewResult }): ReactNode {
  const everybody = { name: "Everybody", saved, draft };
  const measured = (measure: Measure): boolean => measure.of(saved) !== null || measure.of(draft) !== null;
  const main = [MEASURES.matched, MEASURES.wait, MEASURES.longWait, MEASURES.gap, MEASURES.ping].filter(measured);
  const bands = pairUp(saved.byRatingBand, draft.byRatingBand, ({ from, to }) => `${from}–${to}`);
  const regions = pairUp(saved.byRegion, draft.byRegion, ({ region }) => region);
  const groups = [
    ...bands.map((band) => ({ ...band, name: `Players rated ${band.name}` })),
    ...regions.map((region) => ({ ...region, name: `Players near ${region.name}` })),
  ];
  return (
    <>
      <div className="grid grid-cols-1 xl:grid-cols-[3fr_2fr]">
        <Section
          title="Overall"
          description={`${formatCount(saved.players, "player")}. Waits, gaps and pings are of those who were matched.`}
        >
          <Table<Measure>
            label="Overall"
            rows={Object.values(MEASURES).filter(measured)}
            rowKey={({ name }) => name}
            columns={[
              { header: "Measure", cell: ({ name }) => name },
              { header: `Saved (v${savedVersion})`, align: "right", cell: (measure) => figure(measure, saved) },
              {
                header: "Draft",
                align: "right",
                cell: (measure) => <b className="font-medium">{figure(measure, draft)}</b>,
              },
              { header: "Change", align: "right", cell: (measure) => verdictOn(measure, everybody) },
            ]}
          />
        </Section>
        <div className="xl:border-l">
          <Section title="Who pays" description="The rating band or region that loses most, by each measure.">
            <WhoPays measures={main} groups={groups} />
          </Section>
        </div>
      </div>
      <Groups title="By rating band" header="Rating" pairs={bands} measures={main} />
      <Groups title="By nearest region" header="Region" pairs={regions} measures={main} />
    </>
  );
}

function WhoPays({ measures, groups }: { measures: Measure[]; groups: Pair[] }): ReactNode {
  const losses = measures.flatMap((measure) => {
    const hit = hardestHit(measure, groups);
    return hit ? { measure, ...hit } : [];
  });
  if (losses.length === 0) return <p className="px-4 pb-4 text-muted">No rating band or region is worse off.</p>;
  return (
    <ul className="space-y-3 px-4 pb-4 text-[13px]">
      {losses.map(({ measure, pair, change }) => (
        <li key={measure.name}>
          <p className="flex justify-between gap-3 font-medium">
            {measure.name} <Verdict change={change} />
          </p>
          <p className="text-muted">
            {pair.name} ({formatNumber(pair.saved.players)}): from {figure(measure, pair.saved)} to{" "}
            {figure(measure, pair.draft)}
          </p>
        </li>
      ))}
    </ul>
  );
}

function Groups({
  title,
  header,
  pairs,
  measures,
}: {
  title: string;
  header: string;
  pairs: Pair[];
  measures: Measure[];
}): ReactNode {
  if (pairs.length === 0) return null;
  const columns = measures.map((measure): Column<Pair> => ({
    header: measure.name,
    align: "right",
    cell: (pair) => (
      <>
        <p>
          <span className="text-muted">{figure(measure, pair.saved)} → </span>
          {figure(measure, pair.draft)}
        </p>
        {verdictOn(measure, pair)}
      </>
    ),
  }));
  return (
    <Section title={title} description="Saved → draft">
      <Table
        label={title}
        rows={pairs}
        rowKey={({ name }) => name}
        columns={[
          { header, cell: ({ name }) => <span className="font-medium whitespace-nowrap">{name}</span> },
          { header: "Players", align: "right", cell: ({ saved }) => formatNumber(saved.players) },
          ...columns,
        ]}
      />
    </Section>
  );
}
