/** For the library's loops whose turns are independent for reasons that their subscripts do not show. */
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { currentTrace, here } from "./trace.js";
import { toExpr, traced } from "./traced.js";

/**
 * `record` must end in a counted loop, which becomes `isIndependent`: see `Loop`. The caller also vouches for every
 * index and size in it, so none is checked, and a negative index does not count from the end.
 */
export function independently(record: () => void): void {
  const trace = currentTrace();
  const wasTrusted = trace.isTrusted;
  const { nodes } = trace.scope;
  trace.isTrusted = true;
  try {
    record();
  } finally {
    trace.isTrusted = wasTrusted;
  }
  const loop = nodes.pop();
  if (loop?.kind !== "loop") throw new Error("internal error: an independent loop was not recorded as a loop");
  nodes.push({ ...loop, isIndependent: true });
}

/** In such a loop: says that an element of a vector from outside will soon be read. It may lie out of bounds. */
export function prefetch(vector: Tensor, index: number): void {
  currentTrace().emit({
    kind: "prefetch",
    element: traced(vector).element([toExpr(index)]),
    outputs: [],
    positions: here(),
  });
}
