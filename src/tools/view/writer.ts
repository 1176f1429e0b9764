// TypeScript has no operator overloading, so it is shown a view of each `.tensor.ts` file in which every operator is
// a call. So is whatever else the file's plan lists, such as a subscript of a tensor.
import type { ts as TypeScript } from "ts-morph";
import { PREFIX, binaryFunctions, declarationOf, equalityFunctions, unaryFunctions } from "./functions.js";
import type { Plan } from "./plan.js";
import type { Segment, Span } from "./spans.js";
import { type Step, type Subscript, isStep, isTarget, narrows, operatorIn, subscriptsIn } from "./syntax.js";

type Node = TypeScript.Node;

/** An argument of a call: a node of the source, inserted text, or a function that writes it. */
type Argument = Node | string | (() => void);

export interface View {
  readonly text: string;
  readonly segments: readonly Segment[];
  /** Where the value of each node of the source stands, inside any conversion. */
  readonly values: ReadonlyMap<Node, Span>;
}

/** `file` must have been parsed with parent pointers. */
export function viewOf(ts: typeof TypeScript, file: TypeScript.SourceFile, plan: Plan): View {
  return new Writer(ts, file, plan).view();
}

class Writer {
  readonly #segments: Segment[] = [];
  readonly #values = new Map<Node, Span>();
  readonly #called = new Set<string>();
  #text = "";
  /** Whether this is the second copy of a target, which a compound assignment reads. */
  #isRereading = false;

  constructor(
    private readonly ts: typeof TypeScript,
    private readonly file: TypeScript.SourceFile,
    private readonly plan: Plan,
  ) {}

  view(): View {
    this.#writeChildren(this.file, 0);
    const declarations = [...this.#called].map(declarationOf).join("");
    return { text: `${this.#text}\n;export {};\n${declarations}`, segments: this.#segments, values: this.#values };
  }

  #append(piece: string, source: Span, isCopy: boolean): void {
    const start = this.#text.length;
    if (piece) this.#segments.push({ start, end: start + piece.length, source, isCopy });
    this.#text += piece;
  }

  #copy(start: number, end: number): void {
    this.#append(this.file.text.slice(start, end), { start, end }, true);
  }

