/**
 * The backward pass of a nest: a loop, with the loops and branches in it. It has the same shape, takes the turns from
 * the last to the first, and asks for tapes as it finds that it needs them.
 */
import { atTurn, inductionsOf } from "../../analysis/induction.js";
import { type Expr, type Variable, ZERO, read, sizeVariable } from "../../expr.js";
import {
  type Block,
  type Definition,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isIndependentLoop,
  isValue,
  isWork,
} from "../../graph.js";
import { add, equal, less, sub } from "../../ops/index.js";
import { Renaming } from "../../rewrite.js";
import { isOp } from "../../scalar-op.js";
import { allNodes, boundBy, definitionsIn, freeIn, inputsOf, usesOf } from "../../uses.js";
import { Cotangents } from "./cotangents.js";
import { turnsOf } from "./counted.js";
import { Lineages } from "./lineage.js";
import { Residuals, type Surroundings } from "./residuals.js";
import { type Cursor, type Entry, type Tape, extentOf, newCursor, newTape, placeOn } from "./tape.js";
import { type Writer, adjointLike, definitionLike } from "./writer.js";

/** What a nest needs of the sweep that it is a part of. */
export interface Sweep {
  hasCotangent(defined: Definition): boolean;
  /** Whether it differs from rank to rank, in a nest that the ranks run together. */
  isLocal(operand: Operand): boolean;
  /** Writes the backward pass of a node. It runs a branch or a loop again first. */
  stepBack(out: Writer, node: Node, cotangents: Cotangents): void;
}

/** A cursor's way through a piece of the backward pass. */
export interface Move {
  readonly cursor: Cursor;
  readonly from: Variable;
  readonly to: Expr;
}

/** The turns that a backward loop takes back: `count` of them from `first` on. */
export interface Stretch {
  readonly first: Expr;
  readonly count: Expr;
}

/** A block of the backward pass while it is being written. */
interface Frame {
  readonly out: Writer;
  readonly cotangents: Cotangents;
  readonly moves: Move[];
  /** The cursor of the innermost loop, and where it stands in this turn. */
  readonly rows: Cursor;
  readonly row: Expr;
}

/** A part of a backward loop's state. */
interface Carried {
  readonly initial: Operand;
  readonly state: Definition;
  readonly result: Operand;
  readonly output: Definition;
}

export class Nest {
  readonly tapes: Tape[] = [];
  readonly #lineages = new Lineages((node) => this.#isOpaque(node));
  /** What may differ from turn to turn. */
  readonly #varying = new Set<Definition>();

