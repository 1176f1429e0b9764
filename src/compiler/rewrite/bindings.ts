// Which variables change. Each of those gets a cell, through which staging sees and undoes its assignments.
import { ts } from "ts-morph";
import type { Jumps } from "./jumps.js";
import { type Source, enclosingBody, hasModifier, isStaged, isWithin, unwrap } from "./source.js";

export interface Variable {
  readonly name: string;
  readonly declaration: ts.Declaration;
  /** The block, function, loop, switch or file that the name is visible in. */
  readonly scope: ts.Node;
  readonly references: ts.Identifier[];
  isAssigned: boolean;
  /** Declared at the top of its scope, as its own statement ends up in a closure that some use is outside of. */
  isHoisted: boolean;
}

export function isAssignmentOperator(kind: ts.SyntaxKind): boolean {
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  return isUnary && (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken);
}

/** `?:`, `&&`, `||` or `??`, where it is staged. */
export function isChoice(node: ts.Node): boolean {
  const isShortCircuit = ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText());
  return (isShortCircuit || ts.isConditionalExpression(node)) && isStaged(node);
}

/** Whether `node` is written to: the left of an assignment, or a part of a pattern that is. */
export function isAssignmentTarget(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && isAssignmentOperator(parent.operatorToken.kind);
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isAssignmentTarget(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isAssignmentTarget(parent.parent);
  if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent)) return isAssignmentTarget(parent.parent);
  const passesOn =
    ts.isArrayLiteralExpression(parent) ||
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    ts.isNonNullExpression(parent);
  return passesOn ? isAssignmentTarget(parent) : isIncrement(parent);
}

/** Whether an identifier stands for a variable's value, and is no label, property or declared name. */
function isReference(node: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node } = node.parent;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

function rootDeclaration(node: ts.Node): ts.Node {
  return ts.isBindingElement(node) ? rootDeclaration(node.parent.parent) : node;
}

function isVar(declaration: ts.Declaration): boolean {
  const root = rootDeclaration(declaration);
  const isListed = ts.isVariableDeclaration(root) && ts.isVariableDeclarationList(root.parent);
  return isListed && (root.parent.flags & ts.NodeFlags.BlockScoped) === 0;
}

/** The statement or loop that a declaration is written in. */
function declaringNode(declaration: ts.Declaration): ts.Node {
  const root = rootDeclaration(declaration);
  return ts.isVariableDeclarationList(root.parent) ? root.parent.parent : root;
}

function scopeOf(declaration: ts.Declaration): ts.Node {
  if (isVar(declaration)) return enclosingBody(declaration);
  const node = declaringNode(declaration);
  if (ts.isIterationStatement(node, false)) return node;
  if (ts.isCatchClause(node.parent)) return node.parent.block;
  return ts.isCaseOrDefaultClause(node.parent) ? node.parent.parent : node.parent;
}

export class Bindings {
  private readonly byDeclaration = new Map<ts.Node, Variable>();
  private readonly byReference = new Map<ts.Node, Variable>();

  constructor(
    private readonly source: Source,
    private readonly checker: ts.TypeChecker,
    private readonly jumps: Jumps,
  ) {
    this.collect(source.file);
    for (const variable of this.byDeclaration.values()) variable.isHoisted = this.needsHoisting(variable);
  }

  /** The variable that an identifier reads, writes or declares, if that variable has a cell. */
  cellOf(node: ts.Identifier): Variable | undefined {
    const variable = this.byReference.get(node) ?? this.byDeclaration.get(this.declarationOf(node) ?? node);
    if (!variable || !hasCell(variable)) return undefined;
    // Cells are declared in a function's body, which the default values of its parameters cannot see.
    const { scope } = variable;
    return ts.isFunctionLike(scope) && isWithin(node, scope.parameters) ? undefined : variable;
  }

  /** Whether a variable may be left without a value, or in conflict, by a run-time condition. Its reads are checked. */
  isChecked(node: ts.Identifier): boolean {
    const variable = this.byReference.get(node) ?? this.byDeclaration.get(node.parent);
    if (!variable) return false;
    const { declaration } = variable;
    const start = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
    return this.cellOf(node) !== undefined || (start !== undefined && isChoice(unwrap(start)));
  }

