declare module "edmonds-blossom-fixed" {
  /** Each vertex's partner, or -1, in a matching of the greatest weight. */
  export default function maximumWeightMatching(edges: [number, number, number][], mostPairs?: boolean): number[];
}
