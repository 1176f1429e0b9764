/** A nest with folds: each output is a line for a team, and a second stage combines the chunks of lines that were cut. */
import { combiners } from "../../ir/combiner.js";
import { type Expr, ONE, TRUE, type Variable, ZERO, constant, indexVariable, int, load } from "../../ir/expr.js";
import type { Memory } from "../../ir/kernel.js";
import { add, and, ceildiv, equal, less, maximum, minimum, mul, not, select } from "../../ir/ops/index.js";
import { offsetOf } from "../../ir/polynomial.js";
import { strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Draft, called } from "../draft.js";
import { type Nest, coalesce, loadsIn, variesWith } from "../nest.js";
import { type Point, forEachPoint } from "../point.js";
import { addCompensated, drifts } from "../running-total.js";
import type { Gpu } from "./machine.js";
import { forEachThread } from "./map.js";
import { Member, type Teams, groupsFor, teamsFor } from "./team.js";
import { countOf, gridStage, pointAt } from "./workgroup.js";

/** The team for a contiguous line whose length depends on data, such as a sparse row. */
const RAGGED_TEAM = int(4);

/** Whether no operand of the fold is contiguous across the outputs. */
function foldsAlongMemory({ axes, reduced, folds }: Nest): boolean {
  const last = axes.at(-1);
  const operands = loadsIn(folds.map(({ term }) => term)).filter((operand) => variesWith(operand, reduced));
  return !last || !operands.some(({ args }) => strideOf(args[0], last.index) === ONE);
}

function teamsOf(nest: Nest, mayCut: boolean): Teams {
  const [lines, length, isContiguous] = [countOf(nest.axes), countOf(nest.reduced), foldsAlongMemory(nest)];
  if (length.onHost) return teamsFor(lines, length, isContiguous, mayCut);
  return { lines, size: isContiguous && nest.reduced.length === 1 ? RAGGED_TEAM : ONE, chunks: ONE, isContiguous };
}

/** The stages run only if `isUsed`, a host expression. */
export function emitReduction(draft: Draft, gpu: Gpu, given: Nest, isUsed: Expr = TRUE, mayCut = true): void {
  const nest = coalesce(given);
  const teams = teamsOf(nest, mayCut);
  // Without teams there are no barriers, and several reduced axes need no divisions.
  const isAlone = equal(mul(teams.size, teams.chunks), 1);
  foldAlone(draft, nest, and(isUsed, isAlone));
  const isCut = and(isUsed, called("isCut", less(1, teams.chunks)));
  const partials = teams.chunks === ONE ? [] : partialsFor(draft, nest, teams, isCut);
  foldStage(draft, gpu, mayCut ? "fold" : "combine", nest, teams, and(isUsed, not(isAlone)), (member, point, state) =>
    draft.code.if(
      less(1, teams.chunks),
      () => storePartials(draft.code, partials.flat(), teams, member, state),
      () =>
        point
          .with(
            nest.folds.flatMap((fold) => fold.state),
            state,
          )
          .store(draft.code, nest.stores),
    ),
  );
  if (teams.chunks === ONE) return;
  const chunk = { index: indexVariable("chunk"), start: ZERO, end: teams.chunks, isShort: true };
  const line = offsetOf(
    nest.axes.map(({ index }) => index),
    nest.axes.map(({ end }) => end),
  );
  const folds = nest.folds.map((fold, at) => {
    const [term, ordinal = ZERO] = partials[at].map((memory) => load(memory, add(mul(chunk.index, teams.lines), line)));
    return { ...fold, term, ordinal };
  });
  emitReduction(draft, gpu, { ...nest, reduced: [chunk], folds }, isCut, false);
}

