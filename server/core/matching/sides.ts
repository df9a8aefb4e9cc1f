import { hashText, Random } from "../random";
import type { Layout } from "./layout";
import type { Proposal } from "./types";

/**
 * Draws by lot which players take which side, among teams of one shape. The search puts the lower rating or the earlier
 * ticket first, and in many games the first side has an edge. The lot is seeded by a ticket's id, so it is repeatable.
 */
export function drawSides({ teams: shapes }: Layout, proposals: readonly Proposal[]): void {
  if (proposals.length === 0) return;
  const random = new Random(proposals[0]!.teams.reduce((seed, { tickets }) => hashText(tickets[0]!.id, seed), 1));
  const alike = shapes.map(({ size, minSize }, team) =>
    [...shapes.keys()].filter(
      (other) => other <= team && shapes[other]!.size === size && shapes[other]!.minSize === minSize,
    ),
  );
  for (const { teams } of proposals) {
    for (let team = 1; team < teams.length; team++) {
      const other = random.pick(alike[team]!);
      [teams[team], teams[other]] = [teams[other]!, teams[team]!];
      teams[team]!.name = shapes[team]!.name;
      teams[other]!.name = shapes[other]!.name;
    }
  }
}
