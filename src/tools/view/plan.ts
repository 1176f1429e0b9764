// What a view must change besides operators. Only types can tell: `a[i]` on an array must stay as it is written, or
// TypeScript would not narrow it. Each change may reveal more types, so a plan grows until nothing is left to add.
import type { ts as TypeScript } from "ts-morph";
import { binaryFunctions, equalityFunctions } from "./functions.js";
import {
  type Binding,
  type Subscript,
  bindingsIn,
  isAssignment,
  isStep,
  isTarget,
  operatorIn,
  subscriptsIn,
  withoutParentheses,
} from "./syntax.js";
import type { ViewTypes } from "./types.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

type Conversion = "asNumber" | "asNumbers" | "asBoolean" | "asTensor";

/** It lists nodes of the source. */
export class Plan {
  /** Brackets on a tensor. */
  readonly subscripts = new Set<TypeScript.ElementAccessExpression>();
  /** `++` and `--` on a tensor. */
  readonly steps = new Set<Node>();
  /** `===` and its like, with a tensor. */
  readonly equalities = new Set<Node>();
  /** Calls of `Math` that give a tensor. */
  readonly mathCalls = new Set<Node>();
  /** Tensors that stand for a number or a boolean, and the plain values that a variable holds along with tensors. */
  readonly conversions = new Map<Node, Conversion>();
  /** Subscripts that are errors, with the reason. */
  readonly refusals = new Map<Node, string>();

  get size(): number {
    const lists = [this.subscripts, this.steps, this.equalities, this.mathCalls, this.conversions, this.refusals];
    return lists.reduce((total, { size }) => total + size, 0);
  }
}

/** The functions of `Math` that give a number even of a tensor, as stage/math-on-tensors.ts has it. */
const NUMBER_VALUED = new Set(["floor", "ceil", "round", "trunc", "clz32", "imul"]);

/** Adds to a plan what the types of its present view call for. */
export function extendPlan(ts: typeof TypeScript, source: TypeScript.SourceFile, plan: Plan, types: ViewTypes): void {
  new Planner(ts, plan, types).extend(source);
}

class Planner {
  readonly #bindings = new Map<TypeScript.Symbol, Binding[]>();

  constructor(
    private readonly ts: typeof TypeScript,
    private readonly plan: Plan,
    private readonly types: ViewTypes,
  ) {}

  extend(source: TypeScript.SourceFile): void {
    const { ts } = this;
    const nodes: Node[] = [];
    const collect = (node: Node): void => {
      if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
      node.forEachChild(collect);
      nodes.push(node);
    };
    source.forEachChild(collect);

    for (const binding of nodes.flatMap((node) => bindingsIn(ts, node))) {
      const symbol = this.types.symbolOf(binding.name);
      if (symbol) this.#bindings.set(symbol, [...(this.#bindings.get(symbol) ?? []), binding]);
    }
    for (const bindings of this.#bindings.values()) this.#planVariable(bindings);
    for (const node of nodes) {
      if (ts.isElementAccessExpression(node)) this.#planBrackets(node);
      if (ts.isBinaryExpression(node)) this.#planEquality(node);
      if (ts.isCallExpression(node)) this.#planMath(node);
      if (ts.isSwitchStatement(node) && this.#mayBeTensor(node.expression)) this.#convert(node.expression, "asNumber");
      if (isStep(ts, node) && this.#mayBeTensor(node.operand)) this.plan.steps.add(node);
      if (ts.isCallExpression(node)) for (const argument of node.arguments) this.#planList(argument);
      if (ts.isExpression(node) && !ts.isSpreadElement(node)) this.#planConversion(node);
    }
  }

  #mayBeTensor(node: Expression): boolean {
    return this.#isSubscript(node) || this.types.mayBeTensor(this.types.of(node));
  }

  /** One that has just been planned has no type yet. */
  #isSubscript(written: Expression): boolean {
    const node = withoutParentheses(this.ts, written);
    return this.ts.isElementAccessExpression(node) && this.plan.subscripts.has(node);
  }

  #convert(node: Node, conversion: Conversion): void {
    if (!this.plan.conversions.has(node)) this.plan.conversions.set(node, conversion);
  }

