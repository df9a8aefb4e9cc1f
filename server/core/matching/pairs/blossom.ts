import { BlossomForest, NONE } from "./blossom-forest";
import { EventHeap } from "./event-heap";

/** Edge `e` joins `ends[2e]` and `ends[2e + 1]`. Costs and penalties are even whole numbers, which keeps it exact. */
export interface Graph {
  ends: readonly number[];
  costs: readonly number[];
  /** For each vertex, the price of leaving it without a partner. */
  penalties: readonly number[];
}

/**
 * Each vertex's partner, or -1, in the matching with the lowest total of costs and penalties.
 *
 * This is Edmonds' primal-dual blossom algorithm, growing one tree at a time from a heap of events. A search then
 * touches only the neighbourhood of its root, where the textbook form of the libraries rescans the whole graph for
 * each pair and is too slow to run in every pass.
 */
export function cheapestMatching(graph: Graph): number[] {
  // With a fraction or NaN, a slack may never reach 0 and a search never end.
  if (!graph.costs.every(Number.isSafeInteger) || !graph.penalties.every(Number.isSafeInteger)) {
    throw new RangeError("The costs and penalties of a matching must be whole numbers.");
  }
  return new BlossomSearch(graph).solve();
}

const OUTER = 1;
const INNER = -1;
const OUTSIDE = 0;

class BlossomSearch {
  private readonly forest: BlossomForest;
  private readonly heads: readonly number[];
  /** The arcs that leave a vertex are a list from `firstArc` along `nextArc`. */
  private readonly firstArc: Int32Array;
  private readonly nextArc: Int32Array;
  /** Dual values change by `side` as time passes, so they are stored as they would have been at time 0. */
  private readonly price: Float64Array;
  private readonly side: Int8Array;
  private readonly nodePrice: Float64Array;
  private readonly nodeSide: Int8Array;
  /** For each node in the tree, the arc that leads into it from its parent. */
  private readonly entry: Int32Array;
  private readonly visit: Int32Array;
  private visits = 0;

  private readonly events = new EventHeap();
  private readonly treeNodes: number[] = [];
  private readonly treeVertices: number[] = [];
  private time = 0;
  /** The earliest way to end the search: `vertex` takes the free partner along `arc`, or goes without. */
  private readonly finish = { time: 0, vertex: NONE, arc: NONE };

  constructor(private readonly graph: Graph) {
    const count = graph.penalties.length;
    this.heads = graph.ends;
    this.forest = new BlossomForest(count, graph.ends);
    this.firstArc = new Int32Array(count).fill(NONE);
    this.nextArc = new Int32Array(graph.ends.length);
    this.price = Float64Array.from(graph.penalties);
    this.side = new Int8Array(count);
    this.nodePrice = new Float64Array(2 * count);
    this.nodeSide = new Int8Array(2 * count);
    this.entry = new Int32Array(2 * count);
    this.visit = new Int32Array(2 * count);
    for (let arc = graph.ends.length - 1; arc >= 0; arc--) {
      const tail = this.heads[arc ^ 1]!;
      this.nextArc[arc] = this.firstArc[tail]!;
      this.firstArc[tail] = arc;
      this.price[tail] = Math.min(this.price[tail]!, graph.costs[arc >> 1]! / 2);
    }
  }

  solve(): number[] {
    const { mate } = this.forest;
    this.graph.penalties.forEach((penalty, vertex) => {
      if (mate[vertex] === NONE && this.price[vertex]! < penalty) this.searchFrom(vertex);
    });
    return this.graph.penalties.map((_, vertex) => (mate[vertex] === NONE ? NONE : this.heads[mate[vertex]!]!));
  }

  private searchFrom(root: number): void {
    const { events, finish } = this;
    this.time = 0;
    finish.time = Infinity;
    events.clear();
    this.attach(root, OUTER, NONE);
    // A tree grows, shrinks a cycle or expands one under 4 times a vertex, and each time notes an arc at most once.
    let eventsLeft = 4 * (this.price.length + 1) * (this.heads.length + 1);
    while (events.nextTime() < finish.time) {
      if (--eventsLeft < 0) throw new Error("The search for a matching took more steps than it can need.");
      this.time = events.nextTime();
      const event = events.pop();
      if (event >= 0) this.followArc(event);
      else this.expandIfSpent(~event);
    }
    this.time = finish.time;
    this.flipPath(finish.vertex, finish.arc);
    while (this.treeNodes.length > 0) this.setNodeSide(this.treeNodes.pop()!, OUTSIDE);
    while (this.treeVertices.length > 0) this.setSide(this.treeVertices.pop()!, OUTSIDE);
  }

  private priceOf(vertex: number): number {
    return this.price[vertex]! + this.side[vertex]! * this.time;
  }

  private slack(arc: number): number {
    return this.graph.costs[arc >> 1]! - this.priceOf(this.heads[arc]!) - this.priceOf(this.heads[arc ^ 1]!);
  }

  private setSide(vertex: number, side: number): void {
    if (this.side[vertex] === OUTSIDE && side !== OUTSIDE) this.treeVertices.push(vertex);
    this.price[vertex]! += (this.side[vertex]! - side) * this.time;
    this.side[vertex] = side;
  }

  private setNodeSide(node: number, side: number): void {
    if (side !== OUTSIDE) this.treeNodes.push(node);
    this.nodePrice[node]! += (this.nodeSide[node]! - side) * this.time;
    this.nodeSide[node] = side;
  }

  private moveVertices(node: number, side: number): void {
    const { forest } = this;
    for (let vertex = forest.firstVertex[node]!; vertex !== NONE; vertex = forest.after(node, vertex)) {
      this.setSide(vertex, side);
    }
  }

