import { type Expr, cast } from "../../expr.js";
import { unravel } from "../../ops/index.js";
import { offsetOf } from "../../polynomial.js";
import { variablesIn } from "../../traverse.js";

/**
 * The axes of a split tensor by which its rows are asked for: the split one, and those whose subscripts use no other
 * indices than it does. So for `x[rows, columns]` a "row" is one element.
 */
export class RowKey {
  /** The split axis first. */
  readonly axes: readonly number[];

  constructor(
    private readonly shape: readonly Expr[],
    private readonly subscripts: readonly Expr[],
    split: number,
  ) {
    const picking = variablesIn(subscripts[split]);
    const follows = (subscript: Expr): boolean =>
      [...variablesIn(subscript)].every((used) => used.onHost || picking.has(used));
    this.axes = [split, ...[...subscripts.keys()].filter((axis) => axis !== split && follows(subscripts[axis]))];
  }

  /** The items that stand for the axes within a row. */
  inner<T>(items: readonly T[]): T[] {
    return items.filter((_, axis) => !this.axes.includes(axis));
  }

  get sizes(): Expr[] {
    return this.axes.map((axis) => this.shape[axis]);
  }

  /** The number of the row that the subscripts name. */
  get row(): Expr {
    return offsetOf(
      this.axes.map((axis) => this.subscripts[axis]),
      this.sizes,
    );
  }

  /** The subscripts, in a rank's part, of an element of the row that has this number there. */
  locate(row: Expr, inner: readonly Expr[]): Expr[] {
    const keyed = unravel(cast(row, "index"), this.sizes);
    const innerAxes = this.inner([...this.shape.keys()]);
    return this.shape.map((_, axis) => keyed[this.axes.indexOf(axis)] ?? inner[innerAxes.indexOf(axis)]);
  }
}
