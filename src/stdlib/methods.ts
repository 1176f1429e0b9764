/** Makes `x.add(y)` mean `add(x, y)`, for every such function. */
import type { DType } from "../ir/dtype.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import * as functions from "./functions.js";

type Methods = {
  readonly [Name in Exclude<keyof typeof functions, "astype" | "resplit">]: (typeof functions)[Name] extends (
    first: never,
    ...rest: infer Rest
  ) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

declare module "../runtime/tensors/tensor.js" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the parameters
  interface Tensor<D extends DType = DType, Rank extends number = number> extends Methods {
    astype<To extends DType>(dtype: To): Tensor<To, Rank>;
    resplit(axis: number | null): this;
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
