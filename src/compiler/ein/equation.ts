// Lowers an `ein` equation to one compute node.
import { type DType, accumulatorOf, isComplex } from "../../ir/dtype.js";
import { type Expr, TRUE, type Variable, cast, constant, indexVariable } from "../../ir/expr.js";
import { type Axis, sizesOf } from "../../ir/graph.js";
import { dependsOn } from "../../ir/traverse.js";
import { describe } from "../../runtime/arrays/format.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { contract, factorOf, sparseReadsIn } from "../sparse/contract.js";
import { asFraction, binaryOnNumbers, unaryOnNumbers } from "../stage/numbers.js";
import {
  type Scalar,
  type ScalarOp,
  type TracedTensor,
  applyScalar,
  at,
  checkNotEmpty,
  commonDType,
  compute,
  convert,
  elementScalar,
  elementwiseOps,
  lookup,
  op,
  reduce,
  toExpr,
} from "../trace/index.js";
import type { Locate } from "./locate.js";
import { type Access, inferRanges } from "./ranges.js";
import { type Equation, type Name, SpanError, type Term, childrenOf } from "./syntax.js";

type TermOf<Kind extends Term["kind"]> = Term & { readonly kind: Kind };

const unaryOps: Readonly<Record<string, ScalarOp>> = { "-": op.neg, "!": op.logicalNot, "~": op.not };

const otherOps: Readonly<Record<string, ScalarOp>> = {
  "+": op.add,
  "-": op.sub,
  "*": op.mul,
  "/": op.div,
  "%": op.fmod,
  "**": op.pow,
  "<": op.less,
  "<=": op.lessEqual,
  ">": op.greater,
  ">=": op.greaterEqual,
  "==": op.equal,
  "===": op.equal,
  "!=": op.notEqual,
  "!==": op.notEqual,
  "&": op.and,
  "|": op.or,
  "^": op.xor,
  "<<": op.leftShift,
  ">>": op.rightShift,
  "&&": op.logicalAnd,
  "||": op.logicalOr,
  "?:": op.select,
};

/** `min` and `max` of two values, beside the reducers of those names. */
const aliases = new Map([
  ["min", op.minimum],
  ["max", op.maximum],
]);

function termsIn(term: Term): Term[] {
  return [term, ...childrenOf(term).flatMap(termsIn)];
}

export function lowerEquation(equation: Equation, operands: readonly unknown[], locate: Locate): TracedTensor {
  const { outputs, reducer, body } = equation;
  const folded = foldedIndices(equation);
  const names = [...outputs, ...folded];
  const lowering = new Lowering(names, operands, locate);
  const axes = lowering.axesOf(body);
  const [kept, reduced] = [axes.slice(0, outputs.length), axes.slice(outputs.length)];

  const scalar = lowering.value(body, axes);
  const term = scalar.weak ? convert(scalar, commonDType("ein", [scalar])) : scalar.expr;
  const combiner = reducer?.name ?? "sum";
  const isSparse = sparseReadsIn(term).length > 0;
  if (isSparse && combiner !== "sum") throw new SpanError(reducer!, `a sparse operand takes only sum, not ${combiner}`);
  if (reduced.length === 0 && !isSparse) return compute(kept, () => term);
  if (combiner === "sum" || combiner === "prod") {
    // A reducer by name widens integers, as the function of that name does. A contraction keeps them, as matmul does.
    const dtype = reducer || term.type === "bool" ? accumulatorOf(term.type as DType) : term.type;
    return isSparse
      ? contract("ein", kept, reduced, cast(term, dtype))
      : reduce(combiner, kept, reduced, () => cast(term, dtype));
  }
  if (isComplex(term.type)) throw new SpanError(reducer!, `${combiner} does not work on ${term.type}`);
  at(locate(reducer!), () => checkNotEmpty(combiner, sizesOf(reduced)));
  return reduce(combiner, kept, reduced, () => term);
}

/** The indices that are reduced, each by its first mention. */
function foldedIndices({ outputs, reducer, body }: Equation): Name[] {
  const declared = [...outputs, ...(reducer?.indices ?? [])];
  const isFirst = (name: Name, list: readonly Name[]) => list.find(({ text }) => text === name.text) === name;
  const repeated = declared.find((name) => !isFirst(name, declared));
  if (repeated) throw new SpanError(repeated, `index ${repeated.text} is given twice`);

  const used = termsIn(body).flatMap((term) => (term.kind === "index" ? [{ ...term, text: term.name }] : []));
  const others = used.filter((name) => isFirst(name, [...declared, ...used]));
  if (!reducer) return others;
  if (reducer.indices.length === 0) throw new SpanError(reducer, `${reducer.name} needs an index to reduce`);
  if (others.length > 0)
    throw new SpanError(others[0], `index ${others[0].text} is neither on the left nor in ${reducer.name}(…)`);
  return [...reducer.indices];
}

class Lowering {
  private readonly indices: Map<string, Variable>;
  /** One for each distinct operand, so that two mentions of a sparse matrix are one. */
  private readonly tensors = new Map<unknown, TracedTensor>();

  constructor(
    private readonly names: readonly Name[],
    private readonly operands: readonly unknown[],
    private readonly locate: Locate,
  ) {
    this.indices = new Map(names.map(({ text }) => [text, indexVariable(text)]));
  }

