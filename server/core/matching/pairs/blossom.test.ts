import referenceMatching from "edmonds-blossom-fixed";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cheapestMatching } from "./blossom";

const graphs = fc.integer({ min: 2, max: 40 }).chain((count) =>
  fc.record({
    edges: fc.uniqueArray(fc.tuple(fc.nat(count - 1), fc.nat(count - 1), fc.nat(30)), {
      selector: ([a, b]) => [a, b].sort().join(),
      maxLength: 4 * count,
      size: "max",
    }),
    penalties: fc.array(fc.constantFrom(10, 24, 1000, 2000), { minLength: count, maxLength: count }),
  }),
);

it("finds a matching as cheap as that of the reference implementation", { timeout: 600_000 }, () => {
  const property = fc.property(graphs, ({ edges: drawn, penalties }) => {
    const edges = drawn.filter(([a, b]) => a !== b).map(([a, b, cost]) => [a, b, 2 * cost] as const);
    const saving = ([a, b, cost]: (typeof edges)[number]) => penalties[a]! + penalties[b]! - cost;
    const totalSaving = (mates: number[]) =>
      edges.filter(([a, b]) => mates[a] === b).reduce((sum, edge) => sum + saving(edge), 0);

    const ours = cheapestMatching({
      ends: edges.flatMap(([a, b]) => [a, b]),
      costs: edges.map((edge) => edge[2]),
      penalties,
    });
    const reference = referenceMatching(edges.map((edge) => [edge[0], edge[1], saving(edge)]));
    expect(ours.every((mate, vertex) => mate < 0 || ours[mate] === vertex)).toBe(true);
    expect(totalSaving(ours)).toBe(totalSaving(reference));
  });
  fc.assert(property, { seed: 1, numRuns: 500 * Number(process.env.MATCHER_RUNS ?? 1) });
});

it.each([NaN, Infinity, 0.1])("refuses a cost of %d, with which a search might not end", (cost) => {
  expect(() => cheapestMatching({ ends: [0, 1], costs: [cost], penalties: [10, 10] })).toThrow("whole numbers");
});
