// Records a loop as one node. Its body is traced again and again, carrying more each time, until what the loop
// carries covers all that the body changes.
import { TensorcError } from "../../ir/error.js";
import { type Expr, FALSE } from "../../ir/expr.js";
import type { Definition } from "../../ir/graph.js";
import { and } from "../../ir/ops/index.js";
import { type OpenLoop, currentTrace, emitLoop, newScope, openLoop, within } from "../trace/index.js";
import type { Pair, Sources } from "./aliases.js";
import { type Exit, branch, noneTaken, unlessExited } from "./branch.js";
import { type Carried, namesOf, operandsOf, partsOf, tensorsOf, valueFrom } from "./carry.js";
import { snapshotOf } from "./elements.js";
import { fixed, presentView, viewAfter, widen } from "./forms.js";
import { type Cell, existedAt, now, ownCell, write } from "./journal.js";
import { LoopAliases } from "./loop-aliases.js";
import { type Truth, exprOf } from "./numbers.js";
import type { Site } from "./positions.js";
import { type Region, finalValue, markRecording, traceRegion } from "./region.js";
import { Conflict } from "./values.js";

export interface LoopParts {
  readonly test: () => Truth;
  readonly body: () => void;
  readonly step?: () => void;
  /** A `do` loop. */
  readonly testsLast?: true;
  /** Its head mentions a `.length`. */
  readonly walksArray?: true;
  /** The jumps in the body that end the loop. */
  readonly exits: readonly Exit[];
}

/** Forms only ever widen, so only state that grows without end, such as a linked list, gets this far. */
const MAX_TRACES = 100;

/**
 * The first trace of a loop only finds what it changes. The library's loops are never unrolled, so within that trace
 * its inner loops stop at their own first. A nest then takes traces quadratic in its depth, and not exponential.
 */
let isOutlining = false;

function outlining<Result>(is: boolean, trace: () => Result): Result {
  const outer = isOutlining;
  isOutlining = is;
  try {
    return trace();
  } finally {
    isOutlining = outer;
  }
}

/** `first` is the outcome of the first test. `onState` learns the loop's state before each trace. */
export function recordLoop(
  at: Site,
  parts: LoopParts,
  first: Truth,
  onState?: (state: readonly Definition[]) => void,
): void {
  const goesOn = ownCell("goesOn", first);
  const start = now();
  const undoNodes = markRecording();
  let carried: readonly Carried[] = [];
  let varying: readonly Pair[] = [];
  for (let traces = 0; traces < MAX_TRACES; traces++) {
    const aliases = new LoopAliases(tensorsNow(carried), varying, start);
    const open = openLoop(
      [...carried.flatMap((item) => operandsOf(item, item.cell.get(), presentView)), ...aliases.initial],
      [...carried.flatMap(({ cell, form }) => namesOf(form, cell.name)), ...varying.map(() => "isSame")],
    );
    onState?.(open.state);
    const isOutline = traces === 0 && currentTrace().isTrusted;
    const region = traceRegion(at, open.scope, () => {
      assign(carried, open.state);
      aliases.startTurn(tensorsNow(carried), open.state);
      return outlining(isOutline, () => turn(at, parts, goesOn));
    });
    // A turn that always throws is the first and the last.
    if ("thrown" in region.end)
      return branch(
        at,
        first,
        () => void turn(at, parts, goesOn),
        () => {},
      );
    const wider = widenAll(carried, region, start);
    if (isOutlining) return standIn(wider ?? []);
    if (wider) {
      carried = wider;
      varying = [];
    } else if (!isOutline) {
      const view = viewAfter(region.changes);
      const next = () => carried.flatMap((item) => tensorsOf(item, finalValue(item.cell, region), view));
      const pairs = within(open.scope, () => aliases.endTurn(next()));
      if (pairs.length === varying.length) return finish(carried, aliases, open, region, region.end.value);
      varying = pairs;
    }
    undoNodes();
  }
  throw new TensorcError("what this loop changes never settles into one form", at);
}

