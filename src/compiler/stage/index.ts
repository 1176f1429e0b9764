// All that rewritten code calls. Built bundles do not depend on it, and neither does it depend on the library.
export { compiled } from "../compiled.js";
export {
  assignIf,
  decidedPlace,
  element,
  increment,
  member,
  named,
  partial,
  place,
  privateMember,
  property,
  remove,
  untracked,
  update,
} from "./assignments.js";
export { branch, exit, leave, result, unlessExited, unusedResult } from "./branch.js";
export { callee, construct, method } from "./calls.js";
export { exposed, link } from "./chains.js";
export { and, compare, decided, firstClause, held, hold, not, or, shortCircuit, test, truth } from "./conditions.js";
export { requireFormat } from "./format.js";
export { forEach, iterated, keys, walk } from "./iterators.js";
export { fresh, now, variable } from "./journal.js";
export { counter, loop } from "./loop.js";
export { binary, typeOf, unary } from "./operators.js";
export { positions, tag } from "./positions.js";
export { attempt, caught, text, thrown } from "./region.js";
export { several, template } from "./subscripts.js";
export { read } from "./values.js";