function accumulators(
  code: Builder,
  folds: Nest["folds"],
  reduced: Nest["reduced"],
): { states: Variable[][]; step: (point: Point) => void } {
  const states = folds.map(({ combiner, term }) => code.mutable(combiner, combiners[combiner].identity(term.type)));
  const excesses = folds.map(({ combiner, term }) =>
    drifts(combiner, term.type) && !reduced.every(({ isShort }) => isShort)
      ? code.mutable("excess", [constant(0, term.type)])
      : [],
  );
  const next = (point: Point): readonly Expr[] =>
    folds.flatMap(({ combiner, term, ordinal }, at) =>
      excesses[at].length > 0
        ? addCompensated(states[at][0], excesses[at][0], point.place(term))
        : combiners[combiner].step(states[at], point.place(term), point.place(ordinal)),
    );
  const variables = states.flatMap((state, at) => [...state, ...excesses[at]]);
  return { states, step: (point) => code.assign(variables, next(point)) };
}

function foldAlone(draft: Draft, { axes, reduced, folds, stores }: Nest, isUsed: Expr): void {
  const { code } = draft;
  const write = (output: Point): void => {
    const { states, step } = accumulators(code, folds, reduced);
    forEachPoint(code, output, reduced, step);
    output
      .with(
        folds.flatMap(({ state }) => state),
        states.flat(),
      )
      .store(code, stores);
  };
  forEachThread(draft, "alone", axes, write, isUsed);
}

/** For each fold, the arrays for its state: one row a chunk, one column a line. */
export function partialsFor(draft: Draft, { folds }: Nest, { chunks, lines }: Teams, isCut: Expr): Memory[][] {
  return folds.map(({ state }) =>
    state.map(({ type }) => draft.workspace("partial", type, select(isCut, mul(chunks, lines), 0))),
  );
}

export function storePartials(
  code: Builder,
  partials: readonly Memory[],
  teams: Teams,
  member: Member,
  state: readonly Expr[],
): void {
  partials.forEach((memory, at) => code.store(memory, add(mul(member.chunk, teams.lines), member.line), state[at]));
}

/** The part of a line of this length that is a member's chunk. */
export function chunkOf(code: Builder, { chunks }: Teams, member: Member, length: Expr): [start: Expr, end: Expr] {
  if (chunks === ONE) return [ZERO, code.let("end", length)];
  const size = called("chunkLength", ceildiv(length, maximum(chunks, 1)));
  const start = code.let("start", mul(member.chunk, size));
  return [start, code.let("end", minimum(add(start, size), length))];
}

/** Folds each chunk of each line. `finish` runs in the one thread that has its state. */
export function foldStage(
  draft: Draft,
  gpu: Gpu,
  name: string,
  { axes, reduced, folds }: Nest,
  teams: Teams,
  isUsed: Expr,
  finish: (member: Member, point: Point, state: readonly Expr[]) => void,
): void {
  gridStage(draft, name, select(isUsed, groupsFor(teams), 0), (self) => {
    const { code } = self;
    const member = new Member(gpu, self, teams);
    const output = pointAt(code, axes, member.line);
    const { states, step } = accumulators(code, folds, reduced);
    const ranges = reduced.map((range) => ({
      ...range,
      start: output.place(range.start),
      end: output.place(range.end),
    }));
    const [start, end] = chunkOf(code, teams, member, countOf(ranges));
    const [at] = code.mutable("next", [add(start, member.place)]);
    const body = code.nested(() => {
      step(pointAt(code, ranges, at, output));
      code.assign([at], [add(at, teams.size)]);
    });
    code.add({ kind: "while", test: [], condition: less(at, end), body });
    if (teams.size !== ONE) {
      member.fold(states.flat(), (own, other) => {
        let end = 0;
        return folds.flatMap(({ combiner, state }) => {
          const part = (all: readonly Expr[]): Expr[] => all.slice(end - state.length, end);
          end += state.length;
          return combiners[combiner].merge(part(own), part(other));
        });
      });
    }
    code.if(and(member.hasLine, equal(member.place, 0)), () => finish(member, output, states.flat()));
  });
}