  axesOf(body: Term): Axis[] {
    const accesses = termsIn(body).flatMap((term): Access[] => {
      if (term.kind !== "operand" || !term.subscripts) return [];
      const tensor = this.tensor(term);
      return term.subscripts.flatMap((span, axis) =>
        this.isLookup(span) ? [] : { subscript: this.affine(span), tensor, axis, span },
      );
    });
    const ranges = inferRanges([...this.indices.values()], accesses, this.locate);
    return this.names.map((name) => {
      const index = this.indices.get(name.text)!;
      const size = ranges.get(index);
      if (!size)
        throw new SpanError(
          name,
          `index ${name.text} is in no subscript, so nothing gives its range`,
          "A number from outside is written ${…}.",
        );
      return { index, size };
    });
  }

  value(term: Term, axes: readonly Axis[]): Scalar {
    return at(this.locate(term), () => {
      switch (term.kind) {
        case "number":
          return { expr: toExpr(term.value), weak: true };
        case "index":
          return { expr: cast(this.indices.get(term.name)!, "int64"), weak: false };
        case "operand":
          return this.operand(term, axes);
        case "operator":
          return applyOperator(
            term.operator,
            term.args.map((arg) => this.value(arg, axes)),
          );
        case "call":
          return applyFunction(
            term,
            term.args.map((arg) => this.value(arg, axes)),
          );
      }
    });
  }

  private operand(term: TermOf<"operand">, axes: readonly Axis[]): Scalar {
    const { slot, subscripts } = term;
    if (!subscripts && !(this.operands[slot] instanceof Tensor))
      return elementScalar(this.operands[slot], "an operand of ein");
    const tensor = this.tensor(term);
    const places = (subscripts ?? []).map((subscript, axis) => {
      if (!this.isLookup(subscript)) return { subscript: this.affine(subscript), valid: TRUE };
      return at(this.locate(subscript), () => lookup(this.value(subscript, axes).expr, axes, tensor.sizes[axis]));
    });
    const element = tensor.element(places.map(({ subscript }) => subscript));
    return {
      expr: op.when(op.allOf(places.map(({ valid }) => valid)), element, constant(0, tensor.dtype)),
      weak: false,
    };
  }

  private tensor(term: TermOf<"operand">): TracedTensor {
    const operand = this.operands[term.slot];
    if (!(operand instanceof Tensor || operand instanceof CsrMatrix))
      throw new SpanError(term, `only a tensor takes subscripts, but this is ${describe(operand)}`);
    const tensor = this.tensors.get(operand) ?? factorOf(operand);
    this.tensors.set(operand, tensor);
    const count = term.subscripts?.length ?? 0;
    if (count === tensor.ndim) return tensor;
    const has = `${tensor.value.name || "this tensor"} has ${tensor.ndim} ${tensor.ndim === 1 ? "axis" : "axes"}`;
    throw new SpanError(term, `${has}, but ${count} ${count === 1 ? "subscript" : "subscripts"}`);
  }

  private isLookup(subscript: Term): boolean {
    return termsIn(subscript).some((term) => term.kind === "operand" && this.operands[term.slot] instanceof Tensor);
  }

  private affine(term: Term): Expr {
    const refuse = () =>
      new SpanError(term, "a subscript is a sum of whole multiples of indices and whole numbers, or a lookup");
    if (term.kind === "index") return this.indices.get(term.name)!;
    if (term.kind === "call") throw refuse();
    if (term.kind !== "operator") {
      const { expr } = this.value(term, []);
      if (expr.type !== "index")
        throw new SpanError(term, "a number in a subscript must be whole", "Declare a parameter as Int.");
      return expr;
    }
    const args = term.args.map((arg) => this.affine(arg));
    const varying = args.filter((arg) => [...this.indices.values()].some((index) => dependsOn(arg, index)));
    const isLinear = term.operator === "+" || term.operator === "-" || (term.operator === "*" && varying.length < 2);
    const result = isLinear || varying.length === 0 ? onNumbers(term.operator, args) : undefined;
    if (result?.type !== "index") throw refuse();
    return result;
  }
}

/** What JavaScript would make of plain numbers. */
function onNumbers(operator: string, args: readonly Expr[]): Expr | undefined {
  return args.length === 1
    ? unaryOnNumbers[operator](args[0])
    : (binaryOnNumbers[operator] as typeof op.add | undefined)?.(...args);
}

function applyOperator(operator: string, args: readonly Scalar[]): Scalar {
  const arePlain = args.every(({ expr, weak }) => weak && !expr.type.endsWith("int64"));
  const plain = arePlain
    ? onNumbers(
        operator,
        args.map(({ expr }) => expr),
      )
    : undefined;
  if (plain) return { expr: plain, weak: true };
  if (args.length === 1 && operator === "+") return args[0];
  return { expr: applyScalar((args.length === 1 ? unaryOps : otherOps)[operator], args), weak: false };
}

function applyFunction(call: TermOf<"call">, args: readonly Scalar[]): Scalar {
  const { text } = call.name;
  const scalarOp = aliases.get(text) ?? elementwiseOps.get(text);
  if (!scalarOp) {
    const hint = /^(sum|prod|argmin|argmax)$/.test(text)
      ? "A reducer stands right after the =, and there is only one."
      : undefined;
    throw new SpanError(call.name, `there is no elementwise function called ${text}`, hint);
  }
  if (args.length !== scalarOp.arity) {
    throw new SpanError(
      call,
      `${text} takes ${scalarOp.arity} ${scalarOp.arity === 1 ? "operand" : "operands"}, but has ${args.length}`,
    );
  }
  // `sqrt(2)` is still a plain number, as exact as the tensor that it meets.
  const staysWeak = scalarOp.type.inexact === true && args.every(({ weak }) => weak);
  const expr = staysWeak ? scalarOp(...args.map(({ expr }) => asFraction(expr))) : applyScalar(scalarOp, args, text);
  return { expr, weak: staysWeak };
}