  private attach(node: number, side: number, entry: number): void {
    this.entry[node] = entry;
    this.setNodeSide(node, side);
    this.moveVertices(node, side);
    if (side === OUTER) this.scanOuter(node);
    else if (node >= this.forest.vertexCount) this.events.push(this.nodePrice[node]!, ~node);
  }

  private scanOuter(node: number): void {
    const { forest } = this;
    for (let vertex = forest.firstVertex[node]!; vertex !== NONE; vertex = forest.after(node, vertex)) {
      this.offerFinish(this.graph.penalties[vertex]! - this.price[vertex]!, vertex, NONE);
      for (let arc = this.firstArc[vertex]!; arc !== NONE; arc = this.nextArc[arc]!) this.watchArc(arc);
    }
  }

  /** Notes when an arc from an outer vertex will have no slack left. */
  private watchArc(arc: number): void {
    const { top, base, mate } = this.forest;
    const head = this.heads[arc]!;
    const tail = this.heads[arc ^ 1]!;
    const side = this.side[head]!;
    if (side === INNER || top[head] === top[tail]) return;
    const time = this.time + (side === OUTER ? this.slack(arc) / 2 : this.slack(arc));
    if (time > this.finish.time) return;
    if (side === OUTSIDE && mate[base[top[head]!]!] === NONE) this.offerFinish(time, tail, arc);
    else this.events.push(time, arc);
  }

  private offerFinish(time: number, vertex: number, arc: number): void {
    if (time >= this.finish.time) return;
    this.finish.time = time;
    this.finish.vertex = vertex;
    this.finish.arc = arc;
  }

  private followArc(arc: number): void {
    const { top, base, mate } = this.forest;
    const head = this.heads[arc]!;
    const node = top[head]!;
    // The tree may have changed since the event was noted.
    if (this.side[head] === INNER || node === top[this.heads[arc ^ 1]!] || this.slack(arc) > 0) return;
    if (this.side[head] === OUTER) return this.shrinkCycle(arc);
    const matched = mate[base[node]!]!;
    this.attach(node, INNER, arc);
    this.attach(top[this.heads[matched]!]!, OUTER, matched);
  }

  private treeParent(node: number): number {
    const arc = this.entry[node]!;
    return arc === NONE ? NONE : this.forest.top[this.heads[arc ^ 1]!]!;
  }

  private commonAncestor(a: number, b: number): number {
    const mark = ++this.visits;
    for (let node = a, other = b; node !== NONE || other !== NONE;) {
      if (node !== NONE) {
        if (this.visit[node] === mark) return node;
        this.visit[node] = mark;
        node = this.treeParent(node);
      }
      const next = other;
      other = node;
      node = next;
    }
    throw new Error("Two nodes of a matching's tree have no common ancestor.");
  }

  private shrinkCycle(arc: number): void {
    const { top } = this.forest;
    const from = top[this.heads[arc ^ 1]!]!;
    const to = top[this.heads[arc]!]!;
    const stem = this.commonAncestor(from, to);
    const children: number[] = [];
    const arcs = [arc];
    for (let node = from; node !== stem; node = this.treeParent(node)) {
      children.push(node);
      arcs.push(this.entry[node]!);
    }
    children.push(stem);
    children.reverse();
    arcs.reverse();
    for (let node = to; node !== stem; node = this.treeParent(node)) {
      children.push(node);
      arcs.push(this.entry[node]! ^ 1);
    }

    const wereInner = children.filter((child) => this.nodeSide[child] === INNER);
    for (const child of children) this.setNodeSide(child, OUTSIDE);
    const blossom = this.forest.shrink(children, arcs);
    this.entry[blossom] = this.entry[stem]!;
    this.setNodeSide(blossom, OUTER);
    for (const child of wereInner) this.moveVertices(child, OUTER);
    for (const child of wereInner) this.scanOuter(child);
  }

  private expandIfSpent(blossom: number): void {
    if (this.nodeSide[blossom] !== INNER || this.nodePrice[blossom]! > this.time) return;
    const { forest, heads } = this;
    const entry = this.entry[blossom]!;
    this.setNodeSide(blossom, OUTSIDE);
    const { children, path } = forest.expand(blossom, heads[entry]!);
    [entry, ...path].forEach((arc, at) => this.attach(forest.top[heads[arc]!]!, at % 2 === 0 ? INNER : OUTER, arc));

    for (const child of children.filter((node) => this.nodeSide[node] === OUTSIDE)) {
      this.moveVertices(child, OUTSIDE);
      for (let vertex = forest.firstVertex[child]!; vertex !== NONE; vertex = forest.after(child, vertex)) {
        for (let arc = this.firstArc[vertex]!; arc !== NONE; arc = this.nextArc[arc]!) {
          if (this.side[heads[arc]!] === OUTER) this.watchArc(arc ^ 1);
        }
      }
    }
  }

  /** Gives an outer vertex the partner along `arc`, or none, and swaps every pair between it and the root. */
  private flipPath(vertex: number, arc: number): void {
    const { forest, heads } = this;
    const pair = (along: number): void => {
      forest.rebase(forest.top[heads[along]!]!, heads[along]!);
      forest.mate[heads[along]!] = along ^ 1;
    };
    if (arc !== NONE) pair(arc);
    for (let pairs = 0; pairs < this.price.length; pairs++) {
      const outer = forest.top[vertex]!;
      forest.rebase(outer, vertex);
      forest.mate[vertex] = arc;
      if (this.entry[outer] === NONE) return;
      arc = this.entry[this.treeParent(outer)]!;
      pair(arc);
      vertex = heads[arc ^ 1]!;
    }
    throw new Error("The path of a matching does not lead to its root.");
  }
}
