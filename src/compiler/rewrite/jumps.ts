// Where `break`, `continue` and `return` go. Staged code cannot jump out of a closure, so a jump sets a flag, and
// whatever it would skip is guarded by that flag.
import { ts } from "ts-morph";
import { type Source, enclosingBody, isWithin } from "./source.js";

type JumpStatement = ts.BreakOrContinueStatement | ts.ReturnStatement;

/** A place that jumps go to: the end of a loop, of its body, of a switch or labelled block, or of a function. */
export interface Exit {
  readonly kind: "break" | "continue" | "return";
  readonly target: ts.Node;
  /** Unique in the file. */
  readonly name: string;
}

export function isJump(node: ts.Node): node is JumpStatement {
  return ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node);
}

/** Whether the statement after `node` is never reached. A "no" is always safe. */
export function neverCompletes(node: ts.Statement): boolean {
  if (ts.isBlock(node)) return node.statements.some(neverCompletes);
  if (ts.isIfStatement(node)) {
    return node.elseStatement !== undefined && neverCompletes(node.thenStatement) && neverCompletes(node.elseStatement);
  }
  return isJump(node);
}

function withoutLabels(node: ts.Statement): ts.Statement {
  return ts.isLabeledStatement(node) ? withoutLabels(node.statement) : node;
}

export class Jumps {
  private readonly exits: Exit[] = [];
  private readonly leavingCache = new Map<ts.Node, Exit[]>();

  constructor(private readonly source: Source) {}

  /** The exits that code inside `node` may take to get out of it. */
  leaving(node: ts.Node): Exit[] {
    let exits = this.leavingCache.get(node);
    if (!exits) {
      const leaves = (exit: Exit) => exit.target !== node;
      exits = isJump(node) ? [this.exitOf(node)] : this.takenInside(node).filter(leaves);
      this.leavingCache.set(node, exits);
    }
    return exits;
  }

  /** The exit of this kind that belongs to `target`, if any jump takes it. */
  own(target: ts.Node, kind: Exit["kind"]): Exit | undefined {
    return this.takenInside(target).find((exit) => exit.target === target && exit.kind === kind);
  }

  exitOf(jump: JumpStatement): Exit {
    const kind = ts.isReturnStatement(jump) ? "return" : ts.isBreakStatement(jump) ? "break" : "continue";
    const target = ts.isReturnStatement(jump) ? enclosingBody(jump) : this.targetOf(jump);
    if (!target) throw this.source.error(jump, `this \`${kind}\` has no enclosing loop or label to go to`);
    if (ts.findAncestor(jump, (node) => node !== target && isFinallyBlock(node) && isWithin(node, target))) {
      throw this.source.error(jump, `a \`${kind}\` out of a \`finally\` block cannot be staged`);
    }
    let exit = this.exits.find((known) => known.target === target && known.kind === kind);
    if (!exit) this.exits.push((exit = { kind, target, name: `${kind}${this.exits.length}` }));
    return exit;
  }

  private takenInside(node: ts.Node): Exit[] {
    const exits = new Set<Exit>();
    node.forEachChild((child) => {
      if (ts.isExpression(child) || ts.isFunctionLike(child) || ts.isClassLike(child)) return;
      for (const exit of this.leaving(child)) exits.add(exit);
    });
    return [...exits];
  }

  private targetOf(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
    const body = enclosingBody(jump);
    for (let node = jump.parent; node !== body; node = node.parent) {
      if (!jump.label) {
        if (ts.isIterationStatement(node, false) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump)))
          return node;
      } else if (ts.isLabeledStatement(node) && node.label.text === jump.label.text) {
        const labelled = withoutLabels(node);
        if (ts.isIterationStatement(labelled, false)) return labelled;
        return ts.isBreakStatement(jump) ? node : undefined;
      }
    }
    return undefined;
  }
}

function isFinallyBlock(node: ts.Node): boolean {
  return node.parent !== undefined && ts.isTryStatement(node.parent) && node.parent.finallyBlock === node;
}
