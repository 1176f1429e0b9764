/** Records routines: serial code for each row, for what is no index expression. */
import { Builder } from "../../backends/builder.js";
import { type DType, type ScalarType, bytesOf } from "../../ir/dtype.js";
import { type Expr, TRUE, type Variable, ZERO, constant, indexVariable, load } from "../../ir/expr.js";
import { newValue } from "../../ir/graph.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import { add, mul } from "../../ir/ops/index.js";
import { OF_ELEMENT } from "../../ir/routine.js";
import { currentTrace, here } from "./trace.js";
import { TracedTensor } from "./traced.js";

export type { Variable };

/** A flat array that a routine may write, and read again. */
export class Cells {
  constructor(
    private readonly code: Builder,
    readonly memory: Memory,
    private readonly base: Expr = ZERO,
  ) {}

  get(at: Expr | number): Expr {
    return load(this.memory, add(this.base, at));
  }

  set(at: Expr | number, value: Expr | number, guard: Expr = TRUE): void {
    const element = typeof value === "number" ? constant(value, this.memory.type) : value;
    this.code.store(this.memory, add(this.base, at), element, guard);
  }
}

/** Keeps the arrays of two workers out of each other's cache lines. */
const WORKER_GAP_BYTES = 128;

export class RoutineWriter extends Builder {
  readonly worker = indexVariable("worker");
  readonly scratchArrays: { memory: Memory; length: Expr }[] = [];

  /** An array that a worker keeps from row to row. It holds anything at first. */
  scratch(name: string, type: ScalarType, wanted: Expr): Cells {
    const [memory, length] = [newMemory(name, type), add(wanted, WORKER_GAP_BYTES / bytesOf(type))];
    this.scratchArrays.push({ memory, length });
    return new Cells(this, memory, mul(this.worker, length));
  }

  variable(name: string, value: Expr): Variable {
    return this.mutable(name, [value])[0];
  }

  /** The value that an expression has here, whatever becomes of its variables. */
  fix(name: string, value: Expr): Expr {
    return this.letAll(name, [value])[0];
  }

  set(target: Variable, value: Expr): void {
    this.assign([target], [value]);
  }

  /** A hint that this element of a tensor will soon be read. Its subscripts are evaluated, and may lie out of bounds. */
  prefetch(element: Expr): void {
    this.add({ kind: "prefetch", memory: OF_ELEMENT, offset: element });
  }

  while(condition: Expr, body: () => void): void {
    this.add({ kind: "while", test: [], condition, body: this.nested(body) });
  }
}

export interface RoutinePlan {
  readonly rows: Expr;
  /** The steps that all earlier rows take, and about those of all rows, as the host knows them. */
  readonly stepsBefore: (row: Expr) => Expr;
  readonly steps: Expr;
  /** Vectors. What the code does not write of them holds anything. */
  readonly outputs: readonly (readonly [name: string, dtype: DType, length: Expr])[];
}

/** What a step or a row costs at least, in additions. */
const STEP_COST = 8;

/** `write` writes what a worker does first, and gives the function that writes what it does for a row. */
export function routine(
  plan: RoutinePlan,
  write: (code: RoutineWriter, outputs: Cells[]) => (row: Expr) => void,
): TracedTensor[] {
  const [code, row] = [new RoutineWriter(), indexVariable("row")];
  const memories = plan.outputs.map(([name, dtype]) => newMemory(name, dtype));
  const cells = memories.map((memory) => new Cells(code, memory));
  let writeRow!: (row: Expr) => void;
  const start = code.nested(() => (writeRow = write(code, cells)));
  const body = code.nested(() => writeRow(row));
  const outputs = plan.outputs.map(([name, dtype, length]) => newValue({ name, dtype, shape: [length] }));
  currentTrace().emit({
    kind: "routine",
    row,
    rows: plan.rows,
    workBefore: add(plan.stepsBefore(row), row),
    work: mul(add(plan.steps, plan.rows), STEP_COST),
    worker: code.worker,
    scratch: code.scratchArrays,
    start,
    body,
    memories,
    outputs,
    positions: here(),
  });
  return outputs.map((output) => new TracedTensor(output));
}
