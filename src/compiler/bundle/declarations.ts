/** The types of a bundle's exports, from their signatures and from what tracing found that they return. */
import { literal } from "../../backends/host.js";
import { isBigInteger } from "../../ir/dtype.js";
import { type Expr, constantOf } from "../../ir/expr.js";
import type { Operand, Value } from "../../ir/graph.js";
import type { ResultForm } from "../../runtime/calls/result-form.js";
import type { ParameterType, Signature } from "../../runtime/calls/signature.js";
import type { TensorType } from "../../runtime/calls/tensor-type.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import type { Recording } from "../record/index.js";

const tupleOf = (items: readonly string[]): string => `[${items.join(", ")}]`;
const recordOf = (fields: readonly (readonly [string, string])[]): string =>
  `{ ${fields.map(([key, type]) => `${literal(key)}: ${type}`).join("; ")} }`;

function tensorType({ dtype, shape = [], split }: Omit<TensorType, "kind">, name = "Tensor"): string {
  const sizes = tupleOf(shape.map((size) => (size === null ? "number" : literal(size))));
  const layout = split === undefined ? [] : [split === null ? "Replicated" : `Split<${split}>`];
  return `${name}<${[literal(dtype), sizes, ...layout].join(", ")}>`;
}

function parameterType(type: ParameterType): string {
  switch (type.kind) {
    case "tensor":
      return tensorType(type);
    case "sparse":
      return tensorType({ shape: [null, null], ...type }, "CsrMatrix");
    case "number":
      return "number";
    case "int":
      return "Int";
    case "tuple":
      return `readonly ${tupleOf(type.items.map(parameterType))}`;
    case "record":
      return recordOf(Object.entries(type.fields).map(([key, field]) => [key, parameterType(field)]));
    // Only the default of a compile-time value is in the bundle.
    case "list":
    case "static":
    case "open":
      return "undefined";
  }
}

const sizeOf = (size: Expr): number | string | null =>
  constantOf(size) ?? (size.kind === "variable" && /^\w+$/.test(size.name) ? size.name : null);

/** `results` are the graph's, which the form takes in order. */
function resultType(form: ResultForm, results: Operand[]): string {
  switch (form.kind) {
    case "tensor": {
      const { dtype, shape, split } = results.shift() as Value;
      return tensorType({ dtype, shape: shape.map(sizeOf), split });
    }
    case "sparse": {
      const names = form.parts.kind === "record" ? form.parts.fields.map(([name]) => name) : [];
      const parts = results.splice(0, names.length) as Value[];
      const [frame, { dtype, split }] = [parts[names.indexOf("frame")], parts[names.indexOf("values")]];
      return tensorType({ dtype, shape: frame.shape.slice(1, 3).map(sizeOf), split }, "CsrMatrix");
    }
    case "scalar": {
      const { type } = results.shift() as Expr;
      return type === "bool" ? "boolean" : isBigInteger(type) ? "bigint" : "number";
    }
    case "constant":
      return constantType(form.value);
    case "list":
      return tupleOf(form.items.map((item) => resultType(item, results)));
    case "record":
      return recordOf(form.fields.map(([key, field]) => [key, resultType(field, results)]));
    case "changing":
      return resultType(form.result, results);
    case "known":
      return "unknown";
  }
}

function constantType(value: unknown): string {
  if (value instanceof Tensor) return tensorType(value);
  if (Array.isArray(value)) return tupleOf(value.map(constantType));
  if (typeof value !== "object") return typeof value;
  return value === null ? "null" : recordOf(Object.entries(value).map(([key, field]) => [key, constantType(field)]));
}

export function declarationOfFunction(name: string, { parameters }: Signature, { form, graph }: Recording): string {
  const list = parameters.map(({ name: given, type, optional, rest }, at) => {
    const own = /^[a-z_$][\w$]*$/i.test(given) ? given : `argument${at + 1}`;
    const isTrailing = parameters.slice(at).every((parameter) => parameter.optional);
    const absent = optional && !isTrailing ? " | undefined" : "";
    return `${rest ? "..." : ""}${own}${isTrailing ? "?" : ""}: ${parameterType(type)}${absent}`;
  });
  return `declare function ${name}(${list.join(", ")}): ${resultType(form, [...graph.body.results])};`;
}

export const declarationOfConstant = (name: string, value: unknown): string =>
  `declare const ${name}: ${constantType(value)};`;
