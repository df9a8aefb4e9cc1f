import { availableParallelism, cpus } from "node:os";
import { Command, Option } from "commander";
import { measureCrowd } from "./load/crowd";
import { measureQuietQueue } from "./load/quiet-queue";
import { withProduct } from "./load/servers";
import { measureThroughput, type ThroughputOptions } from "./load/throughput";

const options = new Command("bench:load")
  .description("Measures the server beside a bare Socket.IO server, on loopback, with the clients in this process.")
  .addOption(new Option("--only <part>", "run one part").choices(["journeys", "crowd", "quiet"]))
  .option("--clients <count>", "players on journeys", Number, 2000)
  .option("--seconds <count>", "the length of each measurement", Number, 30)
  .option("--soak-minutes <count>", "the length of the soak; 0 skips it", Number, 10)
  .option("--crowd <count>", "players who connect, queue and reconnect", Number, 10_000)
  .option("--profile <folder>", "write the server's CPU profiles there")
  .parse()
  .opts<ThroughputOptions & { only?: string; crowd: number; profile?: string }>();

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
const runs = (part: string): boolean => (options.only ?? part) === part;
if (runs("quiet")) await withProduct(options.profile, measureQuietQueue);
if (runs("crowd")) await withProduct(options.profile, (start) => measureCrowd(start, options.crowd));
if (runs("journeys")) await withProduct(options.profile, (start) => measureThroughput(start, options));
