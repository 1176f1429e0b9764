/** The kernel IR: loops, variables, loads and stores. Every target prints the same statements. */
import type { PlainCombiner } from "./combiner.js";
import type { ScalarType } from "./dtype.js";
import type { SourcePosition } from "./error.js";
import { type Expr, type Variable, freshId } from "./expr.js";
import { subexpressions } from "./traverse.js";

/** A flat array that a kernel reads or writes. */
export interface Memory {
  readonly id: number;
  readonly name: string;
  readonly type: ScalarType;
}

export const newMemory = (name: string, type: ScalarType): Memory => ({ id: freshId(), name, type });

/** `declare` and `assign` evaluate all their values before they set any variable. */
export type Statement =
  | {
      readonly kind: "declare";
      readonly variables: readonly Variable[];
      readonly values: readonly Expr[];
      readonly mutable: boolean;
    }
  | { readonly kind: "assign"; readonly variables: readonly Variable[]; readonly values: readonly Expr[] }
  | {
      readonly kind: "store";
      readonly memory: Memory;
      readonly offset: Expr;
      readonly value: Expr;
      readonly guard: Expr;
    }
  /** A hint that this element will soon be read. It may lie out of bounds. */
  | { readonly kind: "prefetch"; readonly memory: Memory; readonly offset: Expr }
  /** `end` is evaluated once. */
  | {
      readonly kind: "for";
      readonly index: Variable;
      readonly start: Expr;
      readonly end: Expr;
      readonly step: number;
      readonly body: Statements;
    }
  /** Runs `test`, and then, while `condition` holds, `body` and `test` again. */
  | { readonly kind: "while"; readonly test: Statements; readonly condition: Expr; readonly body: Statements }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly body: Statements;
      readonly otherwise: Statements;
      readonly isRare?: boolean;
    }
  | {
      readonly kind: "call";
      readonly routine: Routine;
      readonly arrays: readonly Memory[];
      readonly scalars: readonly Expr[];
    }
  /** Ends the task, or on a GPU the thread. */
  | { readonly kind: "stop" }
  | GridStatement;

/** What only a GPU's kernels have. */
export type GridStatement =
  /** Every thread of the workgroup comes here, and then sees what the others have stored in shared memory. */
  | { readonly kind: "barrier" }
  /** Every thread of the warp comes here, and declares the values of the thread so many lanes on, where there is one. */
  | {
      readonly kind: "shuffle";
      readonly variables: readonly Variable[];
      readonly values: readonly Expr[];
      readonly distance: number;
    }
  | {
      readonly kind: "atomic";
      readonly memory: Memory;
      readonly offset: Expr;
      readonly combiner: PlainCombiner;
      readonly value: Expr;
    }
  /** The elements from `4 * quad` on, never complex. They may reach into the padding that every array has. */
  | { readonly kind: "loadQuad"; readonly memory: Memory; readonly quad: Expr; readonly variables: readonly Variable[] }
  | { readonly kind: "storeQuad"; readonly memory: Memory; readonly quad: Expr; readonly values: readonly Expr[] };

export type Statements = readonly Statement[];

/** On a GPU a task is a workgroup: `size` threads, each of which runs the body with its own number in `thread`. */
export interface Workgroup {
  readonly thread: Variable;
  readonly size: number;
  readonly shared: readonly { readonly memory: Memory; readonly length: number }[];
}

/** `body` runs once for each `task` below `tasks`, in any order and perhaps at once. */
export interface Stage {
  readonly name: string;
  readonly task: Variable;
  readonly tasks: Expr;
  readonly workgroup?: Workgroup;
  readonly body: Statements;
}

export interface ArrayParameter {
  readonly memory: Memory;
  readonly written: boolean;
  /** It is no tensor of the program, and lasts only as long as the launch. */
  readonly isTemporary?: boolean;
  /** For scratch memory: each thread has this many bytes of the array to itself. */
  readonly bytesPerThread?: Expr;
}

/** Code that the kernels of a program share. An array that it writes is given to it only once. */
export interface Routine {
  readonly name: string;
  readonly arrays: readonly ArrayParameter[];
  readonly scalars: readonly Variable[];
  readonly body: Statements;
}

/** One launch: stages that run one after another. */
export interface Kernel {
  readonly name: string;
  readonly positions: readonly SourcePosition[];
  readonly arrays: readonly ArrayParameter[];
  readonly scalars: readonly Variable[];
  readonly stages: readonly Stage[];
}

/** The same statement, with its own expressions and its inner blocks rewritten. */
export function mapStatement(
  statement: Statement,
  expr: (expr: Expr) => Expr,
  block: (body: Statements) => Statements,
): Statement {
  switch (statement.kind) {
    case "declare":
    case "assign":
    case "shuffle":
      return { ...statement, values: statement.values.map((value) => expr(value)) };
    case "store":
      return {
        ...statement,
        offset: expr(statement.offset),
        value: expr(statement.value),
        guard: expr(statement.guard),
      };
    case "barrier":
    case "stop":
      return statement;
    case "atomic":
      return { ...statement, offset: expr(statement.offset), value: expr(statement.value) };
    case "loadQuad":
      return { ...statement, quad: expr(statement.quad) };
    case "storeQuad":
      return { ...statement, quad: expr(statement.quad), values: statement.values.map((value) => expr(value)) };
    case "prefetch":
      return { ...statement, offset: expr(statement.offset) };
    case "call":
      return { ...statement, scalars: statement.scalars.map((scalar) => expr(scalar)) };
    case "for":
      return { ...statement, start: expr(statement.start), end: expr(statement.end), body: block(statement.body) };
    case "while":
      return {
        ...statement,
        test: block(statement.test),
        condition: expr(statement.condition),
        body: block(statement.body),
      };
    case "if":
      return {
        ...statement,
        condition: expr(statement.condition),
        body: block(statement.body),
        otherwise: block(statement.otherwise),
      };
  }
}

/** Rewrites every expression, at any depth. */
export function mapExpressions(body: Statements, expr: (expr: Expr) => Expr): Statements {
  return body.map((statement) => mapStatement(statement, expr, (inner) => mapExpressions(inner, expr)));
}

/** Every statement, those of inner blocks included, each with its own expressions. */
export function allStatements(body: Statements): { statement: Statement; exprs: Expr[] }[] {
  return body.flatMap((statement) => {
    const exprs: Expr[] = [];
    const inner: Statements[] = [];
    mapStatement(
      statement,
      (expr) => (exprs.push(expr), expr),
      (block) => (inner.push(block), block),
    );
    return [{ statement, exprs }, ...inner.flatMap(allStatements)];
  });
}

/** The ids of the arrays, and the expressions, that these statements mention. */
export function mentionedIn(body: Statements): { arrays: Set<number>; exprs: Set<Expr> } {
  const statements = allStatements(body);
  const exprs = new Set(subexpressions(statements.flatMap(({ exprs }) => exprs)));
  const arrays = new Set<number>();
  for (const expr of exprs) if (expr.kind === "load") arrays.add(expr.memory.id);
  for (const { statement } of statements) {
    if ("memory" in statement) arrays.add(statement.memory.id);
    if (statement.kind === "call") for (const { id } of statement.arrays) arrays.add(id);
  }
  return { arrays, exprs };
}
