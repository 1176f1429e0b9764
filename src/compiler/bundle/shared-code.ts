/** The code of a bundle is much the same for all its functions and machines, so it stands once, at the top. */
import { platform } from "#platform";

export class SharedCode {
  readonly #sources: string[] = [];
  readonly #names = new Map<string, string>();

  /** LLVM IR is compressed as one text. This gives an expression whose value is a function, which gives it back. */
  compressed(source: string): string {
    return `() => sources(${this.#sources.push(source) - 1})`;
  }

  /** The name of a constant with the value of this expression, which must have no effects. */
  named(expression: string): string {
    if (!this.#names.has(expression)) this.#names.set(expression, `code${this.#names.size}`);
    return this.#names.get(expression) as string;
  }

  declarations(): string[] {
    const text = this.#sources.length > 0 ? platform.archive?.compress(this.#sources) : undefined;
    return [
      ...(text ? ["", `const sources = bundledSources("${text}");`] : []),
      ...[...this.#names].flatMap(([expression, name]) => ["", ...`const ${name} = ${expression};`.split("\n")]),
    ];
  }
}
