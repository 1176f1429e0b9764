export { trainDense } from "./training.js";
