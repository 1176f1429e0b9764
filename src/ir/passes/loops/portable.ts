/** Whether a loop's arithmetic on host numbers means the same in a kernel. */
import { inductionsOf, isInvariant } from "../../analysis/induction.js";
import { boundsOf } from "../../bounds.js";
import { isComplex } from "../../dtype.js";
import type { Expr } from "../../expr.js";
import { type Loop, isValue } from "../../graph.js";
import { sub } from "../../ops/index.js";
import { subexpressions } from "../../traverse.js";
import { allNodes, blocksOf, expressionsOf } from "../../uses.js";
import { Magnitudes } from "./whole-numbers.js";

/** What the passes on loops must know of a target. */
export interface LoopTraits {
  /** Its kernels have no doubles, and their indices have 32 bits. */
  readonly isNarrow: boolean;
  /** Independent turns are better as vectors inside an inner loop than as threads round it. */
  readonly interchanges: boolean;
}

export const ON_CORES: LoopTraits = { isNarrow: false, interchanges: true };

export function isPortable(loop: Loop, isNarrow: boolean): boolean {
  const nodes = [loop, ...allNodes(loop.body)];
  const results = nodes.flatMap(blocksOf).flatMap((block) => block.results);
  const roots = [...nodes.flatMap(expressionsOf), ...results.filter((result): result is Expr => !isValue(result))];
  const varying = subexpressions(roots).filter((expr) => expr.onHost && !isInvariant(loop, expr));
  if (varying.some((expr) => isComplex(expr.type) || (expr.kind === "op" && expr.op.isHostOnly))) return false;
  if (!isNarrow) return true;
  const overflows = new Magnitudes(nodes, 31).isLarge();
  return (
    !varying.some((expr) => expr.type === "float64" || overflows(expr)) &&
    nodes.every((node) => node.kind !== "loop" || !accumulates(node))
  );
}

const SMALL_STEP = 16;

/** Whether it carries a sum of whole numbers that may each be large. */
function accumulates(loop: Loop): boolean {
  const counters = inductionsOf(loop).map(({ variable }) => variable);
  return loop.state.some((carried, at) => {
    if (isValue(carried) || carried.type !== "index" || counters.includes(carried)) return false;
    const sums = subexpressions([loop.body.results[at] as Expr]).filter(
      ({ kind, args }) => kind === "polynomial" && args.includes(carried),
    );
    return sums.some((sum) => boundsOf(sub(sum, carried)).some((end) => Math.abs(end) > SMALL_STEP));
  });
}
