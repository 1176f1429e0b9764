/** Prints statements in the syntax that JavaScript, WGSL and CUDA share. A dialect is the table of their differences. */
import type { ScalarType } from "../../ir/dtype.js";
import { type Expr, TRUE, type Variable } from "../../ir/expr.js";
import type { Routine } from "../../ir/kernel.js";
import type { GridStatement, Memory, Statement, Statements } from "../../ir/kernel.js";
import { Names } from "../../ir/names.js";
import { indent, printTerms } from "../../ir/print.js";
import { dependsOn } from "../../ir/traverse.js";
import { type HasNative, operandTypeOf } from "../legalize.js";

/** Spells an op on operands of a type, or has no spelling for that type. Operands arrive safe to use as they are. */
export type Spelling = (args: readonly string[], type: ScalarType) => string | undefined;

export interface Dialect {
  readonly reserved: readonly string[];
  spelling(opName: string): Spelling | undefined;
  constant(value: number | bigint, type: ScalarType): string;
  cast(operand: string, from: ScalarType, to: ScalarType): string;
  bitcast(operand: string, from: ScalarType, to: ScalarType): string;
  load(array: string, offset: string, type: ScalarType, guard?: string): string;
  store(array: string, offset: string, value: string, type: ScalarType): string;
  /** How a task ends, if it is no function of its own. */
  readonly stop?: string;
  /** The lines of a statement that only GPUs have. */
  grid?(statement: GridStatement, printer: CStylePrinter): string[];
  /** The part before the equals sign. */
  declare(name: string, type: ScalarType, mutable: boolean): string;
}

export function nativeIn(dialect: Dialect): HasNative {
  return (op, type) => dialect.spelling(op.opName)?.(new Array<string>(op.arity).fill("x"), type) !== undefined;
}

/** Puts brackets round text that is more than a name, a number, a call or a subscript. */
export function enclose(text: string): string {
  let depth = 0;
  for (const character of text) {
    if (character === "(" || character === "[") depth++;
    else if (character === ")" || character === "]") depth--;
    else if (depth === 0 && !/[\w.$]/.test(character)) return `(${text})`;
  }
  return text;
}

export class CStylePrinter {
  readonly names: Names<{ readonly name: string }>;
  /** By id, since the parts of a complex array are the same array. */
  readonly #arrays = new Map<number, string>();

  constructor(
    private readonly dialect: Dialect,
    private readonly routines: ReadonlyMap<Routine, string> = new Map(),
  ) {
    this.names = new Names([...dialect.reserved, ...routines.values()]);
  }

  array(memory: Memory): string {
    if (!this.#arrays.has(memory.id)) this.#arrays.set(memory.id, this.names.of(memory));
    return this.#arrays.get(memory.id) as string;
  }

  readonly #operand = (expr: Expr): string => enclose(this.expr(expr));

  expr(expr: Expr): string {
    const { dialect } = this;
    switch (expr.kind) {
      case "constant":
        return dialect.constant(expr.value, expr.type);
      case "variable":
        return this.names.of(expr);
      case "polynomial":
        return printTerms(expr.terms, this.#operand);
      case "op":
        return dialect.spelling(expr.op.opName)?.(expr.args.map(this.#operand), operandTypeOf(expr)) as string;
      case "cast":
      case "bitcast":
        return dialect[expr.kind](this.#operand(expr.args[0]), expr.args[0].type, expr.type);
      case "load": {
        const [offset, guard] = expr.args;
        return dialect.load(
          this.array(expr.memory),
          this.expr(offset),
          expr.type,
          guard === TRUE ? undefined : this.#operand(guard),
        );
      }
      default:
        throw new Error(`internal error: an expression of kind ${expr.kind} cannot be printed in this dialect`);
    }
  }

  block(body: Statements): string[] {
    return body.flatMap((statement) => this.statement(statement));
  }

  #declare(name: string, value: Expr, mutable: boolean): string {
    return `${this.dialect.declare(name, value.type, mutable)} = ${this.expr(value)};`;
  }

  statement(statement: Statement): string[] {
    switch (statement.kind) {
      case "declare":
        return statement.variables.map((target, at) =>
          this.#declare(this.names.of(target), statement.values[at], statement.mutable),
        );
      case "assign":
        return this.#assign(statement.variables, statement.values);
      case "store": {
        const { memory, offset, value, guard } = statement;
        const line = `${this.dialect.store(this.array(memory), this.expr(offset), this.expr(value), memory.type)};`;
        return [guard === TRUE ? line : `if (${this.expr(guard)}) { ${line} }`];
      }
      case "stop":
        return [this.dialect.stop ?? "return;"];
      case "prefetch":
        return [];
      case "call": {
        const arrays = statement.arrays.map((memory) => this.array(memory));
        const scalars = statement.scalars.map((scalar) => this.expr(scalar));
        return [`${this.routines.get(statement.routine)}(${[...arrays, ...scalars].join(", ")});`];
      }
      case "for": {
        const { start, end, step, body } = statement;
        const index = this.names.of(statement.index);
        const limit = end.args.length === 0 ? this.expr(end) : this.names.fresh(`${index}End`);
        const head = `for (${this.#declare(index, start, true)} ${index} < ${limit}; ${step === 1 ? `${index}++` : `${index} += ${step}`}) {`;
        return [
          ...(end.args.length === 0 ? [] : [this.#declare(limit, end, false)]),
          head,
          ...indent(this.block(body)),
          "}",
        ];
      }
      case "while": {
        const { test, condition, body } = statement;
        if (test.length === 0) return [`while (${this.expr(condition)}) {`, ...indent(this.block(body)), "}"];
        return [
          "while (true) {",
          ...indent([...this.block(test), `if (!${this.#operand(condition)}) { break; }`, ...this.block(body)]),
          "}",
        ];
      }
      case "if": {
        const { condition, body, otherwise } = statement;
        const rest = otherwise.length > 0 ? ["} else {", ...indent(this.block(otherwise))] : [];
        return [`if (${this.expr(condition)}) {`, ...indent(this.block(body)), ...rest, "}"];
      }
      default:
        if (!this.dialect.grid) throw new Error(`internal error: this dialect has no ${statement.kind} statement`);
        return this.dialect.grid(statement, this);
    }
  }

  /** A value goes through a temporary if a later one still needs its variable's old value. */
  #assign(targets: readonly Variable[], values: readonly Expr[]): string[] {
    const deferred: string[] = [];
    const lines = targets.map((target, at) => {
      const name = this.names.of(target);
      if (!values.slice(at + 1).some((later) => dependsOn(later, target))) return `${name} = ${this.expr(values[at])};`;
      const temporary = this.names.fresh(`${name}Next`);
      deferred.push(`${name} = ${temporary};`);
      return this.#declare(temporary, values[at], false);
    });
    return [...lines, ...deferred];
  }
}
