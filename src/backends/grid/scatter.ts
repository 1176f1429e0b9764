/** A scatter by atomic updates. A small target is kept in several copies, so that few workgroups contend for each. */
import { type PlainCombiner, combine, identityOf } from "../../ir/combiner.js";
import { type Expr, TRUE, ZERO, indexVariable, load } from "../../ir/expr.js";
import { type Scatter, sizesOf } from "../../ir/graph.js";
import type { Memory } from "../../ir/kernel.js";
import { add, allOf, clamp, equal, floordiv, maximum, mul, rem, select, when } from "../../ir/ops/index.js";
import { offsetOf, productOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { coalesce, foldOf, lowerReads, rangesOver, subscriptsOver } from "../nest.js";
import { overTarget, updatesOf } from "../scatter-nests.js";
import type { Gpu } from "./machine.js";
import { emitMap, forEachThread } from "./map.js";
import { emitReduction } from "./reduce.js";

/** Each copy must get so many updates for each of its elements, to repay clearing it and adding it up. */
const UPDATES_PER_ELEMENT = 64;
/** So many that a copy takes few updates, whose `float32` sum then does not drift. */
const MAX_COPIES = 2 ** 16;

export function emitScatter(draft: Draft, gpu: Gpu, node: Scatter): void {
  const { address } = draft;
  const [output] = node.outputs;
  if (node.combiner === "replace") {
    const start = overTarget(node, address, (initial) => initial);
    if (!node.isInPlace) emitMap(draft, "initial", start);
    const origin = output.shape.map(() => ZERO);
    const updates = coalesce(updatesOf(node, address, address(output, origin)));
    return forEachThread(draft, "updates", updates.axes, (point) => point.store(draft.code, updates.stores));
  }
  if (!gpu.hasAtomic(node.combiner, output.dtype)) gatherUpdates(draft, gpu, node, node.combiner);
  else if (node.isInPlace) updateAtomically(draft, node, node.combiner, address(output, []).memory, () => ZERO);
  else scatterIntoCopies(draft, gpu, node, node.combiner);
}

/** `startOf` gives the offset in `memory` of the target that a workgroup updates. */
function updateAtomically(
  draft: Draft,
  node: Scatter,
  combiner: PlainCombiner,
  memory: Memory,
  startOf: (group: Expr) => Expr,
): void {
  const { address, code } = draft;
  const guard = lowerReads(address)(node.guard);
  const [term, ...subscripts] = [node.term, ...node.subscripts].map(lowerReads(address));
  forEachThread(draft, "updates", rangesOver(node.axes), (point, group) =>
    code.if(point.place(guard), () => {
      const offset = code.let("target", add(startOf(group), point.place(offsetOf(subscripts, node.outputs[0].shape))));
      code.add({ kind: "atomic", memory, offset, combiner, value: code.let("update", point.place(term)) });
    }),
  );
}

function scatterIntoCopies(draft: Draft, gpu: Gpu, node: Scatter, combiner: PlainCombiner): void {
  const { address } = draft;
  const { dtype, shape } = node.outputs[0];
  const size = productOf(shape);
  const copies = clamp(
    floordiv(productOf(sizesOf(node.axes)), maximum(mul(size, UPDATES_PER_ELEMENT), 1)),
    1,
    MAX_COPIES,
  );
  const memory = draft.workspace("copies", dtype, mul(copies, size));
  const all = { index: indexVariable("i"), start: ZERO, end: mul(copies, size) };
  const cleared = { memory, offset: all.index, value: identityOf(combiner, dtype), guard: TRUE };
  emitMap(draft, "clear", { axes: [all], reduced: [], folds: [], stores: [cleared] });
  updateAtomically(draft, node, combiner, memory, (group) => mul(rem(group, copies), size));

  const copy = { index: indexVariable("copy"), start: ZERO, end: copies };
  const fold = foldOf(
    combiner,
    load(memory, add(mul(copy.index, size), offsetOf(subscriptsOver(node.targetAxes), shape))),
  );
  const target = overTarget(node, address, (initial) => combine(combiner, initial, fold.state[0]));
  emitReduction(draft, gpu, { ...target, reduced: [copy], folds: [fold] }, TRUE, false);
}

/** Without an atomic for it, each element of the target looks through all updates for its own. */
function gatherUpdates(draft: Draft, gpu: Gpu, node: Scatter, combiner: PlainCombiner): void {
  const identity = identityOf(combiner, node.term.type);
  const own: Expr[] = subscriptsOver(node.targetAxes);
  const term = when(
    node.guard,
    select(allOf(node.subscripts.map((subscript, axis) => equal(subscript, own[axis]))), node.term, identity),
    identity,
  );
  const fold = foldOf(combiner, lowerReads(draft.address)(term));
  const target = overTarget(node, draft.address, (initial) => combine(combiner, initial, fold.state[0]));
  emitReduction(draft, gpu, { ...target, reduced: rangesOver(node.axes), folds: [fold] });
}
