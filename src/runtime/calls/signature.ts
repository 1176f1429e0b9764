/** Signatures as data, and how a call's arguments are checked against one and taken apart. */
import { isInteger } from "../../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import { describe, formatShape } from "../arrays/format.js";
import { Communicator } from "../ranks/world.js";
import { CsrMatrix, mapParts } from "../sparse/matrix.js";
import { resplitOnHost } from "../sparse/resplit.js";
import { Tensor } from "../tensors/tensor.js";
import { partTypes } from "./sparse-part-types.js";
import type { TensorType } from "./tensor-type.js";

export interface SparseType extends Omit<TensorType, "kind"> {
  readonly kind: "sparse";
}

export type ParameterType =
  | TensorType
  | SparseType
  | { readonly kind: "number" }
  | { readonly kind: "int" }
  | { readonly kind: "static" }
  | { readonly kind: "open" }
  | { readonly kind: "list"; readonly item: ParameterType }
  | { readonly kind: "tuple"; readonly items: readonly ParameterType[] }
  | { readonly kind: "record"; readonly fields: Readonly<Record<string, ParameterType>> };

export interface Parameter {
  readonly name: string;
  /** For a rest parameter, that of the whole list. */
  readonly type: ParameterType;
  readonly optional?: boolean;
  readonly rest?: boolean;
  readonly position?: SourcePosition;
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly result?: ParameterType;
  readonly position?: SourcePosition;
}

/** What becomes of each part of the arguments. `path` is how the user would write that part. */
export interface ArgumentVisitor {
  tensor(tensor: Tensor, type: TensorType, path: string): unknown;
  /** May put another matrix in the place of a sparse one, before its parts are visited as tensors. */
  sparse?(matrix: CsrMatrix, type: SparseType, path: string): CsrMatrix;
  /** An integer tensor without axes, in the place of an `Int`. Without this, it is read at once. */
  wholeTensor?(tensor: Tensor, path: string): unknown;
  /** An array or object, after its members, with the copy that is made of it. */
  container(given: object, mapped: object): void;
  /** A number that is known only at run time. */
  number(value: number, isWhole: boolean, path: string): unknown;
  /** A compile-time value. */
  constant(value: unknown): void;
  /** A piece of the containers' structure: a bracket or a key. */
  structure(token: string): void;
}

const OPEN: ParameterType = { kind: "open" };
const STATIC: ParameterType = { kind: "static" };
const OPEN_TENSOR: TensorType = { kind: "tensor" };
const MAX_NESTING = 32;

/** Checks the arguments, and gives them back with each tensor and run-time number replaced by the visitor's answer. */
export function mapArguments(signature: Signature, args: readonly unknown[], visitor: ArgumentVisitor): unknown[] {
  const binding = new Binding(signature, visitor);
  const { parameters } = signature;
  const mapped: unknown[] = [];
  for (let at = 0; at < Math.max(parameters.length, args.length); at++) {
    const parameter = parameters[at] as Parameter | undefined;
    binding.parameter = parameter;
    if (parameter?.rest) {
      return [...mapped, ...(binding.visit(args.slice(at), parameter.type, parameter.name, 0) as unknown[])];
    }
    const type = !parameter || (parameter.optional && args[at] === undefined) ? OPEN : parameter.type;
    const value = binding.visit(args[at], type, parameter?.name ?? `argument ${at + 1}`, 0);
    if (at < args.length) mapped.push(value);
  }
  return mapped;
}

class Binding {
  parameter: Parameter | undefined;
  #sizes: Map<string, { size: number; path: string }> | undefined;

  constructor(
    private readonly signature: Signature,
    private readonly visitor: ArgumentVisitor,
  ) {}

