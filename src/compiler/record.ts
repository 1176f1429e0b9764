/** Turns a function and its arguments into a graph, by running it on symbols. */
import { TensorcError } from "../ir/error.js";
import { type Expr, ONE, type Variable, hostVariable, int, sizeVariable } from "../ir/expr.js";
import { type Definition, type Graph, type Operand, type Value, newValue } from "../ir/graph.js";
import { definitionsIn } from "../ir/uses.js";
import { describe } from "../runtime/arrays/format.js";
import type { Leaf, ResultForm } from "../runtime/calls/program.js";
import { type ParameterType, type Signature, type SparseType, mapArguments } from "../runtime/calls/signature.js";
import { partTypes } from "../runtime/calls/sparse-part-types.js";
import type { TensorType } from "../runtime/calls/tensor-type.js";
import { CsrMatrix, type Parts } from "../runtime/sparse/matrix.js";
import type { HostArray } from "../runtime/tensors/from-data.js";
import { checkSplit } from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import { factorOf } from "./sparse/contract.js";
import { resplitMatrix } from "./sparse/cuts.js";
import { withSplit } from "./trace/build.js";
import { message, sameSize } from "./trace/checks.js";
import { Trace, at, fail, withTrace } from "./trace/trace.js";
import { TracedNumber, TracedTensor, traced } from "./trace/traced.js";

export type AnyFunction = (...args: never[]) => unknown;

export interface Recording {
  /** Its parameters are the leaves of the arguments, and then the captures. */
  readonly graph: Graph;
  readonly form: ResultForm;
  readonly captures: readonly (Tensor | HostArray)[];
  /** Whether a call's leaves have the values that plain JavaScript saw while it was traced. */
  readonly fits: (leaves: readonly Leaf[]) => boolean;
  /** Places that need two differently named sizes to be equal. */
  readonly conflicts: readonly TensorcError[];
}

export interface RecordOptions extends Pick<Graph, "bucketBytes"> {
  /** Lets plain JavaScript look at sizes and numbers, at the price of one compilation for each value. */
  readonly specializes?: boolean;
  /** Picks numbers to fix at compile time, though the signature does not. */
  readonly isConstant?: (value: number, path: string) => boolean;
}

/** Makes a symbol for each leaf of the arguments. */
class Parameters {
  readonly definitions: Definition[] = [];
  readonly named = new Map<string, Expr>();
  readonly values = new Map<Variable, number>();
  /** The object that the function was given for each tensor, by its place. */
  readonly objects = new Map<number, { readonly object: TracedTensor; readonly initial: Value }>();
  readonly readers = new Map<Variable, (leaves: readonly Leaf[]) => number>();

  constructor(private readonly trace: Trace) {}

  tensor(given: Tensor, type: TensorType, name: string): TracedTensor {
    const leaf = this.definitions.length;
    const shape = given.shape.map((size, axis) => {
      const declared = type.shape?.[axis] ?? null;
      if (typeof declared === "number") return int(declared);
      if (declared === null && size === 1) return ONE;
      const known = declared === null ? undefined : this.named.get(declared);
      if (known) return known;
      const symbol = sizeVariable(declared ?? `${name}.shape[${axis}]`);
      if (declared !== null) this.named.set(declared, symbol);
      this.values.set(symbol, size);
      this.readers.set(symbol, (leaves) => (leaves[leaf] as Tensor).shape[axis]);
      return symbol;
    });
    const value = newValue({ name, dtype: given.dtype, shape, split: given.split });
    this.definitions.push(value);
    this.trace.define(definitionsIn([value]));
    const parameter = new TracedTensor(value);
    const declared = type.split === undefined ? parameter : withSplit(parameter, checkSplit(type.split, shape.length));
    declared.value.name = name;
    this.objects.set(leaf, { object: declared, initial: declared.value });
    return declared;
  }

