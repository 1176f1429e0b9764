// Operators, calls and assignments become calls that also accept tensors and run-time numbers.
import { ts } from "ts-morph";
import { isAssignmentOperator, isAssignmentTarget, isChoice, isIncrement } from "./bindings.js";
import { optionalChain } from "./chains.js";
import type { RewriteContext } from "./context.js";
import {
  type MemberAccess,
  enclosingBody,
  isFunctionWithBody,
  isMemberAccess,
  isStaged,
  isSuper,
  unwrap,
} from "./source.js";
import { argumentsOf, subscripted } from "./subscripts.js";
import { assignment, call, closure, list, literal, property } from "./syntax.js";
import { hasUnusedResult } from "./unused-results.js";

const { factory, SyntaxKind } = ts;

const computing = new Set("+ - * / % ** < <= > >= & | ^ << >> >>>".split(" "));
const orderings = new Set(["<", "<=", ">", ">="]);
const equalities = new Set(["===", "!==", "==", "!="]);
const shortCircuits = new Set(["&&", "||", "??"]);

export function rewriteExpression(context: RewriteContext, node: ts.Expression): ts.Expression {
  if (ts.isIdentifier(node) || isMemberAccess(node)) {
    if (isAssignmentTarget(node)) return property(reference(context, node), "value");
  }
  if (ts.isIdentifier(node)) {
    return context.bindings.isChecked(node) && isRead(node) ? context.stage("read", context.at(node), node) : node;
  }
  if (ts.isOptionalChain(node)) return optionalChain(context, node);
  if (isChoice(node) && needsValue(context, node)) {
    const choice = ts.isBinaryExpression(node)
      ? binary(context, node)
      : conditional(context, node as ts.ConditionalExpression);
    return context.stage("read", context.at(node), choice);
  }
  if (ts.isBinaryExpression(node)) return binary(context, node);
  if (isIncrement(node)) return increment(context, node);
  if (ts.isPrefixUnaryExpression(node)) return unary(context, node);
  if (ts.isConditionalExpression(node)) return conditional(context, node);
  if (ts.isCallExpression(node)) return callExpression(context, node);
  if (ts.isTaggedTemplateExpression(node)) return taggedTemplate(context, node);
  if (ts.isTemplateExpression(node)) return template(context, node);
  if (ts.isDeleteExpression(node)) return deletion(context, node);
  if (ts.isTypeOfExpression(node)) return typeOf(context, node);
  if (ts.isElementAccessExpression(node) && !isSuper(node.expression)) {
    return context.stage("element", context.at(node), ...subscripted(context, node));
  }
  // These two do work on a tensor, which needs a place.
  if (ts.isPropertyAccessExpression(node) && ["T", "mT"].includes(node.name.text) && !isSuper(node.expression))
    return context.stage("element", context.at(node), context.expression(node.expression), keyOf(context, node));
  if (ts.isNewExpression(node)) {
    const args = (node.arguments ?? []).map(context.expression);
    return context.stage("construct", context.at(node), context.expression(node.expression), ...args);
  }
  const isLiteral = ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);
  if (isLiteral && !isAssignmentTarget(node)) return context.stage("fresh", context.children(node));
  if (ts.isRegularExpressionLiteral(node)) return context.stage("fresh", node);
  return context.children(node);
}

/** `{ x }` is `{ x: x }`, where the second `x` is rewritten like any other. */
export function rewriteShorthand(context: RewriteContext, node: ts.ShorthandPropertyAssignment): ts.Node {
  if (!context.bindings.isChecked(node.name)) return context.children(node);
  const value = context.expression(node.name);
  const fallback = node.objectAssignmentInitializer;
  return factory.createPropertyAssignment(
    node.name.text,
    fallback ? assignment(value, context.expression(fallback)) : value,
  );
}

/** An expression that only counts as true or false. Staged, it gives a boolean that may be a run-time one. */
export function condition(context: RewriteContext, written: ts.Expression): ts.Expression {
  const node = unwrap(written);
  if (!isStaged(node)) return context.stage("truth", context.at(node), context.expression(written));
  if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken) {
    return context.stage("not", condition(context, node.operand));
  }
  if (ts.isBinaryExpression(node) && ["&&", "||"].includes(operatorOf(node))) {
    const [left, right] = [condition(context, node.left), condition(context, node.right)];
    return context.stage(operatorOf(node) === "&&" ? "and" : "or", context.at(node), left, closure(right));
  }
  if (ts.isBinaryExpression(node) && orderings.has(operatorOf(node))) {
    const [left, right] = [node.left, node.right].map(context.expression);
    return context.stage("compare", context.at(node), left, literal(operatorOf(node)), right);
  }
  return context.stage("test", context.at(node), unchecked(context, node));
}

