// The loops of staged functions.
import { ts } from "ts-morph";
import type { Variable } from "./bindings.js";
import type { RewriteContext } from "./context.js";
import { condition } from "./expressions.js";
import { isWithin, unwrap } from "./source.js";
import { bind, declareAll, declareFlag, sequence } from "./statements.js";
import { assignment, block, call, closure, identifier, list, literal, record, statement } from "./syntax.js";

type TestedLoop = ts.ForStatement | ts.WhileStatement | ts.DoStatement;

export function rewriteLoop(context: RewriteContext, node: ts.IterationStatement): ts.Statement {
  const breaks = context.jumps.own(node, "break");
  const exits = list([...(breaks ? [breaks] : []), ...context.jumps.leaving(node)].map((exit) => context.flag(exit)));
  const body = [...declareFlag(context, context.jumps.own(node, "continue")), ...sequence(context, [node.statement])];
  const loop =
    ts.isForOfStatement(node) || ts.isForInStatement(node)
      ? walk(context, node, exits, body)
      : repeat(context, node as TestedLoop, exits, body);
  return block([...declareFlag(context, breaks), ...loop]);
}

function walk(
  context: RewriteContext,
  node: ts.ForOfStatement | ts.ForInStatement,
  exits: ts.Expression,
  body: ts.Statement[],
): ts.Statement[] {
  const { initializer } = node;
  const item = context.temporary("item");
  const binding = ts.isVariableDeclarationList(initializer)
    ? bind(context, initializer.declarations[0], item)
    : [statement(assignment(context.expression(initializer), item))];
  const at = context.at(node.expression);
  const source = context.expression(node.expression);
  const items = ts.isForInStatement(node) ? context.stage("keys", source, at) : source;
  const turn = closure([...binding, ...body], item);
  return [statement(context.stage("walk", at, context.stage("now"), items, exits, turn))];
}

function repeat(context: RewriteContext, node: TestedLoop, exits: ts.Expression, body: ts.Statement[]): ts.Statement[] {
  const [initializer, test, step] = ts.isForStatement(node)
    ? [node.initializer, node.condition, node.incrementor]
    : [undefined, node.expression, undefined];
  const start = !initializer
    ? []
    : ts.isVariableDeclarationList(initializer)
      ? declareAll(context, initializer)
      : [statement(context.expression(initializer))];
  const captured = context.bindings.cellsIn(node).filter((variable) => isCapturedIn(variable, node.statement));
  const parts = record({
    test: closure(test ? condition(context, test) : literal(true)),
    body: closure(captured.reduce((inner, variable) => withOwnCopy(context, variable, inner), body)),
    step: step && closure(context.expression(step)),
    testsLast: ts.isDoStatement(node) ? literal(true) : undefined,
    walksArray: isBoundedByLength(node, test) ? literal(true) : undefined,
    exits,
  });
  return [...start, statement(context.stage("loop", context.at(node), parts))];
}

function isCapturedIn(variable: Variable, body: ts.Node): boolean {
  return variable.references.some((use) =>
    isWithin(ts.findAncestor(use, ts.isFunctionLike) ?? use.getSourceFile(), body),
  );
}

/** Each turn of a `for` has its own copy of a `let` variable. Only a closure can tell. */
function withOwnCopy(context: RewriteContext, variable: Variable, body: ts.Statement[]): ts.Statement[] {
  const name = identifier(variable.name);
  const turn = closure([context.declareCell(variable), ...body, ts.factory.createReturnStatement(name)], name);
  const place = context.stage("place", context.at(variable.declaration), context.cell(variable));
  return [statement(assignment(ts.factory.createPropertyAccessExpression(place, "value"), call(turn, name)))];
}

/** Whether the loop counts up to a `.length`, down from one, or goes on while there is one. */
function isBoundedByLength(node: TestedLoop, test: ts.Expression | undefined): boolean {
  const initializer = ts.isForStatement(node) ? node.initializer : undefined;
  const declarations = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  return [test, ...declarations.map((counter) => counter.initializer)].some((part) => part && mentionsLength(part));
}

function mentionsLength(written: ts.Expression): boolean {
  const node = unwrap(written);
  if (ts.isBinaryExpression(node)) return mentionsLength(node.left) || mentionsLength(node.right);
  return ts.isPropertyAccessExpression(node) && node.name.text === "length";
}
