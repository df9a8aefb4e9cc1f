"use client";

import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { PlayerLink } from "@/components/admin/players/player-labels";
import { LIVE, type Outputs, useTRPC } from "@/components/admin/shell/trpc";
import { Stat, Stats } from "@/components/ui/card";
import { formatCount, formatNumber, formatPercent } from "@/components/ui/format";
import { Loaded } from "@/components/ui/states";

function Signs({ matches, left, lostReports, topOpponent, allTime }: Outputs["fairPlay"]["signs"]): ReactNode {
  const recent = formatCount(matches, "recent match", "recent matches");
  const hint = (count: number, ever: number): string =>
    `In ${recent}${ever > count ? `; ${formatNumber(ever)} in all` : ""}`;
  return (
    <section aria-label="Signs of unfair play">
      <Stats>
        <Stat label="Matches left early" value={formatNumber(left)} hint={hint(left, allTime.left)} />
        <Stat
          label="Reports that lost a dispute"
          value={formatNumber(lostReports)}
          hint={hint(lostReports, allTime.lostReports)}
        />
        <Stat
          label="Against one opponent"
          value={formatPercent(topOpponent?.share)}
          hint={
            topOpponent ? (
              <>
                <PlayerLink player={topOpponent} />, in {formatNumber(topOpponent.matches)} of {recent}
              </>
            ) : (
              "No opponent yet"
            )
          }
        />
      </Stats>
    </section>
  );
}

/** Shows nothing for a player who has not played. */
export function PlayerSigns({ playerId }: { playerId: string }): ReactNode {
  const query = useQuery(useTRPC().fairPlay.signs.queryOptions({ id: playerId }, LIVE));
  return <Loaded query={query}>{(signs) => signs.matches > 0 && <Signs {...signs} />}</Loaded>;
}
