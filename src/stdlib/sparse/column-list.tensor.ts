/** A list of distinct columns that come in rising runs, which a merge sort then joins. One run costs nothing. */
import type { DType } from "../../ir/dtype.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";
import { where } from "../logic.js";

/** The memory of the lists of a run of rows. A pass of the sort goes from one half of `items` to the other. */
export interface ListRoom {
  readonly half: number;
  readonly items: Tensor;
  readonly runStarts: Tensor;
}

/** A merge looks one item beyond either end of a run, so the items start here. */
const FIRST = 1;

export function listRoom(most: number, columnType: DType): ListRoom {
  const half = most + 1;
  return {
    half,
    items: zeros([FIRST + 2 * half], { dtype: columnType }),
    runStarts: zeros([most + 3], { dtype: "int64" }),
  };
}

export class ColumnList {
  private count = 0;
  private runs = 1;
  private last: Tensor;

  constructor(private readonly room: ListRoom) {
    this.last = zeros([], { dtype: room.items.dtype });
  }

  append(column: Tensor): void {
    const { items, runStarts } = this.room;
    items[FIRST + this.count] = column;
    runStarts[this.runs] = this.count;
    this.runs += Number(column < this.last);
    this.count++;
    this.last = column;
  }

  /** Visits the columns in rising order. */
  forEachSorted(visit: (column: Tensor, place: number) => void): void {
    const { half, items, runStarts } = this.room;
    let { runs } = this;
    let from = FIRST;
    while (runs > 1) {
      // A last run without a partner is merged with an empty one.
      runStarts[runs] = this.count;
      runStarts[runs + 1] = this.count;
      runs = Math.floor((runs + 1) / 2);
      const to = from === FIRST ? FIRST + half : FIRST;
      for (let pair = 0; pair < runs; pair++) {
        const [start, middle, end] = [0, 1, 2].map((edge) => from + Number(runStarts[2 * pair + edge]));
        mergeRuns(items, start, middle, end, to - from);
        runStarts[pair] = start - from;
      }
      from = to;
    }
    for (let place = 0; place < this.count; place++) visit(items[from + place], place);
  }
}

/**
 * Merges two runs that meet at `middle`, to the places `shift` further on. Each step must wait for the one before it,
 * so two go on at once, from both ends to the middle.
 */
function mergeRuns(items: Tensor, start: number, middle: number, end: number, shift: number): void {
  let [lowLeft, lowRight] = [start, middle];
  let [highLeft, highRight] = [middle - 1, end - 1];
  const steps = Math.floor((end - start + 1) / 2);
  for (let step = 0; step < steps; step++) {
    const [a, b] = [items[lowLeft], items[lowRight]];
    const isLess = Boolean(a < b);
    const leftIsLeast = lowLeft < middle && (lowRight >= end || isLess);
    items[start + step + shift] = where(leftIsLeast, a, b);
    lowLeft += Number(leftIsLeast);
    lowRight += Number(!leftIsLeast);

    const [c, d] = [items[highLeft], items[highRight]];
    const isGreater = Boolean(c > d);
    const leftIsGreatest = highLeft >= start && (highRight < middle || isGreater);
    items[end - 1 - step + shift] = where(leftIsGreatest, c, d);
    highLeft -= Number(leftIsGreatest);
    highRight -= Number(!leftIsGreatest);
  }
}
