/** Writes the kernel of one node, or of a group. */
import { combine, identityOf } from "../../ir/combiner.js";
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, FALSE, ONE, TRUE, ZERO, cast, indexVariable, load } from "../../ir/expr.js";
import type { Definition, Launch, Scan, Scatter, Value, Work } from "../../ir/graph.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import { and, lessEqual, maximum, mul, not, sub } from "../../ir/ops/index.js";
import { divideTerms, offsetOf, productOf } from "../../ir/polynomial.js";
import { strideOf } from "../../ir/traverse.js";
import { usesOf } from "../../ir/uses.js";
import { Draft } from "../draft.js";
import {
  type Addressing,
  type Nest,
  type Range,
  coalesce,
  foldOf,
  lengthOf,
  loadsIn,
  nestOf,
  restrict,
  variesWith,
} from "../nest.js";
import { wideTypeOf } from "../running-total.js";
import { isAlongLast, scanNest } from "../scan-nest.js";
import { basesOf, overTarget, updatesOf } from "../scatter-nests.js";
import { INNER_MULTIPLE, type Job } from "./chunks.js";
import type { Holds } from "./earlier-kernels.js";
import { withRowsJoined } from "./flat-rows.js";
import type { Member } from "./group.js";
import type { Machine } from "./machine.js";
import { foldBytes, foldPartials, scatterPartials } from "./partials.js";
import { chunksFor, cut, partOf, workOf } from "./partition.js";
import { asTiled } from "./product/operands.js";
import { emitByOutputs, emitByRows, emitNest } from "./rows.js";
import { emitScan } from "./scan.js";

export class KernelWriter {
  readonly #draft: Draft;

  constructor(
    private readonly machine: Machine,
    private readonly holds: Holds,
    private readonly members: readonly Member[],
    /** The results that only the group itself uses. They exist one block of rows at a time. */
    private readonly locals: readonly Value[],
  ) {
    const outputs = members.flatMap(({ node }) => node.outputs).filter((output) => !locals.includes(output));
    this.#draft = new Draft(outputs, false, basesOf(members[0].node));
  }

  /** The kernel has no name yet. */
  write(varying?: ReadonlySet<Definition>): Launch {
    this.#draft.varying = varying;
    if (this.members.length > 1) this.#writeGroup();
    else this.#writeAlone(this.members[0].node);
    return this.#draft.finish("", []);
  }

  #writeGroup(): void {
    const top = indexVariable("top");
    const rowLength = ({ shape }: Value): Expr =>
      productOf(shape.filter((size) => size !== ONE).slice(this.members[0].rows.length));
    const memories = blockMemories(this.members, this.locals, rowLength);
    const address: Addressing = (value, subscripts) => {
      const memory = memories.get(value);
      return memory
        ? { memory, offset: sub(offsetOf(subscripts, value.shape), mul(top, rowLength(value))) }
        : this.#draft.address(value, subscripts);
    };
    const jobs = this.members.map(({ node, rows }) => {
      const nest = this.#nestOf(node, address);
      const ranges = rows.flatMap(({ index }) => [...nest.axes, ...nest.reduced].filter((one) => one.index === index));
      // A scatter's partial results have loops of their own, under the node's indices.
      const joined = node.kind === "scatter" ? { nest, rows: ranges } : withRowsJoined(nest, ranges);
      return this.#job(node, joined.nest, joined.rows, address);
    });
    const reserve = (rows: Expr): void =>
      new Map([...memories].map(([value, memory]) => [memory, rowLength(value)])).forEach((length, memory) =>
        this.#draft.scratch(memory, mul(rows, length)),
      );
    emitByRows(this.#draft, this.machine, jobs, { top, reserve });
  }

  #nestOf(node: Work, address: Addressing): Nest {
    if (node.kind === "scatter") return updatesOf(node, address, this.#wholeOutput(node));
    if (node.kind === "compute") return nestOf(node, address);
    return scanNest(node, address, (length) => ({
      memory: this.#draft.workspace("excess", node.outputs[0].dtype, length),
      start: ZERO,
    }));
  }

