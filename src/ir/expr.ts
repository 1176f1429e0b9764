/**
 * Scalar expressions: the one language of sizes, subscripts, node bodies and kernel code.
 * They are interned, so two that are built alike are the same object, and `===` compares them.
 */
import { type DType, type ScalarType, bitsOf, isBigInteger, isInexact, kindOf, partOf } from "./dtype.js";
import type { Value } from "./graph.js";
import type { Memory } from "./kernel.js";
import type { ScalarOp } from "./scalar-op.js";
import { WeakValues } from "./weak-values.js";

/**
 * An expression is kept by the argument that has its newest variable, and so is collected with that variable.
 * The table is private, since staging watches what plain objects hold.
 */
class Shelf {
  #built: Map<string, Expr> | undefined;

  /** `newest` is the id of that variable, or -1. */
  constructor(readonly newest: number) {}

  get built(): Map<string, Expr> {
    return (this.#built ??= new Map());
  }
}

const SHELF = Symbol("shelf");

export interface Common {
  readonly [SHELF]: Shelf;
  readonly id: number;
  readonly type: ScalarType;
  readonly args: readonly Expr[];
  /** More than one only inside a CPU kernel. A scalar that meets a vector is repeated in every lane. */
  readonly lanes: number;
  /** Made of constants and host variables alone, so that the host program can evaluate it. */
  readonly onHost: boolean;
}

/** A product of `factors` and a whole number. */
export interface Term {
  readonly coefficient: number;
  readonly factors: readonly Expr[];
}

type Form =
  /** A bigint for 64-bit integers, 0 or 1 for `bool`, and the real part for complex types. */
  | { readonly kind: "constant"; readonly value: number | bigint }
  | { readonly kind: "variable"; name: string; readonly nonnegative: boolean }
  /** Index arithmetic in its normal form, a sum of terms. `args` are the distinct factors. */
  | { readonly kind: "polynomial"; readonly terms: readonly Term[] }
  | { readonly kind: "op"; readonly op: ScalarOp }
  | { readonly kind: "cast" | "bitcast" }
  /** A while loop. `args` are the initial state, the next state, the condition and the result. */
  | { readonly kind: "iterate"; readonly state: readonly Variable[] }
  /** In a graph: an element of a tensor, with `args` as its subscripts. */
  | { readonly kind: "read"; readonly source: Value }
  /** In a kernel: `args` are an offset and a guard. Where the guard is false, nothing is touched and the result is 0. */
  | { readonly kind: "load"; readonly memory: Memory }
  /** In a CPU kernel: the vector 0, 1, 2…; a choice of lanes; whether any lane is true. */
  | { readonly kind: "lane" | "anyLane" }
  | { readonly kind: "shuffle"; readonly pattern: readonly number[] };

export type Expr = Common & Form;
export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };
export type Variable = ExprOf<"variable">;
export type Read = ExprOf<"read">;

let nextId = 0;

/** Ids rise in order of creation. Only their order may reach generated code, which is thus reproducible. */
export const freshId = (): number => nextId++;

/** The one expression of this form. `detail` tells it from others of the same kind, type and arguments. */
export function intern(form: Form, type: ScalarType, args: readonly Expr[], detail = "", lanes?: number): Expr {
  let key = `${form.kind} ${type} ${detail}`;
  let keeper: Shelf | undefined;
  let [widest, onHost] = [1, form.kind !== "read" && form.kind !== "load" && form.kind !== "lane"];
  for (const arg of args) {
    key += ` ${arg.id}`;
    if (arg[SHELF].newest > (keeper?.newest ?? -1)) keeper = arg[SHELF];
    widest = Math.max(widest, arg.lanes);
    onHost &&= arg.onHost;
  }
  const table = keeper?.built ?? withoutVariables;
  let expr = table.get(key);
  if (!expr) {
    const shelf = new Shelf(keeper?.newest ?? -1);
    expr = { id: freshId(), type, args, lanes: lanes ?? widest, onHost, [SHELF]: shelf, ...form };
    table.set(key, expr);
  }
  return expr;
}

const withoutVariables = new WeakValues<Expr>();

export interface VariableOptions {
  readonly onHost?: boolean;
  readonly nonnegative?: boolean;
  readonly lanes?: number;
}

export function variable(name: string, type: ScalarType, options: VariableOptions = {}): Variable {
  const { onHost = false, nonnegative = false, lanes = 1 } = options;
  const id = freshId();
  return { id, type, args: [], lanes, onHost, [SHELF]: new Shelf(id), kind: "variable", name, nonnegative };
}

