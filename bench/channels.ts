import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { packageRoot } from "@/server/platform/package-root";
import { startMatchwright } from "@/tests/support/command";
import { Audience, CHANNEL } from "./channels/audience";
import { api, createPlayers } from "./load/backend";
import { report, whole } from "./load/report";
import { withProduct } from "./load/servers";

const TARGET = 0.7;
const WARM_UP_SECONDS = 2;
/** One publisher shows the cost of waiting for each commit; many show what batching gives. */
const PUBLISHERS = [1, 20];

const options = new Command("bench:channels")
  .description(
    "Measures delivery of stored messages beside a bare Socket.IO room, with the subscribers in this process.",
  )
  .option("--subscribers <count>", "subscribers on each server", Number, 1000)
  .option("--seconds <count>", "the length of each measurement", Number, 3)
  .option("--rounds <count>", "measurements of each server, taken in turn", Number, 5)
  .option("--profile <folder>", "write the server's CPU profile there")
  .parse()
  .opts<{ subscribers: number; seconds: number; rounds: number; profile?: string }>();

const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;

async function compare(product: Audience, bare: Audience, publishers: number): Promise<void> {
  for (const audience of [bare, product]) await audience.rate(publishers, WARM_UP_SECONDS);
  const rounds: { ours: number; theirs: number }[] = [];
  while (rounds.length < options.rounds) {
    rounds.push({
      theirs: await bare.rate(publishers, options.seconds),
      ours: await product.rate(publishers, options.seconds),
    });
  }
  const ratios = rounds.map(({ ours, theirs }) => ours / theirs);
  const [ours, theirs] = [median(rounds.map((round) => round.ours)), median(rounds.map((round) => round.theirs))];
  const range = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  report(
    `${publishers} publishing to ${whole(options.subscribers)} subscribers`,
    `${whole(ours)} deliveries/s against ${whole(theirs)}, a ratio of ${median(ratios).toFixed(2)} (${range})`,
    { target: `at least ${TARGET}`, met: median(ratios) >= TARGET },
  );
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
await withProduct(options.profile, async (start) => {
  const { url } = await start();
  const players = await createPlayers(url, options.subscribers, () => ({}));
  await api(url, "POST /grants", { channels: [CHANNEL], everyone: true, permissions: ["read", "write"] });
  const room = await startMatchwright({
    program: [process.execPath, join(packageRoot, "bench", "channels", "bare-room.mjs")],
  });
  const audiences: Audience[] = [];
  try {
    audiences.push(
      await Audience.gather(
        url,
        players.map(({ token }) => token),
      ),
    );
    audiences.push(
      await Audience.gather(
        room.url,
        players.map(() => ""),
      ),
    );
    for (const publishers of PUBLISHERS) await compare(...(audiences as [Audience, Audience]), publishers);
  } finally {
    for (const audience of audiences) audience.leave();
    await room.stop();
  }
});
