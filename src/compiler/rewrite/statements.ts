// Control flow becomes calls that take its parts as closures, so that staging can run a part any number of times.
import { ts } from "ts-morph";
import { hasCellInPlace } from "./bindings.js";
import type { RewriteContext } from "./context.js";
import { declaresIndex } from "./counters.js";
import { condition, named, reference } from "./expressions.js";
import { type Exit, isJump, neverCompletes } from "./jumps.js";
import { canSuspend, declaredNames, isStaged } from "./source.js";
import {
  assignment,
  block,
  call,
  closure,
  declaration,
  inPlaceOf,
  list,
  literal,
  property,
  statement,
} from "./syntax.js";
import { hasUnusedResult } from "./unused-results.js";

const { factory } = ts;

/** The body of a function, with its cells and, if it returns early, the flag for that. */
export function rewriteBody(
  context: RewriteContext,
  owner: ts.FunctionLikeDeclaration,
  body: ts.ConciseBody,
): ts.ConciseBody {
  const rests = owner.parameters.flatMap(({ name }) => markRests(context, name));
  const prologue = [...context.prologue(owner), ...rests];
  if (!ts.isBlock(body)) {
    const value = context.expression(body);
    return prologue.length ? block([...prologue, factory.createReturnStatement(value)]) : value;
  }
  const statements = [...prologue, ...scope(context, body)];
  const exit = canSuspend(owner) ? undefined : context.jumps.own(owner, "return");
  if (!exit || !returnsEarly(context, body)) return block(statements);
  const result = hasUnusedResult(owner)
    ? context.stage("unusedResult", context.flag(exit))
    : context.stage("result", context.at(owner.name ?? owner), context.flag(exit));
  return block([...declareFlag(context, exit), ...statements, factory.createReturnStatement(result)]);
}

/** A statement of a function that is not staged, or of the top level. It keeps its form. */
export function rewriteNativeStatement(context: RewriteContext, node: ts.Statement): ts.Node {
  if (ts.isBlock(node)) return block(scope(context, node));
  const test = ts.isForStatement(node)
    ? node.condition
    : ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)
      ? node.expression
      : undefined;
  return context.children(node, (child) => (child === test ? condition(context, test) : undefined));
}

export function declareFlag(context: RewriteContext, exit: Exit | undefined): ts.Statement[] {
  return exit ? [declaration("const", context.flag(exit), context.stage("exit"))] : [];
}

/** Rewrites a list of statements. Whatever follows a possible jump goes into a closure that the jump skips. */
export function sequence(context: RewriteContext, statements: readonly ts.Statement[]): ts.Statement[] {
  const output: ts.Statement[] = [];
  for (const [index, node] of statements.entries()) {
    const exits = context.jumps.leaving(node);
    const rest = exits.length ? statements.slice(index + 1) : [];
    if (rest.length && ts.isIfStatement(node) && takesRest(node)) return [...output, branch(context, node, rest)];
    output.push(...stagedStatement(context, node).map((rewritten) => inPlaceOf(node, rewritten)));
    if (rest.length)
      return neverCompletes(node) ? output : [...output, guard(context, node, exits, sequence(context, rest))];
  }
  return output;
}

/** Binds the names of a declaration to `value`. Hoisted names exist already, and are assigned. */
export function bind(context: RewriteContext, node: ts.VariableDeclaration, value?: ts.Expression): ts.Statement[] {
  const names = declaredNames(node.name);
  const hoisted = names.filter((name) => context.bindings.cellOf(name)?.isHoisted);
  const cells = names
    .flatMap((name) => context.bindings.cellOf(name) ?? [])
    .filter(hasCellInPlace)
    .map((variable) => context.declareCell(variable));
  const pattern = context.children(node.name);
  if (hoisted.length === 0) {
    const declarations = [factory.createVariableDeclaration(pattern, undefined, undefined, value)];
    const keyword = node.parent.flags & ts.NodeFlags.BlockScoped;
    const naming = ts.isIdentifier(node.name)
      ? []
      : names.map((name) => context.stage("named", literal(name.text), name));
    const declared = factory.createVariableStatement(
      undefined,
      factory.createVariableDeclarationList(declarations, keyword),
    );
    return [...cells, declared, ...naming.map(statement), ...markRests(context, node.name)];
  }
  if (!value) return [];
  const values = call(closure(list(names), pattern), value);
  const targets = names.map((name) => (hoisted.includes(name) ? property(reference(context, name), "value") : name));
  const others = names.filter((name) => !hoisted.includes(name)).map((name) => declaration("let", name));
  return [...cells, ...others, statement(assignment(list(targets), values))];
}

