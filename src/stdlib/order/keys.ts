/** The order of elements, as signed or unsigned integers. They have no NaN, and no target flushes them to zero. */
import { type Expr, bitcast, cast, constant, op } from "../../compiler/trace/index.js";
import { type DType, bitsOf, integerRange, isFloat } from "../../ir/dtype.js";

const KEY_TYPES: Partial<Record<DType, DType>> = { bool: "uint8", float32: "int32", float64: "int64" };

export const keyTypeOf = (dtype: DType): DType => KEY_TYPES[dtype] ?? dtype;

/** Turns sign and magnitude into two's complement. Both zeros become 0. */
function twosComplement(bits: Expr): Expr {
  const magnitude = op.and(bits, constant(integerRange(bits.type)[1], bits.type));
  const sign = op.shr(bits, bitsOf(bits.type) - 1);
  return op.sub(op.xor(magnitude, sign), sign);
}

/** A NaN has no place in this order. */
export function keyOf(element: Expr): Expr {
  const type = keyTypeOf(element.type as DType);
  return isFloat(element.type) ? twosComplement(bitcast(element, type)) : cast(element, type);
}

export function elementOf(key: Expr, dtype: DType): Expr {
  if (!isFloat(dtype)) return cast(key, dtype);
  const magnitude = bitcast(op.abs(key), dtype);
  return op.select(op.less(key, 0), op.neg(magnitude), magnitude);
}
