/** `nn`: layers and losses. */
export { DataParallel, DataParallelMultiGPU, type DataParallelOptions } from "../training/data-parallel.js";
export { gelu, relu, sigmoid, softmax, tanh } from "./activations.js";
export { conv2d, maxPool2d } from "./images.js";
export { dense, dropout, embedding, flatten, sequential } from "./layers.js";
export { type Loss, binaryCrossEntropy, crossEntropy, mse } from "./losses.js";
export { Module } from "./module.js";
export { batchNorm, layerNorm } from "./normalization.js";
export { buffer, parameter } from "./weights.js";
