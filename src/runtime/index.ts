/** `tensorc/runtime`: all that a bundle needs. */
export type { DType } from "../ir/dtype.js";
export { TensorcError } from "../ir/error.js";
/** @internal */
export { bundled, bundledTensor } from "./bundled.js";
/** @internal */
export { preferTargets } from "./devices.js";
export { setDefaultDevice } from "./devices.js";
export { tensor } from "./from-data.js";
export { random } from "./random.js";
export * as sparse from "./sparse/index.js";
export { CsrMatrix } from "./sparse/matrix.js";
export { type DenseTensor, type Int, type Replicated, type Split, type Static, Tensor } from "./types.js";
export { world } from "./world.js";