  /** A variable without a declared type that is given both numbers and tensors holds a tensor. */
  #planVariable(bindings: readonly Binding[]): void {
    const { ts, types } = this;
    const declared = bindings.find(({ name }) => !isTarget(ts, name));
    if (!declared || bindings.length === 1) return;
    const type = types.of(declared.name);
    const isPromoted =
      types.alternatives(type).every(types.isPlain) && bindings.some((b) => this.#mayBeTensor(b.value));
    if (!isPromoted && !types.isOnlyTensor(type)) return;
    for (const { value } of bindings) {
      const isUpdate = isAssignment(ts, value) && operatorIn(ts, value) !== "=";
      if (!isUpdate && types.alternatives(types.of(value)).some(types.isPlain))
        this.plan.conversions.set(value, "asTensor");
    }
  }

  #planBrackets(node: TypeScript.ElementAccessExpression): void {
    const { ts, types, plan } = this;
    const { expression, argumentExpression: key } = node;
    const object = types.of(expression);
    if (!this.#isSubscript(expression) && !types.isOnlyTensor(object)) {
      if (this.#mayBeTensor(key)) this.#convert(key, "asNumber");
      return;
    }
    if (this.#namesMember(key, object)) return;
    plan.subscripts.add(node);
    const { ndim } = types.traitsOf(object);
    const named = subscriptsIn(ts, key).reduce((total, subscript) => total + this.#leastAxesOf(subscript), 0);
    if (ndim === undefined || named <= ndim) return;
    const axes = `${ndim} ${ndim === 1 ? "axis" : "axes"}`;
    plan.refusals.set(node, `too many subscripts: the tensor has ${axes}, but these are for ${named}`);
  }

  /** As in `x["shape"]` and `x[Symbol.dispose]`. */
  #namesMember(key: Expression, object: TypeScript.Type): boolean {
    const { ts, types } = this;
    const [tensor] = types.alternatives(object);
    // A key that reads as a name is taken for a member until the tensor's type is there to say.
    const isMember = (name: string) => (types.isTensor(tensor) ? tensor.getProperty(name) : /^[a-z]|^T$/.test(name));
    const [type] = types.alternatives(types.of(key));
    if (type === undefined) return false;
    return (type.flags & ts.TypeFlags.ESSymbolLike) !== 0 || (type.isStringLiteral() && Boolean(isMember(type.value)));
  }

  /** How many of a tensor's axes a subscript is sure to be for. */
  #leastAxesOf(subscript: Subscript): number {
    const { types } = this;
    if (subscript.kind === "malformed") return 0;
    if (subscript.kind === "range") return 1;
    if (subscript.kind === "text") return subscript.text === "0" ? 1 : 0;
    const type = types.of(subscript.value);
    if (!types.isOnlyTensor(type)) return type.flags & this.ts.TypeFlags.NumberLike ? 1 : 0;
    const { dtype, ndim } = types.traitsOf(type);
    if (dtype === "bool") return ndim ?? 0;
    return dtype === undefined && !ndim ? 0 : 1;
  }

