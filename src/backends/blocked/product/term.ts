/** Takes a product's term apart, into operands and a body over them. Products with one body share their inner loops. */
import type { PlainCombiner } from "../../../ir/combiner.js";
import { isComplex } from "../../../ir/dtype.js";
import { type Expr, TRUE, type Variable, variable } from "../../../ir/expr.js";
import { dependsOn, rewriter, subexpressions } from "../../../ir/traverse.js";
import { type Nest, variesWith } from "../../nest.js";
import type { Product } from "../../product-axes.js";

export interface Operand {
  readonly source: Expr;
  /** What stands for it in the body. */
  readonly stand: Variable;
}

export interface Term {
  readonly combiner: PlainCombiner;
  readonly body: Expr;
  /** What is the same along a row of outputs, and what is the same down a column. */
  readonly left: readonly Operand[];
  readonly right: readonly Operand[];
  /** What differs from output to output, but is the same at every step. */
  readonly cells: readonly Operand[];
  readonly scalars: readonly Operand[];
  /** The same for terms with one body and combiner. */
  readonly key: string;
}

/** The largest operands that there are, which are worth working out ahead. */
export const termByParts = (nest: Nest, axes: Product): Term | undefined => split(nest, axes, () => true);

/** The smallest, which can be read where they lie. */
export const termByLoads = (nest: Nest, axes: Product): Term | undefined =>
  split(nest, axes, (part) => part.kind === "load" && part.args[1] === TRUE);

function split(
  { folds: [fold], reduced }: Nest,
  { row, column }: Product,
  mayBeOperand: (part: Expr) => boolean,
): Term | undefined {
  const operands = { left: [] as Operand[], right: [] as Operand[], cells: [] as Operand[], scalars: [] as Operand[] };
  let isSeparable = true;
  const take = (side: keyof typeof operands, source: Expr): Expr => {
    const stand = variable(`${side}${operands[side].length}`, source.type);
    operands[side].push({ source, stand });
    return stand;
  };
  const body = rewriter((part) => {
    if (part.kind === "constant") return part;
    if (!variesWith(part, [row, column, ...reduced]) && !isComplex(part.type)) return take("scalars", part);
    if (mayBeOperand(part) && !dependsOn(part, column.index)) return take("left", part);
    if (mayBeOperand(part) && !dependsOn(part, row.index)) return take("right", part);
    if (mayBeOperand(part) && !variesWith(part, reduced)) return take("cells", part);
    if (part.kind === "op" || part.kind === "cast" || part.kind === "bitcast") return undefined;
    isSeparable = false;
    return part;
  })(fold.term);
  const combiner = fold.combiner as PlainCombiner;
  return isSeparable ? { combiner, body, ...operands, key: `${combiner} ${spelled(body, operands)}` } : undefined;
}

function spelled(body: Expr, operands: Record<string, readonly Operand[]>): string {
  const stands = Object.values(operands).flatMap((side) => side.map(({ stand }) => stand));
  const parts = subexpressions([...stands, body]);
  const detailOf = (part: Expr): string => {
    if (part.kind === "constant") return Object.is(part.value, -0) ? "-0" : String(part.value);
    return part.kind === "variable" ? part.name : part.kind === "op" ? part.op.opName : part.kind;
  };
  return parts.map((part) => `${detailOf(part)}:${part.type}(${part.args.map((arg) => parts.indexOf(arg))})`).join();
}