export function declareAll(context: RewriteContext, { declarations }: ts.VariableDeclarationList): ts.Statement[] {
  return declarations.flatMap((node) => bind(context, node, initialValue(context, node)));
}

export function initialValue(context: RewriteContext, node: ts.VariableDeclaration): ts.Expression | undefined {
  const { name, initializer } = node;
  if (!initializer) return undefined;
  const value = ts.isIdentifier(name) ? named(context, name.text, initializer) : context.expression(initializer);
  return declaresIndex(context.bindings, node) ? context.stage("counter", context.at(initializer), value) : value;
}

/** `...rest` makes a new array or object, as a literal does. */
function markRests(context: RewriteContext, pattern: ts.BindingName): ts.Statement[] {
  const rests = declaredNames(pattern).filter(({ parent }) => (parent as ts.BindingElement).dotDotDotToken);
  return rests.map((name) => statement(context.stage("fresh", name)));
}

function returnsEarly(context: RewriteContext, body: ts.Block): boolean {
  return body.statements.some((node) => !ts.isReturnStatement(node) && context.jumps.leaving(node).length > 0);
}

function scope(context: RewriteContext, node: ts.Block): ts.Statement[] {
  const prologue = context.prologue(node);
  if (!isStaged(node)) return [...prologue, ...context.children(node).statements];
  return [
    ...prologue,
    ...hoistedFunctions(context, node.statements),
    ...sequence(context, withoutFunctions(node.statements)),
  ];
}

function hoistedFunctions(context: RewriteContext, statements: readonly ts.Statement[]): ts.Statement[] {
  return statements.filter(ts.isFunctionDeclaration).map((node) => context.rewrite(node));
}

function withoutFunctions(statements: readonly ts.Statement[]): ts.Statement[] {
  return statements.filter((node) => !ts.isFunctionDeclaration(node));
}

function guard(context: RewriteContext, node: ts.Node, exits: readonly Exit[], rest: ts.Statement[]): ts.Statement {
  const flags = list(exits.map((exit) => context.flag(exit)));
  return statement(context.stage("unlessExited", context.at(node), flags, closure(rest)));
}

function stagedStatement(context: RewriteContext, node: ts.Statement): ts.Statement[] {
  if (ts.isBlock(node)) return [block(scope(context, node))];
  if (ts.isVariableStatement(node)) return declareAll(context, node.declarationList);
  if (ts.isIfStatement(node)) return [branch(context, node, [])];
  if (ts.isIterationStatement(node, false)) return [context.rewrite(node)];
  if (ts.isSwitchStatement(node)) return [switchStatement(context, node)];
  if (ts.isTryStatement(node)) return [tryStatement(context, node)];
  if (isJump(node)) return [jump(context, node)];
  if (ts.isThrowStatement(node)) {
    return [
      factory.createThrowStatement(
        context.stage("thrown", context.at(node), closure(context.expression(node.expression))),
      ),
    ];
  }
  if (ts.isLabeledStatement(node)) {
    return [block([...declareFlag(context, context.jumps.own(node, "break")), ...sequence(context, [node.statement])])];
  }
  if (ts.isClassDeclaration(node) && node.name && context.bindings.cellOf(node.name)?.isHoisted) {
    const { name, heritageClauses, members } = context.children(node);
    const value = factory.createClassExpression(undefined, name, undefined, heritageClauses, members);
    return [statement(assignment(property(reference(context, node.name), "value"), value))];
  }
  return [context.children(node)];
}

