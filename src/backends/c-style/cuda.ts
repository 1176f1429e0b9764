/** The scalars of CUDA C++. Signed overflow is undefined there, so arithmetic that may wrap is done unsigned. */
import { type ScalarType, bitsOf, integerRange, isFloat, kindOf } from "../../ir/dtype.js";
import { type Dialect, type Spelling, enclose } from "./printer.js";

export const typeName = (type: ScalarType): string =>
  type === "float32" ? "float" : type === "float64" ? "double" : type === "index" ? "int64" : type;

/** C++ widens what is narrower than an `int`, so such a result has to be brought back. */
const fit = (text: string, type: ScalarType): string => (bitsOf(type) < 32 ? `${typeName(type)}(${text})` : text);

function wrapping(spell: (args: readonly string[]) => string): Spelling {
  return (args, type) => {
    if (isFloat(type) || type === "index" || type === "uint32" || type === "uint64") return spell(args);
    const unsigned = bitsOf(type) === 64 ? "uint64" : "uint32";
    return `${typeName(type)}(${spell(args.map((arg) => call(unsigned, arg)))})`;
  };
}

/** An operand's own brackets serve as the call's. */
const call = (name: string, operand: string): string => name + (operand.startsWith("(") ? operand : `(${operand})`);

const between = (symbol: string) => (args: readonly string[]) => args.join(` ${symbol} `);
const infix =
  (symbol: string, onBool = symbol): Spelling =>
  (args, type) =>
    type === "bool" ? between(onBool)(args) : fit(between(symbol)(args), type);
const onIntegers =
  (name: string): Spelling =>
  (args, type) =>
    isFloat(type) ? undefined : fit(`${name}(${args.join(", ")})`, type);
const math =
  (name: string): Spelling =>
  (args, type) =>
    isFloat(type) ? `${name}${type === "float32" ? "f" : ""}(${args.join(", ")})` : undefined;

const MATH = "fmod floor ceil trunc rint copysign sqrt exp expm1 log log1p sin cos tanh pow".split(" ");

const spellings: Readonly<Record<string, Spelling>> = {
  ...Object.fromEntries(MATH.map((name) => [name, math(name)])),
  add: wrapping(between("+")),
  sub: wrapping(between("-")),
  mul: wrapping(between("*")),
  neg: wrapping(([x]) => `-${x}`),
  shl: wrapping(between("<<")),
  multiplyAdd: math("fma"),
  abs: math("fabs"),
  div: infix("/"),
  quot: infix("/"),
  rem: infix("%"),
  shr: infix(">>"),
  // CUDA's own minimum and maximum of floats lose NaN.
  minimum: onIntegers("min"),
  maximum: onIntegers("max"),
  less: between("<"),
  lessEqual: between("<="),
  equal: between("=="),
  notEqual: between("!="),
  bitwiseAnd: infix("&", "&&"),
  bitwiseOr: infix("|", "||"),
  bitwiseXor: infix("^", "!="),
  invert: ([x], type) => (type === "bool" ? `!${x}` : fit(`~${x}`, type)),
  where: ([condition, a, b]) => `${condition} ? ${a} : ${b}`,
};

function floatConstant(value: number, type: ScalarType): string {
  if (Number.isNaN(value)) return `${typeName(type)}(notANumber())`;
  if (value < 0 || Object.is(value, -0)) return `-${floatConstant(-value, type)}`;
  if (value === Infinity) return `${typeName(type)}(infinity())`;
  let shortest = value;
  for (let digits = 9; type === "float32" && digits > 0; digits--) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) shortest = rounded;
  }
  return `${shortest}${/[.e]/.test(String(shortest)) ? "" : ".0"}${type === "float32" ? "f" : ""}`;
}

function constant(value: number | bigint, type: ScalarType): string {
  if (type === "bool") return String(Number(value) === 1);
  if (isFloat(type)) return floatConstant(Number(value), type);
  if (bitsOf(type) < 32) return `${type}(${value})`;
  const suffix = `${kindOf(type) === "unsigned" ? "U" : ""}${bitsOf(type) === 64 ? "LL" : ""}`;
  const whole = BigInt(value);
  // A literal has no sign, so the least integer has none of its own type.
  return whole < 0 && whole === integerRange(type)[0] ? `${whole + 1n}${suffix} - 1` : `${whole}${suffix}`;
}

