/**
 * The derivative of a loop. Its turns are taped as they are taken, if the tapes are known to fit the budget. Otherwise
 * the backward pass takes the turns again, and tapes as many at a time as fit.
 */
import { isInvariant, tripCountOf } from "../../analysis/induction.js";
import { type Expr, FALSE, ONE, TRUE, ZERO, int, sizeVariable } from "../../expr.js";
import { type Block, type Definition, type Loop, type Node, type Operand, type Value } from "../../graph.js";
import * as op from "../../ops/index.js";
import { sumOf } from "../../polynomial.js";
import { substitute } from "../../traverse.js";
import { allNodes, freeIn } from "../../uses.js";
import { copyOf, pruned } from "./copy.js";
import type { Cotangents } from "./cotangents.js";
import { countingTurns, restarted, turnsOf, withCounter } from "./counted.js";
import { sumAfterwards } from "./deferred-sums.js";
import { Nest, type Stretch, type Sweep } from "./nest.js";
import { type TakeBack, byStretches } from "./stretches.js";
import { type Cursor, Recorder, type Room, type Tape, rowBytesOf } from "./tape.js";
import { type Writer, definitionLike } from "./writer.js";

/** How far a cursor moves in all turns, and at most in one. */
interface Travel {
  readonly total: Expr;
  readonly most: Expr;
}

interface Measures {
  readonly turns: Expr;
  readonly travels: readonly Travel[];
  /** They follow from sizes alone, and are known before the loop runs. */
  readonly areForeseen: boolean;
}

/** Writes the backward pass of `given`, and gives the nodes that take its place in the forward pass. */
export function reverseLoop(out: Writer, sweep: Sweep, given: Loop, cotangents: Cotangents, budget: number): Node[] {
  return new LoopDerivative(out, sweep, countingTurns(given), cotangents).write(out, budget);
}

class LoopDerivative {
  readonly #tapes: readonly Tape[];
  readonly #cursors: readonly Cursor[];
  /** The backward pass of a stretch, and what stands in it for the things that it is given. */
  readonly #backward: Block;
  readonly #stretch = { first: sizeVariable("first"), count: sizeVariable("count") };
  readonly #incoming: readonly Value[];
  readonly #ends: ReadonlyMap<Cursor, Definition>;
  /** What the backward pass itself tapes in each turn. */
  readonly #backwardRows: readonly Value[];
  readonly #seeds: readonly Value[];
  readonly #inputs: readonly Value[];

  constructor(
    out: Writer,
    private readonly sweep: Sweep,
    private readonly loop: Loop,
    private readonly cotangents: Cotangents,
  ) {
    const nest = new Nest(sweep, loop);
    const [carried, free] = [nest.carriedBy(loop), nest.freeIn(loop)];
    this.#inputs = [...carried.map((at) => loop.initial[at] as Value), ...free];
    this.#seeds = [...carried.map((at) => loop.outputs[at] as Value), ...free].map((value) =>
      cotangents.takeOrZeros(value),
    );
    this.#incoming = this.#seeds.map((seed) => definitionLike(seed) as Value);
    const draft = out.inner();
    const found = nest.reverseLoop(draft, loop, this.#incoming, this.#stretch);
    const { block, tapes } = sumAfterwards(out, pruned(copyOf(out, { nodes: draft.nodes, results: found.cotangents })));
    this.#backward = pruned(block);
    this.#backwardRows = tapes;
    this.#ends = new Map(found.moves.map(({ cursor, from }) => [cursor, from]));
    const used = freeIn(this.#backward);
    this.#tapes = nest.tapes.filter(({ placeholder }) => used.has(placeholder));
    this.#cursors = [...new Set(this.#tapes.map(({ cursor }) => cursor))];
  }

  write(out: Writer, budget: number): Node[] {
    const forward = out.inner();
    const { turns, travels, areForeseen } = this.#measure(forward);
    const needed = this.#bytes(
      turns,
      travels.map(({ total }) => total),
    );
    const perTurn = this.#bytes(
      ONE,
      travels.map(({ most }) => most),
    );
    const fits = op.lessEqual(needed, budget);
    const length = op.maximum(op.select(fits, turns, op.floordiv(int(budget), op.maximum(perTurn, 1))), 1);
    const capacities = travels.map(({ total, most }) =>
      op.select(fits, total, op.minimum(total, op.mul(length, most))),
    );

