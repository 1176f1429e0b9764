/** Removes from a stage the variables and shared arrays that nothing reads, of which a C++ compiler would warn. */
import type { Expr, Variable } from "../ir/expr.js";
import { type Statement, type Statements, type Workgroup, allStatements, mapStatement } from "../ir/kernel.js";

export interface Used {
  readonly body: Statements;
  readonly variables: ReadonlySet<Expr>;
  /** The ids of the arrays that it reads. */
  readonly memories: ReadonlySet<number>;
}

/** The body must be legalized, so that each of its expressions is a tree. */
export function withoutUnused(body: Statements, shared: Workgroup["shared"]): Used {
  const variables = new Set<Expr>();
  const memories = new Set<number>();
  const read = (expr: Expr): void => {
    if (expr.kind === "variable") variables.add(expr);
    if (expr.kind === "load") memories.add(expr.memory.id);
    expr.args.forEach(read);
  };
  const isUsed = (target: Variable): boolean => variables.has(target);

  function needed(statement: Statement): Statement[] {
    switch (statement.kind) {
      case "declare":
      case "assign":
      case "shuffle": {
        const values = statement.values.filter((_, at) => isUsed(statement.variables[at]));
        return values.length > 0 ? [{ ...statement, variables: statement.variables.filter(isUsed), values }] : [];
      }
      case "loadQuad":
        if (!statement.variables.some(isUsed)) return [];
        memories.add(statement.memory.id);
        return [statement];
      case "store":
      case "storeQuad":
      case "atomic": {
        const { id } = statement.memory;
        return memories.has(id) || !shared.some(({ memory }) => memory.id === id) ? [statement] : [];
      }
      default:
        return [mapStatement(statement, (expr) => expr, block)];
    }
  }
  const block = (statements: Statements): Statements => statements.flatMap(needed);

  // Going backwards, one round finds all but what a loop carries.
  const statements = allStatements(body).reverse();
  for (let known = -1; known < variables.size + memories.size;) {
    known = variables.size + memories.size;
    for (const { statement, exprs } of statements) {
      if (statement.kind === "for" || statement.kind === "while" || statement.kind === "if") exprs.forEach(read);
      else for (const kept of allStatements(needed(statement))) kept.exprs.forEach(read);
    }
  }
  return { body: block(body), variables, memories };
}
