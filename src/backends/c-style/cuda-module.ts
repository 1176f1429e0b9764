/** Prints kernels as one unit of CUDA C++. Each stage is a function of all its kernel's arrays, and then its scalars. */
import { combine } from "../../ir/combiner.js";
import { bitsOf, isComplex, isFloat, partOf } from "../../ir/dtype.js";
import { variable } from "../../ir/expr.js";
import type { GridStatement, Kernel, Memory, Stage, Workgroup } from "../../ir/kernel.js";
import { indent } from "../../ir/print.js";
import { entryOf, sourceLines } from "../backend.js";
import { Legalizer } from "../legalize.js";
import { withoutUnused } from "../remove-unused.js";
import { cuda, preludeFor, typeName } from "./cuda.js";
import { CStylePrinter, nativeIn } from "./printer.js";

const COMPONENTS = ["x", "y", "z", "w"];
const NATIVE_ATOMICS = { sum: "atomicAdd", min: "atomicMin", max: "atomicMax", prod: undefined };

export function printCuda(kernels: readonly Kernel[]): string {
  const functions = kernels.flatMap((given) => {
    const legalizer = new Legalizer(nativeIn(cuda));
    const kernel = legalizer.kernel(given);
    return kernel.stages.map((stage, at) =>
      new StagePrinter(legalizer).print(kernel, stage, entryOf(kernel, at)).join("\n"),
    );
  });
  return [...preludeFor(functions.join("\n")), ...functions].join("\n\n");
}

const elementName = ({ type }: Memory): string => typeName(partOf(type));

class StagePrinter {
  readonly #code = new CStylePrinter({ ...cuda, grid: (statement) => this.#statement(statement) });

  constructor(private readonly legalizer: Legalizer) {}

  print({ arrays, scalars, positions }: Kernel, stage: Stage, name: string): string[] {
    const code = this.#code;
    const { thread, size, shared } = stage.workgroup as Workgroup;
    const { body, variables, memories } = withoutUnused(stage.body, shared);
    const parameters = [
      ...arrays.map(
        ({ memory, written }) => `${written ? "" : "const "}${elementName(memory)} *__restrict__ ${code.array(memory)}`,
      ),
      ...scalars.map((scalar) => `${typeName(scalar.type)} ${code.expr(scalar)}`),
    ];
    const locals = [
      ...shared
        .filter(({ memory }) => memories.has(memory.id))
        .map(({ memory, length }) => {
          const count = isComplex(memory.type) ? 2 * length : length;
          return `__shared__ __align__(16) ${elementName(memory)} ${code.array(memory)}[${count}];`;
        }),
      ...(variables.has(stage.task) ? [`const int64 ${code.expr(stage.task)} = blockIdx.x;`] : []),
      ...(variables.has(thread) ? [`const int64 ${code.expr(thread)} = threadIdx.x;`] : []),
    ];
    return [
      ...sourceLines(positions).map((line) => `// ${line}`),
      `extern "C" __global__ void __launch_bounds__(${size}) ${name}(`,
      ...indent(indent(parameters.map((text, at) => text + (at < parameters.length - 1 ? "," : "")))),
      ") {",
      ...indent([...locals, ...code.block(body)]),
      "}",
    ];
  }

  #statement(statement: GridStatement): string[] {
    const code = this.#code;
    switch (statement.kind) {
      case "barrier":
        return ["__syncthreads();"];
      case "shuffle": {
        const { variables, values, distance } = statement;
        const shuffle = distance < 0 ? "__shfl_up_sync" : "__shfl_down_sync";
        return variables.map(
          (target, at) =>
            `${cuda.declare(code.expr(target), target.type, false)} = ${shuffle}(~0U, ${code.expr(values[at])}, ${Math.abs(distance)});`,
        );
      }
      case "loadQuad": {
        const { memory, variables } = statement;
        const [quad, type] = [code.names.fresh("quad"), `Quad<${elementName(memory)}>`];
        const parts = variables.map((target, at) => `${code.expr(target)} = ${quad}.${COMPONENTS[at]}`);
        return [
          `const ${type} ${quad} = ((const ${type} *)${code.array(memory)})[${code.expr(statement.quad)}];`,
          `[[maybe_unused]] const ${elementName(memory)} ${parts.join(", ")};`,
        ];
      }
      case "storeQuad": {
        const { memory, quad, values } = statement;
        const parts = values.map((value) => code.expr(value)).join(", ");
        return [`((Quad<${elementName(memory)}> *)${code.array(memory)})[${code.expr(quad)}] = {${parts}};`];
      }
      case "atomic":
        return this.#atomic(statement);
    }
  }

  #atomic({ memory, offset, combiner, value }: Extract<GridStatement, { kind: "atomic" }>): string[] {
    const code = this.#code;
    const { type } = memory;
    const element = `&${code.array(memory)}[${code.expr(offset)}]`;
    const native = bitsOf(type) >= 32 && (combiner === "sum" || !isFloat(type)) && NATIVE_ATOMICS[combiner];
    if (native) {
      // CUDA adds 64-bit integers only as unsigned, which gives the same bits.
      const asUnsigned = combiner === "sum" && typeName(type) === "int64";
      return [`${native}(${asUnsigned ? "(uint64 *)" : ""}${element}, ${code.expr(value)});`];
    }
    const old = variable("old", type);
    const { before, values } = this.legalizer.expressions([combine(combiner, old, value)]);
    return [
      `atomicUpdate<uint${bitsOf(type)}>(${element}, [&](${typeName(type)} ${code.expr(old)}) {`,
      ...indent([...code.block(before), `return ${code.expr(values[0])};`]),
      "});",
    ];
  }
}
