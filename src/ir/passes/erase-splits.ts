/** The plan for one rank, which holds all of everything. */
import { read } from "../expr.js";
import { type Block, type Graph, type Value, isValue, newValue } from "../graph.js";
import { mapNode } from "../rewrite.js";
import { rewriter } from "../traverse.js";

export function eraseSplits(graph: Graph): Graph {
  const erased = new Map<Value, Value>();
  const value = (given: Value): Value => {
    // Every tensor is made anew, so that they keep their order of age.
    if (!erased.has(given)) erased.set(given, newValue({ ...given, split: null }));
    return erased.get(given) as Value;
  };
  const expr = rewriter((part, recur) =>
    part.kind === "read" ? read(value(part.source), part.args.map(recur)) : undefined,
  );
  const block = ({ nodes, results }: Block): Block => ({
    nodes: nodes.map((node) => mapNode(node, { expr, input: value, output: value, block })),
    results: results.map((result) => (isValue(result) ? value(result) : expr(result))),
  });
  const parameters = graph.parameters.map((parameter) => (isValue(parameter) ? value(parameter) : parameter));
  return { ...graph, parameters, body: block(graph.body) };
}
