// The functions that a view calls in place of what TypeScript would refuse, and their types.
import { dtypeNames, isComplex, isInteger } from "../../ir/dtype.js";

/** The library function behind each operator, and so its type on tensors. */
export const binaryFunctions: Readonly<Record<string, string | undefined>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "fmod",
  "**": "pow",
  "&": "bitwiseAnd",
  "|": "bitwiseOr",
  "^": "bitwiseXor",
  "<<": "leftShift",
  ">>": "rightShift",
  "<": "less",
  "<=": "lessEqual",
  ">": "greater",
  ">=": "greaterEqual",
};

export const unaryFunctions: Readonly<Record<string, string | undefined>> = {
  "-": "neg",
  "+": "pos",
  "~": "invert",
  "!": "logicalNot",
};

export const equalityFunctions: Readonly<Record<string, string | undefined>> = {
  "===": "equal",
  "!==": "notEqual",
  "==": "looselyEqual",
  "!=": "notLooselyEqual",
};

export const PREFIX = "$tensorc_";

const union = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(" | ");
const INTEGER = union(dtypeNames.filter(isInteger));
const COMPLEX = union(dtypeNames.filter(isComplex));
const DTYPE = 'import("tensorc").DType';
const PLAIN = "number | bigint | boolean";

const tensor = (dtype = DTYPE, ndim = "number"): string => `import("tensorc").DenseTensor<${dtype}, ${ndim}>`;
const SCALAR = tensor(DTYPE, "0");
const INDEX = `number | ${tensor(`${INTEGER} | "bool"`)}`;
const OF_TENSOR = `D extends ${DTYPE}, N extends number`;
const COMPARISON = `(a: ${PLAIN} | ${SCALAR}, b: ${PLAIN} | ${SCALAR}) => boolean`;

const types: Readonly<Record<string, string | undefined>> = {
  subscript: `<${OF_TENSOR}, const S extends readonly (string | ${INDEX})[]>(x: ${tensor("D", "N")}, ...subscripts: S) => import("tensorc/staging").Subscripted<D, N, S>`,
  /** Its member `value` stands for the elements that are assigned to. */
  target: `<${OF_TENSOR}>(elements: ${tensor("D", "N")}) => { value: ${PLAIN} | (D extends ${COMPLEX} ? ${tensor()} : ${tensor(`Exclude<${DTYPE}, ${COMPLEX}>`)}) }`,
  /** A hole that is a whole subscript. */
  index: `<T extends ${INDEX}>(index: T) => T`,
  /** The holes of a range. */
  range: `(...bounds: (number | null | undefined | ${tensor(INTEGER, "0")})[]) => ":"`,
  /** It fails on every call, and its argument is the error's text. */
  refuse: `(reason: never, ...holes: unknown[]) => ":"`,
  optional: "<T>(value: T) => T | undefined",
  /** Brackets that do not join the line before, where that has no semicolon. */
  group: "<T>(value: T) => T",
  ...Object.fromEntries(Object.values(equalityFunctions).map((name) => [name, COMPARISON])),
  math: `(result: number) => ${SCALAR}`,
  asNumber: `<T>(value: T) => T extends ${SCALAR} ? T & number : T`,
  asNumbers: `<T>(list: T) => { [K in keyof T]: T[K] extends number | ${SCALAR} ? number : T[K] }`,
  asBoolean: `<T>(value: T) => T extends ${SCALAR} ? T & boolean : T`,
  asTensor: `<T>(value: T) => T extends number | boolean ? ${tensor()} : T`,
};

/** The overloads of an operator: JavaScript's own around the library's. */
function typeOfOperator(name: string): string {
  const library = `typeof import("tensorc").${name}`;
  if (name === "logicalNot") return `((a: boolean | number) => boolean) & ${library} & ((a: unknown) => boolean)`;
  if (name === "pos") return `((a: number | boolean | string) => number) & ${library} & ((a: unknown) => number)`;
  if (name === "neg" || name === "invert") return `{ (a: number): number; (a: bigint): bigint } & ${library}`;
  if (/^(less|greater)/.test(name)) {
    const plain = ["number | bigint", "string", "Date"].map((type) => `(a: ${type}, b: ${type}): boolean`);
    return `{ ${plain.join("; ")} } & ${library}`;
  }
  // Dense operands come before the library's overloads, or `any` would be taken for a sparse matrix.
  const dense = `(a: ${PLAIN} | ${tensor()}, b: ${PLAIN} | ${tensor()}): ${tensor()}`;
  const numeric = "(a: number, b: number): number; (a: bigint, b: bigint): bigint";
  if (name !== "add") return `{ ${numeric}; ${dense} } & ${library}`;
  const untyped = "<A>(a: A & (0 extends 1 & A ? unknown : never), b: unknown): A";
  return `{ ${untyped}; ${numeric}; (a: string, b: unknown): string; (a: unknown, b: string): string; ${dense} } & ${library}`;
}

export const declarationOf = (name: string): string =>
  `declare const ${PREFIX}${name}: ${types[name] ?? typeOfOperator(name)};\n`;

/** The operator that a function in a view stands for. */
export function operatorOf(name: string): string | undefined {
  const operators = [binaryFunctions, unaryFunctions, equalityFunctions].flatMap((table) => Object.entries(table));
  return operators.find(([, fn]) => fn === name)?.[0];
}
