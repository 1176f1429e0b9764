/** The symbols on which a function is run. */
import { type Expr, ONE, type Variable, hostVariable, int, sizeVariable } from "../../ir/expr.js";
import { type Definition, newValue } from "../../ir/graph.js";
import { definitionsIn } from "../../ir/uses.js";
import type { Leaf } from "../../runtime/calls/program.js";
import type { TensorType } from "../../runtime/calls/tensor-type.js";
import { checkSplit } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { withSplit } from "../trace/build.js";
import type { Trace } from "../trace/trace.js";
import { TracedNumber, TracedTensor } from "../trace/traced.js";

/** Where a call has the value of a symbol: in a leaf that is a number, or in the shape of one. */
export interface Origin {
  readonly leaf: number;
  readonly axis?: number;
}

/** Makes a symbol for each leaf of the arguments. */
export class Parameters {
  readonly definitions: Definition[] = [];
  readonly named = new Map<string, Expr>();
  readonly values = new Map<Variable, number>();
  readonly leaves: Leaf[] = [];
  readonly origins = new Map<Variable, Origin>();

  constructor(private readonly trace: Trace) {}

  tensor(given: Tensor, type: TensorType, name: string): TracedTensor {
    const leaf = this.definitions.length;
    const shape = given.shape.map((size, axis) => {
      const declared = type.shape?.[axis] ?? null;
      if (typeof declared === "number") return int(declared);
      if (declared === null && size === 1) return ONE;
      const known = declared === null ? undefined : this.named.get(declared);
      if (known) return known;
      const symbol = sizeVariable(declared ?? `${name}.shape[${axis}]`);
      if (declared !== null) this.named.set(declared, symbol);
      this.values.set(symbol, size);
      this.origins.set(symbol, { leaf, axis });
      return symbol;
    });
    const value = newValue({ name, dtype: given.dtype, shape, split: given.split });
    this.definitions.push(value);
    this.trace.define(definitionsIn([value]));
    const parameter = new TracedTensor(value);
    const declared = type.split === undefined ? parameter : withSplit(parameter, checkSplit(type.split, shape.length));
    declared.value.name = name;
    this.leaves.push(given);
    return this.trace.admit(given, value, declared);
  }

  number(given: number, isWhole: boolean, name: string): TracedNumber {
    const leaf = this.definitions.length;
    const symbol = hostVariable(name, isWhole ? "index" : "float64");
    this.definitions.push(symbol);
    this.leaves.push(given);
    this.trace.define([symbol]);
    this.values.set(symbol, given);
    this.origins.set(symbol, { leaf });
    return new TracedNumber(symbol);
  }
}