function cast(x: string, from: ScalarType, to: ScalarType): string {
  if (to === "bool") return `${x} != 0`;
  if (!isFloat(from) || isFloat(to)) return call(typeName(to), x);
  return `saturated(${[x, ...integerRange(to).map((limit) => constant(limit, to))].join(", ")})`;
}

const KEYWORDS = `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class
  compl concept const const_cast consteval constexpr constinit continue decltype default delete do double dynamic_cast
  else enum explicit export extern false float for friend goto if inline int long mutable namespace new noexcept not
  not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict return short
  signed sizeof static static_assert static_cast struct switch template this thread_local throw true try typedef typeid
  typename typeof union unsigned using virtual void volatile wchar_t while xor xor_eq`;
const GLOBALS = `NULL INFINITY NAN linux unix blockIdx threadIdx min max atomicAdd atomicMin atomicMax
  int8 int16 int32 int64 uint8 uint16 uint32 uint64`;

/** What generated code may call. A module gets those that it mentions, and each mentions only earlier ones. */
const PRELUDE: Readonly<Record<string, string>> = {
  bitcast: `template <class To, class From> __device__ To bitcast(From from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}`,
  infinity: "__device__ inline double infinity() { return bitcast<double>(0x7ffULL << 52); }",
  notANumber: "__device__ inline double notANumber() { return bitcast<double>(0xfffULL << 51); }",
  saturated: `template <class Float, class Integer> __device__ Integer saturated(Float x, Integer low, Integer high) {
  return x != x ? Integer(0) : x <= Float(low) ? low : x >= Float(high) ? high : Integer(x);
}`,
  Quad: "template <class T> struct alignas(sizeof(T) < 4 ? 4 * sizeof(T) : 16) Quad { T x, y, z, w; };",
  atomicUpdate: `// Swaps the whole word in which the element lies, until no other thread has come between.
template <class Bits, class T, class Update> __device__ void atomicUpdate(T *element, Update update) {
  using Word = decltype(Bits() + 0U);
  const int place = uint64(element) % sizeof(Word), shift = 8 * place;
  Word *const word = (Word *)((char *)element - place);
  for (Word seen = *word;;) {
    const Bits old = Bits(seen >> shift), next = bitcast<Bits>(T(update(bitcast<T>(old))));
    const Word found = atomicCAS(word, seen, seen ^ (Word(old ^ next) << shift));
    if (found == seen) return;
    seen = found;
  }
}`,
};

const ALIASES = `using int8 = signed char; using int16 = short; using int32 = int; using int64 = long long;
using uint8 = unsigned char; using uint16 = unsigned short; using uint32 = unsigned; using uint64 = unsigned long long;`;

export function preludeFor(code: string): string[] {
  const needed = Object.entries(PRELUDE).reduceRight<string[]>(
    (later, [name, text]) =>
      [code, ...later].some((user) => new RegExp(`\\b${name}[(<]`).test(user)) ? [text, ...later] : later,
    [],
  );
  // NVRTC has hundreds of macros, and a user's name may be one of them.
  const shadowed = [...new Set(code.match(/\b(?:CU|NV|cuda[A-Z])\w*/g))].map((name) => `#undef ${name}`);
  return [[ALIASES, ...shadowed].join("\n"), ...needed];
}

export const cuda: Dialect = {
  reserved: [
    ...`${KEYWORDS} ${GLOBALS}`.split(/\s+/),
    ...[...MATH, "fma", "fabs"].flatMap((name) => [name, `${name}f`]),
    ...Object.keys(PRELUDE),
  ],
  spelling: (name) => spellings[name],
  constant,
  cast,
  bitcast: (x, _, to) => call(`bitcast<${typeName(to)}>`, x),
  load: (array, offset, type, guard) =>
    guard ? `${guard} ? ${array}[${offset}] : ${enclose(constant(0, type))}` : `${array}[${offset}]`,
  store: (array, offset, value) => `${array}[${offset}] = ${value}`,
  declare: (name, type, mutable) => `${mutable ? "" : "const "}${typeName(type)} ${name}`,
};
