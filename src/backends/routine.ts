/** The kernel of a routine. It is the same on every target, which says only how many workers it has and how they start. */
import { bytesOf } from "../ir/dtype.js";
import { type Expr, ZERO, iterate, load } from "../ir/expr.js";
import { type Memory, type Statements, mapStatement } from "../ir/kernel.js";
import { add, ceildiv, equal, less, mul, select, shr, sub } from "../ir/ops/index.js";
import { sumOf } from "../ir/polynomial.js";
import type { Routine } from "../ir/routine.js";
import { rewriter, substitute } from "../ir/traverse.js";
import type { Builder } from "./builder.js";
import type { Draft } from "./draft.js";
import { lowerReads } from "./nest.js";

export const scratchBytesOf = ({ scratch }: Routine): Expr =>
  sumOf(scratch.map(({ memory, length }) => mul(length, bytesOf(memory.type))));

/** The first row of a share, where `workBefore` rises with the row and all shares have about the same work. */
export function firstRowOf(
  code: Builder,
  share: Expr,
  shares: Expr,
  rows: Expr,
  workBefore: (row: Expr) => Expr,
): Expr {
  const before = code.let("before", workBefore(ZERO));
  const wanted = code.let("wanted", add(before, mul(share, ceildiv(sub(workBefore(rows), before), shares))));
  const found = iterate([ZERO, rows], (low, high) => {
    const middle = shr(add(low, high), 1);
    const isEarly = less(workBefore(middle), wanted);
    return {
      condition: less(low, high),
      next: [select(isEarly, add(middle, 1), low), select(isEarly, high, middle)],
      result: low,
    };
  });
  return code.let("firstRow", select(equal(share, shares), rows, found));
}

/** `stage` adds a stage in which the code that it is given runs once for each worker. */
export function emitRoutine(
  draft: Draft,
  node: Routine,
  workers: Expr,
  stage: (write: (worker: Expr) => void) => void,
): void {
  const homes = new Map<Memory, Memory>([
    ...node.outputs.map((output, at) => [node.memories[at], draft.address(output, []).memory] as const),
    ...node.scratch.map(
      ({ memory, length }) => [memory, draft.workspace(memory.name, memory.type, mul(length, workers))] as const,
    ),
  ]);
  const home = (memory: Memory): Memory => homes.get(memory) ?? memory;
  const relocate = rewriter((expr, recur) =>
    expr.kind === "load" ? load(home(expr.memory), recur(expr.args[0]), recur(expr.args[1])) : undefined,
  );
  const toLoads = lowerReads(draft.address);
  const lower = (expr: Expr): Expr => toLoads(relocate(expr));
  const block = (body: Statements): Statements =>
    body.map((given) => {
      const statement = mapStatement(given, lower, block);
      if (statement.kind === "prefetch" && statement.offset.kind === "load") {
        return { ...statement, memory: statement.offset.memory, offset: statement.offset.args[0] };
      }
      return statement.kind === "store" ? { ...statement, memory: home(statement.memory) } : statement;
    });

  const { code } = draft;
  stage((worker) => {
    code.add({ kind: "declare", variables: [node.worker], values: [worker], mutable: false });
    const workBefore = (row: Expr): Expr => lower(substitute(node.workBefore, node.row, row));
    const [start, end] = [worker, add(worker, 1)].map((share) =>
      firstRowOf(code, share, workers, node.rows, workBefore),
    );
    code.if(less(start, end), () => {
      for (const statement of block(node.start)) code.add(statement);
      code.add({ kind: "for", index: node.row, start, end, step: 1, body: block(node.body) });
    });
  });
}
