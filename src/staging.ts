// "tensorc/staging": what rewritten `.tensor.ts` files import. It is no interface for people.
// The library comes with it, since tensors get their methods from there.
import "./stdlib/index.js";

export * from "./compiler/stage/index.js";
// For the views of those files, which TypeScript checks.
export type { Subscripted } from "./stdlib/subscripted.js";
