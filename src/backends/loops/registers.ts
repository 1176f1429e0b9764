/** The expressions of a loop whose values a worker already has in variables. */
import { type Expr, type Variable, cast, hostVariable, read, variable } from "../../ir/expr.js";
import { type Definition, isValue } from "../../ir/graph.js";
import { add, and, less, lessEqual, neg, not, wrapIndex } from "../../ir/ops/index.js";
import { isOp } from "../../ir/scalar-op.js";
import { type Rewrite, rewriter } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";

export class Registers {
  readonly #known = new Map<Expr, Expr>();
  /** The indices that have been counted from the end, in the block that is being written. */
  #wrapped = new Map<Expr, Expr>();

  constructor(private readonly code: Builder) {}

  readonly rewrite: Rewrite = (root) =>
    rewriter((expr) => {
      if (!expr.onHost) return this.#known.get(expr);
      return this.#wrapped.size > 0 ? this.#wrapped.get(expr) : expr;
    })(root);

  hold(expr: Expr, register: Expr): void {
    this.#known.set(expr, register);
  }

  /** Gives a host number, or a tensor without axes, its value. */
  define(defined: Definition, value: Expr): void {
    if (isValue(defined)) this.hold(read(defined, []), this.code.letAll(defined.name || "t", [value])[0]);
    else this.code.add({ kind: "declare", variables: [defined], values: [value], mutable: false });
  }

  /** The same, for one that will be assigned. */
  declare(defined: Definition, value: Expr): Variable {
    const register = isValue(defined) ? variable(defined.name || "t", defined.dtype) : defined;
    this.code.add({ kind: "declare", variables: [register], values: [value], mutable: true });
    if (isValue(defined)) this.hold(read(defined, []), register);
    return register;
  }

  inBlock(write: () => void): void {
    const outer = this.#wrapped;
    this.#wrapped = new Map(outer);
    write();
    this.#wrapped = outer;
  }

  /** Runs `fail` unless the condition holds. An index that may count from the end mostly does not, which one test shows. */
  check(condition: Expr, fail: () => void): void {
    const { code } = this;
    const [low, high] = isOp(condition, and) ? condition.args : [];
    const [index, size] = high && isOp(high, less) && high.args[0].type === "index" ? high.args : [];
    if (!index || low !== lessEqual(neg(size), index)) return code.rarely(not(this.rewrite(condition)), fail);
    const wrapped = this.declare(hostVariable("index", "index"), this.rewrite(index));
    code.rarely(lessEqual(cast(size, "uint64"), cast(wrapped, "uint64")), () => {
      code.rarely(not(this.rewrite(condition)), fail);
      code.assign([wrapped], [add(wrapped, size)]);
    });
    this.#wrapped.set(wrapIndex(index, size), wrapped);
  }
}
