/** Walks a scheduled graph as one rank would run it, with sizes but no data, and counts bytes sent and bytes held. */
import { byteLength } from "../../backends/host.js";
import { cast } from "../../ir/expr.js";
import {
  type Block,
  type Collective,
  type Definition,
  type Graph,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isValue,
} from "../../ir/graph.js";
import { heldBy, lentTo } from "../../ir/passes/plan-memory.js";
import { type Figure, Scalars, atMost, exactly, largest, sumOf } from "./figures.js";
import { type Traffic } from "./traffic.js";

/** Past this many turns a loop is reported by the turn, like one whose length depends on data. */
const MAX_TURNS = 1000;

export interface LoopRun {
  readonly bytesPerTurn: Figure;
  /** Unknown if it depends on data, and then the loop has no part in the bytes of the block around it. */
  readonly turns?: number;
}

interface Allocation {
  readonly bytes: Figure;
  holders: number;
}

export class DryRun {
  /** For each collective that was reached, the most that it sends in one call or one turn of its loop. */
  readonly collectives = new Map<Collective, Figure>();
  /** Those that bring this rank all of a split tensor. */
  readonly gathers = new Set<Collective>();
  readonly loops = new Map<Loop, LoopRun>();
  readonly reached = new Set<Node>();
  readonly bytesPerCall: Figure;
  peakBytes = exactly(0);
  readonly #allocations = new Map<Value, Allocation>();
  readonly #live = new Set<Allocation>();
  /** What each collective has sent so far in the ring that is being walked. */
  #inRing: Map<Collective, Figure> | undefined;

  constructor(
    graph: Graph,
    private readonly scalars: Scalars,
    private readonly traffic: Traffic,
  ) {
    for (const parameter of graph.parameters.filter(isValue)) this.#allocate(parameter);
    for (const lent of lentTo(graph)) this.#hold(lent, 1);
    this.bytesPerCall = this.#nodes(graph.body);
  }

  #allocate(value: Value): void {
    const allocation = { bytes: this.scalars.figureOf(byteLength(value)), holders: 1 };
    this.#allocations.set(value, allocation);
    this.#live.add(allocation);
    this.peakBytes = largest([this.peakBytes, sumOf([...this.#live].map(({ bytes }) => bytes))]);
  }

  #hold(value: Value, change: number): Allocation {
    const allocation = this.#allocations.get(value) as Allocation;
    if ((allocation.holders += change) > 0) this.#live.add(allocation);
    else this.#live.delete(allocation);
    return allocation;
  }

  /** Binds definitions to operands all at once. A tensor that is `held` passes its hold on. */
  #handOver(targets: readonly Definition[], operands: readonly Operand[], held = new Set<Value>()): void {
    const values = operands.map((operand) =>
      isValue(operand) ? this.#hold(operand, held.delete(operand) ? 0 : 1) : this.scalars.figureOf(operand),
    );
    targets.forEach((target, at) =>
      isValue(target)
        ? this.#allocations.set(target, values[at] as Allocation)
        : this.scalars.set(target, values[at] as Figure),
    );
  }

  /** The bytes that these nodes send. */
  #nodes({ nodes }: Block): Figure {
    return sumOf(nodes.map((node) => (this.reached.add(node), this.#node(node) ?? exactly(0))));
  }

  #node(node: Node): Figure | undefined {
    switch (node.kind) {
      case "launch":
        this.#handOver(node.outputs.slice(0, node.bases.length), node.bases);
        return void node.outputs.slice(node.bases.length).forEach((output) => this.#allocate(output));
      case "release":
        return void node.inputs.forEach((input) => this.#hold(input, -1));
      case "reshape":
        return void this.#handOver(node.outputs, [node.input]);
      case "readBack": {
        const { limit } = node.input;
        const bound = limit && this.scalars.figureOf(cast(limit, "index")).value;
        return void this.scalars.set(node.outputs[0], atMost(bound === undefined ? undefined : bound - 1));
      }
      case "collective":
        return this.#collective(node);
      case "if":
        return this.#branch(node);
      case "loop":
        return this.#loop(node);
      default:
        return undefined;
    }
  }

  #collective(node: Collective): Figure {
    const { bytes, sizes, gathers, keepsInput } = this.traffic.of(node, this.scalars);
    node.outputs.filter((output) => !isValue(output)).forEach((size, at) => this.scalars.set(size, sizes[at]));
    const outputs = node.outputs.filter(isValue);
    if (keepsInput) this.#handOver(outputs, node.inputs);
    else outputs.forEach((output) => this.#allocate(output));
    if (gathers) this.gathers.add(node);
    const total = sumOf([this.#inRing?.get(node) ?? exactly(0), bytes]);
    this.#inRing?.set(node, total);
    this.collectives.set(node, largest([this.collectives.get(node) ?? total, total]));
    return bytes;
  }

  #branch({ condition, branches, outputs, consumed = [] }: If): Figure {
    const take = (branch: Block): Figure => {
      const bytes = this.#nodes(branch);
      this.#handOver(outputs, branch.results, heldBy(branch, consumed));
      return bytes;
    };
    const holds = this.scalars.truthOf(condition);
    if (holds !== undefined) return take(branches[holds ? 0 : 1]);
    const scalars = outputs.filter((output) => !isValue(output));
    const first = take(branches[0]);
    const earlier = scalars.map((output) => this.scalars.figureOf(output));
    for (const output of outputs.filter(isValue)) this.#hold(output, -1);
    for (const value of consumed) this.#hold(value, 1);
    const second = take(branches[1]);
    scalars.forEach((output, at) => this.scalars.set(output, eitherOf(earlier[at], this.scalars.figureOf(output))));
    return eitherOf(first, second);
  }

  #loop(loop: Loop): Figure {
    const { state, condition, body } = loop;
    if (loop.isRing) this.#inRing = new Map();
    this.#handOver(state, loop.initial, new Set(loop.consumed));
    const turns: Figure[] = [];
    let goesOn = this.scalars.truthOf(condition);
    for (; goesOn !== false; goesOn = this.scalars.truthOf(condition)) {
      if (turns.length >= (goesOn ? (loop.isRing ? Infinity : MAX_TURNS) : 1)) break;
      turns.push(this.#nodes(body));
      this.#handOver(state, body.results, heldBy(body, state));
    }
    this.#inRing = undefined;
    const isCounted = goesOn === false;
    this.#handOver(loop.outputs, state, new Set(state.filter(isValue)));
    if (!isCounted)
      for (const output of loop.outputs) if (!isValue(output)) this.scalars.set(output, atMost(undefined));
    if (loop.isRing) return isCounted ? sumOf(turns) : atMost(undefined);
    if (turns.length > 0)
      this.loops.set(loop, { bytesPerTurn: turns.reduce(eitherOf), turns: isCounted ? turns.length : undefined });
    return isCounted ? sumOf(turns) : exactly(0);
  }
}

/** What is known of a figure that may be either of these. */
const eitherOf = (a: Figure, b: Figure): Figure =>
  a.value === b.value ? largest([a, b]) : atMost(largest([a, b]).value);
