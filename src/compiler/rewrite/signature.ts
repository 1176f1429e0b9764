// Turns the annotations of an exported function into data.
import { ts } from "ts-morph";
import type { ParameterType, Signature } from "../../runtime/calls/signature.js";
import type { ExportedFunction } from "./exports.js";
import type { Source } from "./source.js";
import { readSparseType, readTensorType } from "./tensor-type.js";
import type { TypeLookup } from "./type-lookup.js";
import { type WrittenType, expand, literalOf, part, tupleItems } from "./written-type.js";

const { SyntaxKind } = ts;
const OPEN: ParameterType = { kind: "open" };
const STATIC: ParameterType = { kind: "static" };

const staticSyntax = new Set([
  SyntaxKind.StringKeyword,
  SyntaxKind.BooleanKeyword,
  SyntaxKind.BigIntKeyword,
  SyntaxKind.SymbolKeyword,
  SyntaxKind.LiteralType,
  SyntaxKind.TemplateLiteralType,
  SyntaxKind.FunctionType,
  SyntaxKind.ConstructorType,
]);

export function readSignature(
  { name, node, annotation }: ExportedFunction,
  source: Source,
  lookup: TypeLookup,
): Signature {
  const inFile: WrittenType = { node, source, typeArguments: new Map(), entered: [] };
  const declared = annotation && expand(part(inFile, annotation), lookup);
  const outer = declared?.kind === "syntax" && ts.isFunctionTypeNode(declared.type.node) ? declared.type : undefined;
  const forms = [inFile, ...(outer ? [outer] : [])].map(withTypeParameters);
  const annotationOf = (pick: (form: ts.SignatureDeclaration) => ts.TypeNode | undefined) =>
    forms.flatMap((form) => {
      const type = pick(form.node as ts.SignatureDeclaration);
      return type ? [part(form, type)] : [];
    })[0];

  const parameters = valueParameters(node).map((parameter, index) => {
    const written = annotationOf((form) => valueParameters(form)[index]?.type);
    const isOptional =
      parameter.questionToken ?? parameter.initializer ?? (written && allowsUndefined(written, lookup));
    return {
      name: ts.isIdentifier(parameter.name) ? parameter.name.text : `argument ${index + 1}`,
      type: written ? readType(written, lookup) : typeOfDefault(parameter.initializer),
      optional: isOptional ? true : undefined,
      rest: parameter.dotDotDotToken ? true : undefined,
      position: source.position(parameter.name),
    };
  });
  const result = annotationOf((form) => form.type);
  const title = ts.isVariableDeclaration(node.parent) ? node.parent.name : (node.name ?? node);
  return { name, parameters, result: result && readResult(result, lookup), position: source.position(title) };
}

function valueParameters(node: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
}

/** A function's type parameter stands for its constraint. */
function withTypeParameters(form: WrittenType): WrittenType {
  const typeArguments = new Map(form.typeArguments);
  for (const { name, constraint } of (form.node as ts.SignatureDeclaration).typeParameters ?? []) {
    typeArguments.set(name.text, undefined);
    typeArguments.set(name.text, constraint && { ...form, node: constraint, typeArguments: new Map(typeArguments) });
  }
  return { ...form, typeArguments };
}

function typeOfDefault(value: ts.Expression | undefined): ParameterType {
  if (value && ts.isPrefixUnaryExpression(value) && value.operator === SyntaxKind.MinusToken)
    return typeOfDefault(value.operand);
  return value && ts.isNumericLiteral(value) ? { kind: "number" } : OPEN;
}

function allowsUndefined(written: WrittenType, lookup: TypeLookup): boolean {
  const type = expand(written, lookup);
  const node = type.kind === "syntax" ? type.type.node : undefined;
  return node !== undefined && ts.isUnionTypeNode(node) && node.types.some(isUndefined);
}

function isUndefined(node: ts.Node): boolean {
  return node.kind === SyntaxKind.UndefinedKeyword;
}

/** A result is never an options object, so its numbers may be run-time ones. */
function readResult(written: WrittenType, lookup: TypeLookup): ParameterType {
  const loosened = (type: ParameterType): ParameterType => (type.kind === "static" ? OPEN : mapParts(type, loosened));
  return allowsUndefined(written, lookup) ? OPEN : loosened(readType(written, lookup));
}

function readType(written: WrittenType, lookup: TypeLookup): ParameterType {
  const type = readStructure(written, lookup);
  const withOptions = (inner: ParameterType): ParameterType =>
    inner.kind === "record" && !holdsTensor(inner) ? asOptions(inner) : mapParts(inner, withOptions);
  return withOptions(type);
}

function partsOf(type: ParameterType): readonly ParameterType[] {
  if (type.kind === "list") return [type.item];
  return type.kind === "tuple" ? type.items : type.kind === "record" ? Object.values(type.fields) : [];
}