  cellsIn(scope: ts.Node): Variable[] {
    return this.variablesIn(scope).filter(hasCell);
  }

  variablesIn(scope: ts.Node): Variable[] {
    return [...this.byDeclaration.values()].filter((variable) => variable.scope === scope);
  }

  private declarationOf(node: ts.Identifier): ts.Declaration | undefined {
    const { parent } = node;
    if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) {
      return this.checker.getShorthandAssignmentValueSymbol(parent)?.declarations?.[0];
    }
    if (!isReference(node) && !(isVariableLike(parent) && parent.name === node)) return undefined;
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  }

  private collect(node: ts.Node): void {
    if (ts.isPartOfTypeNode(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return;
    if (ts.isIdentifier(node)) this.collectIdentifier(node);
    node.forEachChild((child) => this.collect(child));
  }

  private collectIdentifier(node: ts.Identifier): void {
    const declaration = this.declarationOf(node);
    if (!declaration) return;
    const isWrite = isReference(node) && isAssignmentTarget(node);
    if (isWrite && isConstant(declaration)) {
      throw this.source.error(node, `cannot assign to ${node.text}, which is a constant`, "Declare it with `let`.");
    }
    if (!isVariableLike(declaration) || ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) return;
    let variable = this.byDeclaration.get(declaration);
    if (!variable) {
      const scope = scopeOf(declaration);
      variable = { name: node.text, declaration, scope, references: [], isAssigned: false, isHoisted: false };
      this.byDeclaration.set(declaration, variable);
    }
    if (!isReference(node)) return;
    variable.references.push(node);
    variable.isAssigned ||= isWrite;
    this.byReference.set(node, variable);
  }

  private needsHoisting({ declaration, references, isAssigned }: Variable): boolean {
    if (!isStaged(declaration)) return false;
    if (isVar(declaration)) return true;
    const statement = declaringNode(declaration);
    const { parent } = statement;
    const isPlainStatement = ts.isVariableStatement(statement) || ts.isClassDeclaration(statement);
    if (!isPlainStatement || !(ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent))) return false;

    const guard = parent.statements.findLast((other) => other.end <= statement.pos && this.jumps.leaving(other).length);
    if (!guard && ts.isBlock(parent)) return false;
    if (ts.isClassDeclaration(statement) && isAssigned) return true;
    const closure = { pos: guard?.end ?? parent.pos, end: parent.end };
    const functions = parent.statements.filter(ts.isFunctionDeclaration);
    return references.some((use) => !isWithin(use, closure) || functions.some((hoisted) => isWithin(use, hoisted)));
  }
}

function isVariableLike(
  node: ts.Node,
): node is ts.VariableDeclaration | ts.BindingElement | ts.ParameterDeclaration | ts.ClassDeclaration {
  return (
    ts.isVariableDeclaration(node) || ts.isBindingElement(node) || ts.isParameter(node) || ts.isClassDeclaration(node)
  );
}

function isConstant(declaration: ts.Declaration): boolean {
  const root = rootDeclaration(declaration);
  const isImport = ts.isImportSpecifier(root) || ts.isImportClause(root) || ts.isNamespaceImport(root);
  return isImport || (ts.isVariableDeclaration(root) && (root.parent.flags & ts.NodeFlags.Constant) !== 0);
}

/** A staged `let` may end up in a closure, so its cell is declared beside it and not at the top of its scope. */
export function hasCellInPlace({ declaration, isHoisted }: Variable): boolean {
  return !isHoisted && isStaged(declaration) && ts.isVariableDeclarationList(rootDeclaration(declaration).parent);
}

function hasCell({ scope, declaration, isAssigned, isHoisted }: Variable): boolean {
  // A native loop head or switch has no place to declare a cell in. Neither is ever staged.
  const isNativeHead = (ts.isIterationStatement(scope, false) || ts.isCaseBlock(scope)) && !isStaged(declaration);
  const isNamespace = ts.isModuleBlock(scope) || ts.isClassStaticBlockDeclaration(scope);
  return (isAssigned || isHoisted) && !isNativeHead && !isNamespace;
}
