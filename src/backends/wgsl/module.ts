/**
 * Prints kernels as one WGSL module, with an entry point for each stage. A kernel's scalars are a uniform at binding
 * 0, followed there by the start of each array that has no binding of its own. Its arrays are at the next bindings.
 */
import { isComplex, partOf } from "../../ir/dtype.js";
import { type GridStatement, type Kernel, type Stage, type Workgroup, allStatements } from "../../ir/kernel.js";
import { indent } from "../../ir/print.js";
import { variablesIn } from "../../ir/traverse.js";
import { entryOf, sourceLines } from "../backend.js";
import { CStylePrinter, type Dialect, nativeIn } from "../c-style/printer.js";
import { Legalizer } from "../legalize.js";
import { MAX_BINDINGS, WgslArray, boundCount, viewsOf } from "./arrays.js";
import { preludeFor } from "./prelude.js";
import { reserved } from "./reserved.js";
import { scalarDialect, typeName } from "./scalars.js";
import { withoutWideLimits } from "./wide-limits.js";

export function printWgsl(kernels: readonly Kernel[]): string {
  const globals = kernels.flatMap((kernel) => kernel.stages.map((_, at) => entryOf(kernel, at)));
  const code = kernels.map((kernel) => new KernelPrinter(kernel, globals).print().join("\n")).join("\n\n");
  return [code, ...preludeFor(code)].join("\n\n");
}

class KernelPrinter {
  readonly #kernel: Kernel;
  readonly #printer: CStylePrinter;
  readonly #legalizer: Legalizer;
  readonly #arrays = new Map<string, WgslArray>();

  /** `globals` are the names at the module's level so far, to which it adds its own. */
  constructor(
    kernel: Kernel,
    private readonly globals: string[],
  ) {
    const dialect: Dialect = {
      ...scalarDialect,
      reserved: [...reserved, ...globals],
      load: (array, offset, type, guard) => {
        if (!guard) return this.#array(array).load(offset);
        // `select` evaluates both sides, and a read out of bounds may end the thread. No binding is empty.
        const element = this.#array(array).load(`select(0, ${offset}, ${guard})`);
        return `select(${scalarDialect.constant(0, type)}, ${element}, ${guard})`;
      },
      store: (array, offset, value) => this.#array(array).store(offset, value),
      grid: (statement) => this.#statement(statement),
    };
    this.#printer = new CStylePrinter(dialect);
    this.#legalizer = new Legalizer(nativeIn(dialect));
    this.#kernel = this.#legalizer.kernel(withoutWideLimits(kernel));
  }

  #array(name: string): WgslArray {
    return this.#arrays.get(name) as WgslArray;
  }

  #global(name: string): string {
    this.globals.push(name);
    return name;
  }

  print(): string[] {
    const { arrays, scalars, stages, positions } = this.#kernel;
    const printer = this.#printer;
    const tools = { printer, legalizer: this.#legalizer };
    const [structure, uniform, spill] = ["Scalars", "scalars", "spilled"].map((wish) =>
      this.#global(printer.names.fresh(wish)),
    );
    const [views, bound] = [viewsOf(this.#kernel), boundCount(arrays.length)];
    const fields = scalars.map(
      (scalar) => `${printer.expr(scalar)}: ${scalar.type === "bool" ? "u32" : typeName(scalar.type)}`,
    );
    const bindings = arrays.flatMap(({ memory, written }, at) => {
      const name = this.#global(printer.array(memory));
      const spilled = at < bound ? undefined : { array: spill, start: `${uniform}.${name}` };
      const array = new WgslArray(name, memory.type, views.get(memory.id) ?? "elements", tools, spilled);
      this.#arrays.set(name, array);
      if (spilled) fields.push(`${name}: i32`);
      return spilled
        ? []
        : [
            `@group(0) @binding(${at + 1}) var<storage, ${written ? "read_write" : "read"}> ${name}: array<${array.declaredType}>;`,
          ];
    });
    if (bound < arrays.length)
      bindings.push(`@group(0) @binding(${MAX_BINDINGS}) var<storage, read_write> ${spill}: array<atomic<u32>>;`);
    const shared = stages
      .flatMap(({ workgroup }) => workgroup?.shared ?? [])
      .map(({ memory, length }) => {
        const name = this.#global(printer.array(memory));
        this.#arrays.set(name, new WgslArray(name, memory.type, "elements", tools));
        return `var<workgroup> ${name}: array<${typeName(partOf(memory.type))}, ${isComplex(memory.type) ? 2 * length : length}>;`;
      });
    const entries = stages.flatMap((stage, at) => ["", ...this.#entry(stage, entryOf(this.#kernel, at), uniform)]);
    const accessors = [...this.#arrays.values()].flatMap((array) => array.accessors);
    return [
      ...sourceLines(positions).map((line) => `// ${line}`),
      ...(fields.length > 0
        ? [
            `struct ${structure} { ${fields.join(", ")} }`,
            `@group(0) @binding(0) var<uniform> ${uniform}: ${structure};`,
          ]
        : []),
      ...bindings,
      ...shared,
      ...entries,
      ...accessors.flatMap(({ name, lines }) => (this.#global(name), ["", ...lines])),
    ];
  }

  /** A dimension has at most 65,535 workgroups, so they come in rows, of which the last may be too long. */
  #entry({ task, tasks, workgroup, body }: Stage, name: string, uniform: string): string[] {
    const printer = this.#printer;
    const { thread, size } = workgroup as Workgroup;
    const used = new Set(
      [tasks, ...allStatements(body).flatMap(({ exprs }) => exprs)].flatMap((expr) => [...variablesIn(expr)]),
    );
    const scalars = this.#kernel.scalars
      .filter((scalar) => used.has(scalar))
      .map(
        (scalar) =>
          `let ${printer.expr(scalar)} = ${uniform}.${printer.expr(scalar)}${scalar.type === "bool" ? " != 0u" : ""};`,
      );
    return [
      `@compute @workgroup_size(${size})`,
      `fn ${name}(`,
      "  @builtin(workgroup_id) groupId: vec3u,",
      "  @builtin(num_workgroups) groupCount: vec3u,",
      "  @builtin(local_invocation_index) threadIndex: u32,",
      ") {",
      ...indent([
        ...scalars,
        `let ${printer.expr(task)} = i32(groupId.y * groupCount.x + groupId.x);`,
        `let ${printer.expr(thread)} = i32(threadIndex);`,
        `if (${printer.expr(task)} >= ${printer.expr(tasks)}) { return; }`,
        ...printer.block(body),
      ]),
      "}",
    ];
  }

  #statement(statement: GridStatement): string[] {
    if (statement.kind === "barrier") return ["workgroupBarrier();"];
    if (statement.kind === "shuffle") throw new Error("internal error: WGSL has no warps");
    const printer = this.#printer;
    const array = this.#array(printer.array(statement.memory));
    switch (statement.kind) {
      case "atomic":
        return [array.atomic(statement.combiner, printer.expr(statement.offset), printer.expr(statement.value))];
      case "loadQuad":
        return array.loadQuad(
          printer.expr(statement.quad),
          statement.variables.map((target) => printer.expr(target)),
        );
      case "storeQuad":
        return array.storeQuad(
          printer.expr(statement.quad),
          statement.values.map((value) => printer.expr(value)),
        );
    }
  }
}
