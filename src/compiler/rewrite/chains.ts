// An optional chain must stay in one piece to cut itself short. See stage/chains.ts.
import { ts } from "ts-morph";
import type { RewriteContext } from "./context.js";
import { isMemberAccess, isSuper, unwrap } from "./source.js";
import { closure, literal, property } from "./syntax.js";

const { factory } = ts;

/** The accesses and calls of a chain, from the first. A method that starts it counts, as it needs its receiver. */
function linksOf(node: ts.Expression): ts.OptionalChain[] {
  const isReceiver = isMemberAccess(node) && ts.isCallExpression(node.parent) && node.parent.expression === node;
  if (!ts.isOptionalChain(node) && !isReceiver) return [];
  return [...linksOf((node as ts.OptionalChain).expression), node as ts.OptionalChain];
}

/** Whether JavaScript needs the last member itself, and not just its value. */
function isReference(node: ts.Expression): boolean {
  const user = ts.findAncestor(node.parent, (outer) => !ts.isExpression(outer) || unwrap(outer) !== node)!;
  const isCalled = ts.isCallExpression(user) && unwrap(user.expression) === node;
  return ts.isDeleteExpression(user) || (isCalled && isMemberAccess(node));
}

export function optionalChain(context: RewriteContext, node: ts.OptionalChain): ts.Expression {
  const links = linksOf(node);
  const start = links[0].expression;
  const isLinked = links.some(ts.isCallExpression) && !isSuper(start) && !isReference(node);
  if (!isLinked) return nativeChain(context, node);

  const chain = links.reduce(
    (before, link) => withLink(context, before, link, node),
    context.stage("link", context.expression(start)),
  );
  return factory.createParenthesizedExpression(factory.createPropertyAccessChain(chain, undefined, "value"));
}

function withLink(
  context: RewriteContext,
  before: ts.Expression,
  link: ts.OptionalChain,
  site: ts.Node,
): ts.Expression {
  if (ts.isNonNullExpression(link)) return before;
  const { questionDotToken } = link;
  const owner = questionDotToken ? factory.createPropertyAccessChain(before, undefined, "present") : before;
  const step = (name: string, argument: ts.Expression) =>
    callInChain(factory.createPropertyAccessChain(owner, questionDotToken, name), [argument]);
  if (ts.isCallExpression(link))
    return callInChain(step("call", context.at(site)), link.arguments.map(context.expression));
  if (ts.isElementAccessExpression(link)) return step("member", context.expression(link.argumentExpression));
  if (!ts.isPrivateIdentifier(link.name)) return step("member", literal(link.name.text));
  const parameter = context.temporary("owner");
  return step("privateMember", closure(property(parameter, link.name), parameter));
}

const callInChain = (callee: ts.Expression, args: readonly ts.Expression[]): ts.Expression =>
  factory.createCallChain(callee, undefined, undefined, args);

/** Only what goes into the chain is rewritten. */
function nativeChain(context: RewriteContext, node: ts.OptionalChain): ts.Expression {
  const exposed = (value: ts.Expression) => context.stage("exposed", context.at(node), context.expression(value));
  const link = (part: ts.Expression): ts.Expression => {
    if (linksOf(part).length === 0) return isSuper(part) ? part : exposed(part);
    return context.children(part, (child) => {
      if (child === (part as ts.OptionalChain).expression) return link(child as ts.Expression);
      const isArgument = ts.isCallExpression(part) && ts.isExpression(child) && !ts.isSpreadElement(child);
      return isArgument ? exposed(child) : undefined;
    });
  };
  return link(node);
}
