// The types that the nodes of a source have in its view.
import type { ts as TypeScript } from "ts-morph";
import type { View } from "./writer.js";

type Node = TypeScript.Node;
type Type = TypeScript.Type;

export class ViewTypes {
  /** The view's nodes, by their spans. Of those with one span, it has the innermost. */
  readonly #nodes = new Map<string, Node>();

  /** `file` is the view, as it is parsed in the program of `checker`. */
  constructor(
    private readonly ts: typeof TypeScript,
    readonly checker: TypeScript.TypeChecker,
    private readonly view: View,
    file: TypeScript.SourceFile,
  ) {
    const add = (node: Node): void => {
      this.#nodes.set(`${node.getStart(file)}:${node.end}`, node);
      node.forEachChild(add);
    };
    file.forEachChild(add);
  }

  /** The node of the view that gives the value of a node of the source. */
  shown(node: Node): Node | undefined {
    const span = this.view.values.get(node);
    if (!span) return undefined;
    // What starts with a call starts with a space.
    return this.#nodes.get(`${span.start + Number(this.view.text[span.start] === " ")}:${span.end}`);
  }

  of(node: Node): Type {
    const shown = this.shown(node);
    return shown ? this.checker.getTypeAtLocation(shown) : this.checker.getAnyType();
  }

  /** The type that its place asks of it. */
  expectedOf(node: Node): Type | undefined {
    const shown = this.shown(node);
    return shown && this.checker.getContextualType(shown as TypeScript.Expression);
  }

  symbolOf(name: TypeScript.Identifier): TypeScript.Symbol | undefined {
    const shown = this.shown(name);
    if (shown && this.ts.isShorthandPropertyAssignment(shown.parent))
      return this.checker.getShorthandAssignmentValueSymbol(shown.parent);
    return shown && this.checker.getSymbolAtLocation(shown);
  }

  /** The alternatives of a union, or the one that any other type is, without `null` and `undefined`. */
  alternatives(type: Type): readonly Type[] {
    const known = this.checker.getBaseConstraintOfType(type) ?? type;
    const { Null, Undefined } = this.ts.TypeFlags;
    return (known.isUnion() ? known.types : [known]).filter(({ flags }) => !(flags & (Null | Undefined)));
  }

  readonly isTensor = (type: Type): boolean =>
    type.isIntersection()
      ? type.types.some(this.isTensor)
      : type.getSymbol()?.name === "Tensor" && type.getProperty("localDataSync") !== undefined;

  readonly isPlain = ({ flags }: Type): boolean =>
    (flags & (this.ts.TypeFlags.NumberLike | this.ts.TypeFlags.BooleanLike)) !== 0;

  mayBeTensor(type: Type): boolean {
    return this.alternatives(type).some(this.isTensor);
  }

  isOnlyTensor(type: Type): boolean {
    return this.mayBeTensor(type) && this.alternatives(type).every(this.isTensor);
  }

  /** A tensor's dtype and number of axes, each if it is known. */
  traitsOf(type: Type): { readonly dtype?: string; readonly ndim?: number } {
    const tensors = this.alternatives(type).filter(this.isTensor);
    if (tensors.length !== 1 || tensors[0].isIntersection()) return {};
    const [dtype, ndim] = this.checker.getTypeArguments(tensors[0] as TypeScript.TypeReference);
    return {
      dtype: dtype?.isStringLiteral() ? dtype.value : undefined,
      ndim: ndim?.isNumberLiteral() ? ndim.value : undefined,
    };
  }
}
