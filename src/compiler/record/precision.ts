/** Finds where `float64` meets a tensor that is `float32` for want of anything else, and so loses half its digits. */
import { isInexact } from "../../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import type { Expr } from "../../ir/expr.js";
import { type Graph, type Node, type Value, isValue, isWork } from "../../ir/graph.js";
import { blocksOf, expressionsOf, inputsOf } from "../../ir/uses.js";
import { type Defaulted, isDouble, isSingle } from "../../runtime/tensors/default-float.js";
import type { Trace } from "../trace/trace.js";

export const PRECISION_REMEDY =
  'Call setDefaultFloat("float64") first, or give that tensor a dtype where it is made, with { dtype } or astype.';
export const MIXED_PRECISION =
  "float64 meets a tensor that is float32 by default, so the result has only 7 good digits";
const NARROWED = "float64 is assigned into a tensor that is float32 by default, which keeps only 7 digits";

/** The ops that give one of their operands, but for its sign. */
const CHOOSING_OPS = new Set(["where", "when", "minimum", "maximum", "neg", "abs"]);

/** A rounded number all but never ends in a byte of zeros. */
const isShort = (value: number): boolean => (new Uint32Array(Float32Array.of(value).buffer)[0] & 0xff) === 0;

export interface Precision {
  readonly warnings: readonly TensorcError[];
  /** Whether another default would give another graph. */
  readonly takesDefault: boolean;
  /** That of the function's first result. */
  readonly result: Defaulted | undefined;
}

/** The default passes on from the tensors that took it to what is computed from such tensors alone. */
export function followDefaultFloat(graph: Graph, { defaulted: origins, assignments }: Trace): Precision {
  if (origins.size === 0) return { warnings: [], takesDefault: false, result: undefined };
  const found = new Map<Value, Defaulted | undefined>(origins);
  const assignedInto = new Map(assignments.map(({ before, value }) => [value, before]));
  const warnings = new Map<SourcePosition, TensorcError>();

  function isExact(expr: Expr): boolean {
    if (!isInexact(expr.type)) return true;
    if (expr.kind === "constant") return isShort(Number(expr.value));
    if (expr.kind === "read") return found.get(expr.source) === "exact";
    const isChoice = expr.kind === "cast" || (expr.kind === "op" && CHOOSING_OPS.has(expr.op.opName));
    const isMasking = expr.kind === "op" && expr.op.opName === "mul" && expr.args.some(isFlag);
    return (isChoice || isMasking) && expr.args.every(isExact);
  }

  function warn({ positions: [position] }: Node, reason: string): void {
    if (position && !warnings.has(position))
      warnings.set(position, new TensorcError(reason, position, PRECISION_REMEDY));
  }

  function visit(node: Node): void {
    if (node.kind === "loop")
      node.initial.forEach((start, at) => isValue(start) && found.set(node.state[at] as Value, found.get(start)));
    for (const block of blocksOf(node)) block.nodes.forEach(visit);
    const inputs = inputsOf(node);
    const singles = inputs.filter(({ dtype }) => isSingle(dtype));
    const outputs = [...node.outputs].filter(isValue);
    if (isWork(node) && inputs.some(({ dtype }) => isDouble(dtype))) {
      if (isDouble(outputs[0].dtype) && singles.some((input) => found.get(input) === "rounded"))
        warn(node, MIXED_PRECISION);
      if (found.get(assignedInto.get(outputs[0]) as Value)) warn(node, NARROWED);
    }
    const inherits = singles.length > 0 && singles.every((input) => found.get(input));
    const exact =
      node.kind === "reshape"
        ? found.get(node.input) === "exact"
        : isWork(node) && !mayRound(node) && expressionsOf(node).every(isExact);
    for (const output of outputs) {
      if (isSingle(output.dtype) && (inherits || origins.has(output))) found.set(output, exact ? "exact" : "rounded");
    }
  }

  graph.body.nodes.forEach(visit);
  const [first] = graph.body.results;
  const result = first && isValue(first) ? found.get(first) : undefined;
  return { warnings: [...warnings.values()], takesDefault: true, result };
}

const isFlag = (expr: Expr): boolean => expr.kind === "cast" && expr.args[0].type === "bool";

const mayRound = (node: Node): boolean =>
  node.kind === "compute" ? node.folds.length > 0 : node.kind !== "scatter" || node.combiner !== "replace";