  constructor(
    private readonly sweep: Sweep,
    private readonly outermost: Loop,
  ) {
    for (const node of [outermost, ...allNodes(outermost.body)]) {
      const isPlain = isWork(node) || node.kind === "reshape";
      if (isPlain && ![...usesOf(node)].some((use) => this.#varying.has(use))) continue;
      for (const defined of [...boundBy(node), ...node.outputs]) this.#varying.add(defined);
    }
  }

  /** The places of the state that have cotangents. */
  carriedBy({ state }: Loop): number[] {
    return [...state.keys()].filter((at) => this.sweep.hasCotangent(state[at]));
  }

  /** The tensors from outside that the turns add to the cotangents of. */
  freeIn({ body, state }: Loop): Value[] {
    return [...freeIn(body)].filter(isValue).filter((use) => !state.includes(use) && this.sweep.hasCotangent(use));
  }

  /** Ranks may differ in its way or its sizes, so they could not agree on tapes. It is a nest of its own, as is an independent loop. */
  #isOpaque(node: Node): boolean {
    if (node.kind !== "if" && node.kind !== "loop") return false;
    return isIndependentLoop(node) || [node.condition, ...node.outputs].some((operand) => this.sweep.isLocal(operand));
  }

  /**
   * Writes a backward loop. `given` are the cotangents of what `loop` carries and then of what is free in it. It gives
   * what becomes of them. The first of its state is the number of turns that are left.
   */
  reverseLoop(
    outer: Writer,
    loop: Loop,
    given: readonly Value[],
    { first, count }: Stretch,
  ): { cotangents: Value[]; moves: Move[]; restored: Map<number, Value> } {
    const out = outer.inner(loop.body);
    const left = sizeVariable("left");
    const rows = newCursor(loop.body.nodes);
    const rowsLeft = loop === this.outermost ? left : sizeVariable("position");
    const frame: Frame = { out, cotangents: new Cotangents(out), moves: [], rows, row: sub(rowsLeft, 1) };
    if (rowsLeft !== left) frame.moves.push({ cursor: rows, from: rowsLeft, to: frame.row });

    const [carried, free] = [this.carriedBy(loop), this.freeIn(loop)];
    const inputs = [...carried.map((at) => loop.state[at] as Value), ...free];
    const incoming = given.map((cotangent) => definitionLike(cotangent) as Value);
    [...carried.map((at) => loop.body.results[at] as Value), ...free].forEach((value, at) =>
      frame.cotangents.add(value, incoming[at]),
    );

    // A turn starts with the state that the next one ended with, so that need not be taped twice.
    const later = new Map<number, Value>();
    const recall = (at: number, into: Writer): true => {
      later.set(at, definitionLike(loop.outputs[at]) as Value);
      into.reshape(later.get(at) as Value, loop.body.results[at] as Value, { keepsShape: true });
      return true;
    };
    const lineages = loop.state.map((_, at) => this.#lineages.ofState(loop, at));
    const opening = out.inner();
    lineages.forEach((versions, at) => versions && recall(at, opening));
    const inThisTurn = atTurn(loop, add(first, sub(left, 1)));
    const counters = new Map(inductionsOf(loop).map(({ variable }) => [variable, inThisTurn(variable)]));

    const body = this.#reverseBlock(frame, loop.body, opening.nodes, inputs, {
      state: loop.state.filter((state) => isValue(state) || !counters.has(state)),
      versions: lineages.flatMap((versions) => versions ?? []),
      counters,
      recover: (value, isNeeded) => {
        const at = loop.body.results.indexOf(value);
        const isNew = at >= 0 && !later.has(at) && !loop.state.includes(value);
        return isNew && isNeeded(loop.state[at] as Value) && recall(at, out);
      },
      earlier: () => [...later.keys()].map((at) => loop.state[at] as Value),
    });

    const starts = frame.moves.map(() => sizeVariable("position"));
    const parts = [
      ...given.map((initial, at) => ({ initial, state: incoming[at] })),
      ...[...later].map(([at, state]) => ({ initial: loop.outputs[at], state })),
      ...frame.moves.map(({ from }, at) => ({ initial: starts[at], state: from })),
    ].map((part, at): Carried => ({ ...part, result: body.results[at], output: definitionLike(part.state) }));
    const all = [{ initial: count, state: left, result: sub(left, 1), output: sizeVariable("left") }, ...parts];
    outer.nodes.push({
      kind: "loop",
      initial: all.map(({ initial }) => initial),
      state: all.map(({ state }) => state),
      condition: less(0, left),
      body: { nodes: body.nodes, results: all.map(({ result }) => result) },
      outputs: all.map(({ output }) => output),
      positions: loop.positions,
    });
    const outputs = parts.map(({ output }) => output);
    const cotangents = outputs.splice(0, given.length) as Value[];
    const restored = new Map([...later.keys()].map((at) => [at, outputs.shift() as Value]));
    const moves = frame.moves.map(({ cursor }, at) => ({ cursor, from: starts[at], to: outputs[at] as Expr }));
    return { cotangents, moves, restored };
  }

