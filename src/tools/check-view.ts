// TypeScript has no operator overloading, so it is shown a view of each `.tensor.ts` file in which every operator is
// a call. This file needs only a parser, and takes that as an argument: plugins must use their host's TypeScript.
import type { ts as TypeScript } from "ts-morph";

type Node = TypeScript.Node;

/** The library function behind each operator, and so its type on tensors. */
const binaryFunctions: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "fmod",
  "**": "pow",
  "&": "bitwiseAnd",
  "|": "bitwiseOr",
  "^": "bitwiseXor",
  "<<": "leftShift",
  ">>": "rightShift",
  "<": "less",
  "<=": "lessEqual",
  ">": "greater",
  ">=": "greaterEqual",
};
const unaryFunctions: Readonly<Record<string, string>> = { "-": "neg", "+": "pos", "~": "invert", "!": "logicalNot" };

const PREFIX = "$operator_";

/** The overloads of an operator: JavaScript's own around the library's. */
function typeOfOperator(name: string): string {
  const library = `typeof import("tensorc").${name}`;
  if (name === "logicalNot") return `((a: boolean | number) => boolean) & ${library} & ((a: unknown) => boolean)`;
  if (name === "pos") return `((a: number | boolean | string) => number) & ${library} & ((a: unknown) => number)`;
  if (name === "neg" || name === "invert") return `{ (a: number): number; (a: bigint): bigint } & ${library}`;
  if (/^(less|greater)/.test(name)) {
    const plain = ["number | bigint", "string", "Date"].map((type) => `(a: ${type}, b: ${type}): boolean`);
    return `{ ${plain.join("; ")} } & ${library}`;
  }
  const numeric = "(a: number, b: number): number; (a: bigint, b: bigint): bigint";
  if (name !== "add") return `{ ${numeric} } & ${library}`;
  const untyped = "<A>(a: A & (0 extends 1 & A ? unknown : never), b: unknown): A";
  return `{ ${untyped}; ${numeric}; (a: string, b: unknown): string; (a: unknown, b: string): string } & ${library}`;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A stretch of the view. It is a copy of `source`, or else it is inserted text that stands for all of `source`. */
export interface Segment extends Span {
  readonly source: Span;
  readonly isCopy: boolean;
}

export interface OperatorView {
  readonly text: string;
  readonly segments: readonly Segment[];
}

/** The operator that a function in a view stands for. */
export function operatorCalled(name: string): string | undefined {
  const operators = [...Object.entries(binaryFunctions), ...Object.entries(unaryFunctions)];
  return operators.find(([, fn]) => PREFIX + fn === name)?.[0];
}

/** The span of the source that a span of the view shows. There is none for the declarations at the view's end. */
export function sourceSpan({ segments }: OperatorView, { start, end }: Span): Span | undefined {
  const first = segments.findLast((segment) => segment.start <= start && start <= segment.end);
  const last = segments.find((segment) => segment.start <= end && end <= segment.end) ?? first;
  if (!first || !last) return undefined;
  const from = first.source.start + (first.isCopy ? start - first.start : 0);
  return { start: from, end: Math.max(from, last.isCopy ? last.source.start + end - last.start : last.source.end) };
}

/** The place in the view of a place in the source. An operator has none. */
export function viewPosition({ segments }: OperatorView, position: number): number | undefined {
  const copies = segments.filter(({ isCopy, source }) => isCopy && source.start <= position && position <= source.end);
  const found = copies.find(({ source }) => position < source.end) ?? copies.at(0);
  return found && found.start + position - found.source.start;
}

/** `file` must have been parsed with parent pointers. */
export function operatorView(ts: typeof TypeScript, file: TypeScript.SourceFile): OperatorView {
  const segments: Segment[] = [];
  const used = new Set<string>();
  let text = "";

  const append = (piece: string, source: Span, isCopy: boolean) => {
    if (piece) segments.push({ start: text.length, end: text.length + piece.length, source, isCopy });
    text += piece;
  };
  const copy = (start: number, end: number) => append(file.text.slice(start, end), { start, end }, true);

  const writeCall = (node: Node, name: string, operands: readonly Node[]) => {
    const source = { start: node.getStart(file), end: node.end };
    used.add(name);
    // The space keeps the name apart from a keyword, as in `return-x`.
    append(` ${PREFIX}${name}(`, source, false);
    operands.forEach((operand, index) => {
      // Line breaks are kept, as `@ts-expect-error` speaks of the next line.
      const gap = index > 0 ? file.text.slice(operands[0].end, operand.getStart(file)) : "";
      if (index > 0) append(`,${gap.replace(/[^\n]/g, "")}`, source, false);
      write(operand);
    });
    append(")", source, false);
  };

  const writeOperator = (node: Node): boolean => {
    if (ts.isPrefixUnaryExpression(node)) {
      const name = unaryFunctions[ts.tokenToString(node.operator) ?? ""];
      if (!name || ts.isLiteralExpression(node.operand) || (name === "logicalNot" && narrows(ts, node))) return false;
      writeCall(node, name, [node.operand]);
      return true;
    }
    if (!ts.isBinaryExpression(node)) return false;
    const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
    const name = binaryFunctions[operator] ?? binaryFunctions[operator.replace(/=$/, "")];
    if (!name) return false;
    if (!binaryFunctions[operator]) {
      write(node.left);
      append(" =", { start: node.getStart(file), end: node.end }, false);
    }
    writeCall(node, name, [node.left, node.right]);
    return true;
  };

  const write = (node: Node, start = node.getStart(file)) => {
    if (writeOperator(node)) return;
    let position = start;
    const writeChild = (child: Node) => {
      copy(position, child.getStart(file));
      write(child);
      position = child.end;
    };
    if (!ts.isEnumDeclaration(node) && !ts.isLiteralTypeNode(node)) node.forEachChild(writeChild);
    copy(position, node.end);
  };

  write(file, 0);
  const declarations = [...used].map((name) => `declare const ${PREFIX}${name}: ${typeOfOperator(name)};\n`);
  return { text: `${text}\n;export {};\n${declarations.join("")}`, segments };
}

/** Whether `!x` is used as a condition, where TypeScript must see it to narrow the type of `x`. */
function narrows(ts: typeof TypeScript, node: Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent) || ts.isPrefixUnaryExpression(parent)) return narrows(ts, parent);
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent) && ["&&", "||"].includes(ts.tokenToString(parent.operatorToken.kind) ?? "")) {
    return parent.left === node || narrows(ts, parent);
  }
  return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
}
