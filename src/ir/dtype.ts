export type DTypeKind = "bool" | "signed" | "unsigned" | "float" | "complex";

export const dtypes = {
  bool: { kind: "bool", bytes: 1, array: Uint8Array },
  int8: { kind: "signed", bytes: 1, array: Int8Array },
  int16: { kind: "signed", bytes: 2, array: Int16Array },
  int32: { kind: "signed", bytes: 4, array: Int32Array },
  int64: { kind: "signed", bytes: 8, array: BigInt64Array },
  uint8: { kind: "unsigned", bytes: 1, array: Uint8Array },
  uint16: { kind: "unsigned", bytes: 2, array: Uint16Array },
  uint32: { kind: "unsigned", bytes: 4, array: Uint32Array },
  uint64: { kind: "unsigned", bytes: 8, array: BigUint64Array },
  float32: { kind: "float", bytes: 4, array: Float32Array },
  float64: { kind: "float", bytes: 8, array: Float64Array },
  complex64: { kind: "complex", bytes: 8, array: Float32Array },
  complex128: { kind: "complex", bytes: 16, array: Float64Array },
} as const satisfies Record<string, { kind: DTypeKind; bytes: number; array: unknown }>;

export type DType = keyof typeof dtypes;

/** The typed array that holds a dtype on the host. */
export type ArrayOf<D extends DType = DType> = (typeof dtypes)[D]["array"]["prototype"];

/** `index` is the type of sizes and offsets: a signed integer that is as wide as the target's addresses. */
export type ScalarType = DType | "index";

export const dtypeNames = Object.keys(dtypes) as readonly DType[];

export const isDType = (name: unknown): name is DType => typeof name === "string" && Object.hasOwn(dtypes, name);
export const kindOf = (type: ScalarType): DTypeKind => (type === "index" ? "signed" : dtypes[type].kind);
export const bytesOf = (type: ScalarType): number => (type === "index" ? 8 : dtypes[type].bytes);
export const bitsOf = (type: ScalarType): number => bytesOf(type) * 8;
export const isInteger = (type: ScalarType): boolean => kindOf(type) === "signed" || kindOf(type) === "unsigned";
export const isFloat = (type: ScalarType): boolean => kindOf(type) === "float";
export const isComplex = (type: ScalarType): boolean => kindOf(type) === "complex";
export const isInexact = (type: ScalarType): boolean => isFloat(type) || isComplex(type);
export const isBigInteger = (type: ScalarType): boolean => type === "int64" || type === "uint64";
/** Whether it is an integer type with values that `float32` cannot hold. */
export const isWideInteger = (type: ScalarType): boolean => isInteger(type) && bitsOf(type) >= 32;

/** The type of a complex number's parts. Any other type is its own. */
export function partOf<T extends ScalarType>(type: T): T | "float32" | "float64" {
  return type === "complex64" ? "float32" : type === "complex128" ? "float64" : type;
}

/** The least and greatest value of an integer type. */
export function integerRange(type: ScalarType): readonly [bigint, bigint] {
  if (type === "bool") return [0n, 1n];
  const count = 1n << BigInt(bitsOf(type));
  return kindOf(type) === "signed" ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

export function findDType(kind: DTypeKind, bytes: number): DType | undefined {
  return dtypeNames.find((name) => dtypes[name].kind === kind && dtypes[name].bytes === bytes);
}

/** It holds the distance between any two integers of this dtype. */
export const unsignedOf = (dtype: DType): DType => findDType("unsigned", bytesOf(dtype)) ?? dtype;

/** The dtype in which two dtypes meet. There is none for `uint64` with a signed integer. */
export function promote(a: DType, b: DType): DType | undefined {
  if (a === b || b === "bool") return a;
  if (a === "bool") return b;
  if (isInexact(a) !== isInexact(b)) return isInexact(a) ? a : b;
  if (kindOf(a) === kindOf(b)) return bytesOf(a) > bytesOf(b) ? a : b;
  if (isInexact(a)) return findDType("complex", 2 * Math.max(bytesOf(partOf(a)), bytesOf(partOf(b))));
  const [signed, unsigned] = kindOf(a) === "signed" ? [a, b] : [b, a];
  return findDType("signed", Math.max(bytesOf(signed), 2 * bytesOf(unsigned)));
}

/** The dtype of a sum or product of many elements. */
export function accumulatorOf(dtype: DType): DType {
  if (isInexact(dtype)) return dtype;
  return kindOf(dtype) === "unsigned" ? "uint64" : "int64";
}
