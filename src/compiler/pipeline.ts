/** From a recorded graph to the text of a program. */
import { platform } from "#platform";
import type { Backend } from "../backends/backend.js";
import { printHostProgram } from "../backends/host.js";
import { sinkLoops } from "../backends/loops/sink.js";
import { type Graph, type Pass, isIndependentLoop } from "../ir/graph.js";
import { eraseSplits, involvesRanks } from "../ir/passes/erase-splits.js";
import { halveSymmetric } from "../ir/passes/halve-symmetric.js";
import { hoistInvariants } from "../ir/passes/hoist-invariants.js";
import { inlineProducers } from "../ir/passes/inline-producers.js";
import { mergeNeighbors } from "../ir/passes/merge-neighbors.js";
import { checkNarrowIndices } from "../ir/passes/loops/narrow-indices.js";
import { ON_CORES } from "../ir/passes/loops/portable.js";
import { proveBounds } from "../ir/passes/loops/prove-bounds.js";
import { raiseLoops } from "../ir/passes/loops/raise.js";
import { widenWholeNumbers } from "../ir/passes/loops/whole-numbers.js";
import { mergeCollectives, startCollectivesEarly } from "../ir/passes/order-collectives.js";
import { planMemory } from "../ir/passes/plan-memory.js";
import { planSplits } from "../ir/passes/plan-splits/index.js";
import { recomputeLargeProducts } from "../ir/passes/recompute.js";
import { removeDead } from "../ir/passes/remove-dead.js";
import { resolveRepeats, resolveRepeatsOnCores } from "../ir/passes/resolve-repeats.js";
import { simplify } from "../ir/passes/simplify.js";
import { unifySizes } from "../ir/passes/unify-sizes.js";
import { updateInPlace, updateIndependentLoops } from "../ir/passes/update-in-place.js";
import { allNodes, ordinaryNodes } from "../ir/uses.js";
import { verify } from "../ir/verify.js";
import type { KernelModule } from "../runtime/devices/device.js";
import { layoutOf } from "./kernel-layout.js";

type Passes = readonly (readonly [name: string, pass: Pass])[];

const tidy: Passes = Object.entries({ simplify, removeDead });
const prepare = (resolveRepeats: Pass): Passes => [
  ...Object.entries({ removeDead, resolveRepeats, unifySizes }),
  ...tidy,
];
const inline: Passes = [...Object.entries({ inlineProducers }), ...tidy];
const merge: Passes = Object.entries({ mergeNeighbors, removeDead, hoistInvariants });
/** They rely on what the schedule for cores makes of masks and of rows. */
const trimProducts: Passes = Object.entries({ halveSymmetric, recomputeLargeProducts, removeDead });
const analyseLoops: Passes = [...Object.entries({ widenWholeNumbers, proveBounds }), ...tidy];
const plan: Passes = [
  ...Object.entries({ planSplits }),
  ...tidy,
  ...Object.entries({ hoistInvariants, mergeCollectives }),
];

/** Every pass is checked, since a kernel made from a broken graph could touch any memory. */
function run(passes: Passes, graph: Graph): Graph {
  return passes.reduce((before, [name, pass]) => {
    const after = pass(before);
    verify(after, name);
    return after;
  }, graph);
}

/** Setting one of these to 0 turns its passes off, to tell a fault in them from others. */
const SWITCHES = ["TENSORC_FUSE", "TENSORC_IN_PLACE", "TENSORC_SINK"] as const;

const isOn = (name: (typeof SWITCHES)[number]): boolean => platform.setting(name) !== "0";
const ifOn = (name: (typeof SWITCHES)[number], passes: Passes): Passes => (isOn(name) ? passes : []);

/** All that a program depends on besides its graph and its target. */
export const switchSettings = (): string => SWITCHES.map((name) => platform.setting(name)).join();

const hasLoops = ({ body }: Graph): boolean => ordinaryNodes(body).some(({ kind }) => kind === "loop");
const hasIndependentLoops = ({ body }: Graph): boolean => allNodes(body).some(isIndependentLoop);

/** How many ranks a program is for. One that is for many takes their number when it runs. */
export type Ranks = "one" | "many";

/** The plans that a function needs to run on any number of ranks. */
export const plansOf = (graph: Graph): Ranks[] => (involvesRanks(graph) ? ["one", "many"] : ["one"]);

/** The passes before scheduling. Views are inlined before planning, so that a stencil is one node. */
export function optimize(graph: Graph, ranks: Ranks, traits = ON_CORES): Graph {
  verify(graph);
  const ifFusing = (passes: Passes): Passes => ifOn("TENSORC_FUSE", passes);
  const raise = Object.entries({ ...(traits.isNarrow && { checkNarrowIndices }), raiseLoops: raiseLoops(traits) });
  const loops = hasLoops(graph) ? ifOn("TENSORC_SINK", [...analyseLoops, ...ifFusing(inline), ...raise]) : [];
  const passes =
    ranks === "one"
      ? [
          ...Object.entries({ eraseSplits }),
          ...prepare(traits === ON_CORES ? resolveRepeatsOnCores : resolveRepeats),
          ...loops,
        ]
      : [...prepare(resolveRepeats), ...loops, ...ifFusing(inline), ...plan];
  const inPlace = isOn("TENSORC_IN_PLACE")
    ? Object.entries({ updateInPlace })
    : Object.entries({ updateIndependentLoops });
  const fuse = [...inline, ...(traits === ON_CORES ? trimProducts : []), ...merge];
  return run([...passes, ...ifFusing(fuse), ...inPlace], graph);
}

export function schedule(optimized: Graph, backend: Backend): Graph {
  const sinking = platform.setting("TENSORC_SINK") === "always" ? "always" : isOn("TENSORC_SINK") ? "bySize" : "never";
  const makeLoopKernels: Pass = (graph) => sinkLoops(graph, backend.loops, sinking);
  const makeKernels: Pass = (graph) => backend.schedule(graph, isOn("TENSORC_FUSE"));
  // The kernel of an independent loop has no use for its initial tensors.
  const sink = hasIndependentLoops(optimized)
    ? Object.entries({ makeLoopKernels, removeDead })
    : hasLoops(optimized)
      ? ifOn("TENSORC_SINK", Object.entries({ makeLoopKernels }))
      : [];
  return run([...sink, ...Object.entries({ makeKernels, startCollectivesEarly, planMemory })], optimized);
}

export interface ProgramText {
  /** An expression whose value is the host program. */
  readonly host: string;
  readonly kernels: KernelModule;
}

export function emit(scheduled: Graph, backend: Backend): ProgramText {
  const { source, kernels } = printHostProgram(scheduled);
  return {
    host: source,
    kernels: {
      source: backend.print(kernels),
      names: kernels.map(({ name }) => name),
      layouts: backend.isGpu ? kernels.map(layoutOf) : undefined,
    },
  };
}

export const compile = (graph: Graph, ranks: Ranks, backend: Backend): ProgramText =>
  emit(schedule(optimize(graph, ranks, backend.loops.traits), backend), backend);
