// Where JavaScript's own syntax iterates a value or decides by it, staging sees the value first.
import { ts } from "ts-morph";
import { isAssignmentTarget } from "./bindings.js";
import type { RewriteContext } from "./context.js";
import { isStaged } from "./source.js";

function isIterated(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isArrayLiteralExpression(node) || ts.isCallExpression(node)) return false;
  if (ts.isSpreadElement(parent)) return !isAssignmentTarget(node);
  if (ts.isYieldExpression(parent)) return parent.asteriskToken !== undefined;
  if (ts.isForOfStatement(parent)) return parent.expression === node && !isStaged(parent);
  if (ts.isVariableDeclaration(parent)) return parent.initializer === node && ts.isArrayBindingPattern(parent.name);
  const isAssigned = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return isAssigned && parent.right === node && ts.isArrayLiteralExpression(parent.left);
}

function isSwitchedOn(node: ts.Expression): boolean {
  return (ts.isSwitchStatement(node.parent) || ts.isCaseClause(node.parent)) && !isStaged(node);
}

/** `rewritten`, which stands for `node`, with the check that its use needs. */
export function checkedUse(context: RewriteContext, node: ts.Expression, rewritten: ts.Expression): ts.Expression {
  const check = isIterated(node) ? "iterated" : isSwitchedOn(node) ? "decided" : undefined;
  return check ? context.stage(check, context.at(node), rewritten) : rewritten;
}
