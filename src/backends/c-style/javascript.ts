/**
 * JavaScript, for the `js` target's kernels and for every host program.
 * A `bool` is a boolean, a 64-bit integer a bigint, and all else a number that is rounded or wrapped after each op.
 */
import { type ScalarType, bitsOf, dtypes, integerRange, isBigInteger, isFloat, kindOf } from "../../ir/dtype.js";
import { ZERO } from "../../ir/expr.js";
import { type Kernel, type Routine, allStatements } from "../../ir/kernel.js";
import { indent } from "../../ir/print.js";
import { sourceLines } from "../backend.js";
import { Legalizer } from "../legalize.js";
import { routinesOf } from "../routine.js";
import { CStylePrinter, type Dialect, type Spelling, enclose, nativeIn } from "./printer.js";

/** Brings an exact result back into its type. */
function fit(text: string, type: ScalarType): string {
  if (type === "float32") return `fround(${text})`;
  if (type === "float64" || type === "index") return text;
  const [isSigned, spare] = [kindOf(type) === "signed", 32 - bitsOf(type)];
  if (isBigInteger(type)) return `BigInt.${isSigned ? "asIntN" : "asUintN"}(64, ${text})`;
  if (spare === 0) return `${enclose(text)} ${isSigned ? "|" : ">>>"} 0`;
  return isSigned ? `${enclose(text)} << ${spare} >> ${spare}` : `${enclose(text)} & ${2 ** bitsOf(type) - 1}`;
}

const isWord = (type: ScalarType): boolean => !isFloat(type) && bitsOf(type) <= 32;
const infix =
  (symbol: string): Spelling =>
  (args, type) =>
    fit(args.join(` ${symbol} `), type);
const relation =
  (symbol: string): Spelling =>
  (args) =>
    args.join(` ${symbol} `);
const onFloats =
  (spelling: Spelling): Spelling =>
  (args, type) =>
    isFloat(type) ? spelling(args, type) : undefined;
const exact =
  (name: string): Spelling =>
  (args, type) =>
    isBigInteger(type) ? undefined : `${name}(${args.join(", ")})`;
const rounded = (name: string): Spelling => onFloats((args, type) => fit(`${name}(${args.join(", ")})`, type));

/** JavaScript's own bit operators see only 32 bits of a number. */
const bits =
  (symbol: string, onBool: string): Spelling =>
  (args, type) => {
    if (type === "bool") return args.join(` ${onBool} `);
    return type === "index"
      ? `Number(${args.map((arg) => `BigInt(${arg})`).join(` ${symbol} `)})`
      : infix(symbol)(args, type);
  };

const spellings: Readonly<Record<string, Spelling>> = {
  add: infix("+"),
  sub: infix("-"),
  mul: (args, type) => (isWord(type) ? fit(`Math.imul(${args.join(", ")})`, type) : infix("*")(args, type)),
  multiplyAdd: ([a, b, c]) => `${a} * ${b} + ${c}`,
  div: infix("/"),
  neg: ([x]) => `-${x}`,
  quot: ([a, b], type) =>
    isBigInteger(type) ? `${a} / ${b}` : type === "index" ? `Math.trunc(${a} / ${b}) + 0` : fit(`${a} / ${b}`, type),
  rem: ([a, b], type) => (type === "index" ? `${a} % ${b} + 0` : fit(`${a} % ${b}`, type)),
  partsIn: ([a, b]) => `Math.floor(${a} / ${b})`,
  partsFor: ([a, b]) => `Math.ceil(${a} / ${b})`,
  fmod: onFloats(relation("%")),
  abs: onFloats(exact("Math.abs")),
  minimum: exact("Math.min"),
  maximum: exact("Math.max"),
  floor: exact("Math.floor"),
  ceil: exact("Math.ceil"),
  trunc: exact("Math.trunc"),
  rint: exact("rint"),
  copysign: exact("copysign"),
  sqrt: rounded("Math.sqrt"),
  exp: rounded("Math.exp"),
  expm1: rounded("Math.expm1"),
  log: rounded("Math.log"),
  log1p: rounded("Math.log1p"),
  sin: rounded("Math.sin"),
  cos: rounded("Math.cos"),
  tanh: rounded("Math.tanh"),
  pow: rounded("pow"),
  less: relation("<"),
  lessEqual: relation("<="),
  equal: relation("==="),
  notEqual: relation("!=="),
  bitwiseAnd: bits("&", "&&"),
  bitwiseOr: bits("|", "||"),
  bitwiseXor: bits("^", "!=="),
  invert: ([x], type) => (type === "bool" ? `!${x}` : type === "index" ? `-1 - ${x}` : fit(`~${x}`, type)),
  shl: bits("<<", ""),
  shr: (args, type) =>
    type === "index"
      ? `Math.floor(${args[0]} / 2 ** ${args[1]})`
      : bits(type === "uint32" ? ">>>" : ">>", "")(args, type),
  where: ([condition, a, b]) => `${condition} ? ${a} : ${b}`,
};

function constant(value: number | bigint, type: ScalarType): string {
  if (type === "bool") return String(value === 1);
  return isBigInteger(type) ? `${value}n` : Object.is(value, -0) ? "-0" : String(value);
}

