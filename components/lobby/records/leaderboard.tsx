import clsx from "clsx";
import { Trophy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Switch } from "@/components/ui/checkbox";
import { formatNumber } from "@/components/ui/format";
import { Select } from "@/components/ui/input";
import { EmptyState, Loaded } from "@/components/ui/states";
import type { Page } from "@/server/core/page";
import type { Standing } from "@/server/features/history/leaderboard";
import { useLobby } from "../context";
import { lastChoices } from "../play/choices";
import { HEADLINE, LARGE_CONTROL, Panel } from "../scenery";
import { PlayerName } from "../social/player-line";
import { ShowMore, usePages } from "./pages";

const MEDALS = ["bg-[#f2c14e]", "bg-[#c5ced3]", "bg-[#dfa273]"];

export function Leaderboard(): ReactNode {
  const { queues, demo, state } = useLobby();
  const [chosen, setChosen] = useState(() => state.lastResult?.queue ?? lastChoices.get()?.queue);
  const [withBots, setWithBots] = useState(demo);
  const rated = queues.filter((queue) => queue.rated);
  const queue = rated.find(({ id }) => id === chosen) ?? rated[0];
  return (
    <Panel className="lobby-enter mx-auto w-full max-w-3xl overflow-hidden">
      <div className="flex flex-wrap items-center gap-x-5 gap-y-3 p-4 sm:p-6">
        <h1 className={`${HEADLINE} mr-auto text-xl sm:text-2xl`}>Leaderboard</h1>
        {queue && (
          <>
            <Switch label="Show bots" checked={withBots} onChange={setWithBots} />
            <Select
              aria-label="Queue"
              options={rated.map(({ id, name }) => ({ value: id, label: name }))}
              value={queue.id}
              onChange={(event) => setChosen(event.target.value)}
              className={`${LARGE_CONTROL} w-full sm:w-52`}
            />
          </>
        )}
      </div>
      {queue ? (
        <Standings queue={queue.id} withBots={withBots} />
      ) : (
        <EmptyState icon={Trophy} title="No queue has ratings" />
      )}
    </Panel>
  );
}

function Standings({ queue, withBots }: { queue: string; withBots: boolean }): ReactNode {
  const path = `/queues/${encodeURIComponent(queue)}/leaderboard`;
  const pages = usePages<Page<Standing> & { own: Standing | null }>(path, { bots: String(withBots) });
  const own = pages.data?.pages[0]?.own;
  const listed = pages.data?.pages.flatMap(({ items }) => items) ?? [];
  // The player's own place comes last if it is further down. Whoever moved between two pages is shown once.
  const rows = [...new Map([...listed, ...(own ? [own] : [])].map((row) => [row.playerId, row])).values()];
  return (
    <Loaded query={pages}>
      {() =>
        rows.length === 0 ? (
          <EmptyState icon={Trophy} title="Nobody is ranked yet">
            Finish a match in this queue to take first place.
          </EmptyState>
        ) : (
          <>
            <table aria-label="Leaderboard" className="w-full table-fixed">
              <thead className="text-xs text-muted *:*:pb-2 *:*:font-medium">
                <tr>
                  <th className="w-14 sm:w-20">Rank</th>
                  <th className="text-left">Player</th>
                  <th className="w-20 text-right max-sm:hidden">Matches</th>
                  <th className="w-20 pr-4 text-right sm:w-28 sm:pr-6">Rating</th>
                </tr>
              </thead>
              <tbody>
                {rows.map((row) => (
                  <Row key={row.playerId} row={row} isOwn={row.playerId === own?.playerId} />
                ))}
              </tbody>
            </table>
            <ShowMore pages={pages} />
          </>
        )
      }
    </Loaded>
  );
}

function Row({ row, isOwn }: { row: Standing; isOwn: boolean }): ReactNode {
  const medal = MEDALS[row.rank - 1];
  return (
    <tr className={clsx("h-13 border-t", isOwn && "bg-accent-soft/50")}>
      <td>
        <span
          className={clsx(
            "mx-auto grid h-7 w-fit min-w-7 place-items-center rounded-full font-bold",
            medal ? `${medal} text-black` : "text-muted",
          )}
        >
          {row.rank}
        </span>
      </td>
      <td>
        <PlayerName player={{ ...row, id: row.playerId }} detail={row.provisional && "Provisional"} />
      </td>
      <td className="text-right text-muted max-sm:hidden">{formatNumber(row.games)}</td>
      <td className="pr-4 text-right text-base font-bold sm:pr-6">{Math.round(row.rating)}</td>
    </tr>
  );
}
