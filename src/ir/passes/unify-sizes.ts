/**
 * Moves the checks on a block's incoming sizes to its start, and from there on gives sizes that they show to be equal
 * one name. Later passes compare sizes by identity, so this is what lets operands with open shapes fuse.
 */
import { type Expr, type Variable } from "../expr.js";
import { type Block, type Definition, type Node, isValue } from "../graph.js";
import { equal } from "../ops/index.js";
import { Renaming, blockPass } from "../rewrite.js";
import { isOp } from "../scalar-op.js";
import { dependsOn, rewriter } from "../traverse.js";
import { blocksOf, freeIn, usesOf } from "../uses.js";

const onlyChecks = (node: Node): boolean =>
  node.kind === "check" ||
  (node.kind === "if" && node.outputs.length === 0 && blocksOf(node).every((block) => block.nodes.every(onlyChecks)));

export const unifySizes = blockPass((block: Block): Block => {
  const incoming = freeIn(block);
  const isIncomingScalar = (use: Definition): boolean => !isValue(use) && incoming.has(use);
  const leading = new Set(block.nodes.filter((node) => onlyChecks(node) && [...usesOf(node)].every(isIncomingScalar)));
  const equalities = solve([...leading].flatMap((node) => (node.kind === "check" ? [node.condition] : [])));

  const renaming = new Renaming();
  for (const [size, other] of equalities) renaming.replace(size, other);
  const aliases = [...incoming].filter(isValue).flatMap((input): Node[] => {
    const alias = renaming.define(input);
    return alias === input ? [] : [{ kind: "reshape", input, keepsShape: true, outputs: [alias], positions: [] }];
  });
  const rest = renaming.block({ ...block, nodes: block.nodes.filter((node) => !leading.has(node)) });
  return { ...rest, nodes: [...leading, ...aliases, ...rest.nodes] };
});

/** For each variable that can be dropped, what to write in its place. */
function solve(conditions: readonly Expr[]): Map<Variable, Expr> {
  const solved = new Map<Variable, Expr>();
  // What a variable stands for may have been dropped in its turn.
  const resolved = (size: Expr): Expr =>
    rewriter((part, recur) => {
      const other = part.kind === "variable" ? solved.get(part) : undefined;
      return other && recur(other);
    })(size);
  for (const condition of conditions) {
    if (!isOp(condition, equal) || condition.args[0].type !== "index") continue;
    const [kept, dropped] = condition.args.map(resolved);
    if (dropped.kind !== "variable" || dependsOn(kept, dropped)) continue;
    solved.set(dropped, kept);
  }
  for (const [size, other] of [...solved].reverse()) solved.set(size, resolved(other));
  return solved;
}
