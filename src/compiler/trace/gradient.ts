/** Records backward passes. */
import { differentiate } from "../../ir/passes/differentiate/index.js";
import { resolved } from "./checks.js";
import { currentTrace, here } from "./trace.js";
import { TracedTensor } from "./traced.js";

/** Records `forward`, and then the derivatives of the sum of its result by `inputs`, which were made before it. */
export function withGradients(
  inputs: readonly TracedTensor[],
  forward: () => TracedTensor,
): [result: TracedTensor, gradients: TracedTensor[]] {
  const trace = currentTrace();
  const start = trace.scope.nodes.length;
  const result = forward();
  const values = inputs.map(({ value }) => value);
  const context = { resolve: resolved, positions: here() };
  const { nodes, gradients } = differentiate(trace.scope.nodes.splice(start), result.value, values, context);
  for (const node of nodes) trace.emit(node);
  return [result, gradients.map((gradient) => new TracedTensor(gradient))];
}