function mapParts(type: ParameterType, map: (part: ParameterType) => ParameterType): ParameterType {
  if (type.kind === "list") return { kind: "list", item: map(type.item) };
  if (type.kind === "tuple") return { kind: "tuple", items: type.items.map(map) };
  if (type.kind !== "record") return type;
  return {
    kind: "record",
    fields: Object.fromEntries(Object.entries(type.fields).map(([key, field]) => [key, map(field)])),
  };
}

function holdsTensor(type: ParameterType): boolean {
  return type.kind === "tensor" || type.kind === "sparse" || partsOf(type).some(holdsTensor);
}

/** In an options object, only what is declared `Int` is a run-time number. */
function asOptions(type: ParameterType): ParameterType {
  if (type.kind === "number") return STATIC;
  if (!["list", "tuple", "record"].includes(type.kind)) return type;
  const options = mapParts(type, asOptions);
  return partsOf(options).every(({ kind }) => kind === "static") ? STATIC : options;
}

function readStructure(written: WrittenType | undefined, lookup: TypeLookup): ParameterType {
  const type = expand(written, lookup);
  switch (type.kind) {
    case "unknown":
      return OPEN;
    case "global":
      return readGlobal(type.name, type.args, lookup);
    case "syntax": {
      const items = tupleItems(type, lookup)?.map((item) => readStructure(item, lookup));
      return items ? { kind: "tuple", items } : readSyntax(type.type, lookup);
    }
    case "builtin":
      if (type.name === "Tensor") return readTensorType(type.args, lookup);
      if (type.name === "CsrMatrix" || type.name === "DCSRMatrix") return readSparseType(type.args, lookup);
      if (type.name === "Int") return { kind: "int" };
      if (type.name === "Static") return STATIC;
      throw type.type.source.error(
        type.type.node,
        `${type.name} belongs in the third place of Tensor<dtype, shape, split>`,
      );
  }
}

function readGlobal(name: string, args: readonly WrittenType[], lookup: TypeLookup): ParameterType {
  if (name === "Array" || name === "ReadonlyArray") return { kind: "list", item: readStructure(args[0], lookup) };
  if (name === "Readonly" || name === "Partial" || name === "Required") return readStructure(args[0], lookup);
  if (name !== "Record") return OPEN;
  const value = readStructure(args[1], lookup);
  const keys = expand(args[0], lookup);
  const union = keys.kind === "syntax" && ts.isUnionTypeNode(keys.type.node) && keys.type.node.types;
  const names = (union ? union.map((key) => expand(part(keys.type, key), lookup)) : [keys]).map(literalOf);
  if (names.includes(undefined)) return asOptions(value).kind === "static" ? STATIC : OPEN;
  return { kind: "record", fields: Object.fromEntries(names.map((key) => [key, value])) };
}

function readSyntax(written: WrittenType, lookup: TypeLookup): ParameterType {
  const { node } = written;
  const read = (inner: ts.Node | undefined) => readStructure(inner && part(written, inner), lookup);
  if (node.kind === SyntaxKind.NumberKeyword) return { kind: "number" };
  if (staticSyntax.has(node.kind)) return STATIC;
  if (ts.isArrayTypeNode(node)) return { kind: "list", item: read(node.elementType) };
  if (ts.isUnionTypeNode(node))
    return (
      node.types
        .filter((member) => !isUndefined(member))
        .map(read)
        .reduce(either, undefined) ?? OPEN
    );
  if (ts.isIntersectionTypeNode(node)) return allOf(node.types.map(read));
  if (!ts.isTypeLiteralNode(node) && !ts.isInterfaceDeclaration(node)) return OPEN;

  const fields = new Map<string, ParameterType>();
  for (const member of node.members) {
    if (!member.name || ts.isComputedPropertyName(member.name)) return OPEN;
    fields.set(member.name.text, ts.isPropertySignature(member) ? read(member.type) : STATIC);
  }
  const bases = ts.isInterfaceDeclaration(node) ? (node.heritageClauses ?? []).flatMap((clause) => clause.types) : [];
  return allOf([...bases.map(read), { kind: "record", fields: Object.fromEntries(fields) }]);
}

function allOf(types: readonly ParameterType[]): ParameterType {
  const fields = types.flatMap((type) => (type.kind === "record" ? [Object.entries(type.fields)] : []));
  return fields.length === types.length ? { kind: "record", fields: Object.fromEntries(fields.flat()) } : OPEN;
}

/** What two members of a union have in common. */
function either(a: ParameterType | undefined, b: ParameterType): ParameterType {
  const common = <T>(x: T, y: T) => (JSON.stringify(x) === JSON.stringify(y) ? x : undefined);
  if (a?.kind !== "tensor" || b.kind !== "tensor") return a ? (common(a, b) ?? OPEN) : b;
  return {
    kind: "tensor",
    dtype: common(a.dtype, b.dtype),
    shape: common(a.shape, b.shape),
    split: common(a.split, b.split),
  };
}
