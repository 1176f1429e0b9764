/** Makes `x.add(y)` mean `add(x, y)`, for every such function. */
import { writeElements } from "../compiler/subscripts/access.js";
import { subscriptsInSpecs } from "../compiler/subscripts/subscript.js";
import { fail } from "../compiler/trace/index.js";
import type { DType } from "../ir/dtype.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import type { Operand } from "./elementwise.js";
import * as functions from "./functions.js";
import type { SliceSpec } from "./indexing.js";
import type { NumericSpec, Subscripted } from "./subscripted.js";

type Methods = {
  readonly [
    Name in Exclude<keyof typeof functions, "astype" | "copy" | "resplit" | "slice">
  ]: (typeof functions)[Name] extends (first: never, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

declare module "../runtime/tensors/tensor.js" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the parameters
  interface Tensor<D extends DType = DType, Rank extends number = number> extends Methods {
    astype<To extends DType>(dtype: To): Tensor<To, Rank>;
    resplit(axis: number | null): this;
    slice(...subscripts: NumericSpec[]): Tensor;
    // By way of `this`: a conditional type of the interface's own parameters would change which tensors fit which.
    slice<Own extends DType, Ndim extends number, const Subscripts extends readonly SliceSpec[]>(
      this: Tensor<Own, Ndim>,
      ...subscripts: Subscripts
    ): Subscripted<Own, Ndim, Subscripts>;
    /** An equal tensor of its own. */
    copy(): this;
    /**
     * Assigns to the elements that the subscripts name, which are those of `slice`. Without any, it assigns to all.
     * The value broadcasts, and is converted to this tensor's dtype.
     */
    set(value: Operand, ...subscripts: SliceSpec[]): this;
    /** A matrix with its axes swapped. */
    readonly T: this;
    /** The same with the last two axes swapped, for a stack of matrices. */
    readonly mT: this;
  }
}

for (const [name, call] of Object.entries(functions) as [string, (...args: unknown[]) => unknown][]) {
  Object.defineProperty(Tensor.prototype, name, {
    configurable: true,
    value(this: Tensor, ...rest: unknown[]): unknown {
      return call(this, ...rest);
    },
  });
}

Object.defineProperties(Tensor.prototype, {
  set: {
    configurable: true,
    value(this: Tensor, value: Operand, ...subscripts: SliceSpec[]): Tensor {
      writeElements(this, value, [subscriptsInSpecs(subscripts)]);
      return this;
    },
  },
  T: {
    configurable: true,
    get(this: Tensor): Tensor {
      if (this.ndim !== 2) fail(`T needs a tensor with 2 axes, but this has ${this.ndim}`, "Use mT or transpose.");
      return this.mT;
    },
  },
  mT: {
    configurable: true,
    get(this: Tensor): Tensor {
      const { ndim } = this;
      if (ndim < 2) fail(`mT needs a tensor with at least 2 axes, but this has ${ndim}`);
      return functions.transpose(this, [...this.shape.keys()].toSpliced(-2, 2, ndim - 1, ndim - 2));
    },
  },
});