  number(given: number, isWhole: boolean, name: string): TracedNumber {
    const leaf = this.definitions.length;
    const symbol = hostVariable(name, isWhole ? "index" : "float64");
    this.definitions.push(symbol);
    this.trace.define([symbol]);
    this.values.set(symbol, given);
    this.readers.set(symbol, (leaves) => leaves[leaf] as number);
    return new TracedNumber(symbol);
  }
}

const MAX_RESULT_NESTING = 32;

/** Takes the function's result apart, and holds it to its declared type. */
class Results {
  readonly operands: Operand[] = [];

  constructor(
    private readonly caller: string,
    private readonly named: Map<string, Expr>,
  ) {}

  form(result: unknown, type: ParameterType | undefined, depth = 0): ResultForm {
    if (depth > MAX_RESULT_NESTING) fail(`the result of ${this.caller} is nested too deep, or contains itself`);
    if (result instanceof Tensor) {
      const { value } = type?.kind === "tensor" ? this.#conform(traced(result), type) : traced(result);
      this.operands.push(value);
      return { kind: "tensor", dtype: value.dtype, split: value.split };
    }
    if (result instanceof CsrMatrix) {
      const { parts, balanced } = type?.kind === "sparse" ? this.#conformSparse(result, type) : result;
      return { kind: "sparse", parts: this.form(parts, undefined, depth + 1), balanced };
    }
    if (result instanceof TracedNumber) {
      this.operands.push(result.expr);
      return { kind: "scalar" };
    }
    if (Array.isArray(result)) {
      const typeAt = (place: number): ParameterType | undefined =>
        type?.kind === "list" ? type.item : type?.kind === "tuple" ? type.items[place] : undefined;
      return { kind: "list", items: Array.from(result, (item, place) => this.form(item, typeAt(place), depth + 1)) };
    }
    if (typeof result !== "object" || result === null) return { kind: "constant", value: result };
    if (Object.prototype.toString.call(result) !== "[object Object]") {
      fail(
        `a compiled function returns tensors, plain values, arrays and objects, but ${this.caller} returns ${describe(result)}`,
      );
    }
    const fields = Object.entries(result).map(
      ([key, field]) =>
        [key, this.form(field, type?.kind === "record" ? type.fields[key] : undefined, depth + 1)] as const,
    );
    const prototype = Object.getPrototypeOf(result) as object | null;
    return prototype === Object.prototype || !prototype
      ? { kind: "record", fields }
      : { kind: "record", fields, prototype };
  }

  #conformSparse(result: CsrMatrix, { dtype, shape, split = result.split }: SparseType): CsrMatrix {
    this.#conform(factorOf(result), { kind: "tensor", dtype, shape });
    return split === result.split ? result : resplitMatrix(result, split === null ? null : 0);
  }

  #conform(result: TracedTensor, { dtype, shape, split }: TensorType): TracedTensor {
    const promise = `${this.caller} is declared to return`;
    if (dtype !== undefined && result.dtype !== dtype) fail(`${promise} ${dtype}, but it returns ${result.dtype}`);
    if (shape) {
      const text = message`${promise} shape [${shape.map((size) => size ?? "number").join(", ")}], but it returns ${result.sizes}`;
      if (shape.length !== result.ndim) sameSize(int(shape.length), int(result.ndim), text);
      shape.forEach((size, axis) => {
        if (typeof size === "string" && !this.named.has(size)) this.named.set(size, result.sizes[axis]);
        if (size !== null)
          sameSize(typeof size === "number" ? int(size) : (this.named.get(size) as Expr), result.sizes[axis], text);
      });
    }
    return split === undefined ? result : withSplit(result, checkSplit(split, result.ndim));
  }
}

