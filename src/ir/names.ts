/** Gives each thing a distinct identifier that is close to its own name, and is harmless in any target language. */
export class Names<Thing extends { readonly name: string } = { readonly name: string }> {
  readonly #given = new Map<Thing, string>();
  readonly #taken: Set<string>;
  readonly #nextSuffix = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(reserved);
  }

  of(thing: Thing): string {
    let name = this.#given.get(thing);
    if (name === undefined) this.#given.set(thing, (name = this.fresh(thing.name)));
    return name;
  }

  fresh(wish: string): string {
    const letters = wish.replace(/[^A-Za-z0-9]+/g, "_").replace(/^[_0-9]+|_$/g, "");
    const stem = letters.slice(0, 32) || "t";
    let suffix = this.#nextSuffix.get(stem) ?? 1;
    let name = stem;
    while (this.#taken.has(name)) name = `${stem}${/\d$/.test(stem) ? "_" : ""}${suffix++}`;
    this.#nextSuffix.set(stem, suffix);
    this.#taken.add(name);
    return name;
  }
}
