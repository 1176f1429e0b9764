import type { DType } from "../../ir/dtype.js";

/** In `shape`, null is an open size. A `split` of null is `Replicated`. Whatever is absent is open. */
export interface TensorType {
  readonly kind: "tensor";
  readonly dtype?: DType;
  readonly shape?: readonly (number | string | null)[];
  readonly split?: number | null;
}
