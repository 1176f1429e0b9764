/** The tracer, and the parts of the IR in which library functions are written. */
export { type Combiner, type PlainCombiner, identityOf } from "../../ir/combiner.js";
export { type Expr, FALSE, ONE, TRUE, ZERO, bitcast, cast, constant, constantOf, int, iterate } from "../../ir/expr.js";
export { type Axis, type Message, axesOver, indicesOf } from "../../ir/graph.js";
export * as op from "../../ir/ops/index.js";
export { offsetOf, productOf, sumOf } from "../../ir/polynomial.js";
export * as typeRule from "../../ir/scalar-op.js";
export { type ScalarOp, defineScalarOp } from "../../ir/scalar-op.js";
export { substitution } from "../../ir/traverse.js";
export * from "./build.js";
export * from "./checks.js";
export * from "./control.js";
export * from "./elementwise.js";
export * from "./gradient.js";
export * from "./lookup.js";
export * from "./shards.js";
export * from "./trace.js";
export * from "./traced.js";