/** When one side of an `if` always jumps, what follows the `if` is simply more of the other side. */
function takesRest(node: ts.IfStatement): boolean {
  return !neverCompletes(node) && [node.thenStatement, node.elseStatement].some((side) => side && neverCompletes(side));
}

function branch(context: RewriteContext, node: ts.IfStatement, rest: readonly ts.Statement[]): ts.Statement {
  const test = condition(context, node.expression);
  const side = (written: ts.Statement | undefined) =>
    closure(sequence(context, !written ? rest : neverCompletes(written) ? [written] : [written, ...rest]));
  const at = context.at(node.expression);
  return inPlaceOf(
    node,
    statement(context.stage("branch", at, test, side(node.thenStatement), side(node.elseStatement))),
  );
}

function jump(context: RewriteContext, node: ts.BreakOrContinueStatement | ts.ReturnStatement): ts.Statement {
  const exit = context.jumps.exitOf(node);
  if (!ts.isReturnStatement(node)) return statement(context.stage("leave", context.at(node), context.flag(exit)));
  if (!returnsEarly(context, (exit.target as ts.FunctionLikeDeclaration).body as ts.Block))
    return context.children(node);
  const value = node.expression ? [context.expression(node.expression)] : [];
  return statement(context.stage("leave", context.at(node), context.flag(exit), ...value));
}

/** A switch finds the number of its first clause to run. Each clause from there on runs, until one breaks. */
function switchStatement(context: RewriteContext, node: ts.SwitchStatement): ts.Statement {
  const { clauses } = node.caseBlock;
  const [value, first] = [context.temporary("subject"), context.temporary("clause")];
  const labels = clauses.map((clause) =>
    ts.isCaseClause(clause) ? closure(context.expression(clause.expression)) : literal(null),
  );
  const from = (index: number): ts.Statement[] => {
    const clause = clauses[index];
    const at = context.at(clause);
    const isReached = context.stage("binary", at, first, literal("<="), literal(index));
    const body = closure(sequence(context, withoutFunctions(clause.statements)));
    const run = statement(context.stage("branch", at, isReached, body, closure([])));
    if (index === clauses.length - 1) return [run];
    const exits = context.jumps.leaving(clause);
    return exits.length ? [run, guard(context, clause, exits, from(index + 1))] : [run, ...from(index + 1)];
  };
  return block([
    declaration("const", value, context.expression(node.expression)),
    block([
      ...context.prologue(node.caseBlock),
      ...clauses.flatMap((clause) => hoistedFunctions(context, clause.statements)),
      ...declareFlag(context, context.jumps.own(node, "break")),
      declaration("const", first, context.stage("firstClause", context.at(node.expression), value, list(labels))),
      ...(clauses.length ? from(0) : []),
    ]),
  ]);
}

function tryStatement(context: RewriteContext, node: ts.TryStatement): ts.Statement {
  const { tryBlock, catchClause, finallyBlock } = node;
  const cleanUp = finallyBlock && block(scope(context, finallyBlock));
  if (!catchClause) return factory.createTryStatement(block(scope(context, tryBlock)), undefined, cleanUp);
  const attempt = context.stage("attempt", closure(scope(context, tryBlock)));
  const error = context.temporary("error");
  const caught = context.stage("caught", error);
  const pattern = catchClause.variableDeclaration && context.children(catchClause.variableDeclaration.name);
  const handler = [
    pattern ? declaration("let", pattern, caught) : statement(caught),
    block(scope(context, catchClause.block)),
  ];
  return factory.createTryStatement(
    block([statement(attempt)]),
    factory.createCatchClause(error, block(handler)),
    cleanUp,
  );
}