/** Gives what a loop changes unknown values, by a loop that does nothing. */
function standIn(carried: readonly Carried[]): void {
  const open = openLoop(carried.flatMap((item) => operandsOf(item, item.cell.get(), presentView)));
  assign(carried, emitLoop(open, FALSE, open.state));
}

const tensorsNow = (carried: readonly Carried[]): Sources =>
  carried.flatMap((item) => tensorsOf(item, item.cell.get(), presentView));

function assign(carried: readonly Carried[], definitions: readonly Definition[]): void {
  const operands = definitions.values();
  for (const item of carried)
    write(
      item.cell,
      valueFrom(item, operands, () => true),
      item.at,
    );
}

/** Takes one turn, and gives the condition under which it is taken. */
function turn(at: Site, { test, body, step, exits, testsLast }: LoopParts, goesOn: Cell): Expr {
  const isRunning = exprOf(noneTaken(exits));
  for (const { taken } of exits) write(taken, false, at);
  // A test of host numbers is the loop's condition as it stands. Any other is taken at the end of each turn.
  const onHost = testsLast ? undefined : withoutWork(at, test);
  const condition = and(isRunning, exprOf(onHost ?? goesOn.get()));
  body();
  unlessExited(at, exits, () => {
    step?.();
    if (onHost === undefined) write(goesOn, test(), at);
  });
  return condition;
}

function withoutWork(at: Site, test: () => Truth): Truth | undefined {
  const { scope, changes, end } = traceRegion(at, newScope(), test);
  return scope.nodes.length === 0 && changes.cells.size === 0 && !changes.refusal && "value" in end
    ? end.value
    : undefined;
}

/** Forms that cover what the turn changed, or nothing if the present ones do. */
function widenAll(carried: readonly Carried[], region: Region<unknown>, start: number): Carried[] | undefined {
  const byCell = new Map(carried.map((item) => [item.cell, item]));
  const meeting = {
    keepsSizes: true,
    predates: (object: object) => existedAt(start, object),
    view: viewAfter(region.changes),
  };
  const widened = [...new Set([...byCell.keys(), ...region.changes.cells.keys()])].flatMap((cell) => {
    const known = byCell.get(cell);
    const form = widen(known?.form ?? fixed(cell.get(), presentView), finalValue(cell, region), meeting);
    return form === known?.form ? [] : [{ cell, form, at: region.changes.cells.get(cell)?.at ?? known?.at }];
  });
  if (widened.length === 0) return undefined;
  // Faults wait until all else has settled: a counter may yet show that the loop walks an array.
  const sound = widened.filter((item) => !isFaulty(item));
  for (const item of sound.length > 0 ? sound : widened.map(withUnknownSizesRefused)) byCell.set(item.cell, item);
  return [...byCell.values()];
}

function hasUnknownSize({ form }: Carried): boolean {
  return partsOf(form).some((part) => part.kind === "tensor" && part.shape.includes(null));
}

function isFaulty(item: Carried): boolean {
  return (
    item.form.kind === "conflict" ||
    (item.form.kind === "optional" && item.cell.owner !== undefined) ||
    hasUnknownSize(item)
  );
}

function withUnknownSizesRefused(item: Carried): Carried {
  if (!hasUnknownSize(item)) return item;
  const reason = `${item.cell.name} has a size that is found inside the loop, so the loop cannot carry it`;
  const error = new TensorcError(reason, item.at, "Carry the size, and make the tensor after the loop.");
  return { ...item, form: { kind: "conflict", clash: new Conflict(error) } };
}

function finish(
  carried: readonly Carried[],
  aliases: LoopAliases,
  open: OpenLoop,
  region: Region<unknown>,
  condition: Expr,
): void {
  if (region.changes.refusal) throw region.changes.refusal;
  const view = viewAfter(region.changes);
  const results = within(open.scope, () =>
    carried.flatMap((item) => operandsOf(item, finalValue(item.cell, region), view)),
  );
  const before = new Map(carried.flatMap(({ cell: { tensor } }) => (tensor ? [[tensor, snapshotOf(tensor)]] : [])));
  const outputs = emitLoop(open, condition, [...results, ...aliases.results]);
  assign(carried, outputs);
  aliases.finish(tensorsNow(carried), outputs, before);
}
