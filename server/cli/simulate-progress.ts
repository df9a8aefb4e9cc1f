import type { Progress } from "@/server/core/simulation/types";
import { formatNumber } from "./output";

/** A log cannot redraw a line, so it gets one for each quarter. */
const PERCENT_STEP_IN_LOGS = 25;

export interface ProgressLine {
  show(progress: Progress): void;
  end(): void;
}

export function progressLine(label: string, stream: Pick<NodeJS.WriteStream, "isTTY" | "write">): ProgressLine {
  const step = stream.isTTY ? 1 : PERCENT_STEP_IN_LOGS;
  let shown = 0;
  return {
    show({ done, total }) {
      const percent = Math.floor((100 * done) / total / step) * step;
      if (percent === shown) return;
      shown = percent;
      const line = `${label}: ${percent}% of ${formatNumber(total)} arrivals`;
      stream.write(stream.isTTY ? `\r${line}` : `${line}\n`);
    },
    end() {
      if (stream.isTTY) stream.write("\r\u001b[K");
    },
  };
}
