/** A kernel while it is being scheduled: its arrays and stages so far. */
import { type ScalarType, bytesOf, isBigInteger, isComplex } from "../ir/dtype.js";
import type { SourcePosition } from "../ir/error.js";
import { type Expr, type Variable, ZERO, cast, indexVariable, variable } from "../ir/expr.js";
import { type Definition, type Launch, type Value, newValue } from "../ir/graph.js";
import {
  type ArrayParameter,
  type Memory,
  type Stage,
  type Statements,
  type Workgroup,
  allStatements,
  mapExpressions,
  newMemory,
} from "../ir/kernel.js";
import { THREADS, inWholeParts, mul, or, shl, shr } from "../ir/ops/index.js";
import type { Names } from "../ir/names.js";
import { offsetOf } from "../ir/polynomial.js";
import { rewriter, subexpressions, variablesIn } from "../ir/traverse.js";
import { isNonnegative } from "../ir/bounds.js";
import { Builder } from "./builder.js";
import type { Addressing } from "./nest.js";

export const CACHE_LINE = 64;

const wishes = new WeakMap<Expr, string>();

/** Says what to call a host expression in a kernel that gets it as a scalar. */
export function called(name: string, expr: Expr): Expr {
  wishes.set(expr, name);
  return expr;
}

/** The host program has no complex numbers, so a kernel evaluates these itself. */
const involvesComplex = (expr: Expr): boolean =>
  subexpressions([expr], ({ type }) => type === "index").some(({ type }) => isComplex(type));

export class Draft {
  readonly code = new Builder();
  readonly #inputs = new Map<Value, ArrayParameter>();
  readonly #outputs = new Map<Value, ArrayParameter>();
  readonly #stages: Stage[] = [];
  /** If a loop launches the kernel: what differs from turn to turn. */
  varying: ReadonlySet<Definition> | undefined;

  /** With `hasShortIndex`, the target's indices have 32 bits, so a 64-bit integer cannot be passed as one. */
  constructor(
    outputs: readonly Value[],
    private readonly hasShortIndex = false,
    /** For each of the first outputs, the tensor in whose memory it is. */
    private readonly bases: readonly Value[] = [],
  ) {
    for (const output of outputs)
      this.#outputs.set(output, { memory: newMemory(output.name || "out", output.dtype), written: true });
  }

  /** Any tensor that is neither an output nor the base of one becomes an input. */
  readonly address: Addressing = (value, subscripts) => {
    const output = this.#outputs.get(value) ?? [...this.#outputs.values()][this.bases.indexOf(value)];
    return { memory: output?.memory ?? this.input(value), offset: offsetOf(subscripts, value.shape) };
  };

  input(value: Value): Memory {
    const array = this.#inputs.get(value) ?? { memory: newMemory(value.name || "in", value.dtype), written: false };
    this.#inputs.set(value, array);
    return array.memory;
  }

  /** Whether the array is complete before the kernel starts. */
  isInput(memory: Memory): boolean {
    return [...this.#inputs.values()].some((array) => array.memory === memory);
  }

  isScratch(memory: Memory): boolean {
    return [...this.#outputs.values()].some((array) => array.memory === memory && array.bytesPerThread);
  }

  /** Whether a loop launches the kernel, and these load the same elements of the same inputs in each of its turns. */
  isSameInEveryTurn(exprs: readonly Expr[]): boolean {
    const { varying } = this;
    if (!varying) return false;
    const steady = [...this.#inputs].flatMap(([input, { memory }]) => (varying.has(input) ? [] : [memory]));
    return subexpressions(exprs).every((part) =>
      part.kind === "load" ? steady.includes(part.memory) : part.kind !== "variable" || !varying.has(part),
    );
  }

  /** An array that all tasks and stages share, for the length of the launch. */
  workspace(name: string, type: ScalarType, length: Expr): Memory {
    return this.#temporary(newMemory(name, type), mul(length, bytesOf(type)));
  }

  /** Makes an array private to each task. What it holds when the task starts is undefined. */
  scratch(memory: Memory, length: Expr): Memory {
    const bytesPerThread = inWholeParts(mul(length, bytesOf(memory.type)), CACHE_LINE);
    return this.#temporary(memory, mul(bytesPerThread, THREADS), bytesPerThread);
  }

  #temporary(memory: Memory, bytes: Expr, bytesPerThread?: Expr): Memory {
    this.#outputs.set(newValue({ name: memory.name, dtype: "uint8", shape: [bytes] }), {
      memory,
      written: true,
      isTemporary: true,
      bytesPerThread,
    });
    return memory;
  }

