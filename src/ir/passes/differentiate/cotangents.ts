import { read } from "../../expr.js";
import type { Value } from "../../graph.js";
import { add } from "../../ops/index.js";
import type { Writer } from "./writer.js";

/** What the tensors of a block have gained so far in the backward pass. */
export class Cotangents {
  readonly #gains = new Map<Value, Value[]>();

  constructor(private readonly out: Writer) {}

  add(value: Value, gain: Value | undefined): void {
    if (gain) this.#gains.set(value, [...(this.#gains.get(value) ?? []), this.out.respell(gain, value)]);
  }

  has(value: Value): boolean {
    return this.#gains.has(value);
  }

  /** Removes the sum of a tensor's gains. Whoever adds to that in place gives it back as one gain. */
  take(value: Value): Value | undefined {
    const gains = this.#gains.get(value) ?? [];
    this.#gains.delete(value);
    if (gains.length <= 1) return gains.at(0);
    return this.out.map(value, (at) => gains.map((gain) => read(gain, at)).reduce((a, b) => add(a, b)));
  }

  takeOrZeros(value: Value): Value {
    return this.take(value) ?? this.out.zerosLike(value);
  }
}
