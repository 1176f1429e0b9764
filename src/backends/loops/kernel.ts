/** The kernel of a whole loop, and the nodes that launch it and read its report. */
import { atTurn, inductionsOf, isInvariant, tripCountOf, turnsOf } from "../../ir/analysis/induction.js";
import { type Expr, ONE, type Variable, ZERO, constant, load } from "../../ir/expr.js";
import {
  type Block,
  type Check,
  type Definition,
  type Loop,
  type Operand,
  type Value,
  isValue,
  newValue,
} from "../../ir/graph.js";
import type { Memory } from "../../ir/kernel.js";
import { add, ceildiv, maximum, minimum, mul, sub } from "../../ir/ops/index.js";
import { allNodes } from "../../ir/uses.js";
import { Draft } from "../draft.js";
import { BodyWriter, type Home } from "./body.js";
import { Buffers } from "./buffers.js";
import { Report } from "./report.js";
import type { Survey } from "./survey.js";
import type { LoopTarget } from "./target.js";

export interface LoopPlan {
  readonly loop: Loop;
  readonly survey: Survey;
  readonly isParallel: boolean;
  /** The loop's outputs that anything uses. */
  readonly used: ReadonlySet<Definition>;
}

/** The places of the host numbers that only the kernel can work out, and that are wanted. */
export function reportedPlaces({ loop, used }: Pick<LoopPlan, "loop" | "used">): number[] {
  const counters = turnsOf(loop) ? inductionsOf(loop).map(({ variable }) => variable) : [];
  return loop.state.flatMap((carried, at) =>
    isValue(carried) || counters.includes(carried) || !used.has(loop.outputs[at]) ? [] : [at],
  );
}

export const checksIn = (loop: Loop): Check[] => allNodes(loop.body).filter((node) => node.kind === "check");

/** A block whose results are the loop's outputs. */
export function launchLoop(plan: LoopPlan, target: LoopTarget, nameFor: (outputs: readonly Value[]) => string): Block {
  const { loop, survey, isParallel } = plan;
  const places = loop.state.flatMap((carried, at) => (isValue(carried) ? [at] : []));
  const outputs = places.map((at) => newValue(loop.outputs[at] as Value));
  const reported = reportedPlaces(plan);
  const checks = checksIn(loop);
  const { workers, turnsInRun } = loop.isIndependent
    ? { workers: tripCountOf(loop) as Expr, turnsInRun: ONE }
    : isParallel
      ? target.workersFor(survey)
      : { workers: ONE, turnsInRun: ONE };
  const report = new Report(
    checks,
    reported.length,
    (expr) => !isInvariant(loop, expr),
    isParallel ? workers : undefined,
  );
  const reports = checks.length + reported.length > 0;
  const draft = new Draft(
    reports ? [...outputs, report.tensor] : outputs,
    target.traits.isNarrow,
    loop.isIndependent ? [] : places.map((at) => loop.initial[at] as Value),
  );
  const { code } = draft;
  const memoryOf = (output: Value): Memory => draft.address(output, []).memory;
  const memoryAt = (at: number): Memory => memoryOf(outputs[places.indexOf(at)]);

  target.stage(draft, "turns", workers, (given) => {
    const worker = isParallel ? given : ZERO;
    const record = reports
      ? report.recordOf(code, memoryOf(report.tensor), isParallel ? worker : undefined)
      : undefined;
    let current: Expr = ZERO;
    const body = new BodyWriter(
      draft,
      target,
      new Buffers(draft, target, survey.capacities, { worker, workers }),
      (check) => {
        record?.fail(check, current);
        code.add({ kind: "stop" });
      },
    );
    record?.clear();
    const homes = body.enter(
      loop,
      (at) => ({ memory: memoryAt(at), start: ZERO, tenants: [] }),
      (at) => (places.includes(at) ? load(memoryAt(at), ZERO) : (loop.initial[at] as Expr)),
    );
    if (isParallel) {
      const turns = tripCountOf(loop) as Expr;
      // Runs go round the workers, so that they stay level if later turns are longer.
      code.for("round", ZERO, ceildiv(maximum(sub(ceildiv(turns, turnsInRun), worker), 0), workers), 1, (round) => {
        const first = code.let("firstTurn", mul(add(mul(round, workers), worker), turnsInRun));
        code.for("turn", first, minimum(add(first, turnsInRun), turns), 1, (turn) => {
          current = turn;
          body.turn(loop, homes, () => false, turn);
        });
      });
      return;
    }
    body.turns(loop, homes, () => false);
    for (const at of places) if (isVariable(homes[at])) code.store(memoryAt(at), ZERO, homes[at]);
    record?.give(reported.map((at) => homes[at] as Variable));
  });
  if (isParallel && reports)
    target.stage(draft, "report", ONE, () => report.pickEarliest(code, memoryOf(report.tensor)));

  const positions = [...new Set([loop, ...allNodes(loop.body)].flatMap((node) => node.positions))];
  const { nodes, results } = report.read(reported.map((at) => (loop.state[at] as Variable).type));
  const atEnd = atTurn(loop, tripCountOf(loop) ?? ZERO);
  const resultAt = (carried: Definition, at: number): Operand => {
    if (isValue(carried)) return outputs[places.indexOf(at)];
    if (reported.includes(at)) return results[reported.indexOf(at)];
    return plan.used.has(loop.outputs[at]) ? atEnd(carried) : constant(0, carried.type);
  };
  return { nodes: [draft.finish(nameFor(outputs), positions), ...nodes], results: loop.state.map(resultAt) };
}

const isVariable = (home?: Home): home is Variable => home !== undefined && !("memory" in home);
