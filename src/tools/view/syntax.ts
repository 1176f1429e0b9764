// Questions about the source that need no types. Plugins must use their host's TypeScript, so it is an argument.
import type { ts as TypeScript } from "ts-morph";
import { type WrittenSubscript, parseSubscripts } from "../../compiler/subscripts/syntax.js";
import { TensorcError } from "../../ir/error.js";

type TS = typeof TypeScript;
type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

export const operatorIn = (ts: TS, node: TypeScript.BinaryExpression): string =>
  ts.tokenToString(node.operatorToken.kind) ?? "";

export const isAssignment = (ts: TS, node: Node): node is TypeScript.BinaryExpression =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;

export type Step = TypeScript.PrefixUnaryExpression | TypeScript.PostfixUnaryExpression;

/** Whether it is `++` or `--`. */
export const isStep = (ts: TS, node: Node): node is Step =>
  (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
  (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken);

/** Whether it is assigned to, by itself or in a pattern. */
export function isTarget(ts: TS, node: Node): boolean {
  const { parent } = node;
  if (isAssignment(ts, parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (isStep(ts, parent)) return true;
  const isPart =
    ts.isParenthesizedExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isPropertyAssignment(parent);
  return isPart && isTarget(ts, parent);
}

export const withoutParentheses = (ts: TS, node: Expression): Expression =>
  ts.isParenthesizedExpression(node) ? withoutParentheses(ts, node.expression) : node;

/** Whether `!x` is used as a condition, where TypeScript must see it to narrow the type of `x`. */
export function narrows(ts: TS, node: Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent) || ts.isPrefixUnaryExpression(parent)) return narrows(ts, parent);
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent) && ["&&", "||"].includes(operatorIn(ts, parent))) {
    return parent.left === node || narrows(ts, parent);
  }
  return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
}

/** One of the subscripts between a pair of brackets. */
export type Subscript =
  | { readonly kind: "value" | "hole"; readonly value: Expression }
  | { readonly kind: "range"; readonly holes: readonly Expression[] }
  | { readonly kind: "text"; readonly text: "0" | "None" | "..." }
  | { readonly kind: "malformed"; readonly holes: readonly Expression[]; readonly error: TensorcError };

export function subscriptsIn(ts: TS, written: Expression): Subscript[] {
  const key = withoutParentheses(ts, written);
  if (ts.isBinaryExpression(key) && operatorIn(ts, key) === ",")
    return [...subscriptsIn(ts, key.left), ...subscriptsIn(ts, key.right)];
  if (ts.isStringLiteralLike(key)) return subscriptsInText([key.text], []);
  if (!ts.isTemplateExpression(key)) return [{ kind: "value", value: key }];
  const pieces = [key.head, ...key.templateSpans.map(({ literal }) => literal)].map(({ text }) => text);
  const holes = key.templateSpans.map(({ expression }) => expression);
  return subscriptsInText(pieces, holes);
}

function subscriptsInText(pieces: readonly string[], holes: readonly Expression[]): Subscript[] {
  let parsed: readonly WrittenSubscript[];
  try {
    parsed = parseSubscripts(pieces);
  } catch (error) {
    if (error instanceof TensorcError) return [{ kind: "malformed", holes, error }];
    throw error;
  }
  return parsed.map((subscript): Subscript => {
    if (subscript.kind === "ellipsis") return { kind: "text", text: "..." };
    const terms = subscript.kind === "range" ? subscript.terms : [subscript.term];
    const values = terms.flatMap((term) => (term !== null && typeof term === "object" ? holes[term.hole] : []));
    if (subscript.kind === "range") return { kind: "range", holes: values };
    if (values.length > 0) return { kind: "hole", value: values[0] };
    return { kind: "text", text: subscript.term === null ? "None" : "0" };
  });
}

/** A value that a variable is given. That of a compound assignment is the assignment itself. */
export interface Binding {
  readonly name: TypeScript.Identifier;
  readonly value: Expression;
}

/** The bindings that a declaration or an assignment makes, as far as its patterns meet array literals. */
export function bindingsIn(ts: TS, node: Node): Binding[] {
  const pair = (target: Node, value: Expression | undefined): Binding[] => {
    if (!value || ts.isSpreadElement(value)) return [];
    if (ts.isIdentifier(target)) return [{ name: target, value }];
    if (ts.isBindingElement(target)) return target.dotDotDotToken ? [] : pair(target.name, value);
    const isPattern = ts.isArrayBindingPattern(target) || ts.isArrayLiteralExpression(target);
    if (!isPattern || !ts.isArrayLiteralExpression(value) || value.elements.some(ts.isSpreadElement)) return [];
    return target.elements.flatMap((element, at) => pair(element, value.elements[at]));
  };
  if (ts.isVariableDeclaration(node)) return node.type ? [] : pair(node.name, node.initializer);
  if (!isAssignment(ts, node)) return [];
  return pair(node.left, /^(&&|\|\||\?\?)?=$/.test(operatorIn(ts, node)) ? node.right : node);
}
