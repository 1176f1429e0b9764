/** A product such as `xᵀ · x` is worked out on and above its diagonal, and then mirrored. The bits are the same. */
import { isProductShaped } from "../analysis/reuse.js";
import { assume } from "../assumptions.js";
import { type Expr, ONE, ZERO, constant, read } from "../expr.js";
import { type Compute, type Graph, type Node, elementwise, indicesOf, newValue, sizesOf } from "../graph.js";
import { allOf, lessEqual, mul, select } from "../ops/index.js";
import { productOf } from "../polynomial.js";
import { blockPass } from "../rewrite.js";
import { isOp } from "../scalar-op.js";
import { substitution } from "../traverse.js";

/** Only a wide result has whole tiles below its diagonal, and only a deep product repays a second pass over that. */
const LEAST_SIZE = 128;
const LEAST_WORK = 2 ** 23;

export const halveSymmetric = (graph: Graph): Graph =>
  blockPass((block) => ({
    ...block,
    nodes: block.nodes.flatMap((node) =>
      node.kind === "compute" && isSymmetric(node) && assume(graph, isLarge(node), true) ? halved(node) : [node],
    ),
  }))(graph);

function isSymmetric(node: Compute): boolean {
  const [row, column] = node.axes.slice(-2);
  if (node.folds.length !== 1 || node.outputs.length !== 1 || !isProductShaped(node) || row.size !== column.size)
    return false;
  const [{ term, total, combiner }] = node.folds;
  const swap = substitution([
    [row.index, column.index],
    [column.index, row.index],
  ]);
  const isPlainSum =
    combiner === "sum" && node.results[0] === total && sizesOf(node.reduced).every(({ onHost }) => onHost);
  return isPlainSum && isOp(term, mul) && swap(term.args[0]) === term.args[1];
}

function isLarge({ axes, reduced }: Compute): Expr {
  const [{ size }, depth] = [axes[axes.length - 1], productOf(sizesOf(reduced))];
  const work = productOf([size, size, depth]);
  return allOf([lessEqual(LEAST_SIZE, size), lessEqual(LEAST_SIZE, depth), lessEqual(LEAST_WORK, work)]);
}

function halved(node: Compute): Node[] {
  const [output] = node.outputs;
  const at = node.axes.map(({ index, size }) => (size === ONE ? ZERO : index));
  const [row, column] = indicesOf(node.axes.slice(-2));
  const isUpper = lessEqual(row, column);
  const upper = newValue({ ...output, name: "upper" });
  const mirrored = select(isUpper, read(upper, at), read(upper, [...at.slice(0, -2), column, row]));
  return [
    { ...node, results: [select(isUpper, node.results[0], constant(0, output.dtype))], outputs: [upper] },
    elementwise(output, node.axes, mirrored, node),
  ];
}
