/** The text of one LLVM function: its instructions, labels and stack slots. */
import type { Variable } from "../../ir/expr.js";
import type { Memory } from "../../ir/kernel.js";
import { Names } from "../../ir/names.js";
import { type Register, typeName, typed } from "./instructions.js";

export class FunctionWriter {
  protected readonly names = new Names<Variable | Memory>(["args", "entry"]);
  readonly #slots: string[] = [];
  readonly #lines: string[] = [];
  #temporaries = 0;

  /** `declarations` gathers the functions that the module must declare. */
  constructor(protected readonly declarations: Set<string>) {}

  get body(): string[] {
    return ["entry:", ...this.#slots, ...this.#lines, "  ret void"];
  }

  /** Reserves a stack slot, and gives its name. */
  slotFor(target: Variable): string {
    const name = `%${this.names.of(target)}`;
    this.#slots.push(`  ${name} = alloca ${typeName(target.type, target.lanes)}`);
    return name;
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

  call(
    name: string,
    result: string,
    args: readonly (readonly [type: string, text: string])[],
    attributes = "",
  ): string {
    this.declarations.add(`declare ${result} @${name}(${args.map(([type]) => type).join(", ")})${attributes}`);
    return `call ${result} @${name}(${args.map((arg) => arg.join(" ")).join(", ")})`;
  }

  label(name: string): void {
    this.line(`br label %${name}`);
    this.#lines.push(`${name}:`);
  }

  /** What is written after it is never reached. */
  leave(): void {
    this.line("ret void");
    this.#lines.push(`${this.names.fresh("unreached")}:`);
  }

  loop(wish: string, condition: () => Register, body: () => void): void {
    const name = this.names.fresh(`${wish}Loop`);
    this.label(name);
    this.line(`br ${typed(condition())}, label %${name}.body, label %${name}.done`);
    this.#lines.push(`${name}.body:`);
    body();
    this.line(`br label %${name}`);
    this.#lines.push(`${name}.done:`);
  }

  branch(condition: string, body: () => void, otherwise: () => void, isRare = false): void {
    const name = this.names.fresh("if");
    this.line(`br i1 ${condition}, label %${name}.then, label %${name}.else${isRare ? ", !prof !0" : ""}`);
    if (isRare) this.declarations.add('!0 = !{!"branch_weights", i32 1, i32 2000}');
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
}
