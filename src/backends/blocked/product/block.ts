/** What the routines of all forms take: a block of outputs, and the operands for some steps of its reduction. */
import { combine, combiners, identityOf } from "../../../ir/combiner.js";
import { type Expr, TRUE, type Variable, ZERO, load, variable } from "../../../ir/expr.js";
import { type Memory, newMemory } from "../../../ir/kernel.js";
import { add, mul, not } from "../../../ir/ops/index.js";
import { substitution } from "../../../ir/traverse.js";
import type { Builder } from "../../builder.js";
import { routineFor } from "../../routine.js";
import { lanesFor } from "../lanes.js";
import type { Machine } from "../machine.js";
import type { Term } from "./term.js";

/** The rows of one block: whole tiles of any height, and whole vectors when they are packed side by side. */
export const BAND_ROWS = 24;

/** A matrix in memory. A stride that is a plain number is written into the routine. */
export interface View {
  readonly memory: Memory;
  readonly start: Expr;
  /** From one row of outputs to the next, or for a right operand from one column. */
  readonly across: Expr | number;
  /** From one step to the next, or for the sums from one column. */
  readonly along: Expr | number;
}

export interface Block {
  readonly left: readonly View[];
  readonly right: readonly View[];
  /** They are laid out as the sums are. Only the tiles take any. */
  readonly cells: readonly View[];
  readonly scalars: readonly Expr[];
  /** It has room for a whole band, and for whole strips of columns. */
  readonly sums: View;
  readonly rows: Expr;
  readonly columns: Expr;
  readonly depth: Expr;
  /** Otherwise the sums hold those of the earlier steps. */
  readonly isFirst: Expr;
}

export const offsetIn = ({ start, across, along }: View, line: Expr | number, step: Expr | number): Expr =>
  add(start, add(mul(line, across), mul(step, along)));

/** One way to work out a block. */
export interface Form {
  readonly name: string;
  write(writer: BlockWriter): void;
}

/** A routine while it is written. The block is made of its parameters. */
export class BlockWriter {
  readonly lanes: number;

  constructor(
    readonly code: Builder,
    readonly machine: Machine,
    readonly term: Term,
    readonly block: Block,
  ) {
    this.lanes = lanesFor(machine, [term.body.type]);
  }

  newSums(count: number, lanes = this.lanes): Variable[] {
    const identity = identityOf(this.term.combiner, this.term.body.type);
    return this.code.mutable("sum", new Array<Expr>(count).fill(identity), lanes);
  }

  elementsOf(views: readonly View[], line: Expr, step: Expr, mask: Expr = TRUE): Expr[] {
    return views.map((view) => {
      const offset = offsetIn(view, line, step);
      return load(view.memory, offset, offset.lanes > 1 ? mask : TRUE);
    });
  }

  /** The sum after one more term. */
  step(sum: Expr, left: readonly Expr[], right: readonly Expr[], cells: readonly Expr[] = []): Expr {
    const { term, block } = this;
    const values = [...left, ...right, ...cells, ...block.scalars];
    const stands = [...term.left, ...term.right, ...term.cells, ...term.scalars].map(
      ({ stand }, at) => [stand, values[at]] as const,
    );
    return combiners[term.combiner].step([sum], substitution(stands)(term.body), ZERO)[0];
  }

  /** All are read before any is written, since two may be one. */
  keep(offsets: readonly Expr[], sums: readonly Variable[]): void {
    const { code, block, term } = this;
    const totals = sums.map((sum, at) => combine(term.combiner, load(block.sums.memory, offsets[at]), sum));
    code.if(not(block.isFirst), () => code.assign(sums, totals));
    offsets.forEach((offset, at) => code.store(block.sums.memory, offset, sums[at]));
  }
}

const viewsOf = ({ left, right, cells, sums }: Block): View[] => [...left, ...right, ...cells, sums];

function scalarsOf(block: Block): Expr[] {
  const numbers = viewsOf(block).flatMap(({ start, across, along }) => [start, across, along]);
  const given = numbers.filter((number) => typeof number !== "number");
  return [...given, ...block.scalars, block.rows, block.columns, block.depth, block.isFirst];
}

function parametersLike(block: Block): Block {
  const count = (name: string): Expr => variable(name, "index", { nonnegative: true });
  const view = (name: string, { memory, across, along }: View): View => ({
    memory: newMemory(name, memory.type),
    start: variable(`${name}Start`, "index"),
    across: typeof across === "number" ? across : variable(`${name}Across`, "index"),
    along: typeof along === "number" ? along : variable(`${name}Along`, "index"),
  });
  return {
    left: block.left.map((one) => view("left", one)),
    right: block.right.map((one) => view("right", one)),
    cells: block.cells.map((one) => view("cells", one)),
    scalars: block.scalars.map(({ type }) => variable("scalar", type)),
    sums: view("sums", block.sums),
    rows: count("rows"),
    columns: count("columns"),
    depth: count("depth"),
    isFirst: variable("isFirst", "bool"),
  };
}

export function callForm(code: Builder, machine: Machine, form: Form, term: Term, block: Block): void {
  const fixed = viewsOf(block).flatMap(({ across, along }) =>
    [across, along].map((by) => (typeof by === "number" ? by : "")),
  );
  const routine = routineFor(JSON.stringify([form.name, machine, term.key, fixed]), (inner) => {
    const parameters = parametersLike(block);
    form.write(new BlockWriter(inner, machine, term, parameters));
    const arrays = viewsOf(parameters).map((view) => ({ memory: view.memory, written: view === parameters.sums }));
    return { name: form.name, arrays, scalars: scalarsOf(parameters) as Variable[] };
  });
  code.add({ kind: "call", routine, arrays: viewsOf(block).map(({ memory }) => memory), scalars: scalarsOf(block) });
}
