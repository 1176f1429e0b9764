import { ts } from "ts-morph";
import { type SourcePosition, TensorcError } from "../../ir/error.js";

/** The place of a span of text. A span of several lines is cut at the end of its first. */
export function positionAt(file: ts.SourceFile, path: string, start: number, end: number): SourcePosition {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const lineText = file.text.slice(start - character, file.getLineEndOfPosition(start)).replace(/\r$/, "");
  const length = Math.max(1, Math.min(end - start, lineText.length - character));
  return { file: path, line: line + 1, column: character + 1, length, lineText };
}

/** A parsed file under the path that the user knows it by. */
export class Source {
  constructor(
    readonly file: ts.SourceFile,
    readonly path: string,
  ) {}

  span(start: number, end: number): SourcePosition {
    return positionAt(this.file, this.path, start, end);
  }

  position(node: ts.Node): SourcePosition {
    return this.span(node.getStart(this.file), node.end);
  }

  error(node: ts.Node, reason: string, hint?: string): TensorcError {
    return new TensorcError(reason, this.position(node), hint);
  }
}

export function withoutByteOrderMark(text: string): string {
  return text.replace(/^\uFEFF/, "");
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Looks through parentheses and type assertions, which mean nothing at run time. */
export function unwrap(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    (ts.isNonNullExpression(node) && !ts.isOptionalChain(node));
  return isWrapper ? unwrap(node.expression) : node;
}

export function isFunctionWithBody(node: ts.Node): node is ts.FunctionLikeDeclaration & { body: ts.ConciseBody } {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

/** Async functions and generators cannot be cut into closures, so their control flow stays JavaScript's. */
export function canSuspend(node: ts.FunctionLikeDeclaration): boolean {
  return node.asteriskToken !== undefined || hasModifier(node, ts.SyntaxKind.AsyncKeyword);
}

/** The function, static block, namespace or file whose code `node` is part of. */
export function enclosingBody(node: ts.Node): ts.Node {
  const ownsCode = (ancestor: ts.Node) =>
    ts.isFunctionLike(ancestor) || ts.isClassStaticBlockDeclaration(ancestor) || ts.isModuleBlock(ancestor);
  return ts.findAncestor(node.parent, ownsCode) ?? node.getSourceFile();
}

/** Whether control flow at `node` is rewritten to staged calls. Top-level code never runs inside a trace. */
export function isStaged(node: ts.Node): boolean {
  const body = enclosingBody(node);
  return isFunctionWithBody(body) && !canSuspend(body);
}

export function isWithin(node: ts.Node, range: ts.ReadonlyTextRange): boolean {
  return range.pos <= node.pos && node.end <= range.end;
}

/** The identifiers that a name or destructuring pattern declares. */
export function declaredNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isOmittedExpression(element) ? [] : declaredNames(element.name)));
}

export type MemberAccess = ts.PropertyAccessExpression | ts.ElementAccessExpression;

export function isMemberAccess(node: ts.Node): node is MemberAccess {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isSuper(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.SuperKeyword;
}