  #wholeOutput({ outputs: [output] }: Scatter): ReturnType<Addressing> {
    return this.#draft.address(
      output,
      output.shape.map(() => ZERO),
    );
  }

  #job(node: Work, nest: Nest, rows: readonly Range[], address: Addressing): Job {
    const draft = this.#draft;
    if (node.kind === "scatter") {
      const bytes = mul(productOf(node.outputs[0].shape), bytesOf(node.outputs[0].dtype));
      return { nest, rows, partials: { bytes, create: (chunks) => scatterPartials(draft, node, address, chunks) } };
    }
    if (node.kind === "scan" && isAlongLast(node)) {
      return { nest, rows, emit: (part) => emitScan(draft.code, this.machine, part, node.combiner) };
    }
    if (!rows.some((row) => nest.reduced.includes(row))) return { nest, rows };
    return { nest, rows, partials: { bytes: foldBytes(nest), create: (chunks) => foldPartials(draft, nest, chunks) } };
  }

  #writeAlone(node: Work): void {
    const { machine } = this;
    const draft = this.#draft;
    const nest = this.#nestOf(node, draft.address);
    const byRows = (part: Nest, row: Range, column?: Range): void =>
      emitByRows(draft, machine, [{ ...this.#job(node, part, [row], draft.address), column }]);
    switch (node.kind) {
      case "compute": {
        const flat = coalesce(nest);
        return leadsWithReduced(flat) && !this.holds(isWideProduct(flat))
          ? byRows(flat, flat.reduced[0], flat.axes.at(0))
          : emitByOutputs(draft, machine, flat);
      }
      case "scatter":
        if (node.isInPlace) return this.#writeUpdates(node, nest);
        if (node.combiner !== "replace" && nest.axes.length > 0) return byRows(nest, nest.axes[0]);
        emitByOutputs(
          draft,
          machine,
          overTarget(node, draft.address, (initial) => initial),
        );
        return this.#writeUpdates(node, nest);
      case "scan": {
        const row = nest.axes.find(({ index }) => index !== node.axes[node.along].index);
        if (row) return byRows(nest, row);
        return nest.axes.length > 0 ? this.#writeLongScan(node, nest) : emitByOutputs(draft, machine, nest);
      }
    }
  }

  /** Points that may repeat run in order, so threads share out only an axis that keeps theirs apart. */
  #writeUpdates({ combiner, mayRepeat, subscripts }: Scatter, nest: Nest): void {
    const { machine } = this;
    const draft = this.#draft;
    if (combiner === "replace" && !mayRepeat) return emitByOutputs(draft, machine, nest);
    const row = nest.axes.find(({ index }) => subscripts.includes(index));
    if (row) emitByRows(draft, machine, [{ nest, rows: [row] }]);
    else draft.stage("updates", ONE, () => emitNest(draft, machine, nest));
  }

  /** A scan with nothing else to share out: first each chunk's total, and then each chunk from the sum of those before. */
  #writeLongScan({ combiner }: Scan, nest: Nest): void {
    const draft = this.#draft;
    const [range] = nest.axes;
    const [{ value }] = nest.stores;
    const term = cast(value, wideTypeOf(combiner, value.type));
    const chunks = cut(range.end, chunksFor(workOf(nest), range.end, ONE, 1), INNER_MULTIPLE);
    const totals = draft.workspace("totals", term.type, chunks.count);
    draft.stage("totals", maximum(sub(chunks.count, 1), 0), (chunk) => {
      const fold = foldOf(combiner, term);
      const stores = [{ memory: totals, offset: chunk, value: fold.state[0], guard: TRUE }];
      const total = { axes: [], reduced: [range], folds: [fold], stores };
      emitNest(draft, this.machine, restrict(total, range.index, ...partOf(draft, chunks, chunk, "chunk")));
    });
    draft.stage("scan", chunks.count, (chunk) => {
      const [before] = draft.code.mutable("before", [identityOf(combiner, term.type)]);
      draft.code.for("earlier", ZERO, chunk, 1, (earlier) =>
        draft.code.assign([before], [combine(combiner, before, load(totals, earlier))]),
      );
      emitScan(
        draft.code,
        this.machine,
        restrict(nest, range.index, ...partOf(draft, chunks, chunk, "chunk")),
        combiner,
        before,
      );
    });
  }
}

/** A result takes the block of an earlier one that is no longer needed, so that fewer blocks compete for the cache. */
function blockMemories(
  members: readonly Member[],
  locals: readonly Value[],
  rowLength: (value: Value) => Expr,
): Map<Value, Memory> {
  const memories = new Map<Value, Memory>();
  const tenants = new Set<Value>();
  members.forEach(({ node }, at) => {
    const isNeeded = (value: Value): boolean =>
      node.outputs.includes(value) || members.slice(at).some((later) => usesOf(later.node).has(value));
    for (const value of node.outputs.filter((output) => locals.includes(output))) {
      const gone = [...tenants].find(
        (old) => !isNeeded(old) && old.dtype === value.dtype && rowLength(old) === rowLength(value),
      );
      memories.set(value, (gone && memories.get(gone)) ?? newMemory(value.name || "block", value.dtype));
      if (gone) tenants.delete(gone);
      tenants.add(value);
    }
  });
  return memories;
}

/** A product of this many outputs has enough of them to share out, and partial results would only be copied. */
const MANY_OUTPUTS = 2 ** 15;
/** So many steps for each row or column make the operands far larger than any partial results. */
const MANY_STEPS = 16;

function isWideProduct(nest: Nest): Expr {
  const tiled = asTiled(nest);
  if (!tiled) return FALSE;
  const [outputs, depth] = [nest.axes, nest.reduced].map((ranges) => productOf(ranges.map(lengthOf)));
  const isDeep = lessEqual(mul(maximum(tiled.row.end, tiled.column.end), MANY_STEPS), depth);
  return outputs.kind === "constant"
    ? lessEqual(MANY_OUTPUTS, outputs)
    : and(lessEqual(MANY_OUTPUTS, outputs), not(isDeep));
}

/** Whether the first reduced axis is the outermost in memory, so that blocks of it are contiguous. */
function leadsWithReduced({ axes, reduced, folds }: Nest): boolean {
  const first = reduced.at(0);
  if (!first?.end.onHost) return false;
  const operands = loadsIn(folds.map(({ term }) => term)).filter(
    (operand) => variesWith(operand, axes) && variesWith(operand, reduced),
  );
  const isOutermost = (offset: Expr): boolean => {
    const outer = strideOf(offset, first.index);
    const isInside = (inner?: Expr): boolean =>
      inner === ZERO ||
      (!!outer && !!inner && outer !== ZERO && outer !== inner && divideTerms(outer, inner).rest === ZERO);
    return axes.every(({ index }) => isInside(strideOf(offset, index)));
  };
  return axes.length === 0 || (operands.length > 0 && operands.every(({ args }) => isOutermost(args[0])));
}
