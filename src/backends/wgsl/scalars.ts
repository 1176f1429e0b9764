/**
 * WGSL's types and ops. An index has 32 bits, and so has every narrower integer, which is wrapped after each op.
 * No tensor is `float64` here, and what a body computes in that type it computes in `f32`.
 */
import { type ScalarType, bitsOf, integerRange, isBigInteger, isFloat, kindOf } from "../../ir/dtype.js";
import { type Dialect, type Spelling, enclose } from "../c-style/printer.js";

export function typeName(type: ScalarType): string {
  if (type === "bool") return "bool";
  return isFloat(type) ? "f32" : isBigInteger(type) ? "vec2u" : kindOf(type) === "signed" ? "i32" : "u32";
}

const isSigned = (type: ScalarType): boolean => kindOf(type) === "signed";
const wide = (name: string, type: ScalarType): string => `${name}${isSigned(type) ? "I" : "U"}64`;
export const isNarrow = (type: ScalarType): boolean => bitsOf(type) < 32;

function fit(text: string, type: ScalarType): string {
  return isNarrow(type) && type !== "bool" ? `extractBits(${text}, 0u, ${bitsOf(type)}u)` : text;
}

function constant(value: number | bigint, type: ScalarType): string {
  if (type === "bool") return String(value === 1);
  if (isBigInteger(type))
    return `vec2u(${[0n, 32n].map((shift) => `${BigInt.asUintN(32, BigInt(value) >> shift)}u`).join(", ")})`;
  if (!isFloat(type)) {
    const whole = Number(isSigned(type) ? BigInt.asIntN(32, BigInt(value)) : value);
    return whole === -(2 ** 31) ? `i32(${whole})` : `${whole}${isSigned(type) ? "i" : "u"}`;
  }
  const single = Math.fround(Number(value));
  if (!Number.isFinite(single) || Object.is(single, -0)) {
    return `fromBits(0x${new Uint32Array(Float32Array.of(single).buffer)[0].toString(16)}u)`;
  }
  const digits = [7, 8, 9].map((count) => Number(single.toPrecision(count)));
  return `${digits.find((short) => Math.fround(short) === single && Math.abs(short) < 3.4e38) ?? single}f`;
}

const LITERAL = /^(\(?-?\d[\d.e+-]*[fiu]\)?|i32\(-\d+\))$/;

/** Keeps an op on literals from being evaluated at compile time. */
function late(args: readonly string[], type: ScalarType): readonly string[] {
  if (!args.every((arg) => LITERAL.test(arg))) return args;
  return args.with(0, `late${typeName(type).toUpperCase()}(${args[0]})`);
}

const call = (name: string, args: readonly string[]): string => `${name}(${args.join(", ")})`;
const arithmetic =
  (symbol: string, onWide: (type: ScalarType) => string): Spelling =>
  (args, type) =>
    isBigInteger(type) ? call(onWide(type), args) : fit(args.join(` ${symbol} `), type);
const onFloats =
  (name: string): Spelling =>
  (args, type) =>
    isFloat(type) ? call(name, args) : undefined;
/** On `float32`, our own polynomials are more accurate than the built-ins have to be. */
const onDoubles =
  (name: string): Spelling =>
  (args, type) =>
    type === "float64" ? call(name, args) : undefined;
const unlessWide =
  (name: string): Spelling =>
  (args, type) =>
    isBigInteger(type) ? undefined : call(name, args);
const bits =
  (symbol: string, onBool: string): Spelling =>
  (args, type) =>
    args.join(` ${type === "bool" ? onBool : symbol} `);
const shift =
  (symbol: string, onWide: (type: ScalarType) => string): Spelling =>
  ([x, count], type) =>
    isBigInteger(type) ? call(onWide(type), [x, `${count}.x`]) : fit(`${x} ${symbol} u32(${count})`, type);

