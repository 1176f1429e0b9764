/** Cuts a fold or a scatter over the rows in two: a partial result for each chunk, and their sum in a fixed order. */
import { type PlainCombiner, combine, combiners, identityOf, isPlain } from "../../ir/combiner.js";
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, TRUE, ZERO, cast, constant, indexVariable, int, load } from "../../ir/expr.js";
import { type Scatter, sizesOf } from "../../ir/graph.js";
import { add, mul, not, select } from "../../ir/ops/index.js";
import { offsetOf, productOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { type Addressing, type Nest, type Range, foldOf, subscriptsOver } from "../nest.js";
import { wideTypeOf } from "../running-total.js";
import { overTarget, updatesOf } from "../scatter-nests.js";
import { neededWhere } from "./product/needed.js";

export interface Partials {
  /** What a task does before its first block. */
  start(chunk: Expr): Nest | undefined;
  /** What it does for a block, over all rows until it is restricted. */
  accumulate(chunk: Expr, isFirstBlock: Expr): Nest;
  /** What a later stage does. */
  readonly finish: Nest;
}

const countOf = (axes: readonly Range[]): Expr => productOf(axes.map(({ end }) => end));
const overChunks = (chunks: Expr): Range => ({
  index: indexVariable("chunk"),
  start: ZERO,
  end: chunks,
  isShort: true,
});

/** The bytes of one chunk's partial result. */
export function foldBytes({ axes, folds }: Nest): Expr {
  return mul(
    countOf(axes),
    int(folds.flatMap(({ state }) => state).reduce((bytes, { type }) => bytes + bytesOf(type), 0)),
  );
}

export function foldPartials(draft: Draft, nest: Nest, chunks: Expr): Partials {
  const count = countOf(nest.axes);
  const within = offsetOf(
    nest.axes.map(({ index }) => index),
    nest.axes.map(({ end }) => end),
  );
  const offsetIn = (chunk: Expr): Expr => add(mul(chunk, count), within);
  const memories = nest.folds.map(({ state }) =>
    state.map(({ type }) => draft.workspace("partial", type, mul(chunks, count))),
  );
  const range = overChunks(chunks);
  const needed = nest.folds.length === 1 && isPlain(nest.folds[0].combiner) ? neededWhere(nest) : TRUE;
  return {
    start: () => undefined,
    accumulate: (chunk, isFirstBlock) => ({
      ...nest,
      stores: nest.folds.flatMap(({ combiner, state }, at) => {
        const earlier = memories[at].map((memory) => load(memory, offsetIn(chunk), not(isFirstBlock)));
        return combiners[combiner].merge(earlier, state).map((merged, part) => ({
          memory: memories[at][part],
          offset: offsetIn(chunk),
          value: select(needed, select(isFirstBlock, state[part], merged), constant(0, merged.type)),
          guard: TRUE,
        }));
      }),
    }),
    finish: {
      ...nest,
      reduced: [range],
      folds: nest.folds.map((fold, at) => {
        const [term, ordinal = ZERO] = memories[at].map((memory) => load(memory, offsetIn(range.index)));
        return { ...fold, term, ordinal };
      }),
    },
  };
}

export function scatterPartials(draft: Draft, node: Scatter, address: Addressing, chunks: Expr): Partials {
  const combiner = node.combiner as PlainCombiner;
  const { shape } = node.outputs[0];
  const dtype = wideTypeOf(combiner, node.outputs[0].dtype);
  const memory = draft.workspace("partial", dtype, mul(chunks, productOf(shape)));
  const base = (chunk: Expr): Expr => mul(chunk, productOf(shape));
  const offsetIn = (chunk: Expr): Expr =>
    add(base(chunk), offsetOf(subscriptsOver(node.targetAxes), sizesOf(node.targetAxes)));
  const range = overChunks(chunks);
  const fold = foldOf(combiner, load(memory, offsetIn(range.index)));
  const finish = overTarget(node, address, (initial) =>
    cast(combine(combiner, cast(initial, dtype), fold.state[0]), initial.type),
  );
  return {
    start: (chunk) => ({
      ...finish,
      stores: [{ memory, offset: offsetIn(chunk), value: identityOf(combiner, dtype), guard: TRUE }],
    }),
    accumulate: (chunk) => updatesOf(node, address, { memory, offset: base(chunk) }),
    finish: { ...finish, reduced: [range], folds: [fold] },
  };
}
