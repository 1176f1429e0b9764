// To learn what a name holds, the editor traces a copy of the file in which that value passes through a probe.
import type { ts as TypeScript } from "ts-morph";
import { PROBE } from "../session/protocol.js";
import { isAssignment, isTarget } from "../view/syntax.js";

type Node = TypeScript.Node;

/** The text of `file` with a probe on the name at `position`, if there is a place for one. */
export function withProbe(
  ts: typeof TypeScript,
  file: TypeScript.SourceFile,
  checker: TypeScript.TypeChecker,
  position: number,
): string | undefined {
  const names: TypeScript.Identifier[] = [];
  const collect = (node: Node): void => (ts.isIdentifier(node) ? void names.push(node) : node.forEachChild(collect));
  collect(file);
  const name = names.find((node) => node.getStart() <= position && position <= node.end);
  if (!name) return undefined;

  /** The expression whose value a name has at that place. */
  const valueOf = (node: Node): Node | undefined => {
    const { parent } = node;
    const isItsName = (parent as TypeScript.NamedDeclaration).name === node;
    if (ts.isPropertyAccessExpression(parent) && isItsName) return valueOf(parent);
    if (isAssignment(ts, parent) && parent.left === node) return parent;
    if (isTarget(ts, node) || ts.isPartOfTypeNode(node) || ts.isTypeQueryNode(parent)) return undefined;
    if (ts.isCallExpression(parent) && parent.expression === node) return undefined;
    if (!isItsName || ts.isShorthandPropertyAssignment(parent)) return node;
    return ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) ? parent.initializer : undefined;
  };

  const symbolOf = (node: Node) =>
    ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
  // A parameter, or a part of a pattern, shows what it holds where it is next used.
  const uses = names.filter((other) => other.pos >= name.pos && other.text === name.text);
  const value = uses.flatMap((use) => (symbolOf(use) === symbolOf(name) && valueOf(use)) || []).at(0);
  if (!value) return undefined;
  const label = ts.isShorthandPropertyAssignment(value.parent) ? `${value.getText()}: ` : "";
  return `${file.text.slice(0, value.getStart())}${label}${PROBE}(${value.getText()})${file.text.slice(value.end)}`;
}

/** The text of its file, with a probe on the elements that a subscript names. */
export function withProbeOnElements(ts: typeof TypeScript, node: TypeScript.ElementAccessExpression): string {
  // The brackets may be assigned to, so they stay as they are, and the probe hands on what stands before them.
  let object = node.expression;
  while (ts.isElementAccessExpression(object)) object = object.expression;
  const { text } = node.getSourceFile();
  return `${text.slice(0, object.getStart())}${PROBE}(${node.getText()}, ${object.getText()})${text.slice(object.end)}`;
}