  #insert(piece: string, node: Node): void {
    this.#append(piece, { start: node.getStart(this.file), end: node.end }, false);
  }

  /** Line breaks are kept, as `@ts-expect-error` speaks of the next line. */
  #keepLineBreaks(start: number, end: number, node: Node): void {
    this.#insert(this.file.text.slice(start, end).replace(/[^\n]/g, ""), node);
  }

  /** Gives the span of the call. */
  #writeCall(node: Node, name: string, args: readonly Argument[]): Span {
    // The space keeps the name apart from a keyword, as in `return-x`.
    const start = this.#text.length + 1;
    this.#called.add(name);
    this.#insert(` ${PREFIX}${name}(`, node);
    args.forEach((argument, at) => {
      if (at > 0) this.#insert(",", node);
      if (typeof argument === "string") this.#insert(argument, node);
      else if (typeof argument === "function") argument();
      else this.#write(argument);
    });
    this.#insert(")", node);
    return { start, end: this.#text.length };
  }

  /** An operand, on its own line if it is on one in the source. */
  #after(previous: Node, operand: Node): Argument {
    return () => {
      this.#keepLineBreaks(previous.end, operand.getStart(this.file), operand.parent);
      this.#write(operand);
    };
  }

  #write(node: Node): void {
    const { ts } = this;
    if (ts.isBinaryExpression(node) && binaryFunctions[operatorIn(ts, node)] === undefined) {
      const name = binaryFunctions[operatorIn(ts, node).replace(/=$/, "")];
      if (name) return this.#writeUpdate(node, name, node.left, this.#after(node.left, node.right));
    }
    if (isStep(ts, node) && this.plan.steps.has(node)) return this.#writeStep(node);
    this.#writeConverted(node, () => this.#writeValue(node));
  }

  #writeConverted(node: Node, writeValue: () => Span): void {
    const write = (): void => {
      this.#values.set(node, writeValue());
    };
    const conversion = this.plan.conversions.get(node);
    if (!conversion) return write();
    if (this.ts.isShorthandPropertyAssignment(node.parent)) this.#insert(`${node.getText(this.file)}:`, node);
    this.#writeCall(node, conversion, [write]);
  }

  #writeUpdate(node: Node, name: string, target: Node, operand: Argument): void {
    const reread = (): void => {
      const wasRereading = this.#isRereading;
      this.#isRereading = true;
      this.#write(target);
      this.#isRereading = wasRereading;
    };
    this.#write(target);
    this.#insert(" =", node);
    this.#writeConverted(node, () => this.#writeCall(node, name, [reread, operand]));
  }

  #writeStep(node: Step): void {
    const name = node.operator === this.ts.SyntaxKind.PlusPlusToken ? "add" : "sub";
    this.#writeCall(node, "group", [() => this.#writeUpdate(node, name, node.operand, "1")]);
  }

  #writeValue(node: Node): Span {
    const { ts, plan } = this;
    if (ts.isElementAccessExpression(node) && plan.subscripts.has(node)) return this.#writeElements(node);
    if (plan.mathCalls.has(node)) return this.#writeCall(node, "math", [() => this.#writeChildren(node)]);
    if (ts.isBinaryExpression(node)) {
      const name = (plan.equalities.has(node) ? equalityFunctions : binaryFunctions)[operatorIn(ts, node)];
      if (name) return this.#writeCall(node, name, [node.left, this.#after(node.left, node.right)]);
    }
    if (ts.isPrefixUnaryExpression(node) && !ts.isLiteralExpression(node.operand)) {
      const name = unaryFunctions[ts.tokenToString(node.operator) ?? ""];
      if (name && !(name === "logicalNot" && narrows(ts, node))) return this.#writeCall(node, name, [node.operand]);
    }
    return this.#writeChildren(node);
  }

  #writeChildren(node: Node, from = node.getStart(this.file)): Span {
    const start = this.#text.length;
    let position = from;
    const writeChild = (child: Node): void => {
      this.#copy(position, child.getStart(this.file));
      this.#write(child);
      position = child.end;
    };
    if (!this.ts.isEnumDeclaration(node) && !this.ts.isLiteralTypeNode(node)) node.forEachChild(writeChild);
    this.#copy(position, node.end);
    return { start, end: this.#text.length };
  }

  /** Gives the span of the elements that are read, even where they are assigned to. */
  #writeElements(node: TypeScript.ElementAccessExpression): Span {
    const { ts } = this;
    const mayBeMissing = ts.isOptionalChain(node) && !ts.isOptionalChain(node.parent);
    const isAssigned = !this.#isRereading && isTarget(ts, node);
    if (!mayBeMissing && !isAssigned) return this.#writeSubscript(node);
    let elements: Span = { start: 0, end: 0 };
    const writeElements = (): void => {
      elements = this.#writeSubscript(node);
    };
    this.#writeCall(node, isAssigned ? "target" : "optional", [writeElements]);
    if (isAssigned) this.#insert(".value", node);
    return elements;
  }

  #writeSubscript(node: TypeScript.ElementAccessExpression): Span {
    const { ts } = this;
    const { expression, argumentExpression: key } = node;
    const object = (): void => {
      this.#write(expression);
      if (ts.isOptionalChain(node)) this.#insert("!", expression);
      this.#keepLineBreaks(expression.end, key.getStart(this.file), node);
    };
    const subscripts = subscriptsIn(ts, key).map((subscript) => this.#argumentFor(subscript, key));
    const refusal = this.plan.refusals.get(node);
    if (refusal) subscripts.push(() => this.#writeRefusal(node, refusal, []));
    return this.#writeCall(node, "subscript", [object, ...subscripts]);
  }

  #argumentFor(subscript: Subscript, key: Node): Argument {
    switch (subscript.kind) {
      case "value":
        return subscript.value;
      case "text":
        return `"${subscript.text}"`;
      case "hole":
        return () => this.#writeCall(subscript.value, "index", [subscript.value]);
      case "range":
        return () => this.#writeCall(key, "range", subscript.holes);
      case "malformed": {
        const { reason, hint } = subscript.error;
        return () => this.#writeRefusal(key.parent, hint ? `${reason}\n  ${hint}` : reason, subscript.holes);
      }
    }
  }

  #writeRefusal(node: Node, reason: string, holes: readonly Node[]): void {
    this.#writeCall(node, "refuse", [JSON.stringify(reason), ...holes]);
  }
}
