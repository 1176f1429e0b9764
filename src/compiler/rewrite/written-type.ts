// Types as the user wrote them, with aliases and type parameters seen through.
import { ts } from "ts-morph";
import type { Source } from "./source.js";
import type { BuiltinName, TypeLookup } from "./type-lookup.js";

/** A type in the place where it is written. */
export interface WrittenType {
  readonly node: ts.Node;
  readonly source: Source;
  /** What the type parameters in scope stand for. One that maps to nothing may be any type. */
  readonly typeArguments: ReadonlyMap<string, WrittenType | undefined>;
  /** The aliases and interfaces that were entered to get here. */
  readonly entered: readonly ts.Node[];
}

export type ExpandedType =
  | { readonly kind: "builtin"; readonly name: BuiltinName; readonly args: WrittenType[]; readonly type: WrittenType }
  /** A name that is not ours and is declared nowhere that can be read, such as `Array`. */
  | { readonly kind: "global"; readonly name: string; readonly args: WrittenType[] }
  /** Any other syntax, or an interface's declaration. */
  | { readonly kind: "syntax"; readonly type: WrittenType }
  | { readonly kind: "unknown" };

export function part(whole: WrittenType, node: ts.Node): WrittenType {
  return { ...whole, node };
}

export function expand(type: WrittenType | undefined, lookup: TypeLookup): ExpandedType {
  if (!type) return { kind: "unknown" };
  const { node, source } = type;
  const isReadonly = ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword;
  if (isReadonly || ts.isParenthesizedTypeNode(node)) return expand(part(type, node.type), lookup);
  const isName = ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node) || ts.isImportTypeNode(node);
  if (!isName) return { kind: "syntax", type };

  const path = pathOf(
    ts.isTypeReferenceNode(node) ? node.typeName : ts.isImportTypeNode(node) ? node.qualifier : node.expression,
  );
  const args = (node.typeArguments ?? []).map((argument) => part(type, argument));
  if (path.length === 1 && type.typeArguments.has(path[0])) return expand(type.typeArguments.get(path[0]), lookup);
  const definition =
    ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)
      ? lookup.findIn(source, node.argument.literal, path)
      : lookup.find(source, path);
  if (!definition) return { kind: "global", name: path.join("."), args };
  if (definition.kind === "builtin") return { kind: "builtin", name: definition.name, args, type };
  if (type.entered.includes(definition.node)) return { kind: "unknown" };

  const typeArguments = new Map<string, WrittenType | undefined>();
  const inside = { ...definition, typeArguments, entered: [...type.entered, definition.node] };
  definition.node.typeParameters?.forEach((parameter, index) => {
    const fallback = parameter.default && { ...inside, node: parameter.default, typeArguments: new Map(typeArguments) };
    typeArguments.set(parameter.name.text, args[index] ?? fallback);
  });
  return definition.kind === "alias"
    ? expand(part(inside, definition.node.type), lookup)
    : { kind: "syntax", type: inside };
}

/** The value of a literal type such as `"n"` or `-1`. */
export function literalOf(type: ExpandedType): string | number | undefined {
  if (type.kind !== "syntax" || !ts.isLiteralTypeNode(type.type.node)) return undefined;
  const { literal } = type.type.node;
  if (ts.isStringLiteralLike(literal)) return literal.text;
  if (ts.isNumericLiteral(literal)) return Number(literal.text);
  return ts.isPrefixUnaryExpression(literal) && ts.isNumericLiteral(literal.operand)
    ? -literal.operand.text
    : undefined;
}

/** The elements of a tuple type, if their number is fixed. */
export function tupleItems(tuple: ExpandedType, lookup: TypeLookup): WrittenType[] | undefined {
  if (tuple.kind !== "syntax" || !ts.isTupleTypeNode(tuple.type.node)) return undefined;
  const items: WrittenType[] = [];
  for (const element of tuple.type.node.elements) {
    const member = ts.isNamedTupleMember(element) ? element : undefined;
    if (ts.isOptionalTypeNode(element) || member?.questionToken) return undefined;
    const item = part(tuple.type, member?.type ?? (ts.isRestTypeNode(element) ? element.type : element));
    const spread =
      ts.isRestTypeNode(element) || member?.dotDotDotToken ? tupleItems(expand(item, lookup), lookup) : [item];
    if (!spread) return undefined;
    items.push(...spread);
  }
  return items;
}

function pathOf(name: ts.Node | undefined): string[] {
  if (name && ts.isQualifiedName(name)) return [...pathOf(name.left), name.right.text];
  if (name && ts.isPropertyAccessExpression(name)) return [...pathOf(name.expression), name.name.text];
  return name && ts.isIdentifier(name) ? [name.text] : [];
}
