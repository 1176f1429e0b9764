/** A block while it is being planned: its nodes so far, and the forms in which this rank holds each tensor. */
import type { PlainCombiner } from "../../combiner.js";
import type { DType } from "../../dtype.js";
import type { SourcePosition } from "../../error.js";
import { type Expr, ZERO, read } from "../../expr.js";
import { type Collective, type Node, type Value, axesOver, elementwise, indicesOf, newValue } from "../../graph.js";
import { type Span, add, shardOf } from "../../ops/index.js";

/** The axis on which a tensor is split, or null if every rank has all of it. */
export type Layout = number | null;

/** A box of a tensor, in host expressions: a run of each axis. */
export type Spans = readonly Span[];

export const spansOf = (shape: readonly Expr[], layout: Layout): Spans =>
  shape.map((length, axis) => (axis === layout ? shardOf(length) : { start: ZERO, length }));

export const lengthsOf = (spans: Spans): Expr[] => spans.map(({ length }) => length);

/** A new tensor for this rank's part of `whole`. */
export function partOf(whole: Value, split: Layout): Value {
  const shape = lengthsOf(spansOf(whole.shape, split));
  return newValue({ ...whole, shape, split, wholeShape: split === null ? undefined : whole.shape });
}

/** A new tensor like this one, of which each rank has its own. */
export const privateLike = ({ name, dtype, shape }: Value, fields: Partial<Value> = {}): Value =>
  newValue({ name, dtype, shape, ...fields });

export class Plan {
  readonly nodes: Node[] = [];
  /** Where the node that is being planned was written. */
  positions: readonly SourcePosition[];
  /** The first form of a tensor is the one in which it was made. */
  readonly #forms = new Map<Value, Value[]>();

  constructor(private readonly outer?: Plan) {
    this.positions = outer?.positions ?? [];
  }

  #formsOf(whole: Value): Value[] {
    return [...(this.outer ? this.outer.#formsOf(whole) : []), ...(this.#forms.get(whole) ?? [])];
  }

  /** Notes that `part` is what this rank holds of `whole`. */
  hold(whole: Value, part: Value): Value {
    this.#forms.set(whole, [...(this.#forms.get(whole) ?? []), part]);
    return part;
  }

  /** The form that is cheapest to read from: a whole copy if there is one. */
  held(whole: Value): Value {
    const forms = this.#formsOf(whole);
    return forms.find(({ split }) => split === null) ?? forms[0];
  }

  /** The layout in which a tensor was made. */
  layoutOf(whole: Value): Layout {
    return this.#formsOf(whole)[0].split;
  }

  /** This rank's part of a tensor under a layout. `why` completes "x is gathered whole, because …". */
  inLayout(whole: Value, layout: Layout, why: string): Value {
    const known = this.#formsOf(whole).find(({ split }) => split === layout);
    if (known) return known;
    const [source, part, want] = [this.held(whole), partOf(whole, layout), spansOf(whole.shape, layout)];
    if (source.split === null)
      this.compute(part, (at) =>
        read(
          source,
          at.map((i, axis) => add(want[axis].start, i)),
        ),
      );
    else this.exchange(source, spansOf(whole.shape, source.split), want, part, layout === null ? why : undefined);
    return this.hold(whole, part);
  }

  /** Fills a new tensor, element by element. */
  compute(output: Value, element: (indices: Expr[]) => Expr): Value {
    const axes = axesOver(output.shape);
    this.nodes.push(elementwise(output, axes, element(indicesOf(axes)), this));
    return output;
  }

  /** The same elements under the shape of a new tensor. */
  reshape(input: Value, output: Value): Value {
    this.nodes.push({ kind: "reshape", input, keepsShape: false, outputs: [output], positions: this.positions });
    return output;
  }

  collective(fields: Pick<Collective, "name" | "inputs" | "outputs"> & Partial<Collective>): void {
    this.nodes.push({ kind: "collective", combiners: [], scalars: [], positions: this.positions, ...fields });
  }

  combine(name: Collective["name"], combiner: PlainCombiner, input: Value, output = privateLike(input)): Value {
    this.collective({ name, inputs: [input], combiners: [combiner], outputs: [output] });
    return output;
  }

  exchange(input: Value, have: Spans, want: Spans, output: Value, gathersBecause?: string): Value {
    const scalars = [have, want].flatMap((spans) => [...spans.map(({ start }) => start), ...lengthsOf(spans)]);
    this.collective({ name: "exchange", inputs: [input], scalars, outputs: [output], gathersBecause });
    return output;
  }
}

export const temporary = (name: string, dtype: DType, shape: readonly Expr[]): Value =>
  newValue({ name, dtype, shape });
