/**
 * How a loop's kernel tells the host which check failed, with the numbers of its message, and what became of the
 * loop's own numbers. A record is a run of `int64`: the check's number or 0, the turn, and then those numbers.
 */
import type { ScalarType } from "../../ir/dtype.js";
import { type Expr, FALSE, ZERO, bitcast, cast, hostVariable, int, load } from "../../ir/expr.js";
import { type Check, type Node, type Value, newValue, onlyIf } from "../../ir/graph.js";
import type { Memory } from "../../ir/kernel.js";
import { add, and, equal, less, mul, notEqual, or } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";

const [FAILURE, TURN, NUMBERS] = [0, 1, 2];

const encoded = (number: Expr): Expr =>
  cast(
    number.type === "float64"
      ? bitcast(number, "int64")
      : number.type === "float32"
        ? bitcast(number, "uint32")
        : number,
    "int64",
  );

const decoded = (word: Expr, type: ScalarType): Expr =>
  type === "float64"
    ? bitcast(word, type)
    : type === "float32"
      ? bitcast(cast(word, "uint32"), type)
      : cast(word, type);

export class Report {
  /** The first record is the one that the host reads. If there are several workers, each has one more. */
  readonly tensor: Value;
  readonly #length: number;
  readonly #numbersOf: (check: Check) => Expr[];

  /** Only what `varies` has to be reported. */
  constructor(
    private readonly checks: readonly Check[],
    resultCount: number,
    varies: (expr: Expr) => boolean,
    private readonly workers?: Expr,
  ) {
    this.#numbersOf = ({ message }) => [...new Set(message.filter((part) => typeof part !== "string").filter(varies))];
    this.#length = NUMBERS + Math.max(resultCount, ...checks.map((check) => this.#numbersOf(check).length));
    this.tensor = newValue({ name: "report", dtype: "int64", shape: [mul(add(workers ?? ZERO, 1), this.#length)] });
  }

  /** The record of a worker, or else the first. */
  recordOf(code: Builder, memory: Memory, worker?: Expr): RecordWriter {
    const start = worker ? mul(add(worker, 1), this.#length) : ZERO;
    const write = (first: number, values: readonly Expr[]): void =>
      values.forEach((value, at) => code.store(memory, add(start, first + at), encoded(value)));
    return {
      clear: () => write(FAILURE, [ZERO]),
      fail: (check, turn) => write(FAILURE, [int(this.checks.indexOf(check) + 1), turn, ...this.#numbersOf(check)]),
      give: (results) => write(NUMBERS, results),
    };
  }

  /** Copies to the first record that of the worker that failed in the earliest turn. */
  pickEarliest(code: Builder, memory: Memory): void {
    const field = (record: Expr, at: Expr | number): Expr => load(memory, add(record, at));
    this.recordOf(code, memory).clear();
    code.for("worker", ZERO, this.workers as Expr, 1, (worker) => {
      const record = mul(add(worker, 1), this.#length);
      const isEarlier = or(equal(field(ZERO, FAILURE), 0), less(field(record, TURN), field(ZERO, TURN)));
      code.if(and(notEqual(field(record, FAILURE), 0), isEarlier), () =>
        code.for("field", ZERO, int(this.#length), 1, (at) => code.store(memory, at, field(record, at))),
      );
    });
  }

  /** The nodes that throw what the kernel reports, and the results that it gave otherwise. */
  read(types: readonly ScalarType[]): { nodes: Node[]; results: Expr[] } {
    const nodes: Node[] = [];
    const failure = this.checks.length > 0 ? this.#readField(nodes, FAILURE, "index") : ZERO;
    const throwing = this.checks.map((check, at): Node => {
      const inside: Node[] = [];
      const numbers = new Map<string | Expr, Expr>(
        this.#numbersOf(check).map((number, place) => [number, this.#readField(inside, NUMBERS + place, number.type)]),
      );
      const message = check.message.map((part) => numbers.get(part) ?? part);
      return onlyIf(equal(failure, at + 1), [...inside, { ...check, condition: FALSE, message, witness: undefined }]);
    });
    if (throwing.length > 0) nodes.push(onlyIf(notEqual(failure, 0), throwing));
    return { results: types.map((type, at) => this.#readField(nodes, NUMBERS + at, type)), nodes };
  }

  #readField(nodes: Node[], at: number, type: ScalarType): Expr {
    const word = hostVariable("reported", "int64");
    nodes.push({ kind: "readBack", input: this.tensor, at, outputs: [word], positions: [] });
    return decoded(word, type);
  }
}

export interface RecordWriter {
  clear(): void;
  fail(check: Check, turn: Expr): void;
  give(results: readonly Expr[]): void;
}
