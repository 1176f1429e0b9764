/** Prints a scheduled graph as its host program: a JavaScript generator over the runtime's `Host`. */
import { DistinctKernels } from "../ir/alike.js";
import { bytesOf } from "../ir/dtype.js";
import type { SourcePosition } from "../ir/error.js";
import { type Expr, type Variable, cast, sizeVariable } from "../ir/expr.js";
import {
  type Block,
  type Check,
  type Collective,
  type Definition,
  type Graph,
  type If,
  type Launch,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isValue,
} from "../ir/graph.js";
import type { Kernel } from "../ir/kernel.js";
import { RANK, mul } from "../ir/ops/index.js";
import { heldBy, lentTo } from "../ir/passes/plan-memory.js";
import { productOf } from "../ir/polynomial.js";
import { indent } from "../ir/print.js";
import { subexpressions, substitution, variablesIn } from "../ir/traverse.js";
import { entryDefinitions } from "../ir/uses.js";
import { sourceLines } from "./backend.js";
import { javascript, preludeFor } from "./c-style/javascript.js";
import { CStylePrinter, enclose, nativeIn } from "./c-style/printer.js";
import { HostValues } from "./host-values.js";
import { type LaunchPlan, LaunchPlans } from "./launch-plans.js";
import { Legalizer } from "./legalize.js";