  /** A stage that is added while another is being written runs before that one. */
  stage(name: string, tasks: Expr, write: (task: Variable) => void, workgroup?: Workgroup): void {
    if (tasks === ZERO) return;
    const task = indexVariable("task");
    const body = this.code.nested(() => write(task));
    this.#stages.push({ name, task, tasks, workgroup, body });
  }

  /** The node that launches the kernel. What the host can evaluate, it passes as scalars. */
  finish(name: string, positions: readonly SourcePosition[]): Launch {
    const scalars = new Map<Expr, Variable>();
    const pass = (expr: Expr, wish = "s"): Expr => {
      if (expr.kind === "constant") return expr;
      const options = { nonnegative: isNonnegative(expr) };
      if (!scalars.has(expr))
        scalars.set(
          expr,
          variable(expr.kind === "variable" ? expr.name : (wishes.get(expr) ?? wish), expr.type, options),
        );
      return scalars.get(expr) as Variable;
    };
    const own = new Set(this.#stages.flatMap(({ body }) => hostVariablesDeclaredIn(body)));
    const detach = rewriter((expr) => {
      if (own.size > 0 && expr.onHost && [...variablesIn(expr)].some((used) => own.has(used))) return undefined;
      if (!expr.onHost || expr.kind === "constant" || expr.kind === "polynomial" || involvesComplex(expr))
        return undefined;
      if (!isBigInteger(expr.type)) return pass(expr);
      if (expr.kind === "cast" && expr.args[0].type === "index" && !this.hasShortIndex) return undefined;
      // A scalar travels as a double, which cannot hold 64 bits.
      const [high, low] = [shr(expr, 32), expr].map((half) => cast(pass(cast(half, "uint32")), expr.type));
      return or(shl(high, 32), low);
    });
    const stages = this.#stages.map((stage) => ({
      ...stage,
      tasks: pass(stage.tasks, "tasks"),
      body: mapExpressions(stage.body, detach),
    }));
    const arrays = [...this.#inputs.values(), ...this.#outputs.values()].map((array) =>
      array.bytesPerThread ? { ...array, bytesPerThread: pass(array.bytesPerThread, "scratchBytes") } : array,
    );
    return {
      kind: "launch",
      kernel: { name, positions, arrays, scalars: [...scalars.values()], stages },
      inputs: [...this.#inputs.keys()],
      scalars: [...scalars.keys()],
      outputs: [...this.#outputs.keys()],
      bases: this.bases,
      positions,
    };
  }
}

/** A loop's kernel works out the loop's own numbers, which the host would otherwise. */
const hostVariablesDeclaredIn = (body: Statements): Variable[] =>
  allStatements(body).flatMap(({ statement }) =>
    statement.kind === "declare" ? statement.variables.filter(({ onHost }) => onHost) : [],
  );

/** A name such as `k_standardize_centered`. Its prefix keeps it apart from keywords and the functions of a target. */
export function kernelName(names: Names, functionName: string, outputs: readonly Value[], prefix = "k"): string {
  const named = outputs.find((output) => /[A-Za-z]/.test(output.name));
  return names.fresh(`${prefix}_${functionName.slice(0, 14)}_${named?.name ?? ""}`);
}
