/** A scan in three stages: each chunk's total, a scan of those, and each chunk from the total of the ones before it. */
import { type PlainCombiner, combine, identityOf } from "../../ir/combiner.js";
import { type Expr, ONE, TRUE, type Variable, ZERO, indexVariable, load } from "../../ir/expr.js";
import type { Scan } from "../../ir/graph.js";
import { add, less, minimum, mul, select, sub } from "../../ir/ops/index.js";
import type { Draft } from "../draft.js";
import { type Range, type Store, foldOf, lowerReads, rangesOver, subscriptsOver } from "../nest.js";
import { RunningTotal } from "../running-total.js";
import type { Gpu } from "./machine.js";
import { emitMap } from "./map.js";
import { chunkOf, foldStage, partialsFor, storePartials } from "./reduce.js";
import { Member, type Teams, groupsFor, teamsFor } from "./team.js";
import { countOf, gridStage, pointAt } from "./workgroup.js";

/** The neighbouring elements that a thread scans by itself between two scans of its team. */
const RUN = 8;

interface Lines {
  readonly combiner: PlainCombiner;
  readonly across: readonly Range[];
  readonly along: Range;
  /** Its value is the term. */
  readonly store: Store;
}

export function emitScan(draft: Draft, gpu: Gpu, node: Scan): void {
  const { combiner } = node;
  const store = {
    ...draft.address(node.outputs[0], subscriptsOver(node.axes)),
    value: lowerReads(draft.address)(node.term),
    guard: TRUE,
  };
  const axes = rangesOver(node.axes);
  const along = axes.find(({ index }) => index === node.axes[node.along].index);
  if (!along) return emitMap(draft, "scan", { axes, reduced: [], folds: [], stores: [store] });
  const across = axes.filter((range) => range !== along);
  const teams = teamsFor(countOf(across), along.end, along === axes.at(-1));
  const isCut = less(1, teams.chunks);

  const nest = { axes: across, reduced: [along], folds: [foldOf(combiner, store.value)], stores: [] };
  const [[totals], [running]] = [0, 1].flatMap(() => partialsFor(draft, nest, teams, isCut));
  foldStage(draft, gpu, "totals", nest, teams, isCut, (member, _, state) =>
    storePartials(draft.code, [totals], teams, member, state),
  );

  const [line, chunk] = [teams.lines, teams.chunks].map((end) => ({ index: indexVariable("i"), start: ZERO, end }));
  const offset = add(mul(chunk.index, teams.lines), line.index);
  const ofTotals = {
    combiner,
    across: [line],
    along: chunk,
    store: { memory: running, offset, value: load(totals, offset), guard: TRUE },
  };
  scanStage(draft, gpu, "carries", ofTotals, teamsFor(teams.lines, teams.chunks, false, false), isCut);

  scanStage(draft, gpu, "scan", { combiner, across, along, store }, teams, TRUE, (member) => {
    const follows = less(0, member.chunk);
    const earlier = load(running, add(mul(sub(member.chunk, 1), teams.lines), member.line), follows);
    return select(follows, earlier, identityOf(combiner, store.value.type));
  });
}

function scanStage(
  draft: Draft,
  gpu: Gpu,
  name: string,
  lines: Lines,
  teams: Teams,
  isUsed: Expr,
  before?: (member: Member) => Expr,
): void {
  const { combiner, across, along, store } = lines;
  const identity = identityOf(combiner, store.value.type);
  gridStage(draft, name, select(isUsed, groupsFor(teams), 0), (self) => {
    const { code } = self;
    const member = new Member(gpu, self, teams);
    const line = pointAt(code, across, member.line);
    const [start, end] = chunkOf(code, teams, member, along.end);
    const [carry] = code.mutable("carry", [before?.(member) ?? identity]);
    const running = new RunningTotal(code, combiner, carry);
    const [top] = code.mutable("top", [start]);
    const body = code.nested(() => {
      const first = code.let("first", add(top, mul(member.place, RUN)));
      const last = code.let("last", minimum(add(first, RUN), end));
      const accumulate = (sum: Variable, base?: Expr): void =>
        code.for(along.index.name, first, last, 1, (index) => {
          const point = line.at(along.index, index);
          code.assign([sum], [combine(combiner, sum, point.place(store.value))]);
          if (base) code.store(store.memory, point.place(store.offset), combine(combiner, base, sum), member.hasLine);
        });
      const [sum] = code.mutable("sum", [identity]);
      code.if(
        less(ONE, teams.size),
        () => {
          const [total] = code.mutable("total", [identity]);
          accumulate(total);
          member.scan(total, (earlier, own) => combine(combiner, earlier, own));
          const [earlier] = member.valuesOf(sub(member.place, 1), [total]);
          const [all] = member.valuesOf(sub(teams.size, 1), [total]);
          code.assign([sum], [select(less(0, member.place), earlier, identity)]);
          accumulate(sum, carry);
          running.add(all);
        },
        () => {
          accumulate(sum, carry);
          running.add(sum);
        },
      );
      code.assign([top], [add(top, mul(teams.size, RUN))]);
    });
    code.add({ kind: "while", test: [], condition: less(top, end), body });
  });
}