  #refuse(path: string, problem: string, hint?: string): never {
    throw new TensorcError(`${this.signature.name}: ${path} ${problem}`, this.parameter?.position, hint);
  }

  visit(value: unknown, type: ParameterType, path: string, depth: number): unknown {
    if (type.kind === "int" && value instanceof Tensor && value.ndim === 0 && isInteger(value.dtype)) {
      const { visitor } = this;
      return visitor.wholeTensor
        ? visitor.wholeTensor(value, path)
        : this.visit(Number(value.itemSync()), type, path, depth);
    }
    const wanted = this.#unmet(value, type);
    if (wanted) this.#refuse(path, `must be ${wanted}, but it is ${describe(value)}`);
    if (value instanceof Tensor) {
      if (type.kind === "tensor") this.#checkTensor(value, type, path);
      return this.visitor.tensor(value, type.kind === "tensor" ? type : OPEN_TENSOR, path);
    }
    if (value instanceof CsrMatrix)
      return this.#sparse(value, type.kind === "sparse" ? type : { kind: "sparse" }, path);
    if (typeof value === "number" && type.kind !== "static") {
      const isWhole =
        type.kind === "int" || (type.kind === "open" && Number.isSafeInteger(value) && !Object.is(value, -0));
      return this.visitor.number(value, isWhole, path);
    }
    if (typeof value !== "object" || value === null || value instanceof Communicator) {
      this.visitor.constant(value);
      return value;
    }
    if (depth >= MAX_NESTING) this.#refuse(path, `is nested more than ${MAX_NESTING} deep, or contains itself`);
    const mapped = Array.isArray(value) ? this.#list(value, type, path, depth) : this.#record(value, type, path, depth);
    this.visitor.container(value, mapped);
    return mapped;
  }

  /** What the value should have been, if it is not. */
  #unmet(value: unknown, type: ParameterType): string | undefined {
    switch (type.kind) {
      case "tensor":
        return value instanceof Tensor ? undefined : "a tensor";
      case "sparse":
        return value instanceof CsrMatrix ? undefined : "a sparse matrix";
      case "number":
        return typeof value === "number" ? undefined : "a number";
      case "int":
        return Number.isSafeInteger(value) ? undefined : "a whole number";
      case "list":
        return Array.isArray(value) ? undefined : "an array";
      case "tuple":
        return Array.isArray(value) && value.length === type.items.length
          ? undefined
          : `an array of ${type.items.length}`;
      case "record":
        return typeof value === "object" && value !== null && !(value instanceof Tensor) ? undefined : "an object";
      case "static":
      case "open":
        return undefined;
    }
  }

  #sparse(given: CsrMatrix, type: SparseType, path: string): CsrMatrix {
    this.#checkTensor(given, type, path);
    const declared =
      type.split === undefined || type.split === given.split
        ? given
        : resplitOnHost(given, given.split === null ? 0 : null);
    const { parts, balanced, dtype, split } = this.visitor.sparse?.(declared, type, path) ?? declared;
    this.visitor.structure(`csr(${parts.columns.dtype},${balanced})`);
    const types = partTypes(path, { dtype, shape: type.shape ?? [null, null], split, columnType: parts.columns.dtype });
    const visited = mapParts(
      parts,
      (part, name) => this.visitor.tensor(part, types[name], name === "frame" ? path : `${path}.${name}`) as Tensor,
    );
    return new CsrMatrix(visited, balanced);
  }

  #list(items: readonly unknown[], type: ParameterType, path: string, depth: number): unknown[] {
    this.visitor.structure("[");
    const typeAt = (at: number): ParameterType =>
      type.kind === "list" ? type.item : type.kind === "tuple" ? type.items[at] : type;
    const mapped = Array.from(items, (item, at) => this.visit(item, typeAt(at), `${path}[${at}]`, depth + 1));
    this.visitor.structure("]");
    return mapped;
  }

  #record(record: object, type: ParameterType, path: string, depth: number): object {
    if (Object.prototype.toString.call(record) !== "[object Object]") {
      const hint = ArrayBuffer.isView(record) ? "Wrap it in tensor(…)." : undefined;
      this.#refuse(path, `is ${describe(record)}, which a compiled function cannot take`, hint);
    }
    const prototype = Object.getPrototypeOf(record) as object | null;
    if (prototype !== Object.prototype) this.visitor.constant(prototype);
    this.visitor.structure("{");
    // Declared fields come first, so that the order in which the caller wrote them does not matter.
    const fields = type.kind === "record" ? type.fields : {};
    const keys = new Set([...Object.keys(fields).filter((key) => key in record), ...Object.keys(record)]);
    const mapped = Object.create(prototype) as object;
    for (const key of keys) {
      this.visitor.structure(JSON.stringify(key));
      const field = (record as Record<string, unknown>)[key];
      const fieldType = Object.hasOwn(fields, key) && field !== undefined ? fields[key] : STATIC;
      const value = this.visit(field, fieldType, `${path}.${key}`, depth + 1);
      Object.defineProperty(mapped, key, { value, writable: true, enumerable: true, configurable: true });
    }
    this.visitor.structure("}");
    return mapped;
  }

  #checkTensor({ dtype, shape }: Tensor | CsrMatrix, type: TensorType | SparseType, path: string): void {
    if (type.dtype !== undefined && dtype !== type.dtype) {
      this.#refuse(
        path,
        `must be ${type.dtype}, but it is ${dtype}`,
        `Convert it with astype(${path}, "${type.dtype}").`,
      );
    }
    const declared = type.shape;
    if (!declared) return;
    const mismatch = (why = ""): never => {
      const wanted = formatShape(declared.map((size) => size ?? "number"));
      return this.#refuse(path, `must have shape ${wanted}${why}, but its shape is ${formatShape(shape)}`);
    };
    if (shape.length !== declared.length) mismatch();
    declared.forEach((size, axis) => {
      // A size that is not known yet is checked when the call runs.
      if (Number.isNaN(shape[axis])) return;
      if (typeof size === "number" && size !== shape[axis]) mismatch();
      if (typeof size !== "string") return;
      const bound = (this.#sizes ??= new Map()).get(size) as { size: number; path: string } | undefined;
      if (!bound) this.#sizes.set(size, { size: shape[axis], path });
      else if (bound.size !== shape[axis]) mismatch(`, where ${size} is ${bound.size} as in ${bound.path}`);
    });
  }
}
