/**
 * How a kernel reaches its arrays. WGSL has only 32-bit elements, atomics only on integers and in arrays of their own
 * type, and few storage buffers. An array that needs more than that is one of words, behind accessor functions.
 */
import { type PlainCombiner, combine } from "../../ir/combiner.js";
import { type ScalarType, bitsOf, isBigInteger, isFloat, kindOf, partOf } from "../../ir/dtype.js";
import { variable } from "../../ir/expr.js";
import { type Kernel, type Memory, allStatements } from "../../ir/kernel.js";
import { indent } from "../../ir/print.js";
import { CStylePrinter, enclose } from "../c-style/printer.js";
import type { Legalizer } from "../legalize.js";
import { loadsIn } from "../nest.js";
import { isNarrow, scalarDialect, typeName } from "./scalars.js";

/** The storage buffers that every adapter allows. With more arrays, the last binding holds the rest end to end. */
export const MAX_BINDINGS = 8;
export const boundCount = (arrays: number): number => (arrays <= MAX_BINDINGS ? arrays : MAX_BINDINGS - 1);

type View = "elements" | "quads" | "words" | "atomics";

/** The narrowest view that serves all of the kernel's accesses to each array, by its id. */
export function viewsOf(kernel: Kernel): Map<number, View> {
  const uses = new Map(kernel.arrays.map(({ memory }) => [memory.id, new Set<string>()]));
  for (const { statement, exprs } of kernel.stages.flatMap(({ body }) => allStatements(body))) {
    if ("memory" in statement) uses.get(statement.memory.id)?.add(statement.kind);
    for (const { memory } of loadsIn(exprs)) uses.get(memory.id)?.add("load");
  }
  const viewOf = ({ id, type }: Memory): View => {
    const kinds = uses.get(id) as Set<string>;
    // Threads that store single bytes share words.
    if (kinds.has("atomic") || (isNarrow(type) && kinds.has("store"))) return "atomics";
    if (isNarrow(type)) return "words";
    const isVector =
      typeName(partOf(type)) !== "vec2u" && kinds.size > 0 && [...kinds].every((kind) => kind.endsWith("Quad"));
    return isVector ? "quads" : "elements";
  };
  return new Map(
    kernel.arrays.map(({ memory }, at) => [
      memory.id,
      at < boundCount(kernel.arrays.length) ? viewOf(memory) : "atomics",
    ]),
  );
}

const fromWord = (word: string, type: ScalarType): string =>
  typeName(type) === "u32" ? word : `bitcast<${typeName(type)}>(${word})`;
const toWord = (value: string, type: ScalarType): string =>
  typeName(type) === "u32" ? value : isFloat(type) ? `bitcast<u32>(${value})` : `u32(${value})`;

export class WgslArray {
  readonly #accessors = new Map<string, { name: string; lines: string[] }>();
  readonly #type: ScalarType;

  /** `spilled` says where its words lie, if it has no binding of its own. */
  constructor(
    readonly name: string,
    type: ScalarType,
    private readonly view: View,
    private readonly tools: { readonly printer: CStylePrinter; readonly legalizer: Legalizer },
    private readonly spilled?: { readonly array: string; readonly start: string },
  ) {
    this.#type = partOf(type);
  }

