// Reads `Tensor<dtype, shape, split>`. What is no literal is open; a literal that makes no sense is an error.
import { ts } from "ts-morph";
import { type DType, dtypeNames, isDType } from "../../ir/dtype.js";
import type { SparseType } from "../../runtime/calls/signature.js";
import type { TensorType } from "../../runtime/calls/tensor-type.js";
import type { TypeLookup } from "./type-lookup.js";
import { type WrittenType, expand, literalOf, tupleItems } from "./written-type.js";

export function readTensorType(args: readonly WrittenType[], lookup: TypeLookup): TensorType {
  if (args.length > 3) throw refuse(args[3], "Tensor takes a dtype, a shape and a split, and nothing more");
  const dtype = args[0] && readDType(args[0], lookup);
  const shape = args[1] && readShape(args[1], lookup);
  return { kind: "tensor", dtype, shape, split: args[2] && readSplit(args[2], shape?.length, lookup) };
}

export function readSparseType(args: readonly WrittenType[], lookup: TypeLookup): SparseType {
  const type = readTensorType(args, lookup);
  if (type.shape && type.shape.length !== 2) throw refuse(args[1], "a sparse matrix has two dimensions");
  if (type.split) throw refuse(args[2], "a sparse matrix is split only by rows, as Split<0>");
  return { ...type, kind: "sparse" };
}

function refuse({ source, node }: WrittenType, reason: string, hint?: string): Error {
  return source.error(node, reason, hint);
}

function readDType(written: WrittenType, lookup: TypeLookup): DType | undefined {
  const type = expand(written, lookup);
  const name = literalOf(type);
  if (isDType(name)) return name;
  if (name === undefined && !tupleItems(type, lookup) && type.kind !== "builtin") return undefined;
  throw refuse(written, `${written.node.getText()} is not a dtype`, `The dtypes are ${dtypeNames.join(", ")}.`);
}

function readShape(written: WrittenType, lookup: TypeLookup): (number | string | null)[] | undefined {
  const type = expand(written, lookup);
  if (literalOf(type) !== undefined || type.kind === "builtin") {
    throw refuse(written, "a shape is a list of sizes", 'Write one such as ["n", 3].');
  }
  return tupleItems(type, lookup)?.map((item) => {
    const dimension = expand(item, lookup);
    const size = literalOf(dimension);
    const isBoolean = dimension.kind === "syntax" && /^(true|false|boolean)$/.test(dimension.type.node.getText());
    const isBadNumber = typeof size === "number" && !(Number.isSafeInteger(size) && size >= 0);
    if (isBadNumber || isBoolean || size === "" || tupleItems(dimension, lookup)) {
      throw refuse(item, `a size is a name or a whole number from 0 up, but this is ${item.node.getText()}`);
    }
    return size ?? null;
  });
}

function readSplit(written: WrittenType, rank: number | undefined, lookup: TypeLookup): number | null | undefined {
  const type = expand(written, lookup);
  if (type.kind === "builtin" && type.name === "Replicated") return null;
  if (type.kind !== "builtin" || type.name !== "Split") {
    const isWrong = type.kind === "builtin" || (type.kind === "syntax" && ts.isLiteralTypeNode(type.type.node));
    if (isWrong) throw refuse(written, "a split is written Split<axis> or Replicated");
    return undefined;
  }
  const axis = literalOf(expand(type.args[0], lookup));
  if (axis === undefined) return undefined;
  if (typeof axis !== "number" || !Number.isInteger(axis))
    throw refuse(written, "the axis of a split is a whole number");
  if (rank === undefined) return axis;
  if (axis < -rank || axis >= rank) throw refuse(written, `a tensor of rank ${rank} has no axis ${axis} to split`);
  return axis < 0 ? axis + rank : axis;
}