/** Any text as a literal that is safe in a module and in a page. */
export const literal = (value: unknown): string =>
  (JSON.stringify(value) ?? "undefined").replace(
    /[<\u2028\u2029]/g,
    (unsafe) => `\\u${unsafe.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** A literal such as "model.tensor.ts:7,8", for a profile. */
function placeOf(positions: readonly SourcePosition[]): string {
  const files = [...new Set(positions.map(({ file }) => file))].sort();
  const linesIn = (name: string): number[] =>
    [...new Set(positions.filter(({ file }) => file === name).map(({ line }) => line))].sort((a, b) => a - b);
  return literal(files.map((file) => `${file}:${linesIn(file).join()}`).join(" "));
}

export const byteLength = ({ dtype, shape }: Value): Expr => mul(productOf(shape), bytesOf(dtype));

/** `source` is an expression whose value is the generator function. It launches `kernels` by their position. */
export function printHostProgram(graph: Graph): { source: string; kernels: readonly Kernel[] } {
  const printer = new HostPrinter();
  const body = printer.function(graph);
  const plans = printer.plans.all.flatMap((plan) => new HostPrinter().plan(plan));
  const lines = [
    ...preludeFor([...plans, ...body].join("\n")),
    ...plans,
    "return function* (host, leaves) {",
    ...indent(body),
    "};",
  ];
  return { source: ["(() => {", ...indent(lines), "})()"].join("\n"), kernels: printer.kernels.all };
}

/** An expression whose value is the `ShapeInference` of a graph as it was recorded. */
export const printShapeInference = (graph: Graph): string => new HostPrinter().shapeInference(graph);

/** An expression whose value is a function of the leaves. That gives the place of the first guard that fails, or -1. */
export const printGuards = (graph: Graph, guards: readonly Expr[]): string => new HostPrinter().guards(graph, guards);

/** A function that evaluates host expressions, given the host's properties and then the values of `variables`. */
export function evaluatorOf(exprs: readonly Expr[], variables: readonly Variable[]): (...args: unknown[]) => unknown[] {
  const printer = new HostPrinter();
  const names = variables.map((given) => printer.name(given));
  printer.line(`return [${printer.evaluate(exprs).join(", ")}];`);
  const body = printer.lines.join("\n");
  return new Function("host", ...names, [...preludeFor(body), body].join("\n")) as (...args: unknown[]) => unknown[];
}

const withList = (texts: readonly string[], count: number): string[] => [
  `[${texts.slice(0, count).join(", ")}]`,
  ...texts.slice(count),
];

class HostPrinter {
  readonly kernels = new DistinctKernels();
  readonly plans = new LaunchPlans();
  readonly #code = new CStylePrinter(javascript);
  readonly #legalizer = new Legalizer(nativeIn(javascript));
  readonly #values = new HostValues((name, value) =>
    this.line(`const ${this.name(name)} = ${this.#spell([value])[0]};`),
  );
  #lines: string[] = [];

  #bindLeaves(parameters: readonly Definition[], bindsStorage: boolean): void {
    const bound = new Set<Expr>();
    parameters.forEach((parameter, leaf) => {
      if (!isValue(parameter)) return this.line(`const ${this.name(parameter)} = leaves[${leaf}];`);
      if (bindsStorage) this.line(`const ${this.name(parameter)} = leaves[${leaf}].storage;`);
      (parameter.wholeShape ?? parameter.shape).forEach((size, axis) => {
        if (size.kind !== "variable" || bound.has(size)) return;
        bound.add(size);
        this.line(`const ${this.name(size)} = leaves[${leaf}].shape[${axis}];`);
      });
    });
  }

  plan({ name, parameters, results, scalars }: LaunchPlan): string[] {
    const head = `function ${name}(${["host", ...this.#names(parameters)].join(", ")}) {`;
    this.nest(head, () => this.line(`return [${withList(this.#spell(results), scalars).join(", ")}];`));
    return this.#lines;
  }

  guards({ parameters }: Graph, guards: readonly Expr[]): string {
    if (guards.length > 0) this.#bindLeaves(parameters, false);
    guards.forEach((guard, at) => this.line(`if (!${enclose(this.evaluate([guard])[0])}) return ${at};`));
    this.line("return -1;");
    return ["(leaves) => {", ...indent([...preludeFor(this.#lines.join("\n")), ...this.#lines]), "}"].join("\n");
  }

  shapeInference(graph: Graph): string {
    const known = entryDefinitions(graph);
    const sizeOf = (expr: Expr): string => {
      const used = [...variablesIn(expr)];
      if (!used.every((one) => known.has(one))) return "NaN";
      const [text] = this.evaluate([expr]);
      // Arithmetic passes an unknown size on as NaN, but a comparison would not.
      const isArithmetic = subexpressions([expr]).every(({ kind }) => kind !== "op" && kind !== "cast");
      return isArithmetic || used.length === 0
        ? text
        : `Number.isNaN(${this.#names(used).join(" + ")}) ? NaN : ${enclose(text)}`;
    };
    const list = (operands: readonly Operand[]): string =>
      `[${operands.map((operand) => (isValue(operand) ? `[${operand.shape.map(sizeOf).join(", ")}]` : sizeOf(operand))).join(", ")}]`;
    this.#bindLeaves(graph.parameters, false);
    this.line(`return { leaves: ${list(graph.parameters)}, results: ${list(graph.body.results)} };`);
    return ["(host, leaves) => {", ...indent([...preludeFor(this.#lines.join("\n")), ...this.#lines]), "}"].join("\n");
  }

  function(graph: Graph): string[] {
    const { parameters, body } = graph;
    this.#bindLeaves(parameters, true);
    for (const lent of lentTo(graph)) this.line(`host.borrow(${this.name(lent)});`);
    const results = this.#block(body, lentTo(graph)).map((text, at) => {
      const result = body.results[at];
      return isValue(result) ? `{ storage: ${text}, shape: [${this.evaluate(result.shape).join(", ")}] }` : text;
    });
    this.line(`return [${results.join(", ")}];`);
    return this.#lines;
  }

  get lines(): readonly string[] {
    return this.#lines;
  }

  line(text: string): void {
    this.#lines.push(text);
  }

  /** `head` opens a bracket, and `tail` closes it. */
  nest(head: string, write: () => void, tail = "}"): void {
    const outer = this.#lines;
    this.#lines = [];
    this.#values.inScope(write);
    for (const line of [head, ...indent(this.#lines), ...(tail ? [tail] : [])]) outer.push(line);
    this.#lines = outer;
  }

  name(defined: Definition): string {
    return this.#code.names.of(defined);
  }

  /** The text of each expression, after writing whatever they share. */
  evaluate(exprs: readonly Expr[]): string[] {
    return this.#spell(this.#values.shorten(exprs));
  }

  #spell(exprs: readonly Expr[]): string[] {
    const { before, values } = this.#legalizer.expressions(exprs);
    this.#lines.push(...this.#code.block(before));
    return values.map((value) => this.#code.expr(value));
  }

  /** The text of operands that go to a new holder. One that is `held` passes its hold on; others are retained. */
  #handOver(operands: readonly Operand[], held = new Set<Value>()): string[] {
    const scalars = this.evaluate(operands.filter((operand): operand is Expr => !isValue(operand)));
    return operands.map((operand) => {
      if (!isValue(operand)) return scalars.shift() as string;
      return held.delete(operand) ? this.name(operand) : `host.retain(${this.name(operand)})`;
    });
  }

  #block(block: Block, given: readonly Definition[] = []): string[] {
    block.nodes.forEach((node, at) => {
      const next = block.nodes.at(at + 1);
      const write = (): void => this.#node(node, next?.kind === "release" ? next.inputs : []);
      if (!node.mayFailAlone) return write();
      const outputs = `[${this.#names(node.outputs).join(", ")}]`;
      this.nest(
        `const ${outputs} = yield* host.together(function* () {`,
        () => (write(), this.line(`return ${outputs};`)),
        "});",
      );
    });
    return this.#handOver(block.results, heldBy(block, given));
  }

  #names(definitions: readonly Definition[]): string[] {
    return definitions.map((defined) => this.name(defined));
  }

  #assign(targets: readonly Definition[], values: readonly string[]): void {
    if (targets.length === 1) this.line(`${this.name(targets[0])} = ${values[0]};`);
    else if (targets.length > 1) this.line(`[${this.#names(targets).join(", ")}] = [${values.join(", ")}];`);
  }

  /** `spent` are the tensors that nothing uses after this node. */
  #node(node: Node, spent: readonly Value[]): void {
    switch (node.kind) {
      case "collective":
        return this.#collective(node, spent);
      case "launch":
        return this.#launch(node, spent);
      case "release":
        return node.inputs.forEach((input) => this.line(`host.release(${this.name(input)});`));
      case "reshape":
        return this.line(`const ${this.name(node.outputs[0])} = host.retain(${this.name(node.input)});`);
      case "readBack":
        return this.line(
          `const ${this.name(node.outputs[0])} = yield host.readBack(${this.name(node.input)}, "${node.input.dtype}"${node.at ? `, ${node.at}` : ""});`,
        );
      case "effect":
        return this.line(
          `const [${this.#names(node.outputs).join(", ")}] = host.effect(${literal(node.name)}, [${this.evaluate(node.args).join(", ")}]);`,
        );
      case "check":
        return this.#check(node);
      case "if":
        return this.#branch(node);
      case "loop":
        return this.#loop(node);
      case "compute":
      case "scan":
      case "scatter":
      case "prefetch":
        throw new Error(`internal error: a ${node.kind} node was not scheduled`);
    }
  }

  #launch({ kernel, inputs, outputs, scalars, bases }: Launch, spent: readonly Value[]): void {
    for (const line of sourceLines(kernel.positions.slice(0, 1))) this.line(`// ${line}`);
    const numbers = scalars.map((scalar) => (scalar.type === "bool" ? cast(scalar, "index") : scalar));
    const tensors = [...inputs, ...outputs].filter((_, at) => !kernel.arrays[at].isTemporary);
    const [list, ...texts] = this.#planned(
      numbers,
      outputs.map(byteLength),
      tensors.flatMap(({ shape }) => shape),
    );
    outputs.forEach((output, at) => {
      const base = bases.at(at);
      const isFree =
        base && spent.includes(base) && !inputs.includes(base) && bases.indexOf(base) === bases.lastIndexOf(base);
      const call = base ? `${isFree ? "reuse" : "copy"}(${this.name(base)}, ` : "allocate(";
      this.line(`const ${this.name(output)} = host.${call}${texts.shift()});`);
    });
    const label = `"${kernel.name}", ${placeOf(kernel.positions)}`;
    const arrays = this.#names([...inputs, ...outputs]).join(", ");
    this.line(`host.launch(${this.kernels.numberOf(kernel)}, [${arrays}], ${list}, ${label});`);
  }

  /** The text of the list of scalars, and then that of each length. */
  #planned(scalars: readonly Expr[], lengths: readonly Expr[], sizes: readonly Expr[]): string[] {
    const call = this.plans.callFor(scalars, lengths, sizes);
    if (!call) return withList(this.evaluate([...scalars, ...lengths]), scalars.length);
    const name = this.#code.names.fresh("plan");
    this.line(`const ${name} = ${call.plan.name}(${["host", ...this.evaluate(call.args)].join(", ")});`);
    return [0, ...lengths].map((_, at) => `${name}[${at}]`);
  }

  #collective({ name, inputs, combiners, scalars, outputs, positions }: Collective, spent: readonly Value[]): void {
    for (const line of sourceLines(positions.slice(0, 1))) this.line(`// ${line}`);
    const parts = inputs.map((input, at) => {
      const fields = [
        `storage: ${this.name(input)}`,
        `dtype: "${input.dtype}"`,
        `shape: [${this.evaluate(input.shape).join(", ")}]`,
        ...(at < combiners.length ? [`combiner: "${combiners[at]}"`] : []),
        ...(spent.includes(input) && inputs.indexOf(input) === inputs.lastIndexOf(input) ? ["isSpent: true"] : []),
      ];
      return `{ ${fields.join(", ")} }`;
    });
    const call = `const [${this.#names(outputs).join(", ")}] = yield host.collective("${name}", [${parts.join(", ")}]`;
    if (scalars.length === 0) return this.line(`${call}, undefined, ${placeOf(positions)});`);
    const peer = sizeVariable("rank");
    const numbers = scalars.map(substitution([[RANK, peer]]));
    this.nest(
      `${call}, (${this.name(peer)}) => {`,
      () => this.line(`return [${this.evaluate(numbers).join(", ")}];`),
      `}, ${placeOf(positions)});`,
    );
  }

  #check({ condition, message, hint, witness, positions }: Check): void {
    const write = (): void =>
      this.nest(`if (!${enclose(this.evaluate([condition])[0])}) {`, () => {
        const numbers = this.evaluate(message.filter((part) => typeof part !== "string"));
        const parts = message.map((part) => (typeof part === "string" ? literal(part) : numbers.shift()));
        this.line(`host.fail([${parts.join(", ")}], ${literal(positions.at(0))}, ${literal(hint)});`);
      });
    if (!witness) return write();
    this.nest(
      `host.inspect(${this.name(witness.input)}, "${witness.input.dtype}", (${this.name(witness.element)}) => {`,
      write,
      "});",
    );
  }

  #branch({ condition, branches, outputs, consumed }: If): void {
    if (outputs.length > 0) this.line(`let ${this.#names(outputs).join(", ")};`);
    this.nest(
      `if (${this.evaluate([condition])[0]}) {`,
      () => this.#assign(outputs, this.#block(branches[0], consumed)),
      "",
    );
    this.nest("} else {", () => this.#assign(outputs, this.#block(branches[1], consumed)));
  }

  /** The state is declared anew in each turn, so that a check that is put off still sees that turn's values. */
  #loop({ initial, state, condition, body, outputs, consumed }: Loop): void {
    this.#handOver(initial, new Set(consumed)).forEach((text, at) =>
      this.line(`let ${this.name(outputs[at])} = ${text};`),
    );
    this.nest("for (;;) {", () => {
      state.forEach((carried, at) => this.line(`const ${this.name(carried)} = ${this.name(outputs[at])};`));
      this.line(`if (!${enclose(this.evaluate([condition])[0])}) break;`);
      this.#assign(outputs, this.#block(body, state));
    });
  }
}