    const isTaped = areForeseen ? fits : FALSE;
    const room = this.#room(
      travels.map(({ total }) => op.select(fits, total, 0)),
      fits === TRUE,
    );
    const taped = isTaped === FALSE ? [] : this.#record(forward, this.loop, room);
    if (areForeseen && isTaped === FALSE) forward.nodes.push(this.loop);

    const takeBack: TakeBack = (inside, start, stretch, carried) => {
      const [room, after] = [carried.slice(0, capacities.length) as Expr[], carried.slice(capacities.length)];
      const again = (branch: Writer): readonly Operand[] => this.#recordAgain(branch, start, stretch.count, room);
      const recording = inside.choose(op.not(isTaped), again, () => taped);
      // A taped turn may be fused, and so rounded, otherwise than the one that was measured, and an inner loop that ends
      // by its data may then run longer. If so, the stretch is taped once more, with the room that it turned out to need.
      const ends = areForeseen ? room : (recording.slice(this.loop.outputs.length).slice(0, room.length) as Expr[]);
      const isDone = op.allOf(ends.map((end, at) => op.lessEqual(end, room[at])));
      const found = this.#takeBack(
        inside,
        recording,
        { ...stretch, count: op.select(isDone, stretch.count, 0) },
        after,
      );
      return { isDone, carried: [...ends.map((end, at) => op.maximum(end, room[at])), ...found] };
    };
    const found =
      isTaped === TRUE || (this.#tapes.length === 0 && needed === ZERO)
        ? this.#takeBack(out, isTaped === TRUE ? taped : this.loop.outputs, { first: ZERO, count: turns }, this.#seeds)
        : byStretches(out, this.loop, turns, length, [...capacities, ...this.#seeds], takeBack).slice(
            capacities.length,
          );
    this.#inputs.forEach(
      (input, at) => this.sweep.hasCotangent(input) && this.cotangents.add(input, found[at] as Value),
    );
    return forward.nodes;
  }

  /** Where the measures depend on data, this runs the loop. */
  #measure(out: Writer): Measures {
    const recorder = new Recorder(out, this.#tapes);
    const recorded = recorder.loop(out, this.loop);
    let { loop } = recorded;
    const results = this.#cursors.flatMap((cursor) => {
      const at = recorded.placeOf(cursor);
      const step = op.sub(loop.body.results[at] as Expr, loop.state[at] as Expr);
      if (isInvariant(loop, step)) return [recorder.positionOf(cursor), step];
      loop = withCounter(loop, "most", (most) => op.maximum(most, step));
      return [recorder.positionOf(cursor), loop.outputs.at(-1) as Expr];
    });
    const running: Block = { nodes: [loop], results: [turnsOf(this.loop), ...results] };
    const counting = pruned(copyOf(out, running, { keeps: () => false }));
    const areForeseen = allNodes(counting).every(
      (node) => node.kind === "if" || (node.kind === "loop" && tripCountOf(node)),
    );
    const [turns, ...found] = out.inline(areForeseen ? counting : running) as Expr[];
    return {
      turns,
      travels: this.#cursors.map((_, at) => ({ total: found[2 * at], most: found[2 * at + 1] })),
      areForeseen,
    };
  }

  /** The ranks must come to one answer, so a shard counts as the first rank's, and other sizes of their own not at all. */
  #bytes(turns: Expr, lengths: readonly Expr[]): Expr {
    const parts = [
      ...this.#tapes.map(({ placeholder, cursor }) =>
        op.mul(rowBytesOf(placeholder), lengths[this.#cursors.indexOf(cursor)]),
      ),
      ...this.#backwardRows.map((tape) => op.mul(rowBytesOf(tape), turns)),
    ];
    return sumOf(parts.map((bytes) => substitute(bytes, op.RANK, ZERO)).filter((bytes) => !this.sweep.isLocal(bytes)));
  }

  #room(capacities: readonly Expr[], suffices = false): Room {
    return { capacities: new Map(this.#cursors.map((cursor, at) => [cursor, capacities[at]])), suffices };
  }

  /** Gives a recording: the last state, the ends of the cursors, and the tapes. */
  #record(out: Writer, loop: Loop, room: Room): Operand[] {
    const recorder = new Recorder(out, this.#tapes, room);
    out.nodes.push(recorder.loop(out, loop).loop);
    return [
      ...this.loop.outputs,
      ...this.#cursors.map((cursor) => recorder.positionOf(cursor)),
      ...this.#tapes.map((tape) => recorder.contentsOf(tape)),
    ];
  }

  #recordAgain(out: Writer, start: readonly Operand[], turns: Expr, capacities: readonly Expr[]): readonly Operand[] {
    const draft = out.inner();
    const results = this.#record(draft, restarted(this.loop, start, turns), this.#room(capacities));
    return out.inline(copyOf(out, { nodes: draft.nodes, results }));
  }

  #takeBack(
    out: Writer,
    recording: readonly Operand[],
    { first, count }: Stretch,
    after: readonly Operand[],
  ): readonly Operand[] {
    const given = new Map<Definition, Operand>([
      [this.#stretch.first, first],
      [this.#stretch.count, count],
      ...this.#incoming.map((incoming, at) => [incoming, after[at]] as const),
    ]);
    const parts = recording.values();
    const next = (): Operand => parts.next().value as Operand;
    for (const output of this.loop.outputs) given.set(output, next());
    for (const cursor of this.#cursors) given.set(this.#ends.get(cursor) ?? sizeVariable("unused"), next());
    for (const { placeholder, cursor } of this.#tapes) {
      const tape = next() as Value;
      given.set(placeholder, tape).set(cursor.capacity, tape.shape[0]);
    }
    return out.inline(copyOf(out, this.#backward, { given }));
  }
}
