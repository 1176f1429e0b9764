/**
 * Brings back the residuals of one block of a nest: those of its tensors and numbers that its backward pass reads. Each
 * is restored by undoing an update, computed again where that is cheap, or else taken from a tape.
 */
import { covers } from "../../analysis/reuse.js";
import type { DType } from "../../dtype.js";
import { type Expr, type Variable, bitcast, cast, hostVariable, read } from "../../expr.js";
import {
  type Block,
  type Compute,
  type Definition,
  type Node,
  type Scatter,
  type Value,
  indicesOf,
  isValue,
  newValue,
  sizesOf,
} from "../../graph.js";
import { maximum, when } from "../../ops/index.js";
import { costOf, dependsOn, readsIn, substitution } from "../../traverse.js";
import { definitionsIn, inputsOf, usesOf } from "../../uses.js";
import { mayUpdate } from "./shorten-reads.js";
import type { Entry } from "./tape.js";
import type { Writer } from "./writer.js";

/** Work on an element that takes less than writing it to a tape and reading it back: less than an `exp`. */
const MAX_REPEATED_COST = 16;

/** What the residuals of a block need to know of its nest. */
export interface Surroundings {
  /** What the block is given besides what it sees: a loop's state. */
  readonly state: readonly Definition[];
  /** The versions of updated tensors that undoing will bring back. */
  readonly versions: readonly Value[];
  /** Whether it must be computed again whatever that costs: it is the same in all turns, or one rank's own. */
  isNeverTaped(defined: Definition): boolean;
  /** Puts an entry on a new tape, and gives the elements that come off it. */
  tape(entry: Entry): (indices: Expr[]) => Expr;
  /** Defines a tensor without a tape of its own, if it can. */
  recover(value: Value, isNeeded: (value: Value) => boolean): boolean;
}

const isElementwise = (node: Node): node is Compute => node.kind === "compute" && node.folds.length === 0;

export class Residuals {
  /** The numbers that came off tapes. */
  readonly numbers = new Map<Variable, Expr>();
  /** Where the block defines each. The state has -1. */
  readonly #positions = new Map<Definition, number>();
  readonly #present = new Set<Definition>();
  readonly #awaited: Set<Definition>;
  readonly #needed: ReadonlySet<Definition>;
  /** Tensors that are larger than all that they are made from, as an outer product is. */
  readonly #expansions = new Set<Value>();
  #isFree = new Map<Value, boolean>();

