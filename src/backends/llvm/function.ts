/** Prints the body of one LLVM function. Mutable variables are stack slots, which LLVM turns into registers. */
import { type ScalarType, bytesOf, integerRange, isFloat, kindOf } from "../../ir/dtype.js";
import { type Expr, type ExprOf, TRUE, type Term, type Variable, constant, int, lane } from "../../ir/expr.js";
import type { Memory, Statement, Statements } from "../../ir/kernel.js";
import { Names } from "../../ir/names.js";
import { add, less, lessEqual, mul, notEqual, select } from "../../ir/ops/index.js";
import { fromTerms, termsOf } from "../../ir/polynomial.js";
import type { ScalarOp } from "../../ir/scalar-op.js";
import { dependsOn } from "../../ir/traverse.js";
import {
  type Instruction,
  type Register,
  constantText,
  conversion,
  instructions,
  suffix,
  typeName,
  typed,
} from "./instructions.js";

/** In memory a `bool` is a byte. */
const storedType = (type: ScalarType): ScalarType => (type === "bool" ? "uint8" : type);
const vector = (type: string, items: readonly (string | number)[]): string =>
  `<${items.map((item) => `${type} ${item}`).join(", ")}>`;

export class FunctionPrinter {
  readonly #names = new Names<Variable | Memory>(["args", "entry"]);
  readonly #slots: string[] = [];
  readonly #lines: string[] = [];
  readonly #values = new Map<Variable, Register>();
  readonly #mutable = new Map<Variable, string>();
  readonly #arrays = new Map<number, string>();
  /** Those of the loops that are open. */
  readonly #indices: Variable[] = [];
  #temporaries = 0;

  /** `declarations` gathers the functions that the module must declare. */
  constructor(
    private readonly declarations: Set<string>,
    private readonly hasCheapMasks: boolean,
  ) {}

