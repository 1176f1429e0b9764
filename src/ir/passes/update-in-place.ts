/**
 * Lets a scatter write into the tensor that it starts from, where nothing uses that one again. If a point may read what
 * another writes, what it reads goes through a temporary first. So an update costs what it writes.
 */
import { hazardsOf } from "../analysis/dependence.js";
import { Facts } from "../analysis/facts.js";
import { conditionsAfter, conditionsInside } from "../analysis/induction.js";
import { covers } from "../analysis/reuse.js";
import { baseOf } from "../analysis/updates.js";
import { combine } from "../combiner.js";
import { type Expr, ONE, TRUE, ZERO, cast, constant, read } from "../expr.js";
import {
  type Axis,
  type Block,
  type Definition,
  type Graph,
  type Node,
  type Scatter,
  type Value,
  elementwise,
  isIndependentLoop,
  newValue,
  sizesOf,
} from "../graph.js";
import { allOf, less, mul, when } from "../ops/index.js";
import { productOf } from "../polynomial.js";
import { blockPass } from "../rewrite.js";
import { dependsOn, readsIn, substitution } from "../traverse.js";
import { allNodes, blocksOf } from "../uses.js";
import { consumedBy, lastUsesIn, lentTo } from "./plan-memory.js";

/** So many updates for each element of the target are many. */
const CROWDED_UPDATES = 4;

export const updateInPlace = (graph: Graph): Graph => ({
  ...graph,
  body: visit(graph.body, lentTo(graph), Facts.none),
});

/** Only in the loops that cannot do without it. */
export const updateIndependentLoops = blockPass((block) => ({
  ...block,
  nodes: block.nodes.map((node) =>
    node.kind === "loop" && node.isIndependent ? { ...node, body: visit(node.body, node.state, Facts.ignored) } : node,
  ),
}));

function visit(block: Block, given: readonly Definition[], outer: Facts): Block {
  if (!allNodes(block).some(({ kind }) => kind === "scatter")) return block;
  const lastUses = lastUsesIn(block, given);
  let facts = outer;
  const nodes = block.nodes.flatMap((node, at): Node[] => {
    facts = facts.assuming(...conditionsAfter(node));
    const base = node.kind === "scatter" ? baseOf(node) : undefined;
    if (node.kind === "scatter" && base && lastUses[at].includes(base)) return inPlace(node, base, facts);
    const held = node.kind === "loop" ? node.state : consumedBy(node, lastUses[at]);
    const known = isIndependentLoop(node) ? Facts.ignored : facts;
    const conditions = conditionsInside(node, known);
    const [first, second] = blocksOf(node).map((inner, side) =>
      visit(inner, held, known.assuming(...conditions[side])),
    );
    if (node.kind === "if") return [{ ...node, branches: [first, second] }];
    return [node.kind === "loop" ? { ...node, body: first } : node];
  });
  return { ...block, nodes };
}

function inPlace(node: Scatter, base: Value, facts: Facts): Node[] {
  const { readsOfWritten, repeats } = hazardsOf(node, facts);
  // Where points repeat, even the element that a point itself writes may have been written already.
  const isUnsafe = (expr: Expr): boolean =>
    readsIn([expr]).some((found) => (repeats ? found.source === base : readsOfWritten.includes(found)));
  const before: Node[] = [];
  const stored = (expr: Expr, axes: readonly Axis[], guard: Expr): Expr => {
    const dtype = expr.type === "index" ? "int64" : expr.type;
    const output = newValue({ name: "updates", dtype, shape: sizesOf(axes) });
    before.push(elementwise(output, axes, when(guard, cast(expr, dtype), constant(0, dtype)), node));
    // The index of an axis with one element is never defined.
    const at = axes.map(({ index, size }) => (size === ONE ? ZERO : index));
    return cast(read(output, at), expr.type);
  };
  const storedOnce = (part: Expr): Expr => {
    const axes = node.axes.filter(({ index }) => dependsOn(part, index));
    const others = node.axes.filter((axis) => !axes.includes(axis));
    return stored(part, axes, allOf(others.map(({ size }) => less(0, size))));
  };
  const staged = (expr: Expr, guard: Expr): Expr => {
    if (!isUnsafe(expr)) return expr;
    const parts = guard === TRUE ? broadcastParts(expr, node.axes, isUnsafe) : undefined;
    if (!parts) return stored(expr, node.axes, guard);
    return substitution(parts.map((part) => [part, storedOnce(part)]))(expr);
  };
  const guard = staged(node.guard, TRUE);
  const subscripts = node.subscripts.map((subscript) => staged(subscript, guard));
  const term = staged(node.term, guard);
  const update = { ...node, guard, subscripts, term, isInPlace: true };
  if (node.combiner === "replace") return [...before, update];
  if (repeats) return [unlessCrowded(node, before, update)];
  return [...before, { ...update, combiner: "replace", term: combine(node.combiner, read(base, subscripts), term) }];
}

/** The parts of `expr` that hold all that is unsafe, if each is the same along some axis, as a pivot column is. */
function broadcastParts(expr: Expr, axes: readonly Axis[], isUnsafe: (part: Expr) => boolean): Expr[] | undefined {
  const parts: Expr[] = [];
  const waiting = new Set([expr]);
  for (const part of waiting) {
    if (!isUnsafe(part)) continue;
    if (!covers([part], axes)) parts.push(part);
    // What stands under a condition may not be evaluated without it.
    else if (part.kind !== "cast" && (part.kind !== "op" || part.op === when)) return undefined;
    else part.args.forEach((arg) => waiting.add(arg));
  }
  return parts;
}

/** Points that repeat must take turns. Where they are many, a copy of the target for each thread costs less. */
function unlessCrowded(copying: Scatter, before: readonly Node[], update: Scatter): Node {
  const { axes, outputs, positions } = copying;
  const endingIn = (earlier: readonly Node[], last: Scatter): Block => {
    const output = newValue(outputs[0]);
    return { nodes: [...earlier, { ...last, outputs: [output] }], results: [output] };
  };
  const condition = less(productOf(sizesOf(axes)), mul(productOf(outputs[0].shape), CROWDED_UPDATES));
  return { kind: "if", condition, branches: [endingIn(before, update), endingIn([], copying)], outputs, positions };
}
