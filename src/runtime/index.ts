/** `tensorc/runtime`: all that a bundle needs. */
export type { DType } from "../ir/dtype.js";
export { TensorcError } from "../ir/error.js";
/** @internal */
export { bundled, bundledSources, bundledTensor } from "./calls/bundled.js";
/** @internal */
export { preferTargets } from "./targets/registry.js";
export { setDefaultDevice } from "./targets/registry.js";
export { setDefaultFloat } from "./tensors/default-float.js";
export { tensor } from "./tensors/from-data.js";
export { random } from "./calls/random-state.js";
export * as sparse from "./sparse/index.js";
export { CsrMatrix } from "./sparse/matrix.js";
export { type DenseTensor, type Int, type Replicated, type Split, type Static, Tensor } from "./tensors/types.js";
export { world } from "./ranks/world.js";
