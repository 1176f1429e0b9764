/** Requirements on sizes and data. Each is settled at compile time if it can be, and else checked at run time. */
import { boundsOf } from "../../ir/bounds.js";
import { TensorcError } from "../../ir/error.js";
import { type Expr, FALSE, ONE, TRUE, constantOf, hostVariable } from "../../ir/expr.js";
import type { Message } from "../../ir/graph.js";
import { equal, lessEqual } from "../../ir/ops/index.js";
import { compareExprs } from "../../ir/polynomial.js";
import { printExpr } from "../../ir/print.js";
import { rewriter } from "../../ir/traverse.js";
import { describe } from "../../runtime/arrays/format.js";
import { checkAxis, checkRank } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { isWholeTensor, readIndex } from "./read-back.js";
import { type Scope, currentTrace, fail, failWithout, here } from "./trace.js";
import { TracedNumber, TracedTensor, toExpr, traced } from "./traced.js";

type Part = string | number | Expr | TracedTensor | readonly Expr[];

/** A message whose numbers are filled in when they are known. A list is a shape; a tensor gives "x is [n, d]". */
export function message(texts: TemplateStringsArray, ...parts: Part[]): Message {
  const shape = (sizes: readonly Expr[]): Message => [
    "[",
    ...sizes.flatMap((size, at) => (at ? [", ", size] : [size])),
    "]",
  ];
  const spell = (part: Part): Message => {
    if (typeof part !== "object") return [String(part)];
    if (part instanceof TracedTensor) return [`${part.value.name || "an operand"} is `, ...shape(part.sizes)];
    return "kind" in part ? [part] : shape(part);
  };
  return texts
    .flatMap((text, at) => [text, ...(at < parts.length ? spell(parts[at]) : [])])
    .filter((part) => part !== "");
}

const render = (text: Message): string =>
  text.map((part) => (typeof part === "string" ? part : printExpr(part))).join("");

/** The expression, with each size replaced by the one that earlier checks have shown it to equal. */
export function resolved(expr: Expr): Expr {
  return rewriter((part, recur) => {
    for (let scope: Scope | undefined = currentTrace().scope; scope; scope = scope.outer) {
      const equalSize = scope.equalSizes.get(part);
      if (equalSize) return recur(equalSize);
    }
    return undefined;
  })(expr);
}

/** Requires a condition on host scalars. */
export function check(condition: Expr, text: Message, hint?: string): void {
  const known = resolved(condition);
  if (known === FALSE) fail(render(text), hint);
  if (known !== TRUE && !currentTrace().isTrusted) emitCheck(condition, text, hint);
}

/** Like `check`, but it throws only if it is reached at run time, even where the condition is a constant. */
export function emitCheck(condition: Expr, text: Message, hint?: string): void {
  currentTrace().emit({ kind: "check", condition, message: text, hint, outputs: [], positions: here() });
}

/** Like `check`, but inside a run-time branch or loop it waits until it is reached, which the data may never allow. */
export function checkIfReached(condition: Expr, text: Message): void {
  if (currentTrace().scope.depth > 0 && resolved(condition) === FALSE) emitCheck(FALSE, text);
  else check(condition, text);
}

/** Requires something of the only element of a tensor. What follows must be safe even if it does not hold. */
export function checkElement(tensor: TracedTensor, rule: (element: Expr) => { holds: Expr; text: Message }): void {
  const element = hostVariable("found", tensor.dtype);
  const { holds, text } = rule(element);
  const witness = { input: tensor.value, element };
  currentTrace().emit({ kind: "check", condition: holds, message: text, witness, outputs: [], positions: here() });
}

/** Requires two sizes to be equal, and gives the simpler one. */
export function sameSize(a: Expr, b: Expr, text: Message, hint?: string): Expr {
  const trace = currentTrace();
  const [kept, dropped] = [resolved(a), resolved(b)].sort(
    (x, y) => x.args.length - y.args.length || compareExprs(x, y),
  );
  if (kept === dropped) return a === b ? a : kept;
  check(equal(kept, dropped), text, hint);
  if (dropped.kind === "variable") trace.scope.equalSizes.set(dropped, kept);
  if (trace.scope === trace.root && trace.namedSizes.has(kept) && trace.namedSizes.has(dropped)) {
    trace.conflicts.push(
      new TensorcError(render(text), trace.position, hint ?? "If the sizes are meant to be equal, give them one name."),
    );
  }
  return kept;
}

