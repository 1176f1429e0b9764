/** Follows a tensor back through the updates that made it. The backward pass undoes those, and so never tapes it whole. */
import { baseOf } from "../../analysis/updates.js";
import { ZERO, constantOf } from "../../expr.js";
import { type Block, type Loop, type Node, type Value, isValue } from "../../graph.js";
import { dependsOn, readsIn, strideOf } from "../../traverse.js";
import type { Updates } from "./writer.js";

/** Whether no two updates name one element. */
export function isOneToOne({ axes, subscripts }: Updates): boolean {
  return axes.every(({ index }) =>
    subscripts.some(
      (subscript) =>
        Boolean(constantOf(strideOf(subscript, index) ?? ZERO)) &&
        axes.every((other) => other.index === index || !dependsOn(subscript, other.index)),
    ),
  );
}

export class Lineages {
  readonly #earlier = new Map<Value, Value | undefined>();

  /** `isOpaque` tells the nodes that the backward pass does not enter. */
  constructor(private readonly isOpaque: (node: Node) => boolean) {}

  /** The tensor, and those before it from which the block's nodes made it by updates. */
  of(block: Block, last: Value): Value[] {
    const versions = [last];
    for (const node of block.nodes.toReversed()) {
      const version = versions[versions.length - 1];
      const earlier = node.outputs.some((output) => output === version) && this.before(node, version);
      if (earlier) versions.push(earlier);
    }
    return versions;
  }

  /** The versions of a part of the state within one turn, from the last to the first, if turns only update it. */
  ofState({ state, body }: Loop, at: number): Value[] | undefined {
    const result = body.results[at];
    const versions = isValue(result) ? this.of(body, result) : [];
    return versions.at(-1) === state[at] ? versions : undefined;
  }

  /** The tensor that undoing `node` makes of its output. */
  before(node: Node, output: Value): Value | undefined {
    if (!this.#earlier.has(output))
      this.#earlier.set(output, this.isOpaque(node) ? undefined : this.#find(node, output));
    return this.#earlier.get(output);
  }

  #find(node: Node, output: Value): Value | undefined {
    switch (node.kind) {
      case "scatter": {
        const old = baseOf(node);
        const findsItsPlaces = readsIn([...node.subscripts, node.guard]).every(({ source }) => source !== old);
        const writesOnce = node.combiner === "replace" || isOneToOne(node);
        return findsItsPlaces && writesOnce && node.axes.every(({ size }) => size.onHost) ? old : undefined;
      }
      case "reshape":
        return node.crossing ? undefined : node.input;
      case "loop": {
        const at = node.outputs.indexOf(output);
        return this.ofState(node, at) && (node.initial[at] as Value);
      }
      case "if": {
        const at = node.outputs.indexOf(output);
        const [first, second] = node.branches.map((branch) => this.of(branch, branch.results[at] as Value).at(-1));
        return first === second ? first : undefined;
      }
      default:
        return undefined;
    }
  }
}
