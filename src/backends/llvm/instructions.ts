/** LLVM's types, constants and the instruction for each native op. */
import { type ScalarType, bitsOf, isFloat, kindOf } from "../../ir/dtype.js";

/** A value in LLVM's sense: a register or a constant. */
export interface Register {
  readonly text: string;
  readonly type: ScalarType;
  readonly lanes: number;
}

export function typeName(type: ScalarType, lanes = 1): string {
  const element =
    type === "bool" ? "i1" : type === "float32" ? "float" : type === "float64" ? "double" : `i${bitsOf(type)}`;
  return lanes === 1 ? element : `<${lanes} x ${element}>`;
}

export const typed = ({ text, type, lanes }: Register): string => `${typeName(type, lanes)} ${text}`;

/** How a type appears in the name of an overloaded intrinsic. */
export function suffix(type: ScalarType, lanes: number): string {
  return `${lanes === 1 ? "" : `v${lanes}`}${isFloat(type) ? `f${bitsOf(type)}` : typeName(type)}`;
}

export function constantText(value: number | bigint, type: ScalarType): string {
  if (type === "bool") return String(value === 1);
  if (!isFloat(type)) return String(BigInt.asIntN(bitsOf(type), BigInt(value)));
  // A float of either width is written as the bits of the double that equals it.
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, Number(value));
  return `0x${(Number.isNaN(value) ? 0x7ff8n << 48n : bits.getBigUint64(0)).toString(16).padStart(16, "0")}`;
}

export type Instruction =
  /** Its operands follow with their type written once. */
  | { readonly opcode: string }
  /** An overloaded intrinsic. */
  | { readonly intrinsic: string }
  /** A function of the C library, called lane by lane. */
  | { readonly library: string };

type Choice = (type: ScalarType) => Instruction | undefined;

const isSigned = (type: ScalarType): boolean => kindOf(type) === "signed";
const always =
  (opcode: string): Choice =>
  () => ({ opcode });
const byKind =
  (float: string, signed: string, unsigned = signed): Choice =>
  (type) => ({ opcode: isFloat(type) ? float : isSigned(type) ? signed : unsigned });
const onFloats =
  (intrinsic: string): Choice =>
  (type) =>
    isFloat(type) ? { intrinsic } : undefined;
const extreme =
  (name: string): Choice =>
  (type) =>
    isFloat(type) ? undefined : { intrinsic: `${isSigned(type) ? "s" : "u"}${name}` };
const fromLibrary =
  (name: string): Choice =>
  (type) =>
    isFloat(type) ? { library: type === "float32" ? `${name}f` : name } : undefined;
const onDoubles =
  (name: string): Choice =>
  (type) =>
    type === "float64" ? { library: name } : undefined;
/** Index arithmetic never overflows, and saying so lets LLVM step addresses. */
const wrapping =
  (name: string): Choice =>
  (type) => ({ opcode: isFloat(type) ? `f${name}` : type === "index" ? `${name} nsw` : name });

export const instructions: Readonly<Record<string, Choice>> = {
  add: wrapping("add"),
  sub: wrapping("sub"),
  mul: wrapping("mul"),
  multiplyAdd: onFloats("fmuladd"),
  div: always("fdiv"),
  neg: always("fneg"),
  quot: byKind("", "sdiv", "udiv"),
  rem: byKind("", "srem", "urem"),
  fmod: fromLibrary("fmod"),
  abs: onFloats("fabs"),
  minimum: extreme("min"),
  maximum: extreme("max"),
  floor: onFloats("floor"),
  ceil: onFloats("ceil"),
  trunc: onFloats("trunc"),
  rint: onFloats("rint"),
  copysign: onFloats("copysign"),
  sqrt: onFloats("sqrt"),
  expm1: onDoubles("expm1"),
  log1p: onDoubles("log1p"),
  tanh: onDoubles("tanh"),
  libmSin: fromLibrary("sin"),
  libmCos: fromLibrary("cos"),
  pow: fromLibrary("pow"),
  less: byKind("fcmp olt", "icmp slt", "icmp ult"),
  lessEqual: byKind("fcmp ole", "icmp sle", "icmp ule"),
  equal: byKind("fcmp oeq", "icmp eq"),
  notEqual: byKind("fcmp une", "icmp ne"),
  bitwiseAnd: always("and"),
  bitwiseOr: always("or"),
  bitwiseXor: always("xor"),
  invert: always("not"),
  shl: always("shl"),
  shr: byKind("", "ashr", "lshr"),
  where: always("select"),
};

/** The instruction for a cast that is neither to `bool` nor from a float to an integer. None, if the bits stay. */
export function conversion(from: ScalarType, to: ScalarType): string | undefined {
  if (isFloat(from)) return to === "float64" ? "fpext" : "fptrunc";
  if (isFloat(to)) return isSigned(from) ? "sitofp" : "uitofp";
  if (from !== "bool" && bitsOf(from) >= bitsOf(to)) return bitsOf(from) === bitsOf(to) ? undefined : "trunc";
  return isSigned(from) ? "sext" : "zext";
}