  constructor(
    private readonly out: Writer,
    private readonly block: Block,
    backward: readonly Node[],
    private readonly around: Surroundings,
  ) {
    this.#awaited = new Set(around.versions);
    this.#needed = new Set(backward.flatMap((node) => [...usesOf(node)]));
    for (const carried of around.state) this.#positions.set(carried, -1);
    block.nodes.forEach((node, position) => {
      for (const output of node.outputs) this.#positions.set(output, position);
      if (isElementwise(node) && this.#expands(node)) this.#expansions.add(node.outputs[0]);
    });
  }

  #expands({ results, axes }: Compute): boolean {
    return readsIn(results).every(({ source, args }) => this.#expansions.has(source) || !covers(args, axes));
  }

  /** Writes the nodes, each after what it needs. */
  write(nodes: readonly Node[]): void {
    for (const node of nodes) {
      const outputs: readonly Definition[] = node.outputs;
      const sizes = definitionsIn(outputs.filter(isValue).flatMap(({ shape }) => shape));
      this.provide([...usesOf(node), ...[...sizes].filter((size) => !outputs.includes(size))]);
      this.out.nodes.push(node);
      for (const output of node.outputs) {
        this.#present.add(output);
        if (this.#awaited.delete(output)) this.#isFree = new Map();
      }
    }
  }

  provide(definitions: Iterable<Definition>): void {
    for (const defined of definitions) {
      const position = this.#positions.get(defined);
      if (position === undefined || this.#present.has(defined)) continue;
      if (position >= 0 && (this.around.isNeverTaped(defined) || (isValue(defined) && this.#isRepeated(defined))))
        this.write([this.block.nodes[position]]);
      else if (isValue(defined)) this.#tapeTensor(defined, position);
      else this.#tapeNumber(defined, position);
      this.#present.add(defined);
    }
  }

  /** Makes `old` of the scatter's output, with the elements that it overwrote. */
  undo(node: Scatter, old: Value): void {
    const { axes, subscripts, guard, outputs } = node;
    const along = old.split === null ? -1 : axes.findIndex(({ index }) => dependsOn(subscripts[old.split ?? 0], index));
    const value = newValue({ name: old.name, dtype: old.dtype, shape: sizesOf(axes), split: along < 0 ? null : along });
    const overwritten = when(guard, read(old, subscripts), 0);
    const element = (at: Expr[]): Expr => substitution(axes.map(({ index }, axis) => [index, at[axis]]))(overwritten);
    this.#pop({ nodes: this.block.nodes, position: this.block.nodes.indexOf(node), value, element });
    const step = this.out.inner();
    step.update("replace", outputs[0], { axes, subscripts, guard, term: read(value, indicesOf(axes)) }, old);
    this.write(step.nodes);
  }

  /** Whether it is better computed again than taped. */
  #isRepeated(value: Value): boolean {
    const node = this.block.nodes[this.#positions.get(value) as number] as Node | undefined;
    if (!node || this.#awaited.has(value)) return false;
    const inputs = inputsOf(node);
    if ((node.kind === "reshape" && !node.crossing) || this.#expansions.has(value))
      return !inputs.some((input) => this.#awaited.has(input));
    return (
      isElementwise(node) &&
      costOf(node.results) <= MAX_REPEATED_COST &&
      inputs.every((input) => this.#comesFree(input))
    );
  }

  /** Whether to have it now takes no tape that would not be there anyway. */
  #comesFree(value: Value): boolean {
    if (this.#awaited.has(value)) return false;
    const position = this.#positions.get(value);
    if (position === undefined || this.#present.has(value) || this.#needed.has(value)) return true;
    if (position < 0) return false;
    let isFree = this.#isFree.get(value);
    if (isFree === undefined) {
      const inputs = inputsOf(this.block.nodes[position]);
      isFree =
        this.around.isNeverTaped(value) || (this.#isRepeated(value) && inputs.every((one) => this.#comesFree(one)));
      this.#isFree.set(value, isFree);
    }
    return isFree;
  }

  #tapeTensor(value: Value, position: number): void {
    this.provide(definitionsIn(value.shape));
    if (this.around.recover(value, (other) => this.#needed.has(other))) return;
    this.#pop(this.#entryAfter(position, value, (at) => read(value, at)));
  }

  #tapeNumber(number: Variable, position: number): void {
    // Not every target has tensors of float64.
    const element =
      number.type === "float64" ? bitcast(number, "uint64") : number.type === "index" ? cast(number, "int64") : number;
    const value = newValue({ name: number.name, dtype: element.type as DType, shape: [] });
    this.#pop(this.#entryAfter(position, value, () => element));
    const found = hostVariable(number.name, value.dtype);
    this.out.nodes.push({ kind: "readBack", input: value, outputs: [found], positions: this.out.positions });
    const same = number.type === "float64" ? bitcast(found, "float64") : cast(found, number.type);
    this.numbers.set(number, number.nonnegative ? maximum(same, 0) : same);
  }

  /** It is taped late, so as not to stand between nodes that would fuse, but before anything is updated. */
  #entryAfter(defined: number, value: Value, element: Entry["element"]): Entry {
    const { nodes } = this.block;
    const position = nodes.findIndex((node, at) => at > defined && mayUpdate(node));
    return { nodes, position: position < 0 ? nodes.length : position, value, element };
  }

  #pop(entry: Entry): void {
    this.provide(definitionsIn(entry.value.shape));
    this.out.fill(entry.value, this.around.tape(entry));
  }
}
