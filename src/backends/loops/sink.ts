/**
 * Sinks a loop into one kernel, where its turns are too small to repay a launch for each node. Where that depends on
 * sizes, the program has both ways and branches when it runs.
 */
import { Facts } from "../../ir/analysis/facts.js";
import { conditionsAfter, conditionsInside } from "../../ir/analysis/induction.js";
import { type Expr, FALSE, TRUE, int } from "../../ir/expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type Loop,
  type Node,
  isIndependentLoop,
  isWork,
} from "../../ir/graph.js";
import { Names } from "../../ir/names.js";
import { floordiv, less, maximum, or } from "../../ir/ops/index.js";
import { isPortable } from "../../ir/passes/loops/portable.js";
import { Renaming } from "../../ir/rewrite.js";
import { allNodes, blocksOf, usersIn } from "../../ir/uses.js";
import { kernelName } from "../draft.js";
import { type LoopPlan, checksIn, launchLoop, reportedPlaces } from "./kernel.js";
import { isParallel } from "./parallel.js";
import { another, inPieces } from "./pieces.js";
import { Survey } from "./survey.js";
import type { LoopTarget } from "./target.js";

const SINKABLE: readonly Node["kind"][] = ["compute", "scan", "scatter", "reshape", "readBack", "check", "if", "loop"];
/** Keeps the time to compile one kernel bounded. Only nodes with loops of their own count. */
const MAX_NESTS = 40;
const MAX_NODES = 2000;
/** A kernel reserves room for its temporaries at their largest, which they may never reach. */
const MAX_SCRATCH_BYTES = 2 ** 28;

/** Which loops are sunk, besides the independent ones. With "always", sizes do not count. */
export type Sinking = "never" | "bySize" | "always";

export function sinkLoops(graph: Graph, target: LoopTarget, sinking: Sinking): Graph {
  return { ...graph, body: new Sinker(graph.name, target, sinking).block(graph.body, Facts.none) };
}

class Sinker {
  readonly #names = new Names();

  constructor(
    private readonly functionName: string,
    private readonly target: LoopTarget,
    private readonly sinking: Sinking,
  ) {}

  block(block: Block, outer: Facts): Block {
    const users = usersIn(block);
    const renaming = new Renaming();
    let facts = outer;
    const nodes = block.nodes.flatMap((given): readonly Node[] => {
      const node = renaming.node(given);
      facts = facts.assuming(...conditionsAfter(node));
      const used = new Set<Definition>(node.outputs.filter((_, at) => users.has(given.outputs[at])));
      const plan = node.kind === "loop" ? this.#planFor(node, facts, used) : undefined;
      const prefersLaunches = plan ? this.#prefersLaunches(plan) : TRUE;
      if (!plan || prefersLaunches === TRUE) return [this.#inside(node, facts)];
      const sunk = this.#sink(plan, facts);
      if (prefersLaunches !== FALSE || node.mayFailAlone)
        return [this.#either(plan.loop, prefersLaunches, sunk, facts)];
      given.outputs.forEach((output, at) => renaming.replace(output, sunk.results[at]));
      return sunk.nodes;
    });
    return { nodes, results: block.results.map(renaming.operand) };
  }

  #inside(node: Node, facts: Facts): Node {
    const inside = conditionsInside(node, facts);
    const [first, second] = blocksOf(node).map((inner, side) => this.block(inner, facts.assuming(...inside[side])));
    if (node.kind === "if") return { ...node, branches: [first, second] };
    return node.kind === "loop" ? { ...node, body: first } : node;
  }

  #planFor(loop: Loop, facts: Facts, used: ReadonlySet<Definition>): LoopPlan | undefined {
    const { traits, isAsynchronous } = this.target;
    if (loop.isIndependent) {
      const survey = new Survey(loop, Facts.ignored);
      if (survey.isBounded && isParallel(loop, Facts.ignored)) return { loop, survey, used, isParallel: true };
      throw new Error("internal error: an independent loop does more than update its tensors in place");
    }
    const nodes = allNodes(loop.body);
    if ([loop, ...nodes].some((node) => node.kind === "loop" && node.staysOnHost)) return undefined;
    if (this.sinking === "never" || nodes.some(isIndependentLoop)) return undefined;
    const nests = nodes
      .filter(isWork)
      .filter((node) => node.axes.length > 0 || (node.kind === "compute" && node.folds.length > 0));
    if (!nodes.some(isWork) || nodes.length > MAX_NODES || nests.length > MAX_NESTS) return undefined;
    if (
      !nodes.every((node) => SINKABLE.includes(node.kind) && !node.mayFailAlone) ||
      !isPortable(loop, traits.isNarrow)
    )
      return undefined;
    const reports = checksIn(loop).length + reportedPlaces({ loop, used: new Set(loop.outputs) }).length > 0;
    const waitsOrAssigns = nodes.some(
      (node) => node.kind === "readBack" || (node.kind === "scatter" && node.combiner === "replace"),
    );
    if (isAsynchronous && reports && !waitsOrAssigns) return undefined;
    const survey = new Survey(loop, facts);
    return survey.isBounded ? { loop, survey, used, isParallel: isParallel(loop, facts) } : undefined;
  }

  #prefersLaunches({ loop, survey, isParallel: isShared }: LoopPlan): Expr {
    if (this.sinking === "always" || loop.isIndependent) return FALSE;
    return or(this.target.prefersLaunches(survey, isShared), less(MAX_SCRATCH_BYTES, survey.scratchBytes));
  }

  #sink(plan: LoopPlan, facts: Facts): Block {
    const { target } = this;
    const launch = (part: LoopPlan): Block =>
      launchLoop(part, target, (outputs) => kernelName(this.#names, this.functionName, outputs, "loop"));
    if (plan.isParallel || !target.maxWorkOfLaunch) return launch(plan);
    const turnsInPiece = maximum(floordiv(int(target.maxWorkOfLaunch), maximum(plan.survey.workOfTurn, 1)), 1);
    const { outer, piece } = inPieces(plan.loop, turnsInPiece);
    const { nodes, results } = launch({
      ...plan,
      loop: piece,
      survey: new Survey(piece, facts),
      used: new Set(piece.outputs.slice(0, -1)),
    });
    const outputs = outer.outputs.map(another);
    return {
      nodes: [{ ...outer, body: { nodes, results: results.slice(0, -1) }, outputs, mayFailAlone: false }],
      results: outputs,
    };
  }

  #either(loop: Loop, prefersLaunches: Expr, sunk: Block, facts: Facts): Node {
    const outputs = loop.outputs.map(another);
    const launched = { nodes: [this.#inside({ ...loop, outputs, mayFailAlone: false }, facts)], results: outputs };
    const { positions, mayFailAlone } = loop;
    return {
      kind: "if",
      condition: prefersLaunches,
      branches: [launched, sunk],
      outputs: loop.outputs,
      positions,
      mayFailAlone,
    };
  }
}
