export const NONE = -1;

/**
 * A matching, and the odd cycles ("blossoms") that have been shrunk to single nodes. Nodes below `vertexCount` are
 * vertices. An arc is an edge with a direction: it leads to `heads[arc]`, and `arc ^ 1` is its reverse.
 */
export class BlossomForest {
  /** For each vertex, the arc to its partner. */
  readonly mate: Int32Array;
  /** For each vertex, the outermost node that holds it. */
  readonly top: Int32Array;
  /** For each node, its one vertex that is not matched inside it. */
  readonly base: Int32Array;
  /** A node's vertices are a list from `firstVertex` along `nextVertex` to `lastVertex`. */
  readonly firstVertex: Int32Array;
  readonly lastVertex: Int32Array;
  readonly nextVertex: Int32Array;

  private readonly parent: Int32Array;
  /** A blossom's children around the cycle, base first. `arcs[i]` leads from child i to the next; odd ones are matched. */
  private readonly cycles: { children: number[]; arcs: number[] }[] = [];
  private readonly spareNodes: number[] = [];

  constructor(
    readonly vertexCount: number,
    private readonly heads: readonly number[],
  ) {
    const nodes = 2 * vertexCount;
    const cells = new Int32Array(7 * nodes).fill(NONE);
    const column = (at: number): Int32Array => cells.subarray(at * nodes, (at + 1) * nodes);
    this.mate = column(0);
    this.top = column(1);
    this.base = column(2);
    this.firstVertex = column(3);
    this.lastVertex = column(4);
    this.nextVertex = column(5);
    this.parent = column(6);
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      this.top[vertex] = this.base[vertex] = this.firstVertex[vertex] = this.lastVertex[vertex] = vertex;
    }
  }

  /** The vertex after this one in a node's list. */
  after(node: number, vertex: number): number {
    return vertex === this.lastVertex[node] ? NONE : this.nextVertex[vertex]!;
  }

  shrink(children: number[], arcs: number[]): number {
    const blossom = this.spareNodes.pop() ?? this.vertexCount + this.cycles.length;
    this.cycles[blossom - this.vertexCount] = { children, arcs };
    this.parent[blossom] = NONE;
    this.base[blossom] = this.base[children[0]!]!;
    this.firstVertex[blossom] = this.firstVertex[children[0]!]!;
    this.lastVertex[blossom] = this.lastVertex[children.at(-1)!]!;
    children.forEach((child, at) => {
      this.parent[child] = blossom;
      if (at > 0) this.nextVertex[this.lastVertex[children[at - 1]!]!] = this.firstVertex[child]!;
    });
    this.makeOutermost(blossom);
    return blossom;
  }

  /** Undoes a shrink. `path` is the arcs of the even way round from the child that holds `entry` to the base. */
  expand(blossom: number, entry: number): { children: number[]; path: number[] } {
    const { children, arcs } = this.cycles[blossom - this.vertexCount]!;
    for (const child of children) {
      this.parent[child] = NONE;
      this.makeOutermost(child);
    }
    this.spareNodes.push(blossom);
    const at = children.indexOf(this.top[entry]!);
    const backwards = (): number[] =>
      arcs
        .slice(0, at)
        .reverse()
        .map((arc) => arc ^ 1);
    return { children, path: at % 2 === 1 ? arcs.slice(at) : backwards() };
  }

  /** Rematches the inside of a node so that `vertex` is its base. */
  rebase(node: number, vertex: number): void {
    if (this.base[node] === vertex) return;
    const cycle = this.cycles[node - this.vertexCount]!;
    const { children, arcs } = cycle;
    let holder = vertex;
    while (this.parent[holder] !== node) holder = this.parent[holder]!;
    this.rebase(holder, vertex);

    const start = children.indexOf(holder);
    const [first, end] = start % 2 === 1 ? [start + 1, children.length] : [0, start];
    for (let at = first; at < end; at += 2) {
      const arc = arcs[at]!;
      this.rebase(children[at]!, this.heads[arc ^ 1]!);
      this.rebase(children[(at + 1) % children.length]!, this.heads[arc]!);
      this.mate[this.heads[arc ^ 1]!] = arc;
      this.mate[this.heads[arc]!] = arc ^ 1;
    }
    children.push(...children.splice(0, start));
    arcs.push(...arcs.splice(0, start));
    this.base[node] = vertex;
  }

  private makeOutermost(node: number): void {
    for (let vertex = this.firstVertex[node]!; vertex !== NONE; vertex = this.after(node, vertex))
      this.top[vertex] = node;
  }
}
