/** Writes data as the JavaScript that makes it again. */
import { literal } from "../../backends/host.js";
import { TensorcError } from "../../ir/error.js";
import { bytesIn } from "../../runtime/arrays/elements.js";
import { describe } from "../../runtime/arrays/format.js";
import type { EmbeddedTensor } from "../../runtime/calls/bundled.js";
import type { HostArray } from "../../runtime/tensors/from-data.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

const MAX_NESTING = 64;

export function embed(data: Tensor | HostArray): EmbeddedTensor {
  const [split, elements] = data instanceof Tensor ? [data.split, data.dataSync()] : [null, data.data];
  const bytes = btoa(Array.from(bytesIn(elements), (byte) => String.fromCharCode(byte)).join(""));
  return { dtype: data.dtype, shape: data.shape, split, bytes };
}

/** The tensors that are constants of the module, since they may change: each is one object for all who hold it. */
export class ModuleTensors {
  readonly #names = new Map<Tensor, string>();

  has(data: unknown): boolean {
    return this.#names.has(data as Tensor);
  }

  nameOf(tensor: Tensor): string {
    if (!this.#names.has(tensor)) this.#names.set(tensor, `tensor${this.#names.size}`);
    return this.#names.get(tensor)!;
  }

  declarations(): string[] {
    return [...this.#names].map(([tensor, name]) => `const ${name} = bundledTensor(${sourceOf(embed(tensor), name)});`);
  }
}

/** `what` names the value in an error. */
export function sourceOf(value: unknown, what: string, tensors = new ModuleTensors(), depth = 0): string {
  const inner = (part: unknown): string => sourceOf(part, what, tensors, depth + 1);
  if (depth > MAX_NESTING) throw new TensorcError(`${what} is nested too deep for a bundle, or contains itself`);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
  if (value === undefined || value === null || typeof value === "string" || typeof value === "boolean") {
    return literal(value);
  }
  if (value instanceof Tensor) return tensors.nameOf(value);
  if (Array.isArray(value)) return `[${Array.from(value, inner).join(", ")}]`;
  if (isPlainObject(value) && !Object.hasOwn(value, "constructor")) {
    const keyOf = (key: string): string => (/^[a-z]\w*$/i.test(key) ? key : `[${literal(key)}]`);
    return `{ ${Object.entries(value)
      .map(([key, field]) => `${keyOf(key)}: ${inner(field)}`)
      .join(", ")} }`;
  }
  throw new TensorcError(
    `${what} holds ${isPlainObject(value) ? "an instance of a class" : describe(value)}, which cannot go into a bundle`,
    undefined,
    "A bundle holds compiled functions, tensors, plain values, arrays and plain objects.",
  );
}