function cast(x: string, from: ScalarType, to: ScalarType): string {
  if (to === "bool") return `${x} !== ${constant(isBigInteger(from) ? 0n : 0, from)}`;
  if (from === "bool") return isBigInteger(to) ? `${x} ? 1n : 0n` : `${x} ? 1 : 0`;
  if (isFloat(to)) return from === "float32" ? x : fit(isBigInteger(from) ? `Number(${x})` : x, to);
  if (isFloat(from)) {
    const [low, high] = integerRange(to);
    return isBigInteger(to) ? `saturateBig(${x}, ${low}n, ${high}n)` : `saturate(${x}, ${low}, ${high})`;
  }
  if (isBigInteger(to)) return fit(isBigInteger(from) ? x : `BigInt(${x})`, to);
  return isBigInteger(from)
    ? to === "index"
      ? `Number(${x})`
      : fit(`Number(BigInt.asIntN(32, ${x}))`, to)
    : fit(x, to);
}

const arrayName = (type: ScalarType): string => dtypes[type === "index" ? "float64" : type].array.name;

/** What generated code may call. A module gets those that it mentions. */
const PRELUDE: Readonly<Record<string, string>> = {
  fround: "const fround = Math.fround;",
  rint: "const rint = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));",
  copysign: "const copysign = (x, sign) => (sign < 0 || Object.is(sign, -0) ? -Math.abs(x) : Math.abs(x));",
  pow: "const pow = (x, y) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);",
  saturate: "const saturate = (x, low, high) => Math.trunc(Math.min(Math.max(x, low), high)) || 0;",
  saturateBig:
    "const saturateBig = (x, low, high) => (x >= high ? high : x <= low ? low : BigInt(Math.trunc(x) || 0));",
  bitcast: "const bitcast = new DataView(new ArrayBuffer(8));",
};

export const preludeFor = (code: string): string[] =>
  Object.entries(PRELUDE).flatMap(([name, line]) => (new RegExp(`\\b${name}[(.]`).test(code) ? [line] : []));

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`;
const GLOBALS = "ArrayBuffer BigInt DataView Infinity Math NaN Number Object arrays scalars host leaves";

export const javascript: Dialect = {
  reserved: [
    ...`${KEYWORDS} ${GLOBALS}`.split(/\s+/),
    ...Object.keys(PRELUDE),
    ...Object.values(dtypes).map(({ array }) => array.name),
  ],
  spelling: (name) =>
    name.startsWith("host.") ? () => name : name.startsWith("Math.") ? exact(name) : spellings[name],
  constant,
  cast,
  bitcast: (x, from, to) => {
    const accessor = (type: ScalarType): string => arrayName(type).replace("Array", "");
    return `(bitcast.set${accessor(from)}(0, ${x}), bitcast.get${accessor(to)}(0))`;
  },
  load: (array, offset, type, guard) => {
    const element = `${array}[${offset}]${type === "bool" ? " !== 0" : ""}`;
    return guard ? `${guard} ? ${element} : ${constant(isBigInteger(type) ? 0n : 0, type)}` : element;
  },
  store: (array, offset, value, type) =>
    `${array}[${offset}] = ${type === "bool" ? `${enclose(value)} ? 1 : 0` : value}`,
  stop: "continue tasks;",
  declare: (name, _, mutable) => `${mutable ? "let" : "const"} ${name}`,
};

function printRoutine({ arrays, scalars, body }: Routine, name: string): string[] {
  const printer = new CStylePrinter(javascript);
  const parameters = [...arrays.map(({ memory }) => printer.array(memory)), ...scalars.map((one) => printer.expr(one))];
  return [`function ${name}(${parameters.join(", ")}) {`, ...indent(printer.block(body)), "}"];
}

function printKernel(kernel: Kernel, routines: ReadonlyMap<Routine, string>): string[] {
  const printer = new CStylePrinter(javascript, routines);
  const arrays = kernel.arrays.map(
    ({ memory }, at) => `const ${printer.array(memory)} = new ${arrayName(memory.type)}(arrays[${at}].buffer);`,
  );
  const scalars = kernel.scalars.map(
    (scalar, at) => `const ${printer.expr(scalar)} = scalars[${at}]${scalar.type === "bool" ? " !== 0" : ""};`,
  );
  const stages = kernel.stages.flatMap(({ task, tasks, body }) => [
    ...(allStatements(body).some(({ statement }) => statement.kind === "stop") ? ["tasks:"] : []),
    ...printer.statement({ kind: "for", index: task, start: ZERO, end: tasks, step: 1, body }),
  ]);
  const comments = sourceLines(kernel.positions).map((line) => `// ${line}`);
  return [
    ...comments,
    `function ${kernel.name}(arrays, scalars) {`,
    ...indent([...arrays, ...scalars, ...stages]),
    "}",
  ];
}

export function printJavaScript(kernels: readonly Kernel[]): string {
  const legalizer = new Legalizer(nativeIn(javascript));
  const routines = routinesOf(kernels);
  const code = [
    ...[...routines].map(([routine, name]) => printRoutine(legalizer.routine(routine), name)),
    ...kernels.map((kernel) => printKernel(legalizer.kernel(kernel), routines)),
  ]
    .map((lines) => lines.join("\n"))
    .join("\n\n");
  return [...preludeFor(code), code].join("\n");
}
