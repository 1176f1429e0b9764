// Runs the text of a `.tensor.ts` program as plain JavaScript, on arrays of numbers, with no part of tensorc.
// Control flow and variables are JavaScript's own. Operators and subscripts become calls of the functions here.
import { ts } from "ts-morph";

/** The program cannot be judged on this input: it takes too long, or a float would be rounded. */
export class Unjudged extends Error {}
export class OutOfRange extends Error {}

export class PlainTensor {
  constructor(
    readonly dtype: string,
    readonly shape: number[],
    readonly data: number[],
  ) {}

  /** For `Math`, `++` and the like, on a counter. */
  valueOf() {
    return this.data[0];
  }

  get T() {
    const { start, axes } = wholeOf(this);
    return read(this, { start, axes: axes.toReversed() });
  }
}

type Value = PlainTensor | number;

/** Some elements of a tensor. Each lies at `start` plus one offset from each axis. */
interface Selection {
  start: number;
  axes: number[][];
}

let budget = 0;

/** An operation costs as much as 20 elements, since outside a kernel each is a launch. */
function spend(elements: number) {
  budget -= 1 + elements / 20;
  if (budget < 0) throw new Unjudged();
}

const WRAPS = { int32: (x) => x | 0, int16: (x) => (x << 16) >> 16, uint8: (x) => x & 255, bool: Number };
const RANGES = { int32: [-(2 ** 31), 2 ** 31 - 1], int16: [-(2 ** 15), 2 ** 15 - 1], uint8: [0, 255] };

function exact(x: number, dtype: string) {
  if (dtype in WRAPS) return WRAPS[dtype](x);
  if (Math.abs(x) > (dtype === "float32" ? 2 ** 24 : 2 ** 52)) throw new Unjudged();
  return x;
}

const asTensor = (x: Value, dtype: string) => (x instanceof PlainTensor ? x : new PlainTensor(dtype, [], [x]));
const numberIn = (x: Value) => (x instanceof PlainTensor ? x.data[0] : x);

function astype(x: PlainTensor, dtype: string) {
  const [least, most] = (x.dtype.startsWith("float") && RANGES[dtype]) || [-Infinity, Infinity];
  return new PlainTensor(
    dtype,
    x.shape,
    x.data.map((value) => exact(Math.min(Math.max(value, least), most), dtype)),
  );
}

function range(length: number, at: (i: number) => number) {
  const items: number[] = [];
  for (let i = 0; i < length; i++) items.push(at(i));
  return items;
}

const wholes = new WeakMap<PlainTensor, Selection>();

function wholeOf(x: PlainTensor): Selection {
  const stride = (axis: number) => x.shape.slice(axis + 1).reduce((a, b) => a * b, 1);
  if (!wholes.has(x))
    wholes.set(x, { start: 0, axes: x.shape.map((size, axis) => range(size, (i) => i * stride(axis))) });
  return wholes.get(x);
}

function offsetsOf({ start, axes }: Selection) {
  let offsets = [start];
  for (const axis of axes) {
    const longer = [];
    for (const outer of offsets) for (const inner of axis) longer.push(outer + inner);
    offsets = longer;
  }
  spend(offsets.length);
  return offsets;
}

const shapeOf = ({ axes }: Selection) => axes.map((axis) => axis.length);

function read(x: PlainTensor, selection: Selection) {
  return new PlainTensor(
    x.dtype,
    shapeOf(selection),
    offsetsOf(selection).map((offset) => x.data[offset]),
  );
}

function broadcast(x: PlainTensor, shape: number[]) {
  if (x.shape.length === shape.length && x.shape.every((size, axis) => size === shape[axis])) return x.data;
  const axes = shape.map((size, axis) => {
    const own = wholeOf(x).axes[axis - shape.length + x.shape.length] ?? [0];
    if (own.length !== size && own.length !== 1) throw new Error(`[${x.shape}] does not broadcast to [${shape}]`);
    return own.length === size ? own : range(size, () => 0);
  });
  return read(x, { start: 0, axes }).data;
}

