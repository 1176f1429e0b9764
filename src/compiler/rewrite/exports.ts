// Finds the functions that a file exports. Those are the ones that are compiled.
import { ts } from "ts-morph";
import { canSuspend, hasModifier, unwrap } from "./source.js";

export type PlainFunction = ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction;

export interface ExportedFunction {
  /** The name inside the file, or "default" if it has none. */
  readonly name: string;
  readonly node: PlainFunction;
  /** The type of the variable that holds it, as in `const step: Step = (x) => …`. */
  readonly annotation?: ts.TypeNode;
}

export function exportedFunctions(file: ts.SourceFile): ExportedFunction[] {
  const listed = new Set(file.statements.flatMap(namesExportedBy));
  const found: ExportedFunction[] = [];
  const consider = (name: string, value: ts.Expression | undefined, annotation?: ts.TypeNode) => {
    const node = value && unwrap(value);
    if (node && (ts.isArrowFunction(node) || ts.isFunctionExpression(node))) found.push({ name, node, annotation });
  };
  for (const node of file.statements) {
    const isExported = (name: string) => hasModifier(node, ts.SyntaxKind.ExportKeyword) || listed.has(name);
    if (ts.isFunctionDeclaration(node) && node.body) {
      const name = node.name?.text ?? "default";
      if (isExported(name)) found.push({ name, node });
    } else if (ts.isVariableStatement(node)) {
      for (const { name, initializer, type } of node.declarationList.declarations) {
        if (ts.isIdentifier(name) && isExported(name.text)) consider(name.text, initializer, type);
      }
    } else if (ts.isExportAssignment(node)) {
      consider("default", node.expression);
    }
  }
  return found.filter(({ node }) => !canSuspend(node));
}

function namesExportedBy(node: ts.Statement): string[] {
  if (ts.isExportAssignment(node)) {
    const value = unwrap(node.expression);
    return ts.isIdentifier(value) ? [value.text] : [];
  }
  if (!ts.isExportDeclaration(node) || node.moduleSpecifier || node.isTypeOnly) return [];
  if (!node.exportClause || !ts.isNamedExports(node.exportClause)) return [];
  return node.exportClause.elements
    .filter((item) => !item.isTypeOnly)
    .map((item) => (item.propertyName ?? item.name).text);
}
