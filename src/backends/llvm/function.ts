/** Prints a kernel's statements and expressions as LLVM. Mutable variables are stack slots, which LLVM turns into registers. */
import { type ScalarType, bytesOf } from "../../ir/dtype.js";
import { type Expr, type ExprOf, TRUE, type Term, type Variable, int, lane } from "../../ir/expr.js";
import type { Memory, Routine, Statement, Statements } from "../../ir/kernel.js";
import { add, less, mul, sub } from "../../ir/ops/index.js";
import { fromTerms, termsOf } from "../../ir/polynomial.js";
import type { ScalarOp } from "../../ir/scalar-op.js";
import { dependsOn, strideOf, substitute } from "../../ir/traverse.js";
import { apply, bitsOf, convert, literal, splat, vector } from "./arithmetic.js";
import { type Register, suffix, typeName, typed } from "./instructions.js";
import { FunctionWriter } from "./writer.js";

/** In memory a `bool` is a byte. */
const storedType = (type: ScalarType): ScalarType => (type === "bool" ? "uint8" : type);

export class FunctionPrinter extends FunctionWriter {
  readonly #values = new Map<Variable, Register>();
  readonly #mutable = new Map<Variable, string>();
  readonly #arrays = new Map<number, string>();
  /** For each loop that is open, its index and what has been declared from it. */
  readonly #varying: Variable[][] = [];

  constructor(
    declarations: Set<string>,
    private readonly hasCheapMasks: boolean,
    private readonly routines: ReadonlyMap<Routine, string>,
  ) {
    super(declarations);
  }

  arrayParameter(memory: Memory): string {
    this.#arrays.set(memory.id, `%${this.names.of(memory)}`);
    return `%${this.names.of(memory)}`;
  }

  scalarParameter(scalar: Variable): Register {
    const register = { text: `%${this.names.of(scalar)}`, type: scalar.type, lanes: 1 };
    this.#values.set(scalar, register);
    return register;
  }

