/** Reads and assigns by subscripts, inside a trace or at once. */
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { type LibraryEntry, libraryFunction } from "../compiled.js";
import { traced } from "../trace/index.js";
import type { Brackets } from "./subscript.js";
import { Target } from "./target.js";

/** A step of 1 or -1 is worth a compilation of its own. */
const isConstant: LibraryEntry["isConstant"] = (value, path) =>
  Math.abs(value) === 1 && /^subscripts\[\d+\]\[\d+\]\[2\]$/.test(path);

export const readElements = libraryFunction<(x: Tensor, chain: readonly Brackets[]) => Tensor>(
  { name: "slice", operands: ["x", "subscripts"], isConstant },
  (x: Tensor, chain: readonly Brackets[]) => new Target(traced(x, "the operand of slice"), chain).read(),
);

export const writeElements = libraryFunction<(x: Tensor, value: unknown, chain: readonly Brackets[]) => void>(
  { name: "set", operands: ["x", "value", "subscripts"], isConstant },
  (x: Tensor, value: unknown, chain: readonly Brackets[]) => new Target(traced(x), chain).assign(value),
);
