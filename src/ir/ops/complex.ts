/** The three ops in which every op on complex numbers is written. No target sees them. */
import { isComplex } from "../dtype.js";
import { type Expr, constant } from "../expr.js";
import { type ScalarOp, defineScalarOp, isOp, realFloating, realValued } from "../scalar-op.js";

export const complex: ScalarOp = defineScalarOp({
  name: "complex",
  arity: 2,
  type: { ...realFloating, result: (part) => (part === "float64" ? "complex128" : "complex64") },
});

export const real: ScalarOp = defineScalarOp({
  name: "real",
  arity: 1,
  type: realValued,
  simplify: (z) => (!isComplex(z.type) ? z : isOp(z, complex) ? z.args[0] : undefined),
});

export const imag: ScalarOp = defineScalarOp({
  name: "imag",
  arity: 1,
  type: realValued,
  simplify: (z) => (!isComplex(z.type) ? constant(0, z.type) : isOp(z, complex) ? z.args[1] : undefined),
});

/** `change` of a real number, or of both parts of a complex one. */
export const byParts = (z: Expr, change: (part: Expr) => Expr): Expr =>
  isComplex(z.type) ? complex(change(real(z)), change(imag(z))) : change(z);
