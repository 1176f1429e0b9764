/** A routine as text. */
import { type Expr, TRUE } from "./expr.js";
import type { Memory, Statement, Statements } from "./kernel.js";
import type { Routine } from "./routine.js";

export function printRoutine(node: Routine, expr: (expr: Expr) => string, name: (memory: Memory) => string): string[] {
  const list = (exprs: readonly Expr[]): string => exprs.map(expr).join(", ");
  const block = (body: Statements): string[] => body.flatMap(lines).map((line) => `  ${line}`);
  const lines = (statement: Statement): string[] => {
    switch (statement.kind) {
      case "declare":
        return [`${statement.mutable ? "var" : "let"} ${list(statement.variables)} = ${list(statement.values)}`];
      case "assign":
        return [`${list(statement.variables)} = ${list(statement.values)}`];
      case "store": {
        const guard = statement.guard === TRUE ? "" : ` if ${expr(statement.guard)}`;
        return [`${name(statement.memory)}[${expr(statement.offset)}] = ${expr(statement.value)}${guard}`];
      }
      case "prefetch":
        return [`prefetch ${expr(statement.offset)}`];
      case "for": {
        const { index, start, end, step, body } = statement;
        return [`for ${expr(index)} from ${expr(start)} below ${expr(end)} by ${step}`, ...block(body)];
      }
      case "while":
        return ["loop", ...block(statement.test), `while ${expr(statement.condition)}`, ...block(statement.body)];
      case "if": {
        const otherwise = statement.otherwise.length > 0 ? ["else", ...block(statement.otherwise)] : [];
        return [`if ${expr(statement.condition)}`, ...block(statement.body), ...otherwise];
      }
      default:
        throw new Error(`internal error: a routine cannot hold a ${statement.kind}`);
    }
  };
  const scratch = node.scratch.map(({ memory, length }) => `${name(memory)}: ${memory.type}[${expr(length)}]`);
  return [
    `routine into ${node.memories.map(name).join(", ")}`,
    `each ${expr(node.worker)} with (${scratch.join(", ")})`,
    ...block(node.start),
    `for(${expr(node.row)} < ${expr(node.rows)}) after ${expr(node.workBefore)} of ${expr(node.work)}`,
    ...block(node.body),
  ];
}
