/** Records backward passes. */
import { differentiate } from "../../ir/passes/differentiate/index.js";
import { resolveRepeatsIn } from "../../ir/passes/resolve-repeats.js";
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
  // Taken first, since `forward` may assign into them.
  const values = inputs.map(({ value }) => value);
  const earlier = trace.assignments.length;
  const result = forward();
  for (const assignment of trace.assignments.slice(earlier)) assignment.isDifferentiated = true;
  const context = { resolve: resolved, positions: here() };
  const recorded = resolveRepeatsIn(trace.scope.nodes.splice(start));
  const { nodes, gradients } = differentiate(recorded, result.value, values, context);
  for (const node of nodes) trace.emit(node);
  return [result, gradients.map((gradient) => new TracedTensor(gradient))];
}
