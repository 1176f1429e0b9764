/**
 * Prints kernels as an LLVM module. A kernel is `void @name(ptr %args)`, where `args` is a block of doubles: the
 * thread count, the address of each array, and each scalar. The runtime declares the OpenMP functions.
 */
import { isFloat } from "../../ir/dtype.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { type Kernel, type Routine, type Stage, mentionedIn } from "../../ir/kernel.js";
import { Names } from "../../ir/names.js";
import { sourceLines } from "../backend.js";
import type { Machine } from "../blocked/machine.js";
import { Legalizer } from "../legalize.js";
import { routinesOf } from "../routine.js";
import { convert } from "./arithmetic.js";
import { FunctionPrinter } from "./function.js";
import { type Register, constantText, instructions, typed } from "./instructions.js";
import { SHARE_TASKS } from "./share-tasks.js";

export function printLlvm(kernels: readonly Kernel[], { vectorBytes, hasCheapMasks }: Machine): string {
  const legalizer = new Legalizer(
    (op, type) => Object.hasOwn(instructions, op.opName) && instructions[op.opName](type) !== undefined,
  );
  const declarations = new Set<string>();
  const routines = routinesOf(kernels);
  const newFunction = (): FunctionPrinter => new FunctionPrinter(declarations, hasCheapMasks, routines);
  const functions = [
    ...kernels.flatMap((kernel) => new KernelPrinter(legalizer.kernel(kernel), newFunction).print()),
    ...[...routines].flatMap(([routine, name]) => printRoutine(newFunction(), { ...legalizer.routine(routine), name })),
  ];
  // Without this, LLVM splits 512-bit vectors in two on many CPUs.
  const attributes = `attributes #0 = { nounwind "min-legal-vector-width"="${8 * vectorBytes}" }`;
  return [...functions, SHARE_TASKS, ...declarations, attributes].join("\n");
}

function printRoutine(code: FunctionPrinter, { name, arrays, scalars, body }: Routine): string[] {
  const parameters = [
    ...arrays.map(({ memory, written }) => `ptr noalias ${written ? "" : "readonly "}${code.arrayParameter(memory)}`),
    ...scalars.map((scalar) => typed(code.scalarParameter(scalar))),
  ];
  code.block(body);
  return [`define internal void @${name}(${parameters.join(", ")}) #0 {`, ...code.body, "}", ""];
}

class KernelPrinter {
  constructor(
    private readonly kernel: Kernel,
    private readonly newFunction: () => FunctionPrinter,
  ) {}

  print(): string[] {
    const { name, stages, positions } = this.kernel;
    const stageNames = new Names<Stage>();
    const nameOf = (stage: Stage): string => `${name}.${stageNames.of(stage)}`;
    return [
      ...sourceLines(positions).map((line) => `; ${line}`),
      ...this.#entry(nameOf),
      ...stages.flatMap((stage) => this.#stage(stage, nameOf(stage))),
    ];
  }

  #double(code: FunctionPrinter, slot: number): string {
    return code.emit(`load double, ptr ${code.emit(`getelementptr double, ptr %args, i64 ${slot}`)}`);
  }

  #whole(code: FunctionPrinter, slot: number): Register {
    return { text: code.emit(`fptosi double ${this.#double(code, slot)} to i64`), type: "index", lanes: 1 };
  }

  #scalar(code: FunctionPrinter, scalar: Expr): Register {
    if (scalar.kind === "constant")
      return { text: constantText(scalar.value, scalar.type), type: scalar.type, lanes: 1 };
    const slot = 1 + this.kernel.arrays.length + this.kernel.scalars.indexOf(scalar as Variable);
    return convert(
      code,
      isFloat(scalar.type) ? { text: this.#double(code, slot), type: "float64", lanes: 1 } : this.#whole(code, slot),
      scalar.type,
    );
  }

  #entry(nameOf: (stage: Stage) => string): string[] {
    const code = this.newFunction();
    for (const stage of this.kernel.stages) {
      const tasks = typed(this.#scalar(code, stage.tasks));
      code.line(`call void @tensorc.share(ptr %args, ptr @${nameOf(stage)}, ${tasks})`);
    }
    return [`define void @${this.kernel.name}(ptr %args) #0 {`, ...code.body, "}", ""];
  }

  /** A function that runs one task. Its body is another, since only parameters can be `noalias`. */
  #stage({ task, body }: Stage, name: string): string[] {
    const code = this.newFunction();
    const used = mentionedIn(body);
    const arrays = this.kernel.arrays.filter(({ memory }) => used.arrays.has(memory.id));
    const scalars = this.kernel.scalars.filter((scalar) => used.exprs.has(scalar));
    const pointers = arrays.map((array) => {
      const base = code.emit(`inttoptr ${typed(this.#whole(code, 1 + this.kernel.arrays.indexOf(array)))} to ptr`);
      if (!array.bytesPerThread) return `ptr ${base}`;
      const offset = code.emit(`mul ${typed(this.#scalar(code, array.bytesPerThread))}, %thread`);
      return `ptr ${code.emit(`getelementptr i8, ptr ${base}, i64 ${offset}`)}`;
    });
    const values = scalars.map((scalar) => typed(this.#scalar(code, scalar)));
    code.line(`call void @${name}.task(${[...pointers, ...values, "i64 %task"].join(", ")})`);
    return [
      ...[`define internal void @${name}(ptr %args, i64 %thread, i64 %task) #0 {`, ...code.body, "}", ""],
      ...printRoutine(this.newFunction(), { name: `${name}.task`, arrays, scalars: [...scalars, task], body }),
    ];
  }
}
