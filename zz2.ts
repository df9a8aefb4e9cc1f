import { simulate } from "@/server/core/simulation/simulate";
import { toArrivals } from "@/server/features/player-files/arrivals";
import { readQueueFile } from "@/server/features/player-files/queue-file";
import { readPlayerFile } from "@/server/features/player-files/read-file";
const c = (await readQueueFile("/work/shared/queues/squads.json")).config;
const A = [];
for (const k of [1, 2, 3]) {
  const a = toArrivals(c, await readPlayerFile(`/tmp/p/sq${k}.csv`, {})).arrivals;
  A.push([a, simulate(c, a).summary]);
}
for (const X of JSON.parse(process.argv[2])) {
  globalThis.X = X;
  console.log(
    JSON.stringify(X),
    A.map(([a, p]) => {
      const s = simulate({ ...c, patience: { pointsPerSecond: X.L ?? 10 } }, a).summary;
      return `${(s.ratingGap.mean / p.ratingGap.mean).toFixed(2)}/${(s.waitSeconds.mean / p.waitSeconds.mean).toFixed(2)}/${s.matched - p.matched}`;
    }).join("  "),
  );
}
