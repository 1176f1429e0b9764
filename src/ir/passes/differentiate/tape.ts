/**
 * Tapes. Each is an ordinary tensor that keeps one of a nest's tensors from every turn: as a row, or where its shape
 * changes from turn to turn, laid end to end.
 */
import { tripCountOf } from "../../analysis/induction.js";
import { bytesOf } from "../../dtype.js";
import { type Expr, ONE, TRUE, type Variable, ZERO, sizeVariable } from "../../expr.js";
import {
  type Block,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  axesOver,
  indicesOf,
  isValue,
  newValue,
} from "../../graph.js";
import { add, lessEqual, mul } from "../../ops/index.js";
import { offsetOf, productOf } from "../../polynomial.js";
import { blocksOf } from "../../uses.js";
import { stepOf } from "./counted.js";
import { type Writer, definitionLike } from "./writer.js";

/** A position on some tapes, which moves up in the forward pass and down in the backward pass. */
export interface Cursor {
  /** The body whose turns it counts. Without one, it counts the elements of one tape. */
  readonly body?: readonly Node[];
  /** Stands for the length of its tapes, until that is known. */
  readonly capacity: Variable;
}

export const newCursor = (body?: readonly Node[]): Cursor => ({ body, capacity: sizeVariable("capacity") });

/** What goes onto a tape, just before `nodes[position]`. */
export interface Entry {
  readonly nodes: readonly Node[];
  readonly position: number;
  /** What the backward pass calls it. */
  readonly value: Value;
  readonly element: (indices: Expr[]) => Expr;
}

export interface Tape extends Entry {
  readonly cursor: Cursor;
  /** Stands for the tape, until it is made. */
  readonly placeholder: Value;
}

/** A tensor with a row like `value` for each of so many turns. */
export const rowsLike = ({ name, dtype, shape, split }: Value, turns: Expr): Value =>
  newValue({ name: `${name}_tape`, dtype, shape: [turns, ...shape], split: split === null ? null : split + 1 });

export function newTape(entry: Entry, cursor: Cursor): Tape {
  const row = cursor.body ? entry.value : { ...entry.value, shape: [], split: null };
  return { ...entry, cursor, placeholder: rowsLike(row, cursor.capacity) };
}

/** How far its cursor moves for one entry. */
export const extentOf = ({ cursor, value }: Tape): Expr => (cursor.body ? ONE : productOf(value.shape));

export const rowBytesOf = ({ dtype, shape }: Value): Expr => mul(productOf(shape.slice(1)), bytesOf(dtype));

/** The subscripts of an element of the entry that starts at `position`. */
export const placeOn = ({ cursor, value }: Tape, position: Expr, indices: readonly Expr[]): Expr[] =>
  cursor.body ? [position, ...indices] : [add(position, offsetOf(indices, value.shape))];

export interface Room {
  readonly capacities: ReadonlyMap<Cursor, Expr>;
  /** It is known to be enough. Otherwise what does not fit is left out. */
  readonly suffices: boolean;
}

type Held = Map<Cursor | Tape, Operand>;

/** Writes a nest so that it fills its tapes. Without room for them, it only moves their cursors. */
export class Recorder {
  #held: Held = new Map();

  constructor(
    out: Writer,
    private readonly tapes: readonly Tape[],
    private readonly room?: Room,
  ) {
    for (const tape of tapes) {
      this.#held.set(tape.cursor, ZERO);
      const { placeholder } = tape;
      const capacity = room?.capacities.get(tape.cursor);
      if (capacity) this.#held.set(tape, out.zeros({ ...placeholder, shape: placeholder.shape.with(0, capacity) }));
    }
  }

  positionOf(cursor: Cursor): Expr {
    return this.#held.get(cursor) as Expr;
  }

  contentsOf(tape: Tape): Value {
    return this.#held.get(tape) as Value;
  }

