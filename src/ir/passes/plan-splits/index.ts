/**
 * Plans a function for many ranks. Every tensor becomes this rank's part of it, every node works on parts, and
 * collectives bring what a node needs from other ranks.
 */
import { TensorcError } from "../../error.js";
import { type Expr, read } from "../../expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isValue,
} from "../../graph.js";
import { mapNode } from "../../rewrite.js";
import { rewriter } from "../../traverse.js";
import { allNodes, blocksOf, inputsOf, usersIn } from "../../uses.js";
import { planCompute, planScan } from "./compute.js";
import { Locals } from "./locals.js";
import { type Layout, Plan, partOf } from "./plan.js";
import { planReshape } from "./reshape.js";
import { planScatter } from "./scatter.js";

export function planSplits(graph: Graph): Graph {
  const plan = new Plan();
  const parameters = graph.parameters.map((given) =>
    isValue(given) ? plan.hold(given, partOf(given, given.split)) : given,
  );
  new Planner(new Locals(graph.body)).block(plan, graph.body);
  const results = graph.body.results.flatMap((result): Operand[] => {
    if (!isValue(result)) return [result];
    const part = plan.inLayout(result, result.split, "it is returned replicated");
    return result.split === null ? [part] : [part, result.shape[result.split]];
  });
  return { ...graph, parameters, body: { nodes: plan.nodes, results } };
}

class Planner {
  constructor(private readonly locals: Locals) {}

  block(plan: Plan, block: Block): Plan {
    const users = usersIn(block);
    /** A tensor that is only re-split is best made in that layout at once. */
    const wantedFor = (output: Value): Layout => {
      const [user, ...others] = users.get(output) ?? [];
      const isResplit = others.length === 0 && user && "kind" in user && user.kind === "reshape" && user.keepsShape;
      return isResplit ? (user.outputs[0].split ?? output.split) : output.split;
    };
    for (const node of block.nodes) {
      if (node.positions.length > 0) plan.positions = node.positions;
      if (this.locals.runsAlone(node)) this.#alone(plan, node);
      else this.#together(plan, node, wantedFor);
    }
    return plan;
  }

  #together(plan: Plan, node: Node, wantedFor: (output: Value) => Layout): void {
    switch (node.kind) {
      case "compute":
        return planCompute(plan, node, wantedFor(node.outputs[0]));
      case "scan":
        return planScan(plan, node);
      case "scatter":
        return planScatter(plan, node);
      case "reshape":
        if (node.crossing === "stack" && this.locals.isAmong(node.outputs[0].shape)) {
          const reason =
            "perShard needs a result of one shape on all ranks, but this one's depends on each rank's data";
          throw new TensorcError(reason, node.positions.at(0));
        }
        return planReshape(plan, node);
      case "if":
        return this.#branch(plan, node);
      case "loop":
        return node.isIndependent ? this.#alone(plan, node) : this.#loop(plan, node);
      default:
        plan.nodes.push(
          mapNode(node, {
            input: (value) => plan.inLayout(value, null, "the host needs its value"),
            output: (value) => plan.hold(value, partOf(value, value.split)),
          }),
        );
    }
  }

  /** The node as it is, on whole operands. */
  #alone(plan: Plan, node: Node): void {
    const inner = blocksOf(node).flatMap(allNodes);
    if (inner.some((other) => other.kind === "collective" || (other.kind === "reshape" && other.crossing))) {
      const reason = "ranks may take different ways through this, so they cannot work together inside it";
      throw new TensorcError(reason, node.positions.at(0), "Move the work on split tensors out of perShard.");
    }
    const forms = new Map(
      inputsOf(node).map((input) => [input, plan.inLayout(input, null, "perShard's function uses it")]),
    );
    const value = (given: Value): Value =>
      forms.get(given) ?? (forms.set(given, partOf(given, null)).get(given) as Value);
    const expr = rewriter((part, recur) =>
      part.kind === "read" ? read(value(part.source), part.args.map(recur)) : undefined,
    );
    const copy = (given: Node): Node => mapNode(given, { expr, input: value, output: value, block });
    const block = ({ nodes, results }: Block): Block => ({
      nodes: nodes.map(copy),
      results: results.map((result) => (isValue(result) ? value(result) : result)),
    });
    plan.nodes.push({ ...copy(node), mayFailAlone: [node, ...inner].some(({ kind }) => kind === "check") });
    for (const output of node.outputs) if (isValue(output)) plan.hold(output, value(output));
  }

  /** The layout for a tensor that may come from several places: split, if it is so in any. */
  #joined(defined: Definition, layouts: readonly Layout[]): Layout {
    if (!isValue(defined) || this.locals.isAmong([defined])) return null;
    return defined.split ?? layouts.find((layout) => layout !== null) ?? null;
  }

  #branch(plan: Plan, node: If): void {
    const plans = node.branches.map((branch) => this.block(new Plan(plan), branch));
    const layouts = node.outputs.map((output, at) =>
      this.#joined(
        output,
        node.branches.map(({ results }, side) => layoutIn(plans[side], results[at])),
      ),
    );
    const [whenTrue, whenFalse] = node.branches.map(({ results }, side) => ({
      results: convert(plans[side], results, layouts),
      nodes: plans[side].nodes,
    }));
    plan.nodes.push({ ...node, branches: [whenTrue, whenFalse], outputs: define(plan, node.outputs, layouts) });
  }

  /** State that the body leaves split is split from the start, which may in turn split more of it. */
  #loop(plan: Plan, node: Loop): void {
    let layouts = node.outputs.map((output, at) => this.#joined(output, [layoutIn(plan, node.initial[at])]));
    for (;;) {
      const inside = new Plan(plan);
      const state = define(inside, node.state, layouts);
      this.block(inside, node.body);
      const assumed = layouts;
      layouts = node.outputs.map((output, at) =>
        this.#joined(output, [assumed[at], layoutIn(inside, node.body.results[at])]),
      );
      if (layouts.some((layout, at) => layout !== assumed[at])) continue;
      const body = { results: convert(inside, node.body.results, layouts), nodes: inside.nodes };
      const initial = convert(plan, node.initial, layouts);
      return void plan.nodes.push({ ...node, initial, state, body, outputs: define(plan, node.outputs, layouts) });
    }
  }
}

const layoutIn = (plan: Plan, operand: Operand): Layout => (isValue(operand) ? plan.layoutOf(operand) : null);

const convert = (plan: Plan, operands: readonly Operand[], layouts: readonly Layout[]): Operand[] =>
  operands.map((operand, at): Value | Expr =>
    isValue(operand) ? plan.inLayout(operand, layouts[at], "it meets a value that differs from rank to rank") : operand,
  );

const define = (plan: Plan, definitions: readonly Definition[], layouts: readonly Layout[]): Definition[] =>
  definitions.map((defined, at) => (isValue(defined) ? plan.hold(defined, partOf(defined, layouts[at])) : defined));
