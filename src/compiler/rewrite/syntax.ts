// Short names for the few shapes of JavaScript that the rewrite builds.
import { ts } from "ts-morph";

const { factory } = ts;

export function identifier(name: string): ts.Identifier {
  return factory.createIdentifier(name);
}

export function nothing(): ts.Expression {
  return factory.createVoidZero();
}

/** A literal for JSON-like data. Fields that are undefined are left out. */
export function literal(value: unknown): ts.Expression {
  if (value === null) return factory.createNull();
  if (typeof value === "string") return factory.createStringLiteral(value);
  if (typeof value === "boolean") return value ? factory.createTrue() : factory.createFalse();
  if (typeof value === "number") {
    const magnitude = factory.createNumericLiteral(Math.abs(value));
    return value < 0 ? factory.createPrefixMinus(magnitude) : magnitude;
  }
  if (Array.isArray(value)) return list(value.map(literal));
  const fields = Object.entries(value as object).filter(([, field]) => field !== undefined);
  return record(Object.fromEntries(fields.map(([key, field]) => [key, literal(field)])));
}

export function list(items: readonly ts.Expression[]): ts.Expression {
  return factory.createArrayLiteralExpression(items);
}

export function record(fields: Record<string, ts.Expression | undefined>): ts.Expression {
  const keyOf = (key: string) => (/^[a-z]\w*$/i.test(key) ? key : factory.createComputedPropertyName(literal(key)));
  return factory.createObjectLiteralExpression(
    Object.entries(fields).flatMap(([key, value]) =>
      value ? factory.createPropertyAssignment(keyOf(key), value) : [],
    ),
  );
}

export function call(callee: ts.Expression, ...args: ts.Expression[]): ts.Expression {
  return factory.createCallExpression(callee, undefined, args);
}

export function property(object: ts.Expression, name: string | ts.MemberName): ts.Expression {
  return factory.createPropertyAccessExpression(object, name);
}

export function assignment(target: ts.Expression, value: ts.Expression): ts.Expression {
  return factory.createAssignment(target, value);
}

export function closure(body: ts.Expression | ts.Statement[], ...parameters: ts.BindingName[]): ts.Expression {
  return factory.createArrowFunction(
    undefined,
    undefined,
    parameters.map((name) => factory.createParameterDeclaration(undefined, undefined, name)),
    undefined,
    undefined,
    Array.isArray(body) ? block(body) : body,
  );
}

export function block(statements: readonly ts.Statement[]): ts.Block {
  return factory.createBlock(statements, true);
}

export function statement(expression: ts.Expression): ts.Statement {
  return factory.createExpressionStatement(expression);
}

export function declaration(
  keyword: "const" | "let" | "var",
  name: ts.BindingName,
  value?: ts.Expression,
): ts.Statement {
  const flags = { const: ts.NodeFlags.Const, let: ts.NodeFlags.Let, var: ts.NodeFlags.None }[keyword];
  const declarations = [factory.createVariableDeclaration(name, undefined, undefined, value)];
  return factory.createVariableStatement(undefined, factory.createVariableDeclarationList(declarations, flags));
}

/** Maps new code to the code that it stands for, so that stack traces point there. */
export function inPlaceOf<Node extends ts.Node>(original: ts.Node, node: Node): Node {
  return node === original ? node : ts.setSourceMapRange(node, original);
}
