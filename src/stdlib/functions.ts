/** The functions that are also methods of a tensor, which then is their first operand. */
export * from "./arithmetic.js";
export { astype, resplit } from "./creation.js";
export * from "./differences.js";
export * from "./indexing.js";
export * from "./logic.js";
export * from "./maths.js";
export * from "./matmul.js";
export { nonzero } from "./nonzero.js";
export * from "./operators.js";
export { argsort, median, sort, topk } from "./order/index.js";
export { all, any, argmax, argmin, max, mean, min, nanprod, nansum, prod, std, sum, variance } from "./reductions.js";
export { cumprod, cumproduct, cumsum } from "./reductions.js";
export * from "./rounding.js";
export * from "./shifts.js";
export { convolve } from "./signal/convolve.js";
export { broadcastTo, expandDims, reshape, squeeze, transpose } from "./shape.js";
