import type { PresenceEvent } from "@/client/channel-protocol";

export type Departure = "leave" | "timeout";

/** Above this occupancy, unless a channel sets its own, comings and goings are summed up. No match is larger. */
export const ANNOUNCE_MAX = 100;
export const INTERVAL_MS = 5000;
/** With more ids than this, an interval event says to refresh. */
const INTERVAL_IDS = 400;

export interface Attendance {
  nodeIds: readonly string[];
  /** Serialised JSON. */
  state: string;
}

export interface AttendanceChange {
  add?: string;
  remove?: readonly string[];
  departure?: Departure;
  state?: string;
}

export const ABSENT: Attendance = { nodeIds: [], state: "null" };

/** A player joins with their first node and goes with their last. `action` is null when others see no change. */
export function applyAttendance(
  before: Attendance,
  { add, remove = [], departure = "leave", state }: AttendanceChange,
): Attendance & { action: Exclude<PresenceEvent["action"], "interval"> | null } {
  const nodeIds = before.nodeIds.filter((nodeId) => nodeId !== add && !remove.includes(nodeId)).concat(add ?? []);
  if (nodeIds.length === 0) return { ...ABSENT, action: before.nodeIds.length > 0 ? departure : null };
  const after = { nodeIds, state: state ?? before.state };
  if (before.nodeIds.length === 0) return { ...after, action: "join" };
  return { ...after, action: after.state === before.state ? null : "state-change" };
}

/** Sums up a crowded channel's comings and goings. A player's last one counts. */
export class Interval {
  /** Null once there are too many to list. */
  private actions: Map<string, PresenceEvent["action"]> | null = new Map();
  private occupancy = 0;

  constructor(readonly startedAtMs: number) {}

  add({ playerId, action, occupancy }: Pick<PresenceEvent, "playerId" | "action" | "occupancy">): void {
    this.occupancy = occupancy;
    if (playerId === null || (this.actions?.set(playerId, action).size ?? 0) > INTERVAL_IDS) this.actions = null;
  }

  summary(): Omit<PresenceEvent, "channel" | "subscription"> {
    const { actions, occupancy } = this;
    const event = { action: "interval" as const, playerId: null, name: null, occupancy, state: null };
    if (!actions) return { ...event, refresh: true };
    const who = (wanted: string): string[] => [...actions].filter(([, action]) => action === wanted).map(([id]) => id);
    return { ...event, joined: who("join"), left: who("leave"), timedOut: who("timeout") };
  }
}
