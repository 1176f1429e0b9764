import { defineScalarOp, op, typeRule } from "../compiler/trace/index.js";
import { isComplex } from "../ir/dtype.js";
import { type Binary, type Unary, elementwise } from "./elementwise.js";

/** The square. @example square(tensor([-2, 3])) // [4, 9] */
export const square = elementwise<Unary>(op.square);
/** The square root. @example sqrt(tensor([4, 9])) // [2, 3] */
export const sqrt = elementwise<Unary>(op.sqrt);
/** e to the power of `x`. @example exp(tensor([0])) // [1] */
export const exp = elementwise<Unary>(op.exp);
/** `exp(x) - 1`, accurate near 0. @example expm1(tensor([1e-10])) // [1e-10] */
export const expm1 = elementwise<Unary>(op.expm1);
/** The natural logarithm. @example log(tensor([1])) // [0] */
export const log = elementwise<Unary>(op.log);
/** `log(1 + x)`, accurate near 0. @example log1p(tensor([1e-10])) // [1e-10] */
export const log1p = elementwise<Unary>(op.log1p);
/** The sine, of radians. @example sin(tensor([0])) // [0] */
export const sin = elementwise<Unary>(op.sin);
/** The cosine, of radians. @example cos(tensor([0])) // [1] */
export const cos = elementwise<Unary>(op.cos);
/** The hyperbolic tangent. @example tanh(tensor([0, 20])) // [0, 1] */
export const tanh = elementwise<Unary>(op.tanh);
/** The error function. @example erf(tensor([0, 1])) // [0, 0.8427] */
export const erf = elementwise<Unary>(op.erf);
/** The smaller of each pair. NaN wins. @example minimum(tensor([1, 5]), 3) // [1, 3] */
export const minimum = elementwise<Binary>(op.minimum);
/** The larger of each pair. NaN wins. @example maximum(tensor([1, 5]), 3) // [3, 5] */
export const maximum = elementwise<Binary>(op.maximum);

/** The real part. @example real(tensor(Float32Array.of(1, 2), { dtype: "complex64", shape: [1] })) // [1] */
export const real = elementwise<Unary>(op.real);
/** The imaginary part. @example imag(tensor(Float32Array.of(1, 2), { dtype: "complex64", shape: [1] })) // [2] */
export const imag = elementwise<Unary>(op.imag);
/** The complex conjugate. @example imag(conj(complex(1, 2))) // -2 */
export const conj = elementwise<Unary>(
  defineScalarOp({
    name: "conj",
    arity: 1,
    type: typeRule.anyType,
    simplify: (z) => (isComplex(z.type) ? op.complex(op.real(z), op.neg(op.imag(z))) : z),
  }),
);
/** The complex numbers `a + b i`. @example abs(complex(tensor([3, 0]), 4)) // [5, 4] */
export const complex = elementwise<Binary>(op.complex);