/** Applies `fn` element by element. Numbers alone stay numbers. */
function elementwise(fn: (...elements: number[]) => number | boolean, operands: Value[], resultDtype?: string) {
  const tensors = operands.filter((x) => x instanceof PlainTensor);
  if (tensors.length === 0) return fn(...(operands as number[]));
  const dtype = resultDtype ?? tensors.at(-1).dtype;
  const apply = (a: number, b?: number, c?: number) => exact(Number(fn(a, b, c)), dtype);
  if (tensors.every(({ shape }) => shape.length === 0)) {
    return asTensor(apply(numberIn(operands[0]), numberIn(operands[1]), numberIn(operands[2])), dtype);
  }
  const sizesAt = (fromEnd: number) => tensors.map(({ shape }) => shape.at(fromEnd) ?? 1);
  const ndim = Math.max(...tensors.map(({ shape }) => shape.length));
  const shape = range(ndim, (axis) => sizesAt(axis - ndim).find((size) => size !== 1) ?? 1);
  const [a, b, c] = operands.map((x) => broadcast(asTensor(x, dtype), shape));
  return new PlainTensor(
    dtype,
    shape,
    a.map((x, i) => apply(x, b?.[i], c?.[i])),
  );
}

const ARITHMETIC = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "%": (a, b) => (b === 0 ? 0 : a % b),
};
const COMPARISONS = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
};

function operate(sign: string, a: Value, b: Value) {
  if (sign in ARITHMETIC) {
    const isInt32 = [a, b].some((x) => x instanceof PlainTensor && x.dtype === "int32");
    return elementwise(sign === "*" && isInt32 ? Math.imul : ARITHMETIC[sign], [a, b]);
  }
  const result = elementwise(COMPARISONS[sign], [a, b], "bool");
  // One element is a condition, and JavaScript takes any object for true.
  return result instanceof PlainTensor && result.shape.length === 0 ? result.data[0] === 1 : result;
}

const widened = ({ dtype }: PlainTensor) => (dtype.startsWith("float") ? dtype : "int64");

function total(terms: number[], dtype: string) {
  spend(terms.length);
  // No order of adding may round.
  exact(
    terms.reduce((sum, term) => sum + Math.abs(term), 0),
    dtype === "float32" ? dtype : "float64",
  );
  return exact(
    terms.reduce((sum, term) => sum + term, 0),
    dtype,
  );
}

function matmul(a: PlainTensor, b: PlainTensor) {
  const shape = [...a.shape.slice(0, -1), ...b.shape.slice(1)];
  const [inner, columns = 1] = b.shape;
  const count = shape.reduce((x, y) => x * y, 1);
  const times = a.dtype === "int32" ? Math.imul : ARITHMETIC["*"];
  const term = (at: number, k: number) =>
    times(a.data[Math.floor(at / columns) * inner + k], b.data[k * columns + (at % columns)]);
  return new PlainTensor(
    a.dtype,
    shape,
    range(count, (at) =>
      total(
        range(inner, (k) => term(at, k)),
        a.dtype,
      ),
    ),
  );
}

function offsetAt(axis: number[], index: number) {
  if (!(index >= -axis.length && index < axis.length)) throw new OutOfRange(`${index} of ${axis.length}`);
  return axis.at(index);
}

function sliceOf(axis: number[], [from, to, step = 1]: (number | undefined)[]) {
  // Going down is going up the reversed axis, where index i is -1 - i.
  const mirrored = (bound?: number) => (bound === undefined ? undefined : -1 - bound);
  const part = step > 0 ? axis.slice(from, to) : axis.toReversed().slice(mirrored(from), mirrored(to));
  return part.filter((_, i) => i % step === 0);
}

/** One pair of brackets: NumPy's text, in which `#` stands for each value in turn. It may have one tensor of indices. */
function select({ start, axes }: Selection, [text, ...values]: [string, ...Value[]]): Selection {
  if (text === "#" && typeof values[0] === "number") {
    return { start: start + offsetAt(axes[0], values[0]), axes: axes.slice(1) };
  }
  const valueOf = (word: string) => {
    const value = word === "#" ? values.shift() : word === "" ? undefined : Number(word);
    return value instanceof PlainTensor && value.shape.length === 0 ? value.data[0] : value;
  };
  const rest = [...axes];
  const kept = [];
  for (const part of text.split(", ").filter((part) => part !== "...")) {
    if (part === "None") kept.push([0]);
    else if (part.includes(":")) kept.push(sliceOf(rest.shift(), part.split(":").map(valueOf) as number[]));
    else {
      const index = valueOf(part);
      if (!(index instanceof PlainTensor)) start += offsetAt(rest.shift(), index);
      else if (index.dtype === "bool")
        kept.push(offsetsOf({ start: 0, axes: rest.splice(0) }).filter((_, i) => index.data[i]));
      else {
        const axis = rest.shift();
        kept.push(index.data.map((i) => offsetAt(axis, i)));
      }
    }
  }
  return { start, axes: [...kept, ...rest] };
}

