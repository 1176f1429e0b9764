/** The graph as text. Two graphs that print alike compute alike, so the text also keys the cache. */
import { type Expr, type Term, TRUE, iterationOf } from "./expr.js";
import { type Axis, type Block, type Definition, type Graph, type Node, type Operand, isValue } from "./graph.js";
import { Names } from "./names.js";
import { isLong, subexpressions } from "./traverse.js";
import { expressionsOf } from "./uses.js";

const INFIX: Readonly<Record<string, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  less: "<",
  lessEqual: "<=",
  equal: "==",
  notEqual: "!=",
  bitwiseAnd: "&",
  bitwiseOr: "|",
};

/** A sum of products in ordinary notation, which is also C's. */
export function printTerms(terms: readonly Term[], factor: (expr: Expr) => string): string {
  const positiveFirst =
    terms[0].coefficient > 0 ? terms : terms.toSorted((a, b) => +(a.coefficient < 0) - +(b.coefficient < 0));
  return positiveFirst
    .map(({ coefficient, factors }, at) => {
      const magnitude = Math.abs(coefficient) === 1 && factors.length > 0 ? [] : [String(Math.abs(coefficient))];
      const sign = at === 0 ? (coefficient < 0 ? "-" : "") : coefficient < 0 ? " - " : " + ";
      return sign + [...magnitude, ...factors.toReversed().map(factor)].join(" * ");
    })
    .join("");
}

export class GraphPrinter {
  readonly #names = new Names<{ readonly name: string }>();
  /** Within a node, the names of its shared subexpressions. Without them, text could grow exponentially. */
  #shared = new Map<Expr, string>();
  /** Within a node, its indices and totals, whose names the next node may use again. */
  #locals = new Map<Expr, string>();
  /** The names of long host expressions, which hold from their first use on. */
  readonly #long = new Map<Expr, string>();
  /** The definitions of those names that are yet to be written. */
  readonly #pending: string[] = [];

  name(defined: Definition): string {
    if (isValue(defined) || defined.onHost) return this.#names.of(defined);
    let name = this.#locals.get(defined);
    if (name === undefined) {
      const taken = new Set(this.#locals.values());
      for (name = `%${defined.name.replace(/\W/g, "_")}`; taken.has(name);) name += "'";
      this.#locals.set(defined, name);
    }
    return name;
  }

  readonly expr = (expr: Expr): string =>
    this.#shared.get(expr) ?? (isLong(expr) ? this.#nameOfLong(expr) : this.#spell(expr));

  #nameOfLong(root: Expr): string {
    for (const expr of subexpressions([root], (part) => !isLong(part) || this.#long.has(part))) {
      const name = `#${this.#long.size}`;
      // A node's own names mean nothing outside it.
      const shared = this.#shared;
      this.#shared = new Map();
      this.#pending.push(`${name} is ${this.#spell(expr)}`);
      this.#shared = shared;
      this.#long.set(expr, name);
    }
    return this.#long.get(root) as string;
  }

  /** Says what the names stand for that have come into use since it was last asked. */
  takeDefinitions(): string[] {
    return this.#pending.splice(0);
  }

  #spell(expr: Expr): string {
    const nested = (arg: Expr): string => {
      const isInfix = arg.kind === "polynomial" || (arg.kind === "op" && arg.op.opName in INFIX);
      return isInfix && !this.#shared.has(arg) && !isLong(arg) ? `(${this.expr(arg)})` : this.expr(arg);
    };
    switch (expr.kind) {
      case "constant": {
        if (expr.type === "bool") return String(expr.value === 1);
        const digits = Object.is(expr.value, -0) ? "-0" : String(expr.value);
        return expr.type === "index" ? digits : `${digits}:${expr.type}`;
      }
      case "variable":
        return this.name(expr);
      case "polynomial":
        return printTerms(expr.terms, nested);
      case "op":
        if (expr.op.opName in INFIX) return expr.args.map(nested).join(` ${INFIX[expr.op.opName]} `);
        return expr.args.length === 0 ? expr.op.opName : `${expr.op.opName}(${this.#list(expr.args)})`;
      case "cast":
        return `${expr.type}(${this.#list(expr.args)})`;
      case "iterate": {
        const { initial, next, condition, result } = iterationOf(expr.args);
        const state = `${this.#list(expr.state)} = ${this.#list(initial)}`;
        return `iterate(${state}; while ${this.expr(condition)}; next ${this.#list(next)}; give ${this.expr(result)})`;
      }
      case "read":
        return `${this.name(expr.source)}[${this.#list(expr.args)}]`;
      case "load":
        return `${this.#names.of(expr.memory)}[${this.#list(expr.args.filter((arg) => arg !== TRUE))}]`;
      default:
        return `${expr.kind}<${expr.type}>(${this.#list(expr.args)})`;
    }
  }

