import { Command } from "commander";
import { withProduct } from "./load/servers";
import { measureAccuracy } from "./preview/accuracy";
import { measureEventLoop } from "./preview/event-loop";

const options = new Command("bench:preview")
  .description("Compares a preview of unchanged rules with what really happened, and times the event loop during one.")
  .option("--queues <count>", "how many queues each game has", Number, 4)
  .option("--seconds <count>", "how long players arrive before the previews", Number, 180)
  .option("--bots <count>", "how many bots play while the event loop is timed", Number, 200)
  .parse()
  .opts<{ queues: number; seconds: number; bots: number }>();

await withProduct(undefined, async (start) => {
  const { url } = await start();
  await measureAccuracy(url, options);
  await measureEventLoop(url, options.bots);
});