/** `x[i][j]` becomes `new Place(x, ["#", i], ["#", j]).value`, which JavaScript can read, assign and destructure into. */
class Place {
  readonly selection: Selection;

  constructor(
    readonly tensor: PlainTensor,
    ...brackets: [string, ...Value[]][]
  ) {
    this.selection = brackets.reduce(select, wholeOf(tensor));
  }

  get value() {
    return read(this.tensor, this.selection);
  }

  set value(given: Value) {
    const { dtype, data } = this.tensor;
    // The conversion copies, so the value may be the tensor itself.
    const values = broadcast(astype(asTensor(given, dtype), dtype), shapeOf(this.selection));
    offsetsOf(this.selection).forEach((offset, i) => (data[offset] = values[i]));
  }
}

const LIBRARY = {
  operate,
  Place,
  astype,
  matmul,
  copy: (x) => astype(x, x.dtype),
  zeros: (_, { dtype }) => asTensor(0, dtype),
  full: (_, value) => value,
  zerosLike: (x) => elementwise(() => 0, [x]),
  minimum: (a, b) => elementwise((x, y) => Math.min(x, y), [a, b]),
  maximum: (a, b) => elementwise((x, y) => Math.max(x, y), [a, b]),
  where: (test, a, b) => elementwise((is, x, y) => (is ? x : y), [test, a, b]),
  abs: (x) => elementwise((element) => Math.abs(element), [x]),
  reshape: (x, shape) => new PlainTensor(x.dtype, shape, [...x.data]),
  roll: (x, shift) =>
    new PlainTensor(
      x.dtype,
      x.shape,
      x.data.map((_, i) => x.data.at((i - shift) % x.data.length)),
    ),
  sum: (x) => asTensor(total(x.data, widened(x)), widened(x)),
  cumsum: (x) =>
    new PlainTensor(
      widened(x),
      x.shape,
      x.data.map((_, i) => total(x.data.slice(0, i + 1), widened(x))),
    ),
  max(x: PlainTensor) {
    if (x.data.length === 0) throw new Unjudged();
    return asTensor(Math.max(...x.data), x.dtype);
  },
};

/** The text of a node, with operators and subscripts as calls. */
function translate(node: ts.Node): string {
  if (ts.isElementAccessExpression(node)) {
    const brackets = [];
    let base: ts.Expression = node;
    for (; ts.isElementAccessExpression(base); base = base.expression)
      brackets.unshift(bracket(base.argumentExpression));
    return `new Place(${translate(base)}, ${brackets.join(", ")}).value`;
  }
  if (ts.isBinaryExpression(node)) {
    const [left, sign, right] = [translate(node.left), node.operatorToken.getText(), translate(node.right)];
    if (sign in ARITHMETIC || sign in COMPARISONS) return `operate("${sign}", ${left}, ${right})`;
    if (sign.slice(0, -1) in ARITHMETIC) return `${left} = operate("${sign[0]}", ${left}, ${right})`;
    return `${left} ${sign} ${right}`;
  }
  const children = node.getChildren();
  return children.length > 0 ? children.map(translate).join(" ") : node.getText();
}

function bracket(key: ts.Expression) {
  if (ts.isStringLiteralLike(key)) return JSON.stringify([key.text]);
  if (!ts.isTemplateExpression(key)) return `["#", ${translate(key)}]`;
  const text = [key.head, ...key.templateSpans.map(({ literal }) => literal)].map((part) => part.text).join("#");
  return `["${text}", ${key.templateSpans.map(({ expression }) => translate(expression)).join(", ")}]`;
}

/** The exported function of a source. It gives up after about `operations` operations. */
export function oracleOf(source: string) {
  const file = ts.createSourceFile("oracle.ts", source, ts.ScriptTarget.Latest, true);
  const { parameters, body } = file.statements.find(ts.isFunctionDeclaration);
  const names = parameters.map(({ name }) => name.getText());
  const fn = new Function(...Object.keys(LIBRARY), ...names, `"use strict"; ${translate(body)}`);
  return (args: Value[], operations: number): Value[] => {
    budget = operations;
    return fn(...Object.values(LIBRARY), ...args);
  };
}