/** Passes a variable's name on to its value. Functions, classes and literals stay as written: they have no use for it. */
export function named(context: RewriteContext, name: string, value: ts.Expression): ts.Expression {
  const inner = unwrap(value);
  const isNameless = isFunctionWithBody(inner) || ts.isClassExpression(inner) || ts.isLiteralExpression(inner);
  return isNameless ? context.expression(value) : context.stage("named", literal(name), context.expression(value));
}

/** An object whose `value` property reads and writes the target of an assignment. */
export function reference(context: RewriteContext, target: ts.Expression): ts.Expression {
  const node = unwrap(target);
  const at = context.at(node);
  if (ts.isIdentifier(node)) {
    const variable = context.bindings.cellOf(node);
    if (variable) return context.stage("place", at, context.cell(variable));
    return context.stage("untracked", at, ...context.accessors(() => node));
  }
  if (!isMemberAccess(node)) throw context.source.error(node, "only a variable or a member can be assigned to");
  if (isSuper(node.expression))
    return context.stage("untracked", at, ...context.accessors(() => context.children(node)));
  if (ts.isElementAccessExpression(node)) return context.stage("member", at, ...subscripted(context, node));
  const object = context.expression(node.expression);
  if (ts.isPrivateIdentifier(node.name)) {
    const owner = context.temporary("owner");
    const accessors = context.accessors(() => property(owner, node.name), owner);
    return context.stage("privateMember", at, object, literal(node.name.text), ...accessors);
  }
  return context.stage("property", at, object, keyOf(context, node));
}

function isRead(node: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node } = node.parent;
  return parent.name !== node || ts.isShorthandPropertyAssignment(parent);
}

/** The sides of a choice need not agree if its value is dropped, or goes to a variable whose reads are checked. */
function needsValue(context: RewriteContext, node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return false;
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return !hasUnusedResult(enclosingBody(node));
  if (ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isVariableDeclaration(parent))
    return !ts.isIdentifier(parent.name) || !context.bindings.isChecked(parent.name);
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isParenthesizedExpression(parent)) return needsValue(context, parent);
  if (!ts.isBinaryExpression(parent)) return true;
  if (isChoice(parent)) return false;
  if (operatorOf(parent) === ",") return parent.right === node && needsValue(context, parent);
  const isToVariable =
    operatorOf(parent) === "=" && ts.isIdentifier(parent.left) && context.bindings.cellOf(parent.left);
  return !isToVariable || needsValue(context, parent);
}

function keyOf(context: RewriteContext, node: MemberAccess): ts.Expression {
  return ts.isPropertyAccessExpression(node) ? literal(node.name.text) : context.expression(node.argumentExpression);
}

function operatorOf(node: ts.BinaryExpression): string {
  return ts.tokenToString(node.operatorToken.kind) ?? "";
}

/** An operand that may be a variable without a value yet, as the operator is there to ask just that. */
function unchecked(context: RewriteContext, node: ts.Expression): ts.Expression {
  const inner = unwrap(node);
  return ts.isIdentifier(inner) ? inner : context.expression(node);
}

function binary(context: RewriteContext, node: ts.BinaryExpression): ts.Expression {
  const operator = operatorOf(node);
  if (isAssignmentOperator(node.operatorToken.kind)) return assign(context, node, operator.slice(0, -1));
  if (shortCircuits.has(operator)) return shortCircuit(context, node, operator);
  if (!computing.has(operator) && !equalities.has(operator)) return context.children(node);
  const operand = (side: ts.Expression) =>
    equalities.has(operator) ? unchecked(context, side) : context.expression(side);
  return context.stage("binary", context.at(node), operand(node.left), literal(operator), operand(node.right));
}

function shortCircuit(context: RewriteContext, node: ts.BinaryExpression, operator: string): ts.Expression {
  if (isStaged(node)) {
    const right = closure(context.expression(node.right));
    return context.stage("shortCircuit", context.at(node), unchecked(context, node.left), literal(operator), right);
  }
  if (operator === "??") return context.children(node);
  // The right side may hold an `await`, so it cannot go into a closure.
  const test = context.stage("hold", context.at(node.left), context.expression(node.left));
  const [left, right] = [context.stage("held"), context.expression(node.right)];
  const [whenTrue, whenFalse] = operator === "&&" ? [right, left] : [left, right];
  return factory.createConditionalExpression(test, undefined, whenTrue, undefined, whenFalse);
}