const spellings: Readonly<Record<string, Spelling>> = {
  add: arithmetic("+", () => "add64"),
  sub: arithmetic("-", () => "sub64"),
  mul: arithmetic("*", () => "mul64"),
  multiplyAdd: onFloats("fma"),
  div: ([a, b]) => `${a} / ${b}`,
  neg: ([x]) => `-${x}`,
  quot: arithmetic("/", (type) => wide("quot", type)),
  rem: ([a, b], type) =>
    isBigInteger(type) ? `sub64(${a}, mul64(${wide("quot", type)}(${a}, ${b}), ${b}))` : `${a} % ${b}`,
  fmod: onFloats("exactRemainder"),
  abs: onFloats("abs"),
  minimum: unlessWide("min"),
  maximum: unlessWide("max"),
  floor: onFloats("floor"),
  ceil: onFloats("ceil"),
  trunc: onFloats("trunc"),
  rint: onFloats("round"),
  copysign: onFloats("copySign"),
  sqrt: onFloats("sqrt"),
  exp: onDoubles("exp"),
  expm1: ([x], type) => (type === "float64" ? `exp(${x}) - 1.0` : undefined),
  log: onDoubles("log"),
  log1p: ([x], type) => (type === "float64" ? `log(${x} + 1.0)` : undefined),
  tanh: onDoubles("tanh"),
  libmSin: onFloats("sin"),
  libmCos: onFloats("cos"),
  pow: onFloats("power"),
  // By their bits, since a compiler may assume that every float is finite.
  isnan: ([x]) => `magnitudeBits(${x}) > 0x7f800000u`,
  isfinite: ([x]) => `magnitudeBits(${x}) < 0x7f800000u`,
  less: ([a, b], type) =>
    isBigInteger(type) ? call(wide("less", type), [a, b]) : type === "bool" ? `!${a} & ${b}` : `${a} < ${b}`,
  lessEqual: ([a, b], type) =>
    isBigInteger(type) ? `!${call(wide("less", type), [b, a])}` : type === "bool" ? `!${a} | ${b}` : `${a} <= ${b}`,
  equal: ([a, b], type) => (isBigInteger(type) ? `all(${a} == ${b})` : `${a} == ${b}`),
  notEqual: ([a, b], type) => (isBigInteger(type) ? `any(${a} != ${b})` : `${a} != ${b}`),
  bitwiseAnd: bits("&", "&"),
  bitwiseOr: bits("|", "|"),
  bitwiseXor: bits("^", "!="),
  invert: ([x], type) => (type === "bool" ? `!${x}` : fit(`~${x}`, type)),
  shl: shift("<<", () => "shl64"),
  shr: shift(">>", (type) => wide("shr", type)),
  where: ([condition, a, b]) => call("select", [b, a, condition]),
};

function cast(x: string, from: ScalarType, to: ScalarType): string {
  if (to === "bool") return spellings.notEqual([x, constant(0, from)], from) as string;
  if (isFloat(to)) return isFloat(from) ? x : call(isBigInteger(from) ? wide("from", from) : "f32", [x]);
  if (isFloat(from)) {
    if (isBigInteger(to)) return call(wide("to", to), [x]);
    const whole = call(`to${typeName(to).toUpperCase()}`, [x]);
    return isNarrow(to) ? call("clamp", [whole, ...integerRange(to).map((end) => constant(Number(end), to))]) : whole;
  }
  if (isBigInteger(to)) return isBigInteger(from) ? x : isSigned(from) ? `widen(${x})` : `vec2u(u32(${x}), 0u)`;
  return fit(call(typeName(to), [isBigInteger(from) ? `${x}.x` : x]), to);
}

export const scalarDialect: Pick<Dialect, "spelling" | "constant" | "cast" | "bitcast" | "declare"> = {
  spelling: (name) =>
    Object.hasOwn(spellings, name) ? (args, type) => spellings[name](late(args, type), type) : undefined,
  constant,
  cast,
  bitcast: (x, from, to) =>
    typeName(from) === typeName(to) ? fit(x, to) : fit(`bitcast<${typeName(to)}>(${late([enclose(x)], from)[0]})`, to),
  declare: (name, _, mutable) => `${mutable ? "var" : "let"} ${name}`,
};
