import "./methods.js";

export { arange, eye, full, fullLike, linspace, ones, onesLike, tensor, zeros, zerosLike } from "./creation.js";
export { ein, einsum } from "./ein.js";
export * from "./functions.js";
export { grad, stopGradient, valueAndGrad } from "./grad.js";
export { perShard } from "./per-shard.js";
export { concat, stack } from "./shape.js";
export * as io from "./io/index.js";
export * as cluster from "./cluster/index.js";
export * as gallery from "./gallery/index.js";
export * as linalg from "./linalg/index.js";
export * as random from "./random/index.js";
export * as spatial from "./spatial.js";
export * as data from "./data/index.js";
export * as nn from "./nn/index.js";
export * as optim from "./optim/index.js";
export * from "./training/index.js";