  get body(): string[] {
    return ["entry:", ...this.#slots, ...this.#lines, "  ret void"];
  }

  arrayParameter(memory: Memory): string {
    this.#arrays.set(memory.id, `%${this.#names.of(memory)}`);
    return `%${this.#names.of(memory)}`;
  }

  scalarParameter(scalar: Variable): Register {
    const register = { text: `%${this.#names.of(scalar)}`, type: scalar.type, lanes: 1 };
    this.#values.set(scalar, register);
    return register;
  }

  /** Adds an instruction, and gives the name of its result. */
  emit(instruction: string): string {
    const name = `%.${this.#temporaries++}`;
    this.line(`${name} = ${instruction}`);
    return name;
  }

  line(instruction: string): void {
    this.#lines.push(`  ${instruction}`);
  }

  #call(
    name: string,
    result: string,
    args: readonly (readonly [type: string, text: string])[],
    attributes = "",
  ): string {
    this.declarations.add(`declare ${result} @${name}(${args.map(([type]) => type).join(", ")})${attributes}`);
    return `call ${result} @${name}(${args.map((arg) => arg.join(" ")).join(", ")})`;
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
        return this.line(this.#call("llvm.prefetch.p0", "void", [["ptr", text], ...hints]));
      }
      case "for": {
        const { index, step } = statement;
        const end = this.#expr(statement.end);
        this.#set(index, this.#expr(statement.start));
        return this.#loop(
          index.name,
          () => this.#apply(less, [this.#expr(index), end], "bool"),
          () => {
            this.#indices.push(index);
            this.block(statement.body);
            this.#indices.pop();
            this.#set(index, this.#expr(add(index, step)));
          },
        );
      }
      case "while":
        return this.#loop(
          "while",
          () => (this.block(statement.test), this.#expr(statement.condition)),
          () => this.block(statement.body),
        );
      case "if":
        return this.branch(
          this.#expr(statement.condition).text,
          () => this.block(statement.body),
          () => this.block(statement.otherwise),
        );
      default:
        throw new Error(`internal error: a ${statement.kind} statement reached the LLVM printer`);
    }
  }

  #set(target: Variable, value: Register): void {
    if (!this.#mutable.has(target)) {
      this.#mutable.set(target, `%${this.#names.of(target)}`);
      this.#slots.push(`  ${this.#mutable.get(target)} = alloca ${typeName(target.type, target.lanes)}`);
    }
    this.line(`store ${typed(value)}, ptr ${this.#mutable.get(target)}`);
  }

  #loop(wish: string, condition: () => Register, body: () => void): void {
    const name = this.#names.fresh(`${wish}Loop`);
    this.line(`br label %${name}`);
    this.#lines.push(`${name}:`);
    this.line(`br ${typed(condition())}, label %${name}.body, label %${name}.done`);
    this.#lines.push(`${name}.body:`);
    body();
    this.line(`br label %${name}`);
    this.#lines.push(`${name}.done:`);
  }

  branch(condition: string, body: () => void, otherwise: () => void): void {
    const name = this.#names.fresh("if");
    this.line(`br i1 ${condition}, label %${name}.then, label %${name}.else`);
    for (const [label, write] of [
      ["then", body],
      ["else", otherwise],
    ] as const) {
      this.#lines.push(`${name}.${label}:`);
      write();
      this.line(`br label %${name}.done`);
    }
    this.#lines.push(`${name}.done:`);
  }

  /** The value of an expression, repeated over `lanes` if it is a scalar. */
  #expr(expr: Expr, lanes = expr.lanes): Register {
    const { type } = expr;
    if (expr.kind === "constant") {
      const text = constantText(expr.value, type);
      return { text: lanes === 1 ? text : vector(typeName(type), new Array<string>(lanes).fill(text)), type, lanes };
    }
    return this.#splat(this.#evaluate(expr), lanes);
  }

  #splat(value: Register, lanes: number): Register {
    if (value.lanes === lanes) return value;
    const type = typeName(value.type, lanes);
    const first = this.emit(`insertelement ${type} undef, ${typed(value)}, i32 0`);
    return {
      ...value,
      lanes,
      text: this.emit(`shufflevector ${type} ${first}, ${type} undef, <${lanes} x i32> zeroinitializer`),
    };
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
        return this.#apply(
          expr.op,
          args.map((arg) => this.#expr(arg, lanes)),
          type,
        );
      case "cast":
        return this.cast(this.#expr(args[0]), type);
      case "bitcast":
        return result(this.emit(`bitcast ${typed(this.#expr(args[0]))} to ${typeName(type, lanes)}`));
      case "load":
        return this.cast(this.#load(expr.memory, args[0], args[1], lanes), type);
      case "anyLane":
        return result(this.emit(`icmp ne ${this.#bitsOf(this.#expr(args[0]))}, 0`));
      case "shuffle": {
        const source = this.#expr(args[0]);
        if (lanes === 1) return result(this.emit(`extractelement ${typed(source)}, i32 ${expr.pattern[0]}`));
        const pattern = `<${lanes} x i32> ${vector("i32", expr.pattern)}`;
        return result(this.emit(`shufflevector ${typed(source)}, ${typeName(type, source.lanes)} undef, ${pattern}`));
      }
      default:
        throw new Error(`internal error: an expression of kind ${expr.kind} reached the LLVM printer`);
    }
  }

  /** A mask as one integer, after its type. */
  #bitsOf(mask: Register): string {
    return `i${mask.lanes} ${this.emit(`bitcast ${typed(mask)} to i${mask.lanes}`)}`;
  }

  /** Scalar terms come first, so that their sum is spread over the lanes only once. */
  #polynomial({ terms }: ExprOf<"polynomial">): Register {
    const fold = (op: ScalarOp, parts: readonly Register[]): Register =>
      parts
        .toSorted((a, b) => a.lanes - b.lanes)
        .reduce((a, b) => this.#apply(op, [this.#splat(a, b.lanes), b], "index"));
    const products = terms.map(({ coefficient, factors }) => {
      const all = coefficient === 1 && factors.length > 0 ? factors : [int(coefficient), ...factors];
      return fold(
        mul,
        all.map((factor) => this.#expr(factor)),
      );
    });
    return fold(add, products);
  }

  #apply({ opName }: ScalarOp, args: readonly Register[], type: ScalarType): Register {
    const { type: operandType, lanes } = args[args.length - 1];
    const instruction = instructions[opName](operandType) as Instruction;
    const result = (text: string): Register => ({ text, type, lanes });
    if ("library" in instruction) return result(this.#laneByLane(instruction.library, args));
    if ("intrinsic" in instruction) {
      const name = `llvm.${instruction.intrinsic}.${suffix(type, lanes)}`;
      return result(
        this.emit(
          this.#call(
            name,
            typeName(type, lanes),
            args.map(({ text }) => [typeName(type, lanes), text]),
          ),
        ),
      );
    }
    const { opcode } = instruction;
    if (opcode === "select") return result(this.emit(`select ${args.map(typed).join(", ")}`));
    if (opcode === "not")
      return result(this.emit(`xor ${typed(args[0])}, ${this.#expr(constant(-1, type), lanes).text}`));
    return result(this.emit(`${opcode} ${typeName(operandType, lanes)} ${args.map(({ text }) => text).join(", ")}`));
  }

  #laneByLane(name: string, args: readonly Register[]): string {
    const [{ type, lanes }] = args;
    const element = typeName(type);
    const call = (texts: readonly string[]): string =>
      this.emit(
        this.#call(
          name,
          element,
          texts.map((text) => [element, text]),
          " nounwind",
        ),
      );
    if (lanes === 1) return call(args.map(({ text }) => text));
    let gathered = "undef";
    for (let at = 0; at < lanes; at++) {
      const value = call(args.map((arg) => this.emit(`extractelement ${typed(arg)}, i32 ${at}`)));
      gathered = this.emit(`insertelement ${typeName(type, lanes)} ${gathered}, ${element} ${value}, i32 ${at}`);
    }
    return gathered;
  }

  cast(value: Register, type: ScalarType): Register {
    const { type: from, lanes } = value;
    if (from === type) return value;
    if (type === "bool") return this.#apply(notEqual, [value, this.#expr(constant(0, from), lanes)], type);
    if (isFloat(from) && !isFloat(type)) {
      return this.#saturate(value, type);
    }
    const opcode = conversion(from, type);
    return {
      text: opcode ? this.emit(`${opcode} ${typed(value)} to ${typeName(type, lanes)}`) : value.text,
      type,
      lanes,
    };
  }

  /** LLVM's own saturating conversion goes lane by lane. The plain one is poison out of range, but is not chosen there. */
  #saturate(value: Register, type: ScalarType): Register {
    const { type: from, lanes } = value;
    const [low, high] = integerRange(type);
    const opcode = kindOf(type) === "signed" ? "fptosi" : "fptoui";
    const plain = { text: this.emit(`${opcode} ${typed(value)} to ${typeName(type, lanes)}`), type, lanes };
    const bound = (limit: bigint): Register => this.#expr(constant(limit, from), lanes);
    const cases: [Register, bigint][] = [
      [this.#apply(lessEqual, [value, bound(low)], "bool"), low],
      [this.#apply(lessEqual, [bound(high + 1n), value], "bool"), high],
      [this.#apply(notEqual, [value, value], "bool"), 0n],
    ];
    return cases.reduce(
      (rest, [holds, result]) => this.#apply(select, [holds, this.#expr(constant(result, type), lanes), rest], type),
      plain,
    );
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
    const index = this.#indices.at(-1);
    const [fixed, varying, constants]: Term[][] = [[], [], []];
    for (const term of terms) {
      const varies = term.factors.some((factor) => index && dependsOn(factor, index));
      (term.factors.length === 0 ? constants : varies ? varying : fixed).push(term);
    }
    return [fixed, varying, constants].filter((part) => part.length > 0).map(fromTerms);
  }

  #maskedName(verb: string, type: ScalarType, lanes: number, isContiguous: boolean): string {
    return `llvm.masked.${verb}.${suffix(type, lanes)}.${isContiguous ? "" : `v${lanes}`}p0`;
  }

  #load(memory: Memory, offset: Expr, guard: Expr, lanes: number): Register {
    const type = storedType(memory.type);
    const loaded = typeName(type, lanes);
    const address = this.#address(memory, offset, lanes);
    const plain = (pointer: string): Register => ({
      text: this.emit(`load ${loaded}, ptr ${pointer}, align ${bytesOf(type)}`),
      type,
      lanes,
    });
    if (guard === TRUE && address.isContiguous) return plain(address.text);
    const mask = this.#expr(guard, lanes);
    if (lanes === 1) {
      this.declarations.add("@nothing = private constant i64 0");
      return plain(this.emit(`select ${typed(mask)}, ptr ${address.text}, ptr @nothing`));
    }
    const name = this.#maskedName(address.isContiguous ? "load" : "gather", type, lanes, address.isContiguous);
    const args = [
      [address.type, address.text],
      ["i32", `${bytesOf(type)}`],
      [typeName("bool", lanes), mask.text],
      [loaded, "zeroinitializer"],
    ] as const;
    return { text: this.emit(this.#call(name, loaded, args)), type, lanes };
  }

  #store(memory: Memory, offset: Expr, given: Expr, guard: Expr): void {
    const { lanes } = offset;
    const value = this.cast(this.#expr(given, lanes), storedType(memory.type));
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
    const masked = (): void => this.line(this.#call(name, "void", args));
    if (this.hasCheapMasks || !address.isContiguous) return masked();
    // Most masks are full, and a branch costs a fraction of a masked store.
    this.branch(this.emit(`icmp eq ${this.#bitsOf(mask)}, -1`), plain, masked);
  }
}
