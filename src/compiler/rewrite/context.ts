import { ts } from "ts-morph";
import type { SourcePosition } from "../../ir/error.js";
import { STAGING_FORMAT } from "../stage/format.js";
import { Bindings, type Variable, hasCellInPlace } from "./bindings.js";
import { type Exit, Jumps } from "./jumps.js";
import type { Source } from "./source.js";
import { assignment, call, closure, declaration, identifier, literal, nothing, property, statement } from "./syntax.js";

const { factory } = ts;

/** What the rewrite of one file shares: its analyses, its generated names and its table of positions. */
export class RewriteContext {
  readonly jumps: Jumps;
  readonly bindings: Bindings;
  /** Every generated name starts with this, and nothing in the user's text does. */
  private readonly prefix: string;
  private readonly positions: SourcePosition[] = [];

  constructor(
    readonly source: Source,
    checker: ts.TypeChecker,
    /** The library's own code records no positions, so that errors and plans point at the user's call. */
    readonly isLibrary: boolean,
    private readonly transformation: ts.TransformationContext,
    private readonly rewriteNode: (context: RewriteContext, node: ts.Node) => ts.Node,
  ) {
    this.jumps = new Jumps(source);
    this.bindings = new Bindings(source, checker, this.jumps);
    let prefix = "$tc";
    while (source.file.text.includes(prefix)) prefix += "c";
    this.prefix = prefix;
  }

  readonly expression = (node: ts.Expression): ts.Expression => this.rewriteNode(this, node) as ts.Expression;

  rewrite(node: ts.Statement): ts.Statement {
    return this.rewriteNode(this, node) as ts.Statement;
  }

  /** Keeps `node` as it is and rewrites its children, each by `rewrite` unless that gives nothing. */
  children<Node extends ts.Node>(node: Node, rewrite?: (child: ts.Node) => ts.Node | undefined): Node {
    return ts.visitEachChild(node, (child) => rewrite?.(child) ?? this.rewriteNode(this, child), this.transformation);
  }

  /** A call to a function of `compiler/stage`. */
  stage(name: string, ...args: ts.Expression[]): ts.Expression {
    return call(property(identifier(this.prefix), name), ...args);
  }

  at(node: ts.Node): ts.Expression {
    return this.atPosition(this.source.position(node));
  }

  atPosition(position: SourcePosition): ts.Expression {
    if (this.isLibrary) return nothing();
    return factory.createElementAccessExpression(this.temporary("at"), this.positions.push(position) - 1);
  }

  temporary(name: string): ts.Identifier {
    return identifier(`${this.prefix}$${name}`);
  }

  flag(exit: Exit): ts.Identifier {
    return this.temporary(exit.name);
  }

  cell(variable: Variable): ts.Identifier {
    return identifier(`${this.prefix}_${variable.name}`);
  }

  /** A getter and a setter for whatever `place` builds. */
  accessors(place: () => ts.Expression, ...parameters: ts.Identifier[]): ts.Expression[] {
    const value = this.temporary("value");
    return [closure(place(), ...parameters), closure(assignment(place(), value), ...parameters, value)];
  }

  declareCell(variable: Variable): ts.Statement {
    const accessors = this.accessors(() => identifier(variable.name));
    return declaration("const", this.cell(variable), this.stage("variable", literal(variable.name), ...accessors));
  }

  /** What stands at the top of a scope: its hoisted variables and its cells. */
  prologue(scope: ts.Node): ts.Statement[] {
    return this.bindings.cellsIn(scope).flatMap((variable) => {
      if (hasCellInPlace(variable)) return [];
      const keyword = ts.isFunctionLike(scope) ? "var" : "let";
      const hoisted = variable.isHoisted ? [declaration(keyword, identifier(variable.name))] : [];
      return [...hoisted, this.declareCell(variable)];
    });
  }

  /** The import of the staging module, the check of its format, and the table of positions. Call it last. */
  header(stagingModule: string): ts.Statement[] {
    const namespace = factory.createNamespaceImport(identifier(this.prefix));
    const clause = factory.createImportClause(undefined, undefined, namespace);
    const lines = new Map(this.positions.map(({ line, lineText }) => [line, lineText]));
    const spans = this.positions.map(({ line, column, length }) => [line, column, length]);
    const table = this.stage("positions", literal(this.source.path), literal([...lines]), literal(spans));
    const check = this.stage("requireFormat", literal(STAGING_FORMAT), literal(this.source.path));
    return [
      factory.createImportDeclaration(undefined, clause, literal(stagingModule)),
      ...(this.isLibrary ? [] : [statement(check), declaration("const", this.temporary("at"), table)]),
    ];
  }
}
