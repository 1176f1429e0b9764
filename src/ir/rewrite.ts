/** Rewriting nodes and blocks. */
import { type Expr, read } from "./expr.js";
import {
  type Axis,
  type Block,
  type Definition,
  type Graph,
  type Node,
  type Operand,
  type Pass,
  type Value,
  isValue,
  newValue,
} from "./graph.js";
import { type Rewrite, rewriter, variablesIn } from "./traverse.js";

/** What to do to each part of a node. A part without a function stays as it is. */
export interface NodeMap {
  readonly expr?: Rewrite;
  readonly input?: (value: Value) => Value;
  readonly output?: (value: Value) => Value;
  readonly block?: (block: Block) => Block;
}

const same = <T>(part: T): T => part;

export function mapNode<N extends Node>(node: N, map: NodeMap): N;
export function mapNode(node: Node, map: NodeMap): Node {
  const { expr = same, input = same, output = same, block = same } = map;
  const over = (axes: readonly Axis[]): Axis[] => axes.map(({ index, size }) => ({ index, size: expr(size) }));
  const define = (defined: Definition): Definition => (isValue(defined) ? output(defined) : defined);
  switch (node.kind) {
    case "compute":
      return {
        ...node,
        axes: over(node.axes),
        reduced: over(node.reduced),
        folds: node.folds.map((fold) => ({ ...fold, term: expr(fold.term) })),
        results: node.results.map((result) => expr(result)),
        outputs: node.outputs.map((value) => output(value)),
      };
    case "scan":
      return { ...node, axes: over(node.axes), term: expr(node.term), outputs: [output(node.outputs[0])] };
    case "scatter":
      return {
        ...node,
        targetAxes: over(node.targetAxes),
        initial: expr(node.initial),
        axes: over(node.axes),
        subscripts: node.subscripts.map((subscript) => expr(subscript)),
        guard: expr(node.guard),
        term: expr(node.term),
        outputs: [output(node.outputs[0])],
      };
    case "reshape":
      return { ...node, input: input(node.input), outputs: [output(node.outputs[0])] };
    case "readBack":
      return { ...node, input: input(node.input) };
    case "check":
      return {
        ...node,
        condition: expr(node.condition),
        message: node.message.map((part) => (typeof part === "string" ? part : expr(part))),
        witness: node.witness && { ...node.witness, input: input(node.witness.input) },
      };
    case "effect":
      return { ...node, args: node.args.map((arg) => expr(arg)) };
    case "prefetch":
      return { ...node, element: expr(node.element) };
    case "collective":
      return {
        ...node,
        inputs: node.inputs.map((value) => input(value)),
        scalars: node.scalars.map((scalar) => expr(scalar)),
        outputs: node.outputs.map(define),
      };
    case "launch":
      return {
        ...node,
        inputs: node.inputs.map((value) => input(value)),
        scalars: node.scalars.map((scalar) => expr(scalar)),
        outputs: node.outputs.map((value) => output(value)),
        bases: node.bases.map((value) => input(value)),
      };
    case "release":
      return { ...node, inputs: node.inputs.map((value) => input(value)) };
    case "if":
      return {
        ...node,
        condition: expr(node.condition),
        branches: [block(node.branches[0]), block(node.branches[1])],
        outputs: node.outputs.map(define),
      };
    case "loop":
      return {
        ...node,
        initial: node.initial.map((operand) => (isValue(operand) ? input(operand) : expr(operand))),
        state: node.state.map(define),
        condition: expr(node.condition),
        body: block(node.body),
        outputs: node.outputs.map(define),
      };
  }
}

/**
 * Replaces definitions by others throughout the nodes that it is given in order.
 * A tensor whose shape changes thereby is defined anew, and its later uses follow.
 */
export class Renaming {
  readonly #replacements = new Map<Definition, Operand>();

  replace(defined: Definition, by: Operand): void {
    this.#replacements.set(defined, by);
  }

  readonly value = (value: Value): Value => (this.#replacements.get(value) as Value | undefined) ?? value;

  readonly expr: Rewrite = (root) =>
    rewriter((expr, recur) => {
      if (expr.kind === "variable") return this.#replacements.get(expr) as Expr | undefined;
      if (expr.onHost && ![...variablesIn(expr)].some((used) => this.#replacements.has(used))) return expr;
      return expr.kind === "read" ? read(this.value(expr.source), expr.args.map(recur)) : undefined;
    })(root);

  readonly operand = (operand: Operand): Operand => (isValue(operand) ? this.value(operand) : this.expr(operand));

  readonly define = (value: Value): Value => {
    const shape = value.shape.map(this.expr);
    if (shape.every((size, axis) => size === value.shape[axis])) return value;
    const renamed = newValue({
      ...value,
      shape,
      wholeShape: value.wholeShape?.map(this.expr),
      limit: value.limit && this.expr(value.limit),
    });
    this.replace(value, renamed);
    return renamed;
  };

  node<N extends Node>(node: N, block: (inner: Block) => Block = this.block): N {
    return mapNode(node, { expr: this.expr, input: this.value, output: this.define, block });
  }

  readonly block = (block: Block): Block => ({
    nodes: block.nodes.map((node) => this.node(node)),
    results: block.results.map(this.operand),
  });
}

/** A pass that rewrites each block on its own, inner ones first. */
export function blockPass(rewrite: (block: Block) => Block): Pass {
  const visit = (block: Block): Block => {
    const nodes = block.nodes.map((node) =>
      node.kind === "if" || node.kind === "loop" ? mapNode(node, { block: visit }) : node,
    );
    return rewrite({ ...block, nodes });
  };
  return (graph: Graph) => ({ ...graph, body: visit(graph.body) });
}
