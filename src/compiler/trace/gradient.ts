/** Records backward passes. */
import { platform } from "#platform";
import { differentiate } from "../../ir/passes/differentiate/index.js";
import { resolveRepeatsIn } from "../../ir/passes/resolve-repeats.js";
import { resolved } from "./checks.js";
import { currentTrace, fail, here } from "./trace.js";
import { TracedTensor } from "./traced.js";

const USUAL_TAPE_BYTES = 2 ** 29;

function tapeBudget(): number {
  const setting = platform.setting("TENSORC_TAPE_BYTES");
  if (!setting) return USUAL_TAPE_BYTES;
  if (!/^\d{1,15}$/.test(setting)) fail(`TENSORC_TAPE_BYTES must be a whole number of bytes, but it is "${setting}"`);
  return Number(setting);
}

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
  const context = { resolve: resolved, positions: here(), tapeBytes: tapeBudget() };
  const recorded = resolveRepeatsIn(trace.scope.nodes.splice(start));
  const { nodes, gradients } = differentiate(recorded, result.value, values, context);
  for (const node of nodes) trace.emit(node);
  return [result, gradients.map((gradient) => new TracedTensor(gradient))];
}
