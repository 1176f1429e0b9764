// A counter that starts from a tensor, as in `for (let k = starts[i]; …; k++)`, would be a tensor in every turn. Where
// nothing can tell, it is made a whole number, so that its loop is an ordinary counted one.
import { ts } from "ts-morph";
import { type Bindings, isAssignmentTarget } from "./bindings.js";
import { isWithin, unwrap } from "./source.js";

const { SyntaxKind } = ts;
const ARITHMETIC = [SyntaxKind.PlusToken, SyntaxKind.MinusToken, SyntaxKind.AsteriskToken, SyntaxKind.CommaToken];
const ORDERINGS = [
  SyntaxKind.LessThanToken,
  SyntaxKind.LessThanEqualsToken,
  SyntaxKind.GreaterThanToken,
  SyntaxKind.GreaterThanEqualsToken,
];

/** Whether it declares a `for` loop's variable that is only stepped, compared with the limit and used in subscripts. */
export function declaresIndex(bindings: Bindings, { name, initializer, parent }: ts.VariableDeclaration): boolean {
  const loop = parent.parent;
  if (!ts.isForStatement(loop) || !ts.isIdentifier(name) || !initializer || ts.isLiteralExpression(initializer))
    return false;
  const isStep = (use: ts.Node): boolean =>
    loop.incrementor !== undefined && isWithin(use, loop.incrementor) && isAssignmentTarget(use);
  const isTested = ({ parent: test }: ts.Node): boolean =>
    loop.condition !== undefined && test === unwrap(loop.condition) && hasOperator(test, ORDERINGS);
  return bindings.cellOf(name)?.references.every((use) => isStep(use) || isTested(use) || isInSubscript(use)) ?? false;
}

const hasOperator = (node: ts.Node, kinds: readonly ts.SyntaxKind[]): boolean =>
  ts.isBinaryExpression(node) && kinds.includes(node.operatorToken.kind);

function isInSubscript(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isElementAccessExpression(parent)) return parent.argumentExpression === node;
  const passesOn =
    ts.isParenthesizedExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isTemplateExpression(parent) ||
    hasOperator(parent, ARITHMETIC);
  return passesOn && isInSubscript(parent);
}
