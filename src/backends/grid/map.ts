/** A nest without folds. Each thread takes four neighbouring points, so that what is contiguous moves as one vector. */
import { isComplex } from "../../ir/dtype.js";
import { type Expr, TRUE, cast, variable } from "../../ir/expr.js";
import { THREADS, add, and, ceildiv, clamp, equal, floordiv, less, minimum, mul, select } from "../../ir/ops/index.js";
import { offsetOf } from "../../ir/polynomial.js";
import { subexpressions, substitution } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Draft, called } from "../draft.js";
import { type Nest, type Range, coalesce, expressionsIn, loadsIn, mapNest } from "../nest.js";
import { Point } from "../point.js";
import { GROUP_THREADS } from "./machine.js";
import { countOf, gridStage, indicesAt, pointAt } from "./workgroup.js";

const LANES = [0, 1, 2, 3];
/** A body with more operations than this is not written out four times. */
const MAX_UNROLLED = 120;
const MAX_TURNS = 16;

/** A stage that visits each point, in no order. */
export function forEachThread(
  draft: Draft,
  name: string,
  axes: readonly Range[],
  body: (point: Point, group: Expr) => void,
  isUsed: Expr = TRUE,
): void {
  strideOver(draft, name, select(isUsed, countOf(axes), 0), (offset, group) =>
    body(pointAt(draft.code, axes, offset), group),
  );
}

/** A stage in which neighbouring threads take neighbouring items. Once the GPU is full, each takes several in turn. */
function strideOver(draft: Draft, name: string, count: Expr, body: (item: Expr, group: Expr) => void): void {
  const span = called("span", mul(clamp(floordiv(count, mul(THREADS, 4)), 1, MAX_TURNS), GROUP_THREADS));
  gridStage(draft, name, ceildiv(count, span), ({ code, group, thread }) => {
    const start = code.let("start", mul(group, span));
    code.for("item", add(start, thread), minimum(add(start, span), count), GROUP_THREADS, (item) => body(item, group));
  });
}

export function emitMap(draft: Draft, name: string, given: Nest): void {
  const nest = coalesce(given);
  const { axes, stores } = nest;
  const flat = offsetOf(
    axes.map(({ index }) => index),
    axes.map(({ end }) => end),
  );
  const parts = subexpressions(expressionsIn(nest));
  const isPlain = stores.every(
    ({ memory, offset, guard }) => offset === flat && guard === TRUE && !isComplex(memory.type),
  );
  if (!isPlain || axes.length === 0 || parts.length > MAX_UNROLLED || parts.some(({ kind }) => kind === "iterate")) {
    return forEachThread(draft, name, axes, (point) => point.store(draft.code, stores));
  }
  const { code } = draft;
  const count = countOf(axes);
  const contiguous = loadsIn(expressionsIn(nest)).filter(
    ({ args, type }) => args[0] === flat && args[1] === TRUE && !isComplex(type),
  );
  // Padding holds anything, which must not become a subscript.
  const subscripts = loadsIn(loadsIn(expressionsIn(nest)).flatMap(({ args }) => args));
  const stands = contiguous.map(({ memory, type }) => variable(memory.name, type));
  const values = mapNest(nest, substitution(contiguous.map((operand, at) => [operand, stands[at]]))).stores.map(
    ({ value }) => value,
  );

  strideOver(draft, name, called("quads", ceildiv(count, 4)), (quad) => {
    const isInside = LANES.map((lane) => less(add(mul(quad, 4), lane), count));
    const loaded = contiguous.map((operand) => {
      const variables = LANES.map(() => variable(operand.memory.name, operand.type));
      code.add({ kind: "loadQuad", memory: operand.memory, quad, variables });
      return subscripts.includes(operand) ? repeatPastEnd(variables, isInside) : variables;
    });
    const usesIndices = subexpressions(values).some((part) => axes.some(({ index }) => index === part));
    let indices = usesIndices ? indicesAt(code, axes, mul(quad, 4)) : [];
    const results = LANES.map((lane) => {
      if (usesIndices && lane > 0) indices = successor(code, axes, indices, isInside[lane]);
      const point = new Point().with(
        stands,
        loaded.map((quartet) => quartet[lane]),
      );
      return code.letAll(
        "result",
        values.map(
          (usesIndices
            ? point.with(
                axes.map(({ index }) => index),
                indices,
              )
            : point
          ).place,
        ),
      );
    });
    stores.forEach(({ memory }, at) =>
      code.add({ kind: "storeQuad", memory, quad, values: results.map((lane) => lane[at]) }),
    );
  });
}

function repeatPastEnd(values: readonly Expr[], isInside: readonly Expr[]): Expr[] {
  let last = values[0];
  return values.map((value, lane) => (last = lane === 0 ? value : select(isInside[lane], value, last)));
}

/** The next point in row-major order, or the same one unless `moves`. Carrying is cheaper than dividing. */
function successor(code: Builder, axes: readonly Range[], indices: readonly Expr[], moves: Expr): Expr[] {
  const next: Expr[] = [];
  let carry = moves;
  for (let at = axes.length - 1; at >= 0; at--) {
    const raised = add(indices[at], cast(carry, "index"));
    if (at > 0) carry = code.let("carries", and(carry, equal(add(indices[at], 1), axes[at].end)));
    next[at] = code.let(axes[at].index.name, at > 0 ? select(carry, 0, raised) : raised);
  }
  return next;
}