/** Whether a size is 1 or else 0, like that of the slice `[0, 1]` of an axis that may be empty. */
export const isAtMostOne = (size: Expr): boolean =>
  size === ONE || (size.kind !== "constant" && boundsOf(size)[1] <= 1);

/** The shape to which these broadcast. Only a size that is known to be 1 stretches. */
export function broadcastShapes(shapes: readonly (readonly Expr[])[], text: Message): Expr[] {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  return Array.from({ length: rank }, (_, axis) => {
    const sizes = shapes.flatMap((shape) => shape[axis - rank + shape.length] ?? []).filter((size) => size !== ONE);
    if (sizes.every(isAtMostOne)) return sizes.length === 0 ? ONE : sizes.reduce((a, b) => sameSize(a, b, text));
    const size = sizes.filter((other) => !isAtMostOne(other)).reduce((a, b) => sameSize(a, b, text));
    for (const unit of sizes.filter(isAtMostOne)) check(equal(unit, 1), text);
    return size;
  });
}

/** The element of `tensor` that broadcasting puts at `indices` of `shape`. */
export function broadcastElement(tensor: TracedTensor, indices: readonly Expr[], shape: readonly Expr[]): Expr {
  const skipped = indices.length - tensor.ndim;
  const stretches = (size: Expr, axis: number): boolean => isAtMostOne(size) && !isAtMostOne(shape[skipped + axis]);
  const isKept = (size: Expr, axis: number): boolean =>
    !stretches(size, axis) && (size !== ONE || shape[skipped + axis] === ONE);
  return tensor.element(tensor.sizes.map((size, axis) => (isKept(size, axis) ? indices[skipped + axis] : toExpr(0))));
}

/** A whole number from the user, as an index. An integer tensor without axes is read back. */
export function wholeNumber(value: unknown, what: string): Expr {
  if (isWholeTensor(value)) return readIndex(value);
  if (value instanceof Tensor) {
    const found = message`${value.dtype} of shape ${traced(value).sizes}`;
    fail(`${what} must be a whole number or an integer tensor without axes, but it is ${render(found)}`);
  }
  const expr = typeof value === "number" || value instanceof TracedNumber ? toExpr(value === 0 ? 0 : value) : undefined;
  if (expr?.type === "index") return expr;
  if (value instanceof TracedNumber) {
    failWithout(
      value.expr,
      `${what} must be a whole number, but it may be a fraction`,
      "Declare it as Int, or round it with Math.floor.",
    );
  }
  return fail(`${what} must be a whole number, but it is ${describe(value)}`);
}

/** A shape from the user: a list of sizes, or one size. */
export function shapeArgument(shape: unknown, what = "a size"): Expr[] {
  const sizes = (Array.isArray(shape) ? shape : [shape]).map((size) => wholeNumber(size, what));
  checkRank(sizes.length);
  for (const size of sizes) check(lessEqual(0, size), message`${what} cannot be negative, but it is ${size}`);
  return sizes;
}

/** Refuses a run-time number where the compiler must know the value. */
export function staticArgument<T>(value: T, what: string): T {
  if (!(value instanceof TracedNumber)) return value;
  return (
    (constantOf(value.expr) as T | undefined) ??
    failWithout(
      value.expr,
      `${what} must be known at compile time, but it is a run-time number`,
      "Declare the parameter as Static<number>.",
    )
  );
}

export const axisArgument = (axis: unknown, rank: number, what = "axis"): number =>
  checkAxis(staticArgument(axis, what), rank, what);

/** One axis or a list of distinct ones, in the order given. With none, all. */
export function axesArgument(axes: unknown, rank: number): number[] {
  if (axes === undefined || axes === null) return Array.from({ length: rank }, (_, axis) => axis);
  const list = (Array.isArray(axes) ? axes : [axes]).map((axis) => axisArgument(axis, rank));
  const repeated = list.find((axis, at) => list.indexOf(axis) !== at);
  return repeated === undefined ? list : fail(`axis ${repeated} is given twice`);
}
