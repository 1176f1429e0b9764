/** Where one worker of a loop's kernel keeps each tensor that has axes. */
import { type ScalarType, bytesOf } from "../../ir/dtype.js";
import { type Expr, TRUE, ZERO, indexVariable, int, load } from "../../ir/expr.js";
import type { Value } from "../../ir/graph.js";
import type { Memory } from "../../ir/kernel.js";
import { add, mul, roundUp } from "../../ir/ops/index.js";
import { offsetOf, productOf } from "../../ir/polynomial.js";
import { CACHE_LINE, type Draft } from "../draft.js";
import type { Addressing } from "../nest.js";
import type { LoopTarget } from "./target.js";

export interface Buffer {
  readonly memory: Memory;
  readonly start: Expr;
  /** The tensors that it has held. Nothing, for an input of the kernel, which may not be written. */
  readonly tenants?: Value[];
}

/** Whether anything reads a tensor after some place in the code. */
export type Liveness = (value: Value) => boolean;

/** The elements of `like` go from one buffer to another. */
export interface Move {
  readonly like: Value;
  readonly from: Buffer;
  readonly to: Buffer;
}

export class Buffers {
  readonly #buffers = new Map<Value, Buffer>();

  constructor(
    private readonly draft: Draft,
    private readonly target: LoopTarget,
    private readonly capacities: ReadonlyMap<Value, Expr>,
    /** This worker's number, and how many there are. */
    private readonly crew: { readonly worker: Expr; readonly workers: Expr },
  ) {}

  readonly address: Addressing = (value, subscripts) => {
    const { memory, start } = this.of(value);
    return { memory, offset: add(start, offsetOf(subscripts, value.shape)) };
  };

  of(value: Value): Buffer {
    if (!this.#buffers.has(value)) this.#buffers.set(value, { memory: this.draft.input(value), start: ZERO });
    return this.#buffers.get(value) as Buffer;
  }

  put(value: Value, buffer: Buffer): Buffer {
    buffer.tenants?.push(value);
    this.#buffers.set(value, buffer);
    return buffer;
  }

  /** A new buffer of the worker's own, for this tensor or one of its shape. */
  allocate(like: Value): Buffer {
    return this.#allocate(like.name || "temporary", like.dtype, this.capacities.get(like) ?? int(1));
  }

  #allocate(name: string, type: ScalarType, capacity: Expr): Buffer {
    // Two workers never share a cache line, nor the one that is fetched with it.
    const length = roundUp(capacity, (2 * CACHE_LINE) / bytesOf(type));
    const memory = this.draft.workspace(name, type, mul(length, this.crew.workers));
    return { memory, start: mul(this.crew.worker, length), tenants: [] };
  }

  isFree({ tenants }: Buffer, isLive: Liveness): boolean {
    return tenants !== undefined && !tenants.some(isLive);
  }

  /** A buffer with the tensor's elements that may be written: its own if that is free, and else a copy. */
  writable(value: Value, like: Value, isLive: Liveness): Buffer {
    const from = this.of(value);
    if (this.isFree(from, isLive)) return from;
    const to = this.allocate(like);
    this.move([{ like, from, to }]);
    return to;
  }

  /** Makes all the moves as if at once. */
  move(moves: readonly Move[]): void {
    let waiting = moves.filter(({ from, to }) => from !== to);
    while (waiting.length > 0) {
      const ready = waiting.find(({ to }) => !waiting.some(({ from }) => from === to));
      const next = ready ?? { ...waiting[0], to: this.allocate(waiting[0].like) };
      this.#copy(next);
      waiting = ready
        ? waiting.filter((move) => move !== ready)
        : waiting.map((move) => (move.from === next.from ? { ...move, from: next.to } : move));
    }
  }

  #copy({ like, from, to }: Move): void {
    const all = { index: indexVariable("i"), start: ZERO, end: productOf(like.shape) };
    const value = load(from.memory, add(from.start, all.index));
    const store = { memory: to.memory, offset: add(to.start, all.index), value, guard: TRUE };
    this.target.emitNest(this.draft, { axes: [all], reduced: [], folds: [], stores: [store] });
  }
}