  get declaredType(): string {
    const element = typeName(this.#type);
    return { elements: element, quads: `vec4<${element}>`, words: "u32", atomics: "atomic<u32>" }[this.view];
  }

  get accessors(): { name: string; lines: string[] }[] {
    return [...this.#accessors.values()];
  }

  load(offset: string): string {
    if (this.view === "elements") return `${this.name}[${offset}]`;
    const value = isBigInteger(this.#type)
      ? `vec2u(${this.#read("2 * at")}, ${this.#read("2 * at + 1")})`
      : this.#unpack(this.#read(this.#wordIndex));
    return `${this.#accessor("load", `(at: i32) -> ${typeName(this.#type)}`, () => [`return ${value};`])}(${offset})`;
  }

  store(offset: string, value: string): string {
    if (this.view === "elements") return `${this.name}[${offset}] = ${value}`;
    const word = `&${this.#word(this.#wordIndex)}`;
    const body = (): string[] => {
      if (isBigInteger(this.#type)) return [this.#write("2 * at", "value.x"), this.#write("2 * at + 1", "value.y")];
      if (!isNarrow(this.#type)) return [this.#write("at", toWord("value", this.#type))];
      return [
        `atomicAnd(${word}, ${this.#pack("0xffffffffu", "0u")});`,
        `atomicOr(${word}, ${this.#pack("0u", "u32(value)")});`,
      ];
    };
    return `${this.#accessor("store", this.#updateSignature, body)}(${offset}, ${value})`;
  }

  atomic(combiner: PlainCombiner, offset: string, value: string): string {
    return `${this.#accessor(combiner, this.#updateSignature, () => this.#atomicBody(combiner))}(${offset}, ${value});`;
  }

  loadQuad(quad: string, names: readonly string[]): string[] {
    if (this.view !== "quads")
      return names.map((name, lane) => `let ${name} = ${this.load(`4 * ${enclose(quad)} + ${lane}`)};`);
    const vector = this.tools.printer.names.fresh(`${this.name}Quad`);
    return [
      `let ${vector} = ${this.name}[${quad}];`,
      ...names.map((name, lane) => `let ${name} = ${vector}.${"xyzw"[lane]};`),
    ];
  }

  storeQuad(quad: string, values: readonly string[]): string[] {
    if (this.view === "quads") return [`${this.name}[${quad}] = vec4(${values.join(", ")});`];
    if (!isNarrow(this.#type))
      return values.map((value, lane) => `${this.store(`4 * ${enclose(quad)} + ${lane}`, value)};`);
    const width = bitsOf(this.#type);
    const words = (4 * width) / 32;
    return Array.from({ length: words }, (_, word) => {
      const own = values.slice((word * 32) / width, ((word + 1) * 32) / width);
      const packed = own.reduce(
        (rest, value, at) => `insertBits(${rest}, u32(${value}), ${at * width}u, ${width}u)`,
        "0u",
      );
      return this.#write(words === 1 ? quad : `2 * ${enclose(quad)} + ${word}`, packed);
    });
  }

  #atomicBody(combiner: PlainCombiner): string[] {
    const type = this.#type;
    if (isBigInteger(type)) {
      return [
        `let before = atomicAdd(&${this.#word("2 * at")}, value.x);`,
        `atomicAdd(&${this.#word("2 * at + 1")}, value.y + u32(before + value.x < before));`,
      ];
    }
    const word = `&${this.#word(this.#wordIndex)}`;
    if (combiner === "sum" && !isFloat(type) && !isNarrow(type)) return [`atomicAdd(${word}, u32(value));`];
    const printer = new CStylePrinter({ ...scalarDialect, reserved: [], load: () => "", store: () => "" });
    const { values } = this.tools.legalizer.expressions([
      combine(combiner, variable("held", type), variable("value", type)),
    ]);
    const combined = toWord(printer.expr(values[0]), type);
    const attempt = [
      `let held = ${this.#unpack("seen")};`,
      `let swap = atomicCompareExchangeWeak(${word}, seen, ${isNarrow(type) ? this.#pack("seen", combined) : combined});`,
      "if (swap.exchanged) { return; }",
      "seen = swap.old_value;",
    ];
    return [`var seen = atomicLoad(${word});`, "loop {", ...indent(attempt), "}"];
  }

  get #updateSignature(): string {
    return `(at: i32, value: ${typeName(this.#type)})`;
  }

  /** The word that holds the element `at`, and the field of that word. */
  get #wordIndex(): string {
    return isNarrow(this.#type) ? `at >> ${bitsOf(this.#type) === 8 ? 2 : 1}u` : "at";
  }

  get #field(): string {
    const width = bitsOf(this.#type);
    return `u32(at & ${32 / width - 1}) * ${width}u, ${width}u`;
  }

  #unpack(word: string): string {
    const type = this.#type;
    if (!isNarrow(type)) return fromWord(word, type);
    const field = `extractBits(${kindOf(type) === "signed" ? `i32(${word})` : word}, ${this.#field})`;
    return type === "bool" ? `${field} != 0u` : field;
  }

  #pack(word: string, field: string): string {
    return `insertBits(${word}, ${field}, ${this.#field})`;
  }

  #word(index: string): string {
    return this.spilled ? `${this.spilled.array}[${this.spilled.start} + ${enclose(index)}]` : `${this.name}[${index}]`;
  }

  #read(index: string): string {
    return this.view === "atomics" ? `atomicLoad(&${this.#word(index)})` : this.#word(index);
  }

  #write(index: string, word: string): string {
    return this.view === "atomics" ? `atomicStore(&${this.#word(index)}, ${word});` : `${this.#word(index)} = ${word};`;
  }

  #accessor(verb: string, signature: string, body: () => string[]): string {
    if (!this.#accessors.has(verb)) {
      const name = this.tools.printer.names.fresh(`${verb}_${this.name}`);
      this.#accessors.set(verb, { name, lines: [`fn ${name}${signature} {`, ...indent(body()), "}"] });
    }
    return this.#accessors.get(verb)?.name as string;
  }
}
