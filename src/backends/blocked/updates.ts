/** A nest whose stores are not side by side, as in a histogram. They may hit one element twice, so they go one by one. */
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, type Variable, int, lane, load, variable } from "../../ir/expr.js";
import { newMemory } from "../../ir/kernel.js";
import { add, minimum, sub } from "../../ir/ops/index.js";
import { costOf, dependsOn, rewriter } from "../../ir/traverse.js";
import type { Draft } from "../draft.js";
import { type Nest, expressionsIn, loadsIn, mapNest } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachMasked } from "./lanes.js";
import type { Machine } from "./machine.js";

/** From this cost on, subscripts and terms are worked out in vectors first, so many at a time. */
const COSTLY_BODY = 6;
const SEGMENT = 256;

export function emitUpdates(draft: Draft, machine: Machine, nest: Nest, lanes: number): void {
  const { code } = draft;
  const last = nest.axes.at(-1);
  if (!last || lanes === 1 || costOf(expressionsIn(nest)) < COSTLY_BODY) {
    return forEachPoint(code, new Point(), nest.axes, (point) => point.store(code, nest.stores));
  }
  const readsTarget = (part: Expr): boolean =>
    loadsIn([part]).some(({ memory }) => nest.stores.some((store) => store.memory === memory));
  // Without mask registers, wide subscripts and their guards take longer in vectors than one by one.
  const suitsVectors = ({ kind, type }: Expr): boolean =>
    machine.hasCheapMasks || kind === "iterate" || (type !== "bool" && lanes * bytesOf(type) <= machine.vectorBytes);
  const parts: { source: Expr; stand: Variable }[] = [];
  const { stores } = mapNest(
    nest,
    rewriter((part) => {
      if (readsTarget(part)) return undefined;
      if (!dependsOn(part, last.index)) return part;
      if (!suitsVectors(part)) return undefined;
      return parts[parts.push({ source: part, stand: variable("update", part.type) }) - 1].stand;
    }),
  );
  const memories = parts.map(({ source }) => draft.scratch(newMemory("updates", source.type), int(SEGMENT)));
  forEachPoint(code, new Point(), nest.axes.slice(0, -1), (outer) =>
    code.for("segment", last.start, last.end, SEGMENT, (start) => {
      const segment = { ...last, start, end: code.let("segmentEnd", minimum(add(start, SEGMENT), last.end)) };
      forEachMasked(code, outer, segment, lanes, (point, first) =>
        code
          .letAll(
            "update",
            parts.map(({ source }) => point.place(source)),
          )
          .forEach((value, at) => code.store(memories[at], add(sub(first, start), lane(lanes)), value)),
      );
      forEachPoint(code, outer, [segment], (point) => {
        const values = code.letAll(
          "update",
          memories.map((memory) => load(memory, sub(point.place(last.index), start))),
        );
        point
          .with(
            parts.map(({ stand }) => stand),
            values,
          )
          .store(code, stores);
      });
    }),
  );
}