  /** The loop with its tapes and cursors added to its state, and the place of each cursor there. */
  loop(out: Writer, loop: Loop): { loop: Loop; placeOf: (cursor: Cursor) => number } {
    const inside = bodiesIn(loop);
    const tapes = this.tapes.filter(({ nodes }) => inside.has(nodes));
    const keys = [...new Set(tapes.map(({ cursor }) => cursor)), ...(this.room ? tapes : [])];
    const initial = this.#valuesOf(keys);
    const [state, outputs] = [initial.map(stateLike), initial.map(stateLike)];
    keys.forEach((key, at) => this.#held.set(key, state[at]));
    const nodes = this.#block(out, loop.body);
    const own = tapes.find(({ cursor }) => cursor.body === loop.body.nodes)?.cursor;
    if (own) this.#held.set(own, add(this.positionOf(own), 1));
    const recording: Loop = {
      ...loop,
      initial: [...loop.initial, ...initial],
      state: [...loop.state, ...state],
      body: { nodes, results: [...loop.body.results, ...this.#valuesOf(keys)] },
      outputs: [...loop.outputs, ...outputs],
    };
    // Where a cursor's end has a closed form, nothing need run to find it.
    const count = tripCountOf(loop);
    keys.forEach((key, at) => {
      const step = count && stepOf(recording, state[at]);
      this.#held.set(key, step ? add(initial[at] as Expr, mul(count, step)) : outputs[at]);
    });
    return { loop: recording, placeOf: (cursor) => loop.state.length + keys.indexOf(cursor) };
  }

  #valuesOf(keys: readonly (Cursor | Tape)[]): Operand[] {
    return keys.map((key) => this.#held.get(key) as Operand);
  }

  #branch(out: Writer, node: If): If {
    const before = this.#held;
    const sides = node.branches.map((branch) => {
      this.#held = new Map(before);
      return { nodes: this.#block(out, branch), held: this.#held };
    });
    const keys = [...before.keys()].filter((key) => sides.some(({ held }) => held.get(key) !== before.get(key)));
    const [whenTrue, whenFalse] = sides.map(({ nodes, held }, side) => ({
      nodes,
      results: [...node.branches[side].results, ...keys.map((key) => held.get(key) as Operand)],
    }));
    this.#held = before;
    const outputs = this.#valuesOf(keys).map(stateLike);
    keys.forEach((key, at) => this.#held.set(key, outputs[at]));
    return { ...node, branches: [whenTrue, whenFalse], outputs: [...node.outputs, ...outputs] };
  }

  #block(outer: Writer, { nodes }: Block): Node[] {
    const out = outer.inner();
    const own = this.tapes.filter((tape) => tape.nodes === nodes);
    const pushAt = (position: number): void =>
      own.filter((tape) => tape.position === position).forEach((tape) => this.#push(out, tape));
    nodes.forEach((node, position) => {
      pushAt(position);
      if (node.positions.length > 0) out.positions = node.positions;
      if (node.kind === "loop") out.nodes.push(this.loop(out, node).loop);
      else out.nodes.push(node.kind === "if" ? this.#branch(out, node) : node);
    });
    pushAt(nodes.length);
    return out.nodes;
  }

  #push(out: Writer, tape: Tape): void {
    const start = this.positionOf(tape.cursor);
    const end = add(start, extentOf(tape));
    if (!tape.cursor.body) this.#held.set(tape.cursor, end);
    if (!this.room) return;
    const contents = this.contentsOf(tape);
    const axes = axesOver(tape.value.shape);
    const updates = {
      axes,
      subscripts: placeOn(tape, start, indicesOf(axes)),
      guard: this.room.suffices ? TRUE : lessEqual(end, contents.shape[0]),
      term: tape.element(indicesOf(axes)),
    };
    this.#held.set(tape, out.update("replace", contents, updates, newValue(contents)));
  }
}

const stateLike = (operand: Operand): Value | Variable =>
  isValue(operand) ? (definitionLike(operand) as Value) : sizeVariable("position");

function bodiesIn(node: Node, found = new Set<readonly Node[]>()): Set<readonly Node[]> {
  for (const { nodes } of blocksOf(node)) {
    found.add(nodes);
    for (const inner of nodes) bodiesIn(inner, found);
  }
  return found;
}
