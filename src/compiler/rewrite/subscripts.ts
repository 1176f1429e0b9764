// Brackets. Only staging can tell a tensor from an array, so it is handed what stands between them in pieces.
import { ts } from "ts-morph";
import type { RewriteContext } from "./context.js";
import { unwrap } from "./source.js";
import { list, literal } from "./syntax.js";

/** The object and the key of `object[key]`. */
export function subscripted(context: RewriteContext, node: ts.ElementAccessExpression): ts.Expression[] {
  return [objectOf(context, node.expression), keyOf(context, node.argumentExpression)];
}

/** In `x[i][j]`, `x[i]` is no tensor of its own, so that an assignment reaches `x`. */
function objectOf(context: RewriteContext, written: ts.Expression): ts.Expression {
  const node = unwrap(written);
  const isSubscripted =
    ts.isElementAccessExpression(node) &&
    !ts.isOptionalChain(node) &&
    node.expression.kind !== ts.SyntaxKind.SuperKeyword;
  return isSubscripted
    ? context.stage("partial", context.at(node), ...subscripted(context, node))
    : context.expression(written);
}

function keyOf(context: RewriteContext, written: ts.Expression): ts.Expression {
  const node = unwrap(written);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken)
    return context.stage("several", keyOf(context, node.left), keyOf(context, node.right));
  return keptInPieces(context, written);
}

/** The arguments of a call. Those of `slice` and `set` may be subscripts. */
export function argumentsOf(context: RewriteContext, node: ts.CallExpression): ts.Expression[] {
  const callee = unwrap(node.expression);
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  const maySubscript = ts.isIdentifier(name) && ["slice", "set"].includes(name.text);
  return node.arguments.map((arg) => (maySubscript ? keptInPieces(context, arg) : context.expression(arg)));
}

function keptInPieces(context: RewriteContext, written: ts.Expression): ts.Expression {
  const node = unwrap(written);
  if (!ts.isTemplateExpression(node)) return context.expression(written);
  const pieces = [node.head, ...node.templateSpans.map((span) => span.literal)].map(({ text }) => text);
  const holes = node.templateSpans.map((span) => span.expression);
  const sites = list(holes.map((hole) => context.at(hole)));
  return context.stage("template", literal(pieces), sites, ...holes.map(context.expression));
}
