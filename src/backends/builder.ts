/** Writes a kernel's statements in the order in which they run. */
import { isNonnegative } from "../ir/bounds.js";
import { type Expr, FALSE, TRUE, type Variable, variable } from "../ir/expr.js";
import type { Memory, Statement, Statements } from "../ir/kernel.js";

export class Builder {
  #statements: Statement[] = [];

  add(statement: Statement): void {
    this.#statements.push(statement);
  }

  /** The statements that `write` adds, kept apart from those so far. */
  nested(write: () => void): Statements {
    const outer = this.#statements;
    const inner = (this.#statements = []);
    write();
    this.#statements = outer;
    return inner;
  }

  /** Evaluates here, once. What is a plain name or host expression already stays as it is. */
  let(name: string, value: Expr): Expr {
    return value.onHost || value.kind === "variable" ? value : this.letAll(name, [value])[0];
  }

  /** Evaluates the values together, so that they share what they have in common. */
  letAll(name: string, values: readonly Expr[]): Variable[] {
    const variables = values.map((value) =>
      variable(name, value.type, { lanes: value.lanes, nonnegative: isNonnegative(value) }),
    );
    this.add({ kind: "declare", variables, values, mutable: false });
    return variables;
  }

  mutable(name: string, values: readonly Expr[], lanes = 1): Variable[] {
    const variables = values.map((value) => variable(name, value.type, { lanes }));
    this.add({ kind: "declare", variables, values, mutable: true });
    return variables;
  }

  assign(variables: readonly Variable[], values: readonly Expr[]): void {
    this.add({ kind: "assign", variables, values });
  }

  store(memory: Memory, offset: Expr, value: Expr, guard: Expr = TRUE): void {
    if (guard !== FALSE) this.add({ kind: "store", memory, offset, value, guard });
  }

  /** A loop from a `start` that is not negative. */
  for(name: string, start: Expr, end: Expr, step: number, body: (index: Variable) => void): void {
    if (start === end) return;
    const index = variable(name, "index", { nonnegative: true });
    this.add({ kind: "for", index, start, end, step, body: this.nested(() => body(index)) });
  }

  /** A branch that is hardly ever taken, and so is laid out of the way. */
  rarely(condition: Expr, body: () => void): void {
    if (condition.kind === "constant") return this.if(condition, body);
    this.add({ kind: "if", condition, body: this.nested(body), otherwise: [], isRare: true });
  }

  if(condition: Expr, body: () => void, otherwise: () => void = () => undefined): void {
    if (condition === TRUE) body();
    else if (condition === FALSE) otherwise();
    else this.add({ kind: "if", condition, body: this.nested(body), otherwise: this.nested(otherwise) });
  }
}
