/** What a collective sends, by the same count as `world.stats()`, or by a bound where that depends on data. */
import { byteLength } from "../../backends/host.js";
import { bytesOf } from "../../ir/dtype.js";
import { ONE } from "../../ir/expr.js";
import type { Collective } from "../../ir/graph.js";
import { productOf } from "../../ir/polynomial.js";
import { variablesIn } from "../../ir/traverse.js";
import { type Box, sameBox } from "../../runtime/arrays/box.js";
import { elementCount, shardLength } from "../../runtime/arrays/shard.js";
import { redistributeBytes } from "../../runtime/collectives/bytes-sent.js";
import { boxesOf } from "../../runtime/collectives/planned.js";
import { type Figure, type Scalars, atMost, combined, exactly, sumOf } from "./figures.js";

export interface Sending {
  readonly bytes: Figure;
  /** The sizes among the collective's outputs. */
  readonly sizes: readonly Figure[];
  readonly gathers?: boolean;
  /** Nothing moves, and the output is the input. */
  readonly keepsInput?: boolean;
}

type Boxes = readonly { have: Box; want: Box }[];

/** Serves the dry runs of all ranks, since every rank finds the same boxes for an exchange. */
export class Traffic {
  readonly #boxes = new Map<Collective, Map<string, Boxes>>();

  of(node: Collective, scalars: Scalars): Sending {
    const { rank, ranks } = scalars;
    const [input] = node.inputs;
    const bound = (figures: readonly Figure[], combine: (...values: number[]) => number): Figure =>
      atMost(combined(figures, combine).value);
    const whole = atMost(scalars.figureOf(byteLength(input)).value);
    switch (node.name) {
      case "allReduce":
      case "reduceScatter":
      case "exclusiveScan":
        return { bytes: sumOf(node.inputs.map((part) => scalars.figureOf(byteLength(part)))), sizes: [] };
      case "exchange":
        return this.#exchange(node, scalars);
      case "route":
        return { bytes: whole, sizes: [atMost(scalars.figureOf(node.scalars[0]).value)] };
      case "rebalance": {
        const length = input.shape[scalars.figureOf(node.scalars[0]).value as number];
        return { bytes: whole, sizes: [bound([scalars.figureOf(length, 0)], (longest) => longest * ranks)] };
      }
      case "request": {
        const [axisLength, perPlace = ONE] = node.scalars;
        const figures = [productOf(input.shape), axisLength, perPlace].map((number) => scalars.figureOf(number, 0));
        const asked = bound(figures, (named, length, each) => Math.min(named, length * each));
        const wanted = bound(
          figures,
          (named, length, each) => ranks * Math.min(named, shardLength(length, rank, ranks) * each),
        );
        return { bytes: bound([asked], (rows) => rows * bytesOf(input.dtype)), sizes: [asked, wanted] };
      }
    }
  }

  #exchange(node: Collective, scalars: Scalars): Sending {
    const { rank, ranks } = scalars;
    const variables = [...new Set(node.scalars.flatMap((scalar) => [...variablesIn(scalar)]))];
    const figures = variables.map((variable) => scalars.figureOf(variable));
    const gathers = node.gathersBecause !== undefined;
    if (figures.some(({ value }) => value === undefined)) return { bytes: exactly(undefined), sizes: [], gathers };
    if (figures.some(({ isUpperBound }) => isUpperBound)) {
      const own = scalars.figureOf(byteLength(node.inputs[0]));
      return { bytes: atMost(combined([own], (bytes) => bytes * (gathers ? 1 : ranks - 1)).value), sizes: [], gathers };
    }
    const known = this.#boxes.get(node) ?? new Map<string, Boxes>();
    const key = figures.map(({ value }) => value).join();
    const boxes =
      known.get(key) ??
      Array.from({ length: ranks }, (_, peer) =>
        boxesOf(node.scalars.map((scalar) => scalars.figureOf(scalar, peer).value as number)),
      );
    this.#boxes.set(node, known.set(key, boxes));
    if (boxes.every(({ have, want }) => sameBox(have, want))) return { bytes: exactly(0), sizes: [], keepsInput: true };
    const bytes = redistributeBytes(
      rank,
      ranks,
      bytesOf(node.inputs[0].dtype),
      (peer) => boxes[peer].have,
      (peer) => boxes[peer].want,
    );
    const all = boxes.reduce((sum, { have }) => sum + elementCount(have.length), 0);
    return { bytes: exactly(bytes), sizes: [], gathers: gathers && elementCount(boxes[rank].want.length) === all };
  }
}
