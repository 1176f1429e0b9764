/** The functions that are also methods of a tensor, which then is their first operand. */
export { astype, resplit } from "./creation.js";
export * from "./indexing.js";
export * from "./logic.js";
export * from "./maths.js";
export * from "./matmul.js";
export * from "./operators.js";
export { all, any, argmax, argmin, cumprod, cumsum, max, mean, min, prod, sum } from "./reductions.js";
export { broadcastTo, expandDims, reshape, squeeze, transpose } from "./shape.js";