  #reverseInnerLoop({ out, cotangents, moves }: Frame, loop: Loop, versions: readonly Value[]): void {
    const [carried, free] = [this.carriedBy(loop), this.freeIn(loop)];
    const given = [...carried.map((at) => loop.outputs[at] as Value), ...free].map((value) =>
      cotangents.takeOrZeros(value),
    );
    const found = this.reverseLoop(out, loop, given, { first: ZERO, count: turnsOf(loop) });
    [...carried.map((at) => loop.initial[at] as Value), ...free].forEach((value, at) => {
      if (this.sweep.hasCotangent(value)) cotangents.add(value, found.cotangents[at]);
    });
    moves.push(...found.moves);
    for (const [at, value] of found.restored) {
      if (versions.includes(loop.outputs[at] as Value))
        out.reshape(value, loop.initial[at] as Value, { keepsShape: true });
    }
  }

  #reverseBranch(outer: Frame, node: If, versions: readonly Value[]): void {
    const inputs = inputsOf(node).filter((input) => this.sweep.hasCotangent(input));
    const seeds = node.outputs.map((output) => (isValue(output) ? outer.cotangents.take(output) : undefined));
    const soFar = inputs.map((input) => outer.cotangents.take(input));
    const updated = [...node.outputs.keys()].filter((at) => versions.includes(node.outputs[at] as Value));
    const earlier = updated.map((at) => this.#lineages.before(node, node.outputs[at] as Value) as Value);

    const sides = node.branches.map((branch) => {
      const out = outer.out.inner(branch);
      const frame: Frame = { ...outer, out, cotangents: new Cotangents(out), moves: [] };
      inputs.forEach((input, at) => frame.cotangents.add(input, soFar[at]));
      seeds.forEach((seed, at) => frame.cotangents.add(branch.results[at] as Value, seed));
      const opening = out.inner();
      for (const at of updated)
        opening.reshape(node.outputs[at] as Value, branch.results[at] as Value, { keepsShape: true });
      const { nodes, results } = this.#reverseBlock(frame, branch, opening.nodes, inputs, {
        state: [],
        versions: updated.flatMap((at) => this.#lineages.of(branch, branch.results[at] as Value)),
        counters: new Map(),
        recover: () => false,
        earlier: () => earlier,
      });
      const tensors = results.slice(0, inputs.length + earlier.length);
      return {
        nodes,
        tensors,
        moves: frame.moves.map((move, at) => ({ ...move, to: results[tensors.length + at] as Expr })),
      };
    });

    const moves = sides.flatMap((side) => side.moves);
    const [whenTrue, whenFalse] = sides.map((side) => ({
      nodes: side.nodes,
      results: [...side.tensors, ...moves.map((move) => (side.moves.includes(move) ? move.to : move.from))],
    }));
    const gains = inputs.map(adjointLike);
    const ends = moves.map(() => sizeVariable("position"));
    outer.out.nodes.push({ ...node, branches: [whenTrue, whenFalse], outputs: [...gains, ...earlier, ...ends] });
    inputs.forEach((input, at) => outer.cotangents.add(input, gains[at]));
    outer.moves.push(...moves.map((move, at) => ({ ...move, to: ends[at] })));
  }

  /** Its results are the cotangents of `inputs`, the tensors `earlier`, and the ends of the frame's moves. */
  #reverseBlock(frame: Frame, block: Block, opening: readonly Node[], inputs: readonly Value[], edge: Edge): Block {
    const { out, cotangents } = frame;
    const seeding = out.nodes.splice(0);
    const steps = block.nodes.toReversed().map((node) => {
      if (node.positions.length > 0) out.positions = node.positions;
      this.#stepBack(frame, node, edge.versions);
      return { node, positions: out.positions, backward: out.nodes.splice(0) };
    });
    const gains = inputs.map((input) => cotangents.takeOrZeros(input));
    const closing = out.nodes.splice(0);

    const residuals = new Residuals(
      out,
      block,
      steps.flatMap(({ backward }) => backward),
      {
        ...edge,
        isNeverTaped: (defined) => !this.#varying.has(defined) || this.sweep.isLocal(defined),
        tape: (entry) => this.#tape(frame, entry),
      },
    );
    residuals.write([...equalSizesIn(block, edge.state), ...opening, ...seeding]);
    for (const { node, positions, backward } of steps) {
      out.positions = positions;
      if (node.outputs.some((output) => edge.versions.includes(output as Value))) this.#undo(out, residuals, node);
      residuals.write(backward);
    }
    residuals.write(closing);
    residuals.provide(definitionsIn([...gains, ...edge.earlier()]));

    const renaming = new Renaming();
    for (const [number, by] of [...edge.counters, ...residuals.numbers]) renaming.replace(number, by);
    return renaming.block({
      nodes: out.nodes,
      results: [...gains, ...edge.earlier(), ...frame.moves.map(({ to }) => to)],
    });
  }

  #stepBack(frame: Frame, node: Node, versions: readonly Value[]): void {
    if ((node.kind !== "if" && node.kind !== "loop") || this.#isOpaque(node))
      return this.sweep.stepBack(frame.out, node, frame.cotangents);
    if (!node.outputs.some((output) => this.sweep.hasCotangent(output) || versions.includes(output as Value))) return;
    if (node.kind === "if") this.#reverseBranch(frame, node, versions);
    else this.#reverseInnerLoop(frame, node, versions);
  }

  /** A branch or a loop undoes its updates as it goes. */
  #undo(out: Writer, residuals: Residuals, node: Node): void {
    if (node.kind === "scatter") residuals.undo(node, this.#lineages.before(node, node.outputs[0]) as Value);
    if (node.kind !== "reshape") return;
    residuals.write([{ ...node, input: node.outputs[0], outputs: [node.input], positions: out.positions }]);
  }

  #tape({ rows, row, moves }: Frame, entry: Entry): (indices: Expr[]) => Expr {
    const keepsShape = ![...definitionsIn(entry.value.shape)].some((size) => this.#varying.has(size));
    const tape = newTape(entry, keepsShape ? rows : newCursor());
    this.tapes.push(tape);
    const from = sizeVariable("position");
    const start = keepsShape ? row : sub(from, extentOf(tape));
    if (!keepsShape) moves.push({ cursor: tape.cursor, from, to: start });
    return (at) => read(tape.placeholder, placeOn(tape, start, at));
  }
}

/** What crosses the edge of a block. */
interface Edge extends Pick<Surroundings, "state" | "versions" | "recover"> {
  /** The numbers of the state that follow from the turn's number. */
  readonly counters: ReadonlyMap<Variable, Expr>;
  /** The tensors from before the block that its backward pass hands on. */
  earlier(): Value[];
}

/** The block's checks that sizes from outside are equal. They have passed, but fusion learns from them. */
function equalSizesIn(block: Block, state: readonly Definition[]): Node[] {
  const own = new Set([...state, ...block.nodes.flatMap((node): readonly Definition[] => node.outputs)]);
  return block.nodes.filter(
    (node) =>
      node.kind === "check" &&
      !node.witness &&
      isOp(node.condition, equal) &&
      ![...usesOf(node)].some((use) => own.has(use)),
  );
}
