/**
 * Drops copies, repeats, branches that are never taken, and the indices of axes that have one element.
 * Scalar ops simplify as they are built.
 */
import { isAligned } from "../analysis/updates.js";
import { type Expr, ONE, TRUE, type Variable, ZERO, constantOf, indexVariable } from "../expr.js";
import { type Block, type Compute, type Node, type Value, isWork, sizesOf } from "../graph.js";
import { withPlainSubscripts } from "./plain-subscripts.js";
import { Renaming, blockPass, mapNode } from "../rewrite.js";
import { substitution } from "../traverse.js";

export const simplify = blockPass((block: Block): Block => {
  const renaming = new Renaming();
  const canonical = new CanonicalForms();
  const nodes: Node[] = [];
  const visit = (given: Node): void => {
    const taken = given.kind === "if" ? constantOf(renaming.expr(given.condition)) : undefined;
    if (given.kind === "if" && taken !== undefined) {
      const branch = given.branches[taken ? 0 : 1];
      branch.nodes.forEach(visit);
      return given.outputs.forEach((output, at) => renaming.replace(output, renaming.operand(branch.results[at])));
    }
    const node = withPlainSubscripts(withoutUnitIndices(renaming.node(given)));
    if (node.kind === "check" && (node.condition === TRUE || canonical.isRepeated(node.condition))) return;
    const earlier = copiedBy(node) ?? (node.kind === "compute" ? canonical.earlierTwin(node) : undefined);
    if (earlier) renaming.replace(given.outputs[0] as Value, earlier);
    else nodes.push(node);
  };
  block.nodes.forEach(visit);
  return { nodes, results: block.results.map(renaming.operand) };
});

function withoutUnitIndices(node: Node): Node {
  if (!isWork(node)) return node;
  const others = node.kind === "compute" ? node.reduced : node.kind === "scatter" ? node.targetAxes : [];
  const units = [...node.axes, ...others].filter((axis) => axis.size === ONE);
  return units.length === 0 ? node : mapNode(node, { expr: substitution(units.map((axis) => [axis.index, ZERO])) });
}

function copiedBy(node: Node): Value | undefined {
  if (node.kind === "reshape") {
    const { input, outputs } = node;
    // Once splits are planned, a rank's part is the same array whether or not it is labelled as one.
    const keepsLayout = input.split === outputs[0].split || Boolean(input.wholeShape ?? outputs[0].wholeShape);
    return !node.crossing && keepsLayout && sameSizes(input.shape, outputs[0].shape) ? input : undefined;
  }
  if (node.kind !== "compute" || node.results.length !== 1) return undefined;
  const [result] = node.results;
  const isCopy = result.kind === "read" && isAligned(result.source, result.args, node.axes);
  return isCopy && result.source.split === node.outputs[0].split ? result.source : undefined;
}

export const sameSizes = (a: readonly Expr[], b: readonly Expr[]): boolean =>
  a.length === b.length && a.every((size, at) => size === b[at]);

/** Recognises nodes that differ only in the names of their indices. */
class CanonicalForms {
  readonly #indices: Variable[] = [];
  /** The expressions are held, since their ids mean something only while they live. */
  readonly #computed = new Map<string, { output: Value; parts: readonly Expr[] }>();
  readonly #checked = new Set<Expr>();

  isRepeated(condition: Expr): boolean {
    return this.#checked.has(condition) || !this.#checked.add(condition);
  }

  earlierTwin(node: Compute): Value | undefined {
    const [fold] = node.folds;
    if (node.results.length > 1 || (node.folds.length > 0 && node.results[0] !== fold.total)) return undefined;
    const axes = [...node.axes, ...node.reduced];
    const rename = substitution(axes.map(({ index }, at) => [index, (this.#indices[at] ??= indexVariable("i"))]));
    const parts = [...sizesOf(axes), node.folds.length > 0 ? fold.term : node.results[0]].map(rename);
    const key = [
      node.axes.length,
      node.folds.at(0)?.combiner,
      node.outputs[0].split,
      ...parts.map((part) => part.id),
    ].join();
    const earlier = this.#computed.get(key);
    if (!earlier) this.#computed.set(key, { output: node.outputs[0], parts });
    return earlier?.output;
  }
}