  #planEquality(node: TypeScript.BinaryExpression): void {
    const { ts, types } = this;
    if (!equalityFunctions[operatorIn(ts, node)]) return;
    // Against what may be `undefined`, it is a test that TypeScript narrows by.
    const isElement = (type: TypeScript.Type): boolean =>
      type.isUnion()
        ? type.types.every(isElement)
        : types.isTensor(type) || types.isPlain(type) || (type.flags & ts.TypeFlags.BigIntLike) !== 0;
    const sides = [types.of(node.left), types.of(node.right)];
    if (sides.every(isElement) && sides.some((side) => types.isOnlyTensor(side))) this.plan.equalities.add(node);
  }

  #planMath(node: TypeScript.CallExpression): void {
    const { ts } = this;
    const { expression: callee } = node;
    if (!ts.isPropertyAccessExpression(callee) || !ts.isIdentifier(callee.expression)) return;
    if (callee.expression.text !== "Math" || NUMBER_VALUED.has(callee.name.text)) return;
    if (node.arguments.some((argument) => this.types.isOnlyTensor(this.types.of(argument))))
      this.plan.mathCalls.add(node);
  }

  /**
   * A tensor may stand where a number is asked for, if it is known to have no axes. If that is open, as it is for
   * most results of the library, it may where the callee or the annotation `Int` will have it checked.
   */
  #planConversion(node: Expression): void {
    const { ts, types } = this;
    if (ts.isLiteralExpression(node) || this.plan.conversions.has(node)) return;
    const holder = this.#holderOf(node);
    const expected = holder && types.expectedOf(node);
    if (!holder || !expected || types.mayBeTensor(expected)) return;
    const asks = (flags: TypeScript.TypeFlags) => types.alternatives(expected).some((type) => type.flags & flags);
    if (!asks(ts.TypeFlags.Number | ts.TypeFlags.BooleanLike) || !types.mayBeTensor(types.of(node))) return;
    const isChecked =
      ts.isCallOrNewExpression(holder) ||
      (ts.isVariableDeclaration(holder) && /\bInt\b/.test(holder.type?.getText() ?? ""));
    if (isChecked || this.#hasNoAxes(node, new Set()))
      this.#convert(node, asks(ts.TypeFlags.Number) ? "asNumber" : "asBoolean");
  }

  /** An array with tensors in it that is given for one of numbers, such as a shape, or spread over numbers. */
  #planList(argument: Expression): void {
    const { ts, types } = this;
    const list = ts.isSpreadElement(argument) ? argument.expression : argument;
    // The elements of a literal are converted one by one.
    if (ts.isArrayLiteralExpression(list) || ts.isLiteralExpression(list)) return;
    const elementsOf = (type: TypeScript.Type) =>
      types.alternatives(type).flatMap((one) => types.alternatives(one.getNumberIndexType() ?? one));
    const expected = types.expectedOf(argument);
    const asked = expected ? elementsOf(expected) : [];
    if (!asked.some(({ flags }) => flags & ts.TypeFlags.Number) || asked.some(types.isTensor)) return;
    const element = types.of(list).getNumberIndexType();
    if (element && types.mayBeTensor(element)) this.#convert(list, "asNumbers");
  }

  /** The call, declaration, assignment or `return` that takes a value, perhaps inside a literal. */
  #holderOf(node: Node): Node | undefined {
    const { ts } = this;
    const { parent } = node;
    if (isAssignment(ts, node) && operatorIn(ts, node) !== "=") return node;
    if (ts.isCallOrNewExpression(parent)) return parent.expression === node ? undefined : parent;
    if (ts.isVariableDeclaration(parent)) return parent.type && parent.initializer === node ? parent : undefined;
    if (isAssignment(ts, parent)) return parent.right === node && operatorIn(ts, parent) === "=" ? parent : undefined;
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return parent;
    if (ts.isPropertyAssignment(parent)) return parent.initializer === node ? this.#holderOf(parent.parent) : undefined;
    if (ts.isShorthandPropertyAssignment(parent)) return this.#holderOf(parent.parent);
    if (ts.isConditionalExpression(parent) && parent.condition === node) return undefined;
    const isPart =
      ts.isArrayLiteralExpression(parent) || ts.isParenthesizedExpression(parent) || ts.isConditionalExpression(parent);
    return isPart ? this.#holderOf(parent) : undefined;
  }

  /** An operator's type leaves the axes open, so this looks at its operands, and at what a variable is given. */
  #hasNoAxes(written: Expression, assumed: Set<TypeScript.Symbol>): boolean {
    const { ts, types } = this;
    const node = withoutParentheses(ts, written);
    const type = types.of(node);
    if (!types.mayBeTensor(type)) return types.alternatives(type).every(types.isPlain);
    const { ndim } = types.traitsOf(type);
    if (ndim !== undefined) return ndim === 0;
    const all = (operands: readonly Expression[]) => operands.every((operand) => this.#hasNoAxes(operand, assumed));
    if (ts.isPrefixUnaryExpression(node)) return all([node.operand]);
    if (ts.isConditionalExpression(node)) return all([node.whenTrue, node.whenFalse]);
    if (ts.isBinaryExpression(node)) {
      const operator = operatorIn(ts, node);
      const isElementwise = binaryFunctions[operator.replace(/=$/, "")] !== undefined || /^(&&|\|\|)$/.test(operator);
      return isElementwise && all([node.left, node.right]);
    }
    const symbol = ts.isIdentifier(node) ? types.symbolOf(node) : undefined;
    const bindings = symbol && this.#bindings.get(symbol);
    if (!symbol || !bindings?.some(({ name }) => !isTarget(ts, name))) return false;
    if (assumed.has(symbol)) return true;
    assumed.add(symbol);
    return all(bindings.map(({ value }) => value));
  }
}
