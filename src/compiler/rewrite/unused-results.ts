// A function whose result nobody takes may return a value on some paths only, as `forEach` callbacks often do.
import { ts } from "ts-morph";
import { hasModifier, unwrap } from "./source.js";

/** Whether this function, or its name, stands where it is called for its effects alone. */
function dropsResult(use: ts.Node): boolean {
  const user = ts.findAncestor(use.parent, (outer) => !ts.isExpression(outer) || unwrap(outer) !== use)!;
  if (!ts.isCallExpression(user)) return false;
  const callee = unwrap(user.expression);
  if (callee === use) return ts.isExpressionStatement(user.parent) || ts.isVoidExpression(user.parent);
  return ts.isPropertyAccessExpression(callee) && callee.name.text === "forEach" && unwrap(user.arguments[0]) === use;
}

const usedNames = new WeakMap<ts.SourceFile, ReadonlySet<string>>();

/** The names whose result may be taken somewhere in the file. Scopes are ignored, which only adds to them. */
function namesInUse(file: ts.SourceFile): ReadonlySet<string> {
  const known = usedNames.get(file);
  if (known) return known;
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (!ts.isIdentifier(node)) return node.forEachChild(visit);
    const { parent } = node;
    const isDeclared = (ts.isVariableDeclaration(parent) || ts.isFunctionDeclaration(parent)) && parent.name === node;
    const isMember = ts.isPropertyAccessExpression(parent) && parent.name === node;
    if (!isDeclared && !isMember && !dropsResult(node)) names.add(node.text);
  };
  visit(file);
  usedNames.set(file, names);
  return names;
}

export function hasUnusedResult(fn: ts.Node): boolean {
  const isUnused = (name: ts.Node | undefined) =>
    name !== undefined && ts.isIdentifier(name) && !namesInUse(fn.getSourceFile()).has(name.text);
  const isExported = (statement: ts.Node) => hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  if (ts.isFunctionDeclaration(fn)) return !isExported(fn) && isUnused(fn.name);
  if (!ts.isArrowFunction(fn) && !ts.isFunctionExpression(fn)) return false;
  if (fn.name && !isUnused(fn.name)) return false;
  const { parent } = fn;
  return ts.isVariableDeclaration(parent)
    ? !isExported(parent.parent.parent) && isUnused(parent.name)
    : dropsResult(fn);
}
