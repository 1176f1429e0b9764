/** `optim`: optimizers and schedules. */
export { type Daso, daso } from "./daso.js";
export { type Optimizer, adam, adamw, sgd } from "./optimizer.js";
export { type Schedule, cosineDecay, stepDecay, warmup } from "./schedules.js";
