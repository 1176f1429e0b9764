/**
 * Uses what a loop's bounds, branches and checks show about its indices. Checks that must hold are dropped, and so are
 * the clamps of ranges and the wrapping of negative indices. A check on a counter is made once, before the loop.
 */
import { Facts } from "../../analysis/facts.js";
import { isChoice } from "../../analysis/formula.js";
import { conditionsAfter, conditionsInside } from "../../analysis/induction.js";
import { type Expr, FALSE, TRUE, read } from "../../expr.js";
import {
  type Block,
  type Graph,
  type Loop,
  type Node,
  type Value,
  isIndependentLoop,
  isValue,
  newValue,
} from "../../graph.js";
import * as op from "../../ops/index.js";
import { mapNode } from "../../rewrite.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, rewriter, withArgs } from "../../traverse.js";
import { blocksOf, inputsOf } from "../../uses.js";
import { hoistChecks } from "./hoist-checks.js";

export const proveBounds = (graph: Graph): Graph => ({ ...graph, body: findLoops(graph.body, Facts.none) });

/** Outside loops there is little to gain. */
function findLoops(block: Block, outer: Facts): Block {
  let facts = outer;
  const nodes = block.nodes.flatMap((node): Node[] => {
    facts = facts.assuming(...conditionsAfter(node));
    if (isIndependentLoop(node)) return [node];
    if (node.kind === "loop") return new Scope(facts, spelledAsTheyAre(node), new Map()).node(node);
    const inside = conditionsInside(node, facts);
    return [
      mapNode(node, { block: (inner) => findLoops(inner, facts.assuming(...inside[blocksOf(node).indexOf(inner)])) }),
    ];
  });
  return { ...block, nodes };
}

const spelledAsTheyAre = (loop: Loop): Map<Expr, Expr> =>
  new Map(
    [...inputsOf(loop), ...loop.outputs].filter(isValue).flatMap(({ shape }) => shape.map((size) => [size, size])),
  );

class Scope {
  #simplify: Rewrite;

  constructor(
    private facts: Facts,
    /** A size keeps the spelling that it first gets, since passes compare sizes by identity. */
    private readonly sizes: Map<Expr, Expr>,
    private readonly tensors: Map<Value, Value>,
  ) {
    this.#simplify = simplifierUnder(facts, this.#tensor);
  }

  readonly #tensor = (value: Value): Value => this.tensors.get(value) ?? value;
  readonly #expr = (expr: Expr): Expr => this.sizes.get(expr) ?? this.#simplify(expr);

  readonly #define = (value: Value): Value => {
    const shape = value.shape.map(this.#expr);
    value.shape.forEach((size, axis) => this.sizes.set(size, shape[axis]));
    if (shape.some((size, axis) => size !== value.shape[axis])) this.tensors.set(value, newValue({ ...value, shape }));
    return this.#tensor(value);
  };

  node(given: Node): Node[] {
    const node = mapNode(given, { expr: this.#expr, input: this.#tensor, output: this.#define });
    if (node.kind === "check" && node.condition === TRUE) return [];
    const known = isIndependentLoop(node) ? Facts.ignored : this.facts;
    const inside = conditionsInside(node, known);
    const [first, second] = blocksOf(node).map((block, side) => this.#inner(block, known.assuming(...inside[side])));
    if (node.kind === "if") return [{ ...node, branches: [first, second] }];
    const nodes = node.kind === "loop" ? hoistChecks({ ...node, body: first }, this.#simplify) : [node];
    const facts = this.facts.assuming(...nodes.flatMap(conditionsAfter));
    if (facts !== this.facts) this.#simplify = simplifierUnder(facts, this.#tensor);
    this.facts = facts;
    return nodes;
  }

  #inner({ nodes, results }: Block, facts: Facts): Block {
    const scope = new Scope(facts, new Map(this.sizes), this.tensors);
    return {
      nodes: nodes.flatMap((node) => scope.node(node)),
      results: results.map((result) => (isValue(result) ? this.#tensor(result) : scope.#expr(result))),
    };
  }
}

const COMPARISONS = [op.less, op.lessEqual, op.equal, op.notEqual];

function simplifierUnder(facts: Facts, tensor: (value: Value) => Value): Rewrite {
  return rewriter((given, recur) => {
    if (given.kind === "read") return read(tensor(given.source), given.args.map(recur));
    if (given.kind !== "op" || !given.onHost) return undefined;
    const condition = isChoice(given) ? recur(given.args[0]) : undefined;
    if (condition?.kind === "constant") return recur(given.args[condition === TRUE ? 1 : 2]);
    const expr = withArgs(given, given.args.map(recur));
    const [a, b] = expr.args;
    if (expr.kind !== "op" || a?.type !== "index") return expr;
    if (COMPARISONS.includes(expr.op)) return facts.proves(expr) ? TRUE : facts.proves(op.not(expr)) ? FALSE : expr;
    if (isOp(expr, op.minimum) || isOp(expr, op.maximum)) {
      const sorted = facts.provesAtMost(a, b) ? [a, b] : facts.provesAtMost(b, a) ? [b, a] : undefined;
      return sorted?.[isOp(expr, op.minimum) ? 0 : 1] ?? expr;
    }
    const isFloored = isOp(expr, op.fmod) && facts.provesAtMost(0, a) && facts.provesAtMost(1, b);
    return isFloored ? op.remainder(a, b) : expr;
  });
}
