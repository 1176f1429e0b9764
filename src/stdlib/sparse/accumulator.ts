/** Gathers the terms of one sparse row, in any order and with repeats. Its memory follows the row, not the matrix's width. */
import { type Expr, ONE, ZERO, cast, constant, int, op } from "../../compiler/trace/index.js";
import type { Cells, RoutineWriter, Variable } from "../../compiler/trace/routine.js";
import type { DType } from "../../ir/dtype.js";

/** Even a short row gets so many bits of table: that still fits the first-level cache, and collisions are rare. */
const LEAST_BITS = 10;
/** 2³² over the golden ratio, which spreads neighbouring columns evenly. */
const SPREAD = 0x9e3779b9;

/** A hash table of columns. A slot is in use if it bears the stamp of the row, so nothing is cleared between rows. */
export class ColumnTable {
  readonly room: Expr;
  readonly #stamps: Cells;
  readonly #keys: Cells;
  readonly #stamp: Variable;
  readonly #bits: Variable;

  /** No row has more than `most` columns. A caller that picks slots by itself stays below `window`. */
  constructor(
    private readonly code: RoutineWriter,
    columnType: DType,
    most: Expr,
    window: Expr,
  ) {
    this.room = op.maximum(op.maximum(op.mul(most, 4), window), 2 ** LEAST_BITS);
    this.#stamps = code.scratch("stamps", "uint32", this.room);
    this.#keys = code.scratch("keys", columnType, this.room);
    [this.#stamp, this.#bits] = code.mutable("table", [constant(0, "uint32"), constant(0, "uint32")]);
    code.for("slot", ZERO, this.room, 1, (slot) => this.#stamps.set(slot, 0));
  }

  /** Empties the table, for a row of at most so many columns. */
  reset(most: Expr): void {
    const { code } = this;
    const wanted = code.fix("wanted", op.mul(most, 2));
    code.assign([this.#stamp, this.#bits], [op.add(this.#stamp, 1), constant(LEAST_BITS, "uint32")]);
    code.while(op.less(this.#size, wanted), () => code.set(this.#bits, op.add(this.#bits, 1)));
  }

  get #size(): Expr {
    return op.shl(ONE, cast(this.#bits, "index"));
  }

  #probe(column: Expr, goesOn: (slot: Expr) => Expr): Expr {
    const { code } = this;
    const word = cast(column.type === "int32" ? column : op.xor(column, op.shr(column, 32)), "uint32");
    const slot = code.variable("slot", cast(op.shr(op.mul(word, SPREAD), op.sub(32, this.#bits)), "index"));
    code.while(goesOn(slot), () => code.set(slot, op.and(op.add(slot, 1), op.sub(this.#size, 1))));
    return slot;
  }

  isUsed(slot: Expr): Expr {
    return op.equal(this.#stamps.get(slot), this.#stamp);
  }

  use(slot: Expr): void {
    this.#stamps.set(slot, this.#stamp);
  }

  /** Puts a column in, and runs one of the two on its slot. */
  insert(column: Expr, ifNew: (slot: Expr) => void, ifKnown: (slot: Expr) => void = () => undefined): void {
    const slot = this.#probe(column, (at) => op.and(this.isUsed(at), op.notEqual(this.#keys.get(at), column)));
    this.code.if(
      this.isUsed(slot),
      () => ifKnown(slot),
      () => {
        this.use(slot);
        this.#keys.set(slot, column);
        ifNew(slot);
      },
    );
  }

  /** The slot of a column that is in the table. */
  find(column: Expr): Expr {
    return this.#probe(column, (slot) => op.notEqual(this.#keys.get(slot), column));
  }
}

/** A list of distinct columns that come in rising runs, which a merge sort then joins. One run costs nothing. */
export class ColumnList {
  readonly #half: Expr;
  readonly #items: Cells;
  readonly #runStarts: Cells;
  readonly #length: Variable;
  readonly #runs: Variable;
  readonly #last: Variable;

  constructor(
    private readonly code: RoutineWriter,
    columnType: DType,
    most: Expr,
  ) {
    // A merge looks one item beyond either end of a run, so the items start at 1.
    this.#half = op.add(most, 1);
    this.#items = code.scratch("items", columnType, op.add(op.mul(this.#half, 2), 1));
    this.#runStarts = code.scratch("runStarts", "index", op.add(most, 3));
    [this.#length, this.#runs, this.#last] = code.mutable("list", [ZERO, ZERO, constant(0, columnType)]);
    this.#runStarts.set(0, 0);
  }

  reset(): void {
    this.code.assign([this.#length, this.#runs, this.#last], [ZERO, ONE, constant(0, this.#last.type)]);
  }

  append(column: Expr): void {
    this.#items.set(op.add(this.#length, 1), column);
    this.#runStarts.set(this.#runs, this.#length);
    const runs = op.add(this.#runs, cast(op.less(column, this.#last), "index"));
    this.code.assign([this.#length, this.#runs, this.#last], [op.add(this.#length, 1), runs, column]);
  }

  /** Visits the columns in rising order. */
  forEachSorted(visit: (column: Expr, place: Expr) => void): void {
    const { code } = this;
    const from = code.variable("from", ONE);
    code.while(op.less(1, this.#runs), () => {
      // A last run without a partner is merged with an empty one.
      for (const past of [0, 1]) this.#runStarts.set(op.add(this.#runs, past), this.#length);
      const pairs = code.fix("pairs", op.shr(op.add(this.#runs, 1), int(1)));
      const to = code.fix("to", op.sub(op.add(this.#half, 2), from));
      code.for("pair", ZERO, pairs, 1, (pair) => this.#mergePair(pair, from, op.sub(to, from)));
      code.assign([this.#runs, from], [pairs, to]);
    });
    code.for("place", ZERO, this.#length, 1, (place) =>
      visit(code.fix("column", this.#items.get(op.add(from, place))), place),
    );
  }

  /** Each step must wait for the one before it, so two go on at once, from both ends to the middle. */
  #mergePair(pair: Expr, from: Expr, shift: Expr): void {
    const { code } = this;
    const edges = [0, 1, 2].map((edge) => op.add(from, this.#runStarts.get(op.add(op.mul(pair, 2), edge))));
    const [start, middle, end] = code.letAll("edge", edges);
    const rising = code.mutable("cursor", [start, middle]);
    const falling = code.mutable("cursor", [op.sub(middle, 1), op.sub(end, 1)]);
    const take = (cursors: readonly Variable[], hasItem: readonly Expr[], direction: 1 | -1, place: Expr): void => {
      const [a, b] = code.letAll(
        "item",
        cursors.map((cursor) => this.#items.get(cursor)),
      );
      const leftIsNext = direction === 1 ? op.less(a, b) : op.less(b, a);
      const takesLeft = code.fix("takesLeft", op.and(hasItem[0], op.or(op.not(hasItem[1]), leftIsNext)));
      this.#items.set(op.add(place, shift), op.select(takesLeft, a, b));
      const moves = [takesLeft, op.not(takesLeft)].map((taken) => op.mul(cast(taken, "index"), direction));
      code.assign(
        cursors,
        cursors.map((cursor, side) => op.add(cursor, moves[side])),
      );
    };
    code.for("step", ZERO, op.shr(op.add(op.sub(end, start), 1), ONE), 1, (step) => {
      take(rising, [op.less(rising[0], middle), op.less(rising[1], end)], 1, op.add(start, step));
      take(
        falling,
        [op.lessEqual(start, falling[0]), op.lessEqual(middle, falling[1])],
        -1,
        op.sub(op.sub(end, 1), step),
      );
    });
    this.#runStarts.set(pair, op.sub(start, from));
  }
}
