/** Where a kernel's indices have 32 bits, an element that a loop takes as a whole number is checked to fit. */
import { bitsOf } from "../../dtype.js";
import { type Expr, constant } from "../../expr.js";
import { type Block, type Graph, type Node, type ReadBack, isValue } from "../../graph.js";
import { less, lessEqual, not, or } from "../../ops/index.js";
import { mapNode } from "../../rewrite.js";
import { subexpressions, variablesIn } from "../../traverse.js";
import { allNodes, blocksOf, operandsOf } from "../../uses.js";

export function checkNarrowIndices(graph: Graph): Graph {
  const operands = allNodes(graph.body).flatMap((node) => [
    ...operandsOf(node),
    ...blocksOf(node).flatMap(({ results }) => results),
  ]);
  const casts = subexpressions(operands.filter((operand): operand is Expr => !isValue(operand))).filter(
    ({ kind, type, onHost }) => kind === "cast" && type === "index" && onHost,
  );
  const indices = new Set(casts.flatMap((cast) => [...variablesIn(cast)]));
  const mayNotFit = ({ input, outputs: [element] }: ReadBack): boolean =>
    indices.has(element) && !input.limit && bitsOf(element.type) >= 32 && element.type !== "int32";

  const visit = (block: Block, isInLoop: boolean): Block => ({
    ...block,
    nodes: block.nodes.flatMap((node): Node[] => {
      if (node.kind === "readBack") return isInLoop && mayNotFit(node) ? [node, checkOf(node)] : [node];
      if (node.kind === "loop" && node.isIndependent) return [node];
      return [mapNode(node, { block: (inner) => visit(inner, isInLoop || node.kind === "loop") })];
    }),
  });
  return { ...graph, body: visit(graph.body, false) };
}

function checkOf({ outputs: [element], positions }: ReadBack): Node {
  const isTooLarge = lessEqual(constant(2 ** 31, element.type), element);
  const isTooSmall = element.type.startsWith("u") ? isTooLarge : less(element, constant(-(2 ** 31), element.type));
  const message = ["sizes and indices on this target must be below 2³¹, but this loop has ", element];
  return { kind: "check", condition: not(or(isTooLarge, isTooSmall)), message, outputs: [], positions };
}