function assign(context: RewriteContext, node: ts.BinaryExpression, operator: string): ts.Expression {
  const isLogical = shortCircuits.has(operator);
  if (operator === "" || (operator === "??" && !isStaged(node))) return context.children(node);
  if (isLogical && !isStaged(node)) {
    const target = context.stage("decidedPlace", context.at(node.left), reference(context, node.left));
    return factory.updateBinaryExpression(
      node,
      property(target, "value"),
      node.operatorToken,
      context.expression(node.right),
    );
  }
  const [at, target, value] = [context.at(node), reference(context, node.left), context.expression(node.right)];
  if (isLogical) return context.stage("assignIf", at, target, literal(operator), closure(value));
  // Two calls, as JavaScript reads the target before it evaluates the right side.
  return call(context.stage("update", at, target, literal(operator)), value);
}

function increment(context: RewriteContext, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): ts.Expression {
  const operator = literal(ts.tokenToString(node.operator));
  const result = literal(ts.isPrefixUnaryExpression(node) ? "new" : "old");
  return context.stage("increment", context.at(node), reference(context, node.operand), operator, result);
}

function unary(context: RewriteContext, node: ts.PrefixUnaryExpression): ts.Expression {
  if (ts.isLiteralExpression(node.operand)) return node;
  const operand = context.expression(node.operand);
  return context.stage("unary", context.at(node), literal(ts.tokenToString(node.operator)), operand);
}

function conditional(context: RewriteContext, node: ts.ConditionalExpression): ts.Expression {
  const test = condition(context, node.condition);
  if (!isStaged(node)) return context.children(node, (child) => (child === node.condition ? test : undefined));
  const [whenTrue, whenFalse] = [node.whenTrue, node.whenFalse].map((side) => closure(context.expression(side)));
  return context.stage("branch", context.at(node), test, whenTrue, whenFalse);
}

/** The function to call in place of `written`. It is bound to its receiver, and knows where it is called. */
function callee(context: RewriteContext, site: ts.Node, written: ts.Expression): ts.Expression | undefined {
  const node = unwrap(written);
  if (isSuper(node) || node.kind === SyntaxKind.ImportKeyword || ts.isOptionalChain(node)) return undefined;
  if (!isMemberAccess(node)) return context.stage("callee", context.at(site), context.expression(node));
  if (isSuper(node.expression)) return undefined;
  if (ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name)) return undefined;
  // In a chain of calls over several lines, each call is shown on its own line.
  const member = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  const [whole, fromMember] = [context.source.position(site), context.source.span(member.getStart(), site.end)];
  const at = context.atPosition(whole.line === fromMember.line ? whole : fromMember);
  return context.stage("method", at, context.expression(node.expression), keyOf(context, node));
}

function callExpression(context: RewriteContext, node: ts.CallExpression): ts.Expression {
  const target = callee(context, node, node.expression);
  return target ? call(target, ...argumentsOf(context, node)) : context.children(node);
}

/** The tag is told where each line of each piece of text starts, so that `ein` can point inside its template. */
function taggedTemplate(context: RewriteContext, node: ts.TaggedTemplateExpression): ts.Expression {
  const { template: text } = node;
  const pieces = ts.isTemplateExpression(text)
    ? [text.head, ...text.templateSpans.map((span) => span.literal)]
    : [text];
  const lineStarts = pieces.map((piece) => {
    const first = piece.getStart() + 1;
    const later = context.source.file.getLineStarts().filter((start) => first < start && start < piece.end);
    return list([first, ...later].map((start) => context.atPosition(context.source.span(start, start))));
  });
  const target = callee(context, node, node.tag);
  const tag =
    target && !context.isLibrary ? context.stage("tag", list(lineStarts), target) : context.expression(node.tag);
  return factory.createTaggedTemplateExpression(tag, undefined, context.children(text));
}

function template(context: RewriteContext, node: ts.TemplateExpression): ts.Expression {
  const spans = node.templateSpans.map((span) => {
    const value = context.stage("text", context.at(span.expression), context.expression(span.expression));
    return factory.updateTemplateSpan(span, value, span.literal);
  });
  return factory.updateTemplateExpression(node, node.head, spans);
}

function deletion(context: RewriteContext, node: ts.DeleteExpression): ts.Expression {
  const target = unwrap(node.expression);
  if (!isMemberAccess(target) || ts.isOptionalChain(target)) return context.children(node);
  return context.stage("remove", context.at(node), context.expression(target.expression), keyOf(context, target));
}

function typeOf(context: RewriteContext, node: ts.TypeOfExpression): ts.Expression {
  const operand = unwrap(node.expression);
  const value = context.stage("typeOf", context.expression(operand));
  if (!ts.isIdentifier(operand)) return value;
  // Only `typeof` itself may mention a name that was never declared.
  const isUndefined = factory.createStrictEquality(factory.createTypeOfExpression(operand), literal("undefined"));
  return factory.createConditionalExpression(isUndefined, undefined, literal("undefined"), undefined, value);
}
