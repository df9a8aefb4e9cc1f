import type { Judge } from "../judge";
import type { Line } from "../sections";

export const UNPAIRED = -1;

/** Who is paired with whom so far, and who could be. For queues whose every match is two players. */
export class Pairing {
  readonly partner: Int32Array;
  private readonly pair = [0, 0];
  private readonly onOneTeam: boolean;
  private readonly widestStage: number;

  constructor(
    readonly judge: Judge,
    readonly line: Line,
  ) {
    const { count, layout, stages } = judge.pool;
    const { reach } = judge.axis;
    this.partner = new Int32Array(count).fill(UNPAIRED);
    this.onOneTeam = layout.teams.length === 1;
    this.widestStage = stages.reduce((widest, stage) => (reach[stage]! > reach[widest]! ? stage : widest));
  }

  stageOf(a: number, b: number): number {
    const { stage } = this.judge.pool;
    return this.judge.jointStage(stage[a]!, stage[b]!);
  }

  allows(a: number, b: number): boolean {
    const { judge } = this;
    const stage = this.stageOf(a, b);
    if (!judge.pairs(a, b, stage) || !judge.admits(a, stage) || !judge.admits(b, stage)) return false;
    return !this.onOneTeam || judge.joins([a, b], stage);
  }

  cost(a: number, b: number): number {
    this.pair[0] = a;
    this.pair[1] = b;
    return this.judge.cost(this.pair, this.stageOf(a, b));
  }

  join(a: number, b: number): void {
    this.partner[a] = b;
    this.partner[b] = a;
  }

  /** The distance along the line beyond which a ticket has no partner. */
  reach(ticket: number): number {
    return this.line.reach(ticket, this.widestStage);
  }

  /** The places in `section` of the nearest `most` possible partners on one side, looking at `span` places at most. */
  neighbours(section: ArrayLike<number>, from: number, step: 1 | -1, most: number, span: number): number[] {
    const ticket = section[from]!;
    const reach = this.reach(ticket);
    const end = step > 0 ? Math.min(section.length, from + span + 1) : Math.max(-1, from - span - 1);
    const found: number[] = [];
    for (let at = from + step; at !== end && found.length < most; at += step) {
      if (this.line.distance(ticket, section[at]!) > reach) break;
      if (this.allows(ticket, section[at]!)) found.push(at);
    }
    return found;
  }
}
