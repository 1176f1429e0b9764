/** The plan for one rank, which holds all of everything. */
import { type Expr, ONE, ZERO, read } from "../expr.js";
import { type Block, type Graph, type Node, type Value, isValue, newValue } from "../graph.js";
import { RANK, RANKS } from "../ops/index.js";
import { mapNode } from "../rewrite.js";
import { rewriter, subexpressions } from "../traverse.js";
import { allNodes, expressionsOf } from "../uses.js";

/** Whether the function does anything different on several ranks. */
export function involvesRanks({ parameters, body }: Graph): boolean {
  const nodes = allNodes(body);
  const definitions = [...parameters, ...nodes.flatMap((node): readonly (Value | Expr)[] => node.outputs)];
  if (definitions.some((defined) => isValue(defined) && defined.split !== null)) return true;
  if (nodes.some(({ kind }) => kind === "collective")) return true;
  const roots = [...nodes.flatMap(expressionsOf), ...body.results.filter((result): result is Expr => !isValue(result))];
  return subexpressions(roots).some((expr) => expr === RANK || expr === RANKS);
}

export function eraseSplits(graph: Graph): Graph {
  const known = new Map<Expr, Expr>([
    [RANK, ZERO],
    [RANKS, ONE],
  ]);
  const erased = new Map<Value, Value>();
  const value = (given: Value): Value => {
    // Every tensor is made anew, so that they keep their order of age.
    if (!erased.has(given)) {
      const limit = given.limit && expr(given.limit);
      erased.set(given, newValue({ ...given, shape: given.shape.map(expr), limit, split: null }));
    }
    return erased.get(given) as Value;
  };
  const expr = rewriter((part, recur) =>
    part.kind === "read" ? read(value(part.source), part.args.map(recur)) : known.get(part),
  );
  const erase = (node: Node): Node[] => {
    if (node.kind === "collective" && (node.name === "rebalance" || node.name === "route")) {
      const [input, [length, output]] = [value(node.inputs[0]), node.outputs as [Expr, Value]];
      known.set(length, input.shape[output.shape.indexOf(length)]);
      erased.set(output, input);
      return [];
    }
    const mapped = mapNode(node, { expr, input: value, output: value, block });
    return [mapped.kind === "reshape" ? { ...mapped, crossing: undefined } : mapped];
  };
  const block = ({ nodes, results }: Block): Block => ({
    nodes: nodes.flatMap(erase),
    results: results.map((result) => (isValue(result) ? value(result) : expr(result))),
  });
  const parameters = graph.parameters.map((parameter) => (isValue(parameter) ? value(parameter) : parameter));
  return { ...graph, parameters, body: block(graph.body) };
}