  #list(operands: readonly Operand[]): string {
    return operands.map((operand) => (isValue(operand) ? this.name(operand) : this.expr(operand))).join(", ");
  }

  declare(definitions: readonly Definition[]): string {
    const typeOf = (defined: Definition): string => {
      if (!isValue(defined)) return defined.type;
      return `${defined.dtype}[${this.#list(defined.shape)}]${defined.split === null ? "" : ` split ${defined.split}`}`;
    };
    return definitions.map((defined) => `${this.name(defined)}: ${typeOf(defined)}`).join(", ");
  }

  #over(axes: readonly Axis[]): string {
    return `(${axes.map(({ index, size }) => `${this.name(index)} < ${this.expr(size)}`).join(", ")})`;
  }

  node(node: Node): string[] {
    this.#locals = new Map();
    const defines = node.outputs.length > 0 ? `${this.declare(node.outputs)} = ` : "";
    const shared = node.kind === "launch" ? [] : this.#share(expressionsOf(node));
    for (const expr of expressionsOf(node)) if (isLong(expr)) this.#nameOfLong(expr);
    const before = this.takeDefinitions();
    const [head, ...rest] = this.#describe(node);
    this.#shared = new Map();
    return [...before, ...this.takeDefinitions(), defines + head, ...indent(shared), ...rest];
  }

  #share(roots: readonly Expr[]): string[] {
    const all = subexpressions(roots, isLong);
    const seen = new Set<Expr>();
    const repeated = new Set(all.flatMap((expr) => expr.args).filter((arg) => seen.has(arg) || !seen.add(arg)));
    const isWorthNaming = (expr: Expr): boolean =>
      (expr.kind === "op" && expr.args.length > 0) || expr.kind === "iterate";
    return all
      .filter((expr) => repeated.has(expr) && isWorthNaming(expr))
      .map((expr, at) => {
        const line = `$${at} is ${this.#spell(expr)}`;
        this.#shared.set(expr, `$${at}`);
        return line;
      });
  }

  #describe(node: Node): string[] {
    switch (node.kind) {
      case "compute": {
        const head = `for${this.#over(node.axes)}`;
        const folded = node.folds.map((fold) => `${fold.combiner}${this.#over(node.reduced)} ${this.expr(fold.term)}`);
        if (node.results.length === 1 && node.folds.length === 1 && node.results[0] === node.folds[0].total) {
          return [`${head} ${folded[0]}`];
        }
        const totals = node.folds.map((fold, at) => `${this.name(fold.total)} is ${folded[at]}`);
        return [`${head} ${this.#list(node.results)}`, ...indent(totals)];
      }
      case "scan":
        return [`scan ${node.combiner} along ${node.along} for${this.#over(node.axes)} ${this.expr(node.term)}`];
      case "scatter": {
        const guard = node.guard === TRUE ? "" : ` if ${this.expr(node.guard)}`;
        const combiner = node.mayRepeat ? "replace in order" : node.combiner;
        const update = `[${this.#list(node.subscripts)}] ${combiner} ${this.expr(node.term)}${guard}`;
        const start = `scatter ${node.isInPlace ? "in place " : ""}into for${this.#over(node.targetAxes)} ${this.expr(node.initial)}`;
        return [start, ...indent([`for${this.#over(node.axes)} ${update}`])];
      }
      case "prefetch":
        return [`prefetch ${this.expr(node.element)}`];
      case "reshape":
        return [`${node.crossing ?? (node.keepsShape ? "same" : "reshape")} ${this.name(node.input)}`];
      case "collective":
        return [`${[node.name, ...node.combiners].join(" ")}(${this.#list([...node.inputs, ...node.scalars])})`];
      case "readBack":
        return [`readBack ${this.name(node.input)}${node.at ? `[${node.at}]` : ""}`];
      case "check": {
        const text = node.message.map((part) => (typeof part === "string" ? JSON.stringify(part) : this.expr(part)));
        const witness = node.witness
          ? ` with ${this.name(node.witness.element)} = ${this.name(node.witness.input)}`
          : "";
        return [`check ${this.expr(node.condition)}${witness} else ${text.join(" ")}`];
      }
      case "effect":
        return [`effect ${node.name}(${this.#list(node.args)})`];
      case "launch":
        return [
          `launch ${node.kernel.name}(${this.#list(node.inputs)})${node.bases.length > 0 ? ` into ${this.#list(node.bases)}` : ""}`,
        ];
      case "release":
        return [`release ${this.#list(node.inputs)}`];
      case "if":
        return [
          `if ${this.expr(node.condition)}`,
          ...this.block(node.branches[0]),
          "else",
          ...this.block(node.branches[1]),
        ];
      case "loop": {
        const start = `${node.isIndependent ? "independent " : ""}loop (${this.declare(node.state)}) from (${this.#list(node.initial)})`;
        return [`${start} while ${this.expr(node.condition)}`, ...this.block(node.body)];
      }
    }
  }

  block(block: Block): string[] {
    this.#shared = new Map();
    const lines = block.nodes.flatMap((node) => this.node(node));
    const results = `yield ${this.#list(block.results)}`.trimEnd();
    return indent([...lines, ...this.takeDefinitions(), results]);
  }
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export function printGraph(graph: Graph): string {
  const printer = new GraphPrinter();
  const buckets = graph.bucketBytes === undefined ? "" : ` in buckets of ${graph.bucketBytes} bytes`;
  const parameters = printer.declare(graph.parameters);
  const assigned = (graph.assigned ?? []).map((place) => printer.name(graph.parameters[place]));
  const head = `function ${graph.name}(${parameters})${assigned.length > 0 ? ` assigns ${assigned.join(", ")}` : ""}${buckets}`;
  return [head, ...printer.block(graph.body)].join("\n");
}

/** An expression on its own, as a size appears in a message. */
export function printExpr(expr: Expr): string {
  const printer = new GraphPrinter();
  const text = printer.expr(expr);
  const definitions = printer.takeDefinitions();
  return definitions.length === 0 ? text : `(${text}, where ${definitions.toReversed().join("; ")})`;
}