export function record(
  fn: AnyFunction,
  signature: Signature,
  args: readonly unknown[],
  options: RecordOptions = {},
): Recording {
  const trace = new Trace();
  const parameters = new Parameters(trace);
  const results = new Results(signature.name, parameters.named);
  const pinned = new Set<Variable>();
  if (options.specializes) trace.specialization = { values: parameters.values, pinned };

  const assigned: number[] = [];

  const form = withTrace(trace, () =>
    at(signature.position, () => {
      const symbols = mapArguments(signature, args, {
        tensor: (tensor, type, path) => parameters.tensor(tensor, type, path),
        number: (value, isWhole, path) =>
          options.isConstant?.(value, path) ? value : parameters.number(value, isWhole, path),
        constant: () => undefined,
        structure: () => undefined,
      });
      for (const size of parameters.named.values()) trace.namedSizes.add(size);
      const recorded = results.form(fn(...(symbols as never[])), signature.result);
      const all = [...parameters.definitions, ...trace.captures.values()];
      const given = new Map(parameters.objects);
      for (const [data, object] of trace.standIns) {
        const initial = trace.captures.get(data)!;
        given.set(all.indexOf(initial), { object, initial });
      }
      for (const [place, { object, initial }] of given) {
        if (object.value === initial) continue;
        assigned.push(place);
        results.operands.push(withSplit(object, (all[place] as Value).split).value);
      }
      trace.requireVisible(results.operands);
      return recorded;
    }),
  );

  const pins = [...parameters.readers].filter(([symbol]) => pinned.has(symbol));
  const seen = pins.map(([symbol]) => parameters.values.get(symbol));
  return {
    graph: {
      name: signature.name,
      parameters: [...parameters.definitions, ...trace.captures.values()],
      body: { nodes: trace.root.nodes, results: results.operands },
      assigned: assigned.length > 0 ? assigned : undefined,
      bucketBytes: options.bucketBytes,
    },
    form,
    captures: [...trace.captures.keys()],
    fits: (leaves) => pins.every(([, reader], pin) => Object.is(reader(leaves), seen[pin])),
    conflicts: trace.conflicts,
  };
}

/** Stand-ins for the arguments that a signature declares, or the reason why it does not say enough. */
export function declaredArguments(signature: Signature, omitted: readonly number[] = []): unknown[] | TensorcError {
  let gap: TensorcError | undefined;
  const args = signature.parameters.map(({ name, type, optional, position }, place) => {
    if (omitted.includes(place)) return undefined;
    const lacks = (path: string, problem: string): undefined => {
      gap ??= new TensorcError(
        `${signature.name} cannot be compiled before it is called: ${path} ${problem}`,
        position,
      );
      return undefined;
    };
    const standIn = (part: ParameterType, path: string): unknown => {
      switch (part.kind) {
        case "tensor": {
          if (!part.dtype || !part.shape) return lacks(path, "needs its dtype and shape declared");
          const shape = part.shape.map((size) => (typeof size === "number" ? size : 2));
          return new Tensor(part.dtype, shape, checkSplit(part.split, shape.length), undefined as never, undefined);
        }
        case "sparse": {
          if (!part.dtype) return lacks(path, "needs its dtype declared");
          const { dtype, shape = [null, null] } = part;
          const types = partTypes(path, { dtype, shape, split: part.split === 0 ? 0 : null, columnType: "int32" });
          const parts = Object.entries(types).map(([key, type]) => [key, standIn(type, path)]);
          return new CsrMatrix(Object.fromEntries(parts) as Parts);
        }
        case "number":
        case "int":
          return 2;
        case "tuple":
          return part.items.map((item, place) => standIn(item, `${path}[${place}]`));
        case "record":
          return Object.fromEntries(
            Object.entries(part.fields).map(([key, field]) => [key, standIn(field, `${path}.${key}`)]),
          );
        case "list":
          return lacks(path, "is an array of unknown length; declare it as a tuple");
        case "static":
        case "open":
          if (optional) return undefined;
          return lacks(
            path,
            part.kind === "open" ? "has no declared type" : "is a compile-time value without a default",
          );
      }
    };
    return standIn(type, name);
  });
  return gap ?? args;
}
