import { passesFilter } from "@/server/core/channels/meta-filter";
import type { Timetoken } from "@/server/core/channels/timetoken";
import { type MessageRow, presentMessage } from "./entries";
import type { History } from "./history";
import { withholds } from "./own-channels";
import type { Registry } from "./registry";
import { type Outlet, packet, type Stream, type Subscription } from "./subscriber";
import type { SubscriptionRights } from "./subscription-rights";

interface Deps {
  history: History;
  registry: Registry;
  rights: SubscriptionRights;
}

/** Sends a stream what it missed, as fast as its client reads, then what was held back meanwhile, then sets it live. */
export class Replay {
  private readonly toldOfGap = new Set<Subscription>();

  constructor(
    private readonly deps: Deps,
    private readonly stream: Stream,
    private readonly outlet: Outlet,
  ) {}

  async run(): Promise<void> {
    const { stream, outlet } = this;
    const { backlog } = stream;
    if (!backlog) return;
    let position = stream.after;
    // Even with nothing to read, a cursor may have a gap.
    let mayHaveGap = stream.cursor !== null;
    while ((mayHaveGap || position < backlog.through) && this.open().length > 0) {
      position = await this.sendPage(position, backlog.through);
      mayHaveGap = false;
      await outlet.drained();
    }
    for (const held of backlog.held) if (!held.subscription.ended) outlet.send(held.packet);
    stream.backlog = null;
  }

  private open(): Subscription[] {
    return this.stream.subscriptions.filter(({ ended }) => !ended);
  }

  /** Resolves to how far it got. */
  private async sendPage(after: Timetoken, through: Timetoken): Promise<Timetoken> {
    const { history, registry, rights } = this.deps;
    const names = [...new Set(this.open().flatMap((subscription) => registry.namesIn(subscription)))];
    const rows = await history.between(names, after, through);
    // Gaps are read after the messages, so that a message that expires in between is reported rather than skipped.
    const gaps = await history.withGaps(names, after);
    await rights.finishRechecks();
    const open = this.open();
    for (const subscription of open) {
      if (registry.namesIn(subscription).some((name) => gaps.has(name))) this.tellOfGap(subscription, after);
    }
    for (const row of rows) this.send(row, open);
    return rows.at(-1)?.timetoken ?? through;
  }

  private tellOfGap(subscription: Subscription, cursor: Timetoken): void {
    if (this.toldOfGap.has(subscription)) return;
    this.toldOfGap.add(subscription);
    this.outlet.send(packet("history:gap", { subscription: subscription.name, cursor }));
  }

  private send(row: MessageRow, subscriptions: readonly Subscription[]): void {
    const message = presentMessage(row, { toPlayer: true });
    const matching = subscriptions.filter(
      (one) =>
        this.deps.registry.covers(one, row.channel) &&
        passesFilter(one.filter, message.meta) &&
        !withholds(one.blocked, row.channel, row.publisher),
    );
    const closest = matching.find(({ name }) => name === row.channel) ?? matching[0];
    if (closest) this.outlet.send(packet("message", { ...message, subscription: closest.name }));
  }
}
