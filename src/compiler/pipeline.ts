/** From a recorded graph to the text of a program. */
import { platform } from "#platform";
import type { Backend } from "../backends/backend.js";
import { printHostProgram } from "../backends/host.js";
import type { Graph, Pass } from "../ir/graph.js";
import { hoistInvariants } from "../ir/passes/hoist-invariants.js";
import { inlineProducers } from "../ir/passes/inline-producers.js";
import { mergeNeighbors } from "../ir/passes/merge-neighbors.js";
import { planMemory } from "../ir/passes/plan-memory.js";
import { removeDead } from "../ir/passes/remove-dead.js";
import { simplify } from "../ir/passes/simplify.js";
import { unifySizes } from "../ir/passes/unify-sizes.js";
import { verify } from "../ir/verify.js";
import type { KernelModule } from "../runtime/device.js";

type Passes = readonly (readonly [name: string, pass: Pass])[];

const tidy: Passes = Object.entries({ simplify, removeDead });
const prepare: Passes = [...Object.entries({ removeDead, unifySizes }), ...tidy];
const fuse: Passes = [
  ...Object.entries({ inlineProducers }),
  ...tidy,
  ...Object.entries({ mergeNeighbors, removeDead, hoistInvariants }),
];

/** Every pass is checked, since a kernel made from a broken graph could touch any memory. */
function run(passes: Passes, graph: Graph): Graph {
  return passes.reduce((before, [name, pass]) => {
    const after = pass(before);
    verify(after, name);
    return after;
  }, graph);
}

/** `TENSORC_FUSE=0` keeps each node a kernel of its own, to tell a fault in fusion from others. */
export const isFusing = (): boolean => platform.setting("TENSORC_FUSE") !== "0";

/** The passes that are the same for all targets. */
export function optimize(graph: Graph): Graph {
  verify(graph);
  return run([...prepare, ...(isFusing() ? fuse : [])], graph);
}

export function schedule(optimized: Graph, backend: Backend): Graph {
  return run(
    Object.entries({ schedule: (graph) => backend.schedule(graph, isFusing()), planMemory } satisfies Record<
      string,
      Pass
    >),
    optimized,
  );
}

export interface ProgramText {
  /** An expression whose value is the host program. */
  readonly host: string;
  readonly kernels: KernelModule;
}

export function emit(scheduled: Graph, backend: Backend): ProgramText {
  const { source, kernels } = printHostProgram(scheduled);
  return { host: source, kernels: { source: backend.print(kernels), names: kernels.map(({ name }) => name) } };
}

export const compile = (graph: Graph, backend: Backend): ProgramText =>
  emit(schedule(optimize(graph), backend), backend);