export const indexVariable = (name: string): Variable => variable(name, "index", { nonnegative: true });
export const hostVariable = (name: string, type: ScalarType): Variable => variable(name, type, { onHost: true });
export const sizeVariable = (name: string): Variable => variable(name, "index", { onHost: true, nonnegative: true });

/** A constant of `type`. Integers wrap, and floats round. */
export function constant(given: number | bigint | boolean, type: ScalarType): Expr {
  const value = normalize(typeof given === "boolean" ? Number(given) : given, type);
  return intern({ kind: "constant", value }, type, [], Object.is(value, -0) ? "-0" : String(value));
}

export function normalize(value: number | bigint, type: ScalarType): number | bigint {
  if (type === "bool") return Number(Number(value) !== 0);
  if (isInexact(type)) return partOf(type) === "float32" ? Math.fround(Number(value)) : Number(value);
  if (type === "index") return Number(value) + 0;
  const wrapped = (kindOf(type) === "signed" ? BigInt.asIntN : BigInt.asUintN)(bitsOf(type), BigInt(value));
  return isBigInteger(type) ? wrapped : Number(wrapped);
}

const smallIndices: Expr[] = [];

export const int = (value: number): Expr =>
  (value & 1023) === value ? (smallIndices[value] ??= constant(value, "index")) : constant(value, "index");
export const ZERO = int(0);
export const ONE = int(1);
export const TRUE = constant(true, "bool");
export const FALSE = constant(false, "bool");

/** The value of a constant, or else undefined. */
export const constantOf = (expr: Expr): number | undefined =>
  expr.kind === "constant" ? Number(expr.value) : undefined;

/** Converts by value: integers wrap, and a float is truncated and saturated, with NaN as 0. */
export function cast(expr: Expr, type: ScalarType): Expr {
  if (expr.type === type) return expr;
  if (expr.kind === "constant") {
    const needsSaturation = isInexact(expr.type) && !isInexact(type) && type !== "bool";
    if (!needsSaturation) return constant(expr.value, type);
  }
  const widened = expr.kind === "cast" && expr.type === "int64" && expr.args[0].type === "index";
  return widened ? cast(expr.args[0], type) : intern({ kind: "cast" }, type, [expr]);
}

/** The same bits, as another type of the same width. */
export function bitcast(expr: Expr, type: DType): Expr {
  return expr.type === type ? expr : intern({ kind: "bitcast" }, type, [expr]);
}

export function read(source: Value, subscripts: readonly Expr[]): Expr {
  return intern({ kind: "read", source }, source.dtype, subscripts, String(source.id));
}

export interface Iteration {
  readonly initial: readonly Expr[];
  readonly next: readonly Expr[];
  readonly condition: Expr;
  readonly result: Expr;
}

/**
 * A scalar while loop, for bodies such as Euclid's algorithm or a binary search.
 * `define` gets the state and says when to go on, what the next state is, and what the loop gives at its end.
 */
export function iterate(initial: readonly Expr[], define: (...state: Expr[]) => Omit<Iteration, "initial">): Expr {
  const state = initial.map((start) => variable("state", start.type));
  return iterateOver(state, { initial, ...define(...state) });
}

export function iterateOver(state: readonly Variable[], { initial, next, condition, result }: Iteration): Expr {
  return intern({ kind: "iterate", state }, result.type, [...initial, ...next, condition, result], `${state[0].id}`);
}

export function iterationOf(args: readonly Expr[]): Iteration {
  const count = args.length / 2 - 1;
  const [condition, result] = args.slice(-2);
  return { initial: args.slice(0, count), next: args.slice(count, 2 * count), condition, result };
}

export function load(memory: Memory, offset: Expr, guard: Expr = TRUE): Expr {
  if (guard === FALSE) return constant(0, memory.type);
  return intern({ kind: "load", memory }, memory.type, [offset, guard], String(memory.id));
}

export const lane = (lanes: number): Expr =>
  lanes === 1 ? ZERO : intern({ kind: "lane" }, "index", [], String(lanes), lanes);

export const anyLane = (expr: Expr): Expr =>
  expr.lanes === 1 ? expr : intern({ kind: "anyLane" }, "bool", [expr], "", 1);

/** Lane `i` of the result is lane `pattern[i]` of `expr`. */
export function shuffle(expr: Expr, pattern: readonly number[]): Expr {
  if (expr.lanes === 1) return expr;
  return intern({ kind: "shuffle", pattern }, expr.type, [expr], pattern.join(), pattern.length);
}
