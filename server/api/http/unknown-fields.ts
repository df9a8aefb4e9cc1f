import { warningAbout } from "@/server/core/fields/warning";
import type { Services } from "../services";
import type { Exchange } from "./exchange";

const EXPOSED = "access-control-expose-headers";

/** Names the fields that a route ignores, to its caller and to the operator. */
export function warnOfUnknown({ response }: Exchange, { insights }: Services, route: string, unknown: string[]): void {
  if (unknown.length === 0) return;
  insights.unknownFields.record(route, unknown);
  response.setHeader("Matchwright-Warning", warningAbout(unknown));
  // Only an origin that is allowed has this header.
  if (response.hasHeader(EXPOSED)) response.setHeader(EXPOSED, `${response.getHeader(EXPOSED)}, matchwright-warning`);
}
