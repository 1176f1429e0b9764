/**
 * Prints kernels as an LLVM module. A kernel is `void @name(ptr %args)`, where `args` is a block of doubles: the
 * thread count, the address of each array, and each scalar. The runtime declares the OpenMP functions.
 */
import { isFloat } from "../../ir/dtype.js";
import { type Expr, type Variable, indexVariable } from "../../ir/expr.js";
import type { Kernel, Stage } from "../../ir/kernel.js";
import { Names } from "../../ir/names.js";
import { sourceLines } from "../backend.js";
import type { Machine } from "../blocked/machine.js";
import { Legalizer } from "../legalize.js";
import { convert } from "./arithmetic.js";
import { FunctionPrinter } from "./function.js";
import { type Register, constantText, instructions, typed } from "./instructions.js";

export function printLlvm(kernels: readonly Kernel[], { vectorBytes, hasCheapMasks }: Machine): string {
  const legalizer = new Legalizer(
    (op, type) => Object.hasOwn(instructions, op.opName) && instructions[op.opName](type) !== undefined,
  );
  const declarations = new Set<string>();
  const newFunction = (): FunctionPrinter => new FunctionPrinter(declarations, hasCheapMasks);
  const functions = kernels.flatMap((kernel) => new KernelPrinter(legalizer.kernel(kernel), newFunction).print());
  // Without this, LLVM splits 512-bit vectors in two on many CPUs.
  const attributes = `attributes #0 = { nounwind "min-legal-vector-width"="${8 * vectorBytes}" }`;
  return [...functions, ...declarations, attributes].join("\n");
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
      ...stages.flatMap((stage) => [...this.#worker(stage, nameOf(stage)), ...this.#tasks(stage, nameOf(stage))]),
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

  /** Forks for each stage that has more than one task. */
  #entry(nameOf: (stage: Stage) => string): string[] {
    const code = this.newFunction();
    const threads = convert(code, this.#whole(code, 0), "int32");
    const hasThreads = code.emit(`icmp sgt ${typed(threads)}, 1`);
    for (const stage of this.kernel.stages) {
      const hasTasks = code.emit(`icmp sgt ${typed(this.#scalar(code, stage.tasks))}, 1`);
      code.branch(
        code.emit(`and i1 ${hasThreads}, ${hasTasks}`),
        () => code.line(`call void @GOMP_parallel(ptr @${nameOf(stage)}, ptr %args, ${typed(threads)}, i32 0)`),
        () => code.line(`call void @${nameOf(stage)}(ptr %args)`),
      );
    }
    return [`define void @${this.kernel.name}(ptr %args) #0 {`, ...code.body, "}", ""];
  }

  /** Each thread takes a run of neighbouring tasks, so that it meets the same pages and cached lines from call to call. */
  #worker(stage: Stage, name: string): string[] {
    const code = this.newFunction();
    const [thread, threads] = ["thread_num", "num_threads"].map((what) =>
      code.emit(`sext i32 ${code.emit(`call i32 @omp_get_${what}()`)} to i64`),
    );
    const tasks = this.#scalar(code, stage.tasks).text;
    const boundary = (of: string): string =>
      `i64 ${code.emit(`udiv i64 ${code.emit(`mul i64 ${tasks}, ${of}`)}, ${threads}`)}`;
    const arrays = this.kernel.arrays.map(({ bytesPerThread }, at) => {
      const base = code.emit(`inttoptr ${typed(this.#whole(code, 1 + at))} to ptr`);
      if (!bytesPerThread) return `ptr ${base}`;
      const offset = code.emit(`mul ${typed(this.#scalar(code, bytesPerThread))}, ${thread}`);
      return `ptr ${code.emit(`getelementptr i8, ptr ${base}, i64 ${offset}`)}`;
    });
    const scalars = this.kernel.scalars.map((scalar) => typed(this.#scalar(code, scalar)));
    const range = [boundary(thread), boundary(code.emit(`add i64 ${thread}, 1`))];
    code.line(`call void @${name}.tasks(${[...arrays, ...scalars, ...range].join(", ")})`);
    return [`define internal void @${name}(ptr %args) noinline #0 {`, ...code.body, "}", ""];
  }

  #tasks({ task, body }: Stage, name: string): string[] {
    const code = this.newFunction();
    const [start, end] = [indexVariable("firstTask"), indexVariable("endTask")];
    const parameters = [
      ...this.kernel.arrays.map(
        ({ memory, written }) => `ptr noalias ${written ? "" : "readonly "}${code.arrayParameter(memory)}`,
      ),
      ...[...this.kernel.scalars, start, end].map((scalar) => typed(code.scalarParameter(scalar))),
    ];
    code.block([{ kind: "for", index: task, start, end, step: 1, body }]);
    return [`define internal void @${name}.tasks(${parameters.join(", ")}) alwaysinline #0 {`, ...code.body, "}", ""];
  }
}
