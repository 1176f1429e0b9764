/** The node for an algorithm that is no index expression, such as a merge. */
import type { SourcePosition } from "./error.js";
import type { Expr, Variable } from "./expr.js";
import type { Value } from "./graph.js";
import { type Memory, type Statements, mapExpressions, newMemory } from "./kernel.js";

/** Tensors have no memory yet, so a routine's `prefetch` names this one, and has a read in place of an offset. */
export const OF_ELEMENT = newMemory("element", "bool");

/**
 * Serial code that runs once for each `row` below `rows`. Workers take runs of rows, and each runs `start` before its
 * first. The code reads tensors as any node does, and writes only its own rows' parts of the outputs.
 */
export interface Routine {
  readonly kind: "routine";
  readonly row: Variable;
  readonly rows: Expr;
  /** The work of all rows before `row`, in any unit. Workers get equal shares of it. */
  readonly workBefore: Expr;
  /** About how many additions all rows are worth, for the host. */
  readonly work: Expr;
  readonly worker: Variable;
  /** Arrays of which each worker has `length` elements to itself, from `worker * length`. */
  readonly scratch: readonly { readonly memory: Memory; readonly length: Expr }[];
  readonly start: Statements;
  readonly body: Statements;
  /** How the code names the outputs. */
  readonly memories: readonly Memory[];
  readonly outputs: readonly Value[];
  readonly positions: readonly SourcePosition[];
  readonly mayFailAlone?: boolean;
}

export function mapRoutine(node: Routine, expr: (expr: Expr) => Expr): Routine {
  return {
    ...node,
    rows: expr(node.rows),
    workBefore: expr(node.workBefore),
    work: expr(node.work),
    scratch: node.scratch.map(({ memory, length }) => ({ memory, length: expr(length) })),
    start: mapExpressions(node.start, expr),
    body: mapExpressions(node.body, expr),
  };
}

export function expressionsOfRoutine(node: Routine): Expr[] {
  const found: Expr[] = [];
  mapRoutine(node, (expr) => (found.push(expr), expr));
  return found;
}