  block(body: Statements): void {
    for (const statement of body) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case "declare":
      case "assign": {
        const values = statement.variables.map((target, at) => this.#expr(statement.values[at], target.lanes));
        return statement.variables.forEach((target, at) => {
          if (target.type === "index" && this.#varies(statement.values[at])) this.#varying.at(-1)?.push(target);
          if (statement.kind === "declare" && !statement.mutable) this.#values.set(target, values[at]);
          else this.#set(target, values[at]);
        });
      }
      case "store":
        return this.#store(statement.memory, statement.offset, statement.value, statement.guard);
      case "prefetch": {
        const { text } = this.#address(statement.memory, statement.offset, 1);
        // For reading, into the second-level cache, as data.
        const hints = ["0", "2", "1"].map((hint) => ["i32", hint] as const);
        return this.line(this.call("llvm.prefetch.p0", "void", [["ptr", text], ...hints]));
      }
      case "for": {
        const { index, step } = statement;
        const end = this.#expr(statement.end);
        this.#set(index, this.#expr(statement.start));
        return this.loop(
          index.name,
          () => apply(this, less, [this.#expr(index), end], "bool"),
          () => {
            this.#varying.push([index]);
            this.block(statement.body);
            this.#varying.pop();
            this.#set(index, this.#expr(add(index, step)));
          },
        );
      }
      case "stop":
        return this.leave();
      case "call": {
        const arrays = statement.arrays.map(({ id }) => `ptr ${this.#arrays.get(id)}`);
        const scalars = statement.scalars.map((scalar) => typed(this.#expr(scalar)));
        return this.line(`call void @${this.routines.get(statement.routine)}(${[...arrays, ...scalars].join(", ")})`);
      }
      case "while":
        return this.loop(
          "while",
          () => (this.block(statement.test), this.#expr(statement.condition)),
          () => this.block(statement.body),
        );
      case "if":
        return this.branch(
          this.#expr(statement.condition).text,
          () => this.block(statement.body),
          () => this.block(statement.otherwise),
          statement.isRare,
        );
      default:
        throw new Error(`internal error: a ${statement.kind} statement reached the LLVM printer`);
    }
  }

  #set(target: Variable, value: Register): void {
    if (!this.#mutable.has(target)) this.#mutable.set(target, this.slotFor(target));
    this.line(`store ${typed(value)}, ptr ${this.#mutable.get(target)}`);
  }

  /** The value of an expression, repeated over `lanes` if it is a scalar. */
  #expr(expr: Expr, lanes = expr.lanes): Register {
    return expr.kind === "constant" ? literal(expr.value, expr.type, lanes) : splat(this, this.#evaluate(expr), lanes);
  }

  #evaluate(expr: Expr): Register {
    const { type, lanes, args } = expr;
    const result = (text: string): Register => ({ text, type, lanes });
    switch (expr.kind) {
      case "variable":
        return (
          this.#values.get(expr) ?? result(this.emit(`load ${typeName(type, lanes)}, ptr ${this.#mutable.get(expr)}`))
        );
      case "lane":
        return result(
          vector(
            "i64",
            Array.from({ length: lanes }, (_, at) => at),
          ),
        );
      case "polynomial":
        return this.#polynomial(expr);
      case "op":
        return apply(
          this,
          expr.op,
          args.map((arg) => this.#expr(arg, lanes)),
          type,
        );
      case "cast":
        return convert(this, this.#expr(args[0]), type);
      case "bitcast":
        return result(this.emit(`bitcast ${typed(this.#expr(args[0]))} to ${typeName(type, lanes)}`));
      case "load":
        return convert(this, this.#load(expr.memory, args[0], args[1], lanes), type);
      case "anyLane":
        return result(this.emit(`icmp ne ${bitsOf(this, this.#expr(args[0]))}, 0`));
      case "shuffle":
        return this.#shuffle(this.#expr(args[0]), expr.pattern);
      default:
        throw new Error(`internal error: an expression of kind ${expr.kind} reached the LLVM printer`);
    }
  }

  #shuffle(source: Register, pattern: readonly number[]): Register {
    const lanes = pattern.length;
    const picks = `${typeName(source.type, source.lanes)} undef, <${lanes} x i32> ${vector("i32", pattern)}`;
    const instruction =
      lanes === 1 ? `extractelement ${typed(source)}, i32 ${pattern[0]}` : `shufflevector ${typed(source)}, ${picks}`;
    return { text: this.emit(instruction), type: source.type, lanes };
  }

  /** Scalar terms come first, so that their sum is spread over the lanes only once. */
  #polynomial({ terms }: ExprOf<"polynomial">): Register {
    const fold = (op: ScalarOp, parts: readonly Register[]): Register =>
      parts
        .toSorted((a, b) => a.lanes - b.lanes)
        .reduce((a, b) => apply(this, op, [splat(this, a, b.lanes), b], "index"));
    const products = terms.map(({ coefficient, factors }) => {
      const all = coefficient === 1 && factors.length > 0 ? factors : [int(coefficient), ...factors];
      return fold(
        mul,
        all.map((factor) => this.#expr(factor)),
      );
    });
    return fold(add, products);
  }

  /** One pointer if the lanes are side by side, and else a vector of them. A guarded one may lie out of bounds. */
  #address(memory: Memory, offset: Expr, lanes: number): { type: string; text: string; isContiguous: boolean } {
    const step = lane(lanes);
    const terms = termsOf(offset);
    const shared = terms.filter(({ factors }) => factors.every((factor) => factor.lanes === 1));
    const isStep = ({ coefficient, factors }: Term): boolean =>
      coefficient === 1 && factors.length === 1 && factors[0] === step;
    const isContiguous = lanes === 1 || (shared.length === terms.length - 1 && terms.some(isStep));
    const element = typeName(storedType(memory.type));
    const advance = (base: string, by: Expr): string =>
      this.emit(`getelementptr ${element}, ptr ${base}, ${typed(this.#expr(by, isContiguous ? 1 : lanes))}`);
    const text = (isContiguous ? this.#partsOf(shared) : [offset]).reduce(
      advance,
      this.#arrays.get(memory.id) as string,
    );
    return { type: isContiguous ? "ptr" : `<${lanes} x ptr>`, text, isContiguous };
  }

  /**
   * An offset in parts. What stays the same in the innermost loop goes first, and so becomes a pointer outside it.
   * The constant goes last, so that the accesses of a tile share one register for the rest.
   */
  #partsOf(terms: readonly Term[]): Expr[] {
    const [fixed, varying, constants]: Term[][] = [[], [], []];
    for (const term of terms) {
      const varies = term.factors.some((factor) => this.#varies(factor));
      (term.factors.length === 0 ? constants : varies ? varying : fixed).push(term);
    }
    return [fixed, varying, constants].filter((part) => part.length > 0).map(fromTerms);
  }

  /** Whether it changes from turn to turn of the innermost loop. */
  #varies(expr: Expr): boolean {
    return this.#varying.at(-1)?.some((changing) => dependsOn(expr, changing)) ?? false;
  }

  #maskedName(verb: string, type: ScalarType, lanes: number, isContiguous: boolean): string {
    return `llvm.masked.${verb}.${suffix(type, lanes)}.${isContiguous ? "" : `v${lanes}`}p0`;
  }

  #load(memory: Memory, offset: Expr, guard: Expr, lanes: number): Register {
    const type = storedType(memory.type);
    const loaded = typeName(type, lanes);
    if (lanes > 1 && guard === TRUE && strideOf(offset, lane(lanes)) === int(-1)) {
      const forwards = substitute(offset, lane(lanes), sub(lanes - 1, lane(lanes)));
      const backwards = Array.from({ length: lanes }, (_, at) => lanes - 1 - at);
      return this.#shuffle(this.#load(memory, forwards, guard, lanes), backwards);
    }
    const address = this.#address(memory, offset, lanes);
    const plain = (pointer: string): Register => ({
      text: this.emit(`load ${loaded}, ptr ${pointer}, align ${bytesOf(type)}`),
      type,
      lanes,
    });
    if (guard === TRUE && address.isContiguous) return plain(address.text);
    if (lanes === 1 || (guard.lanes === 1 && address.isContiguous && !this.hasCheapMasks)) {
      const bytes = lanes * bytesOf(type);
      this.declarations.add(`@nothing${bytes} = private constant [${bytes} x i8] zeroinitializer, align 8`);
      return plain(this.emit(`select ${typed(this.#expr(guard))}, ptr ${address.text}, ptr @nothing${bytes}`));
    }
    const mask = this.#expr(guard, lanes);
    const name = this.#maskedName(address.isContiguous ? "load" : "gather", type, lanes, address.isContiguous);
    const args = [
      [address.type, address.text],
      ["i32", `${bytesOf(type)}`],
      [typeName("bool", lanes), mask.text],
      [loaded, "zeroinitializer"],
    ] as const;
    return { text: this.emit(this.call(name, loaded, args)), type, lanes };
  }

  #store(memory: Memory, offset: Expr, given: Expr, guard: Expr): void {
    const { lanes } = offset;
    const value = convert(this, this.#expr(given, lanes), storedType(memory.type));
    const address = this.#address(memory, offset, lanes);
    const plain = (): void => this.line(`store ${typed(value)}, ptr ${address.text}, align ${bytesOf(value.type)}`);
    if (guard === TRUE && address.isContiguous) return plain();
    const mask = this.#expr(guard, lanes);
    if (lanes === 1) return this.branch(mask.text, plain, () => undefined);
    const name = this.#maskedName(address.isContiguous ? "store" : "scatter", value.type, lanes, address.isContiguous);
    const args = [
      [typeName(value.type, lanes), value.text],
      [address.type, address.text],
      ["i32", `${bytesOf(value.type)}`],
      [typeName("bool", lanes), mask.text],
    ] as const;
    const masked = (): void => this.line(this.call(name, "void", args));
    if (this.hasCheapMasks || !address.isContiguous) return masked();
    // Most masks are full or empty, and a branch costs a fraction of a masked store.
    const bits = bitsOf(this, mask);
    const unlessEmpty = (): void => this.branch(this.emit(`icmp ne ${bits}, 0`), masked, () => undefined);
    this.branch(this.emit(`icmp eq ${bits}, -1`), plain, unlessEmpty);
  }
}
