/** A scalar op is one row of one table. The rows are in `ops/`, and beside the library functions that need no more. */
import type { Interval } from "./bounds.js";
import { type DTypeKind, type ScalarType, partOf } from "./dtype.js";
import { type Expr, constant, int, intern } from "./expr.js";

/** How an op treats the dtypes of its operands, once they are promoted to one. */
export interface TypeRule {
  readonly accepts: readonly DTypeKind[];
  /** Integers and `bool` become `float32` first. */
  readonly inexact?: boolean;
  /** Every operand becomes `bool` first. */
  readonly logical?: boolean;
  /** The first operand is a condition, and takes no part in promotion. */
  readonly conditional?: boolean;
  readonly result?: (operand: ScalarType) => ScalarType;
}

const REAL: readonly DTypeKind[] = ["bool", "signed", "unsigned", "float"];
const ALL: readonly DTypeKind[] = [...REAL, "complex"];
const toBool = (): ScalarType => "bool";

export const anyType: TypeRule = { accepts: ALL };
export const ordered: TypeRule = { accepts: REAL };
export const numeric: TypeRule = { accepts: ["signed", "unsigned", "float", "complex"] };
export const realNumeric: TypeRule = { accepts: ["signed", "unsigned", "float"] };
export const floating: TypeRule = { accepts: ALL, inexact: true };
export const realFloating: TypeRule = { accepts: REAL, inexact: true };
export const integral: TypeRule = { accepts: ["signed", "unsigned"] };
export const bitwise: TypeRule = { accepts: ["bool", "signed", "unsigned"] };
export const logical: TypeRule = { accepts: ALL, logical: true };
export const predicate: TypeRule = { accepts: ALL, result: toBool };
export const comparison: TypeRule = { accepts: REAL, result: toBool };
export const realValued: TypeRule = { accepts: ALL, result: partOf };
export const choice: TypeRule = { accepts: ALL, conditional: true };

export interface ScalarOpRow {
  readonly name: string;
  readonly arity: number;
  readonly type: TypeRule;
  /** Work per element, with an addition as 1. Fusion weighs this against a trip to memory. */
  readonly cost?: number;
  /** Only JavaScript has it, so no kernel can evaluate it. */
  readonly isHostOnly?: boolean;
  /** An exact rewrite that is tried whenever the op is built. */
  readonly simplify?: (...args: Expr[]) => Expr | undefined;
  /** Its meaning in simpler ops, used unless the target has it natively. */
  readonly expand?: (...args: Expr[]) => Expr | undefined;
  /** Its meaning on complex operands, in terms of `real`, `imag`, `complex` and real ops. */
  readonly onComplex?: (...args: Expr[]) => Expr;
  /** The derivative by each operand, given the operands and then the result. Absent where it is zero. */
  readonly partials?: (...argsThenResult: Expr[]) => readonly (Expr | number)[];
  /** The range of the result on indices. */
  readonly bounds?: (...args: Interval[]) => Interval | undefined;
}

/** An op builds its own expressions: `add(x, 1)`. A plain number takes the type of the other operands. */
export interface ScalarOp extends Omit<ScalarOpRow, "name"> {
  (...operands: (Expr | number)[]): Expr;
  readonly opName: string;
}

export function defineScalarOp({ name, ...row }: ScalarOpRow): ScalarOp {
  const build = (...operands: (Expr | number)[]): Expr => {
    const values = row.type.conditional ? operands.slice(1) : operands;
    const type = values.find((operand) => typeof operand !== "number")?.type ?? "index";
    const args = operands.map((operand) =>
      typeof operand !== "number" ? operand : type === "index" ? int(operand) : constant(operand, type),
    );
    return row.simplify?.(...args) ?? intern({ kind: "op", op }, row.type.result?.(type) ?? type, args, name);
  };
  const op: ScalarOp = Object.assign(build, row, { opName: name });
  return op;
}

export const isOp = (expr: Expr, op: ScalarOp): boolean => expr.kind === "op" && expr.op === op;
