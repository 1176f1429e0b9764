export { jit } from "./compiler/compiled.js";
export type { DType } from "./ir/dtype.js";
export { TensorcError } from "./ir/error.js";
export { setDefaultDevice } from "./runtime/targets/registry.js";
export { CsrMatrix, CsrMatrix as DCSRMatrix } from "./runtime/sparse/matrix.js";
export {
  type DenseTensor,
  type Int,
  type Replicated,
  type Split,
  type Static,
  Tensor,
} from "./runtime/tensors/types.js";
export { setDefaultFloat } from "./runtime/tensors/default-float.js";
export { world } from "./runtime/ranks/world.js";
export * from "./stdlib/index.js";
