/** Checks the rules of the graph. A failure is a fault in tensorc, never in the user's program. */
import type { Expr, Variable } from "./expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type Node,
  type Operand,
  type Value,
  indicesOf,
  isValue,
} from "./graph.js";
import { GraphPrinter } from "./print.js";
import { subexpressions, variablesIn } from "./traverse.js";
import { blocksOf, boundBy, definitionsIn, entryDefinitions, expressionsOf, operandsOf, usesOf } from "./uses.js";

class Invalid extends Error {}

/** Host expressions that were found sound. Many nodes share them. */
const verified = new WeakSet<Expr>();
/** A node that a pass has left alone can only have lost what it uses. */
const soundNodes = new WeakSet<Node>();

function ensure(holds: boolean, rule: string): asserts holds {
  if (!holds) throw new Invalid(rule);
}

export function verify(graph: Graph, after = "tracing"): void {
  try {
    verifyBlock(graph.body, entryDefinitions(graph));
  } catch (error) {
    if (!(error instanceof Invalid)) throw error;
    throw new Error(`internal error: the graph of ${graph.name} is invalid after ${after}: ${error.message}`, {
      cause: error,
    });
  }
}

function verifyBlock(block: Block, outer: ReadonlySet<Definition>): void {
  const visible = new Set(outer);
  for (const node of block.nodes) {
    const inside = boundBy(node).length > 0 ? new Set([...visible, ...boundBy(node)]) : visible;
    try {
      if (soundNodes.has(node) && blocksOf(node).length === 0)
        for (const used of usesOf(node)) ensureVisible(used, visible);
      else verifyAlone(node, inside);
      for (const output of node.outputs) {
        ensure(!visible.has(output), "an output is defined twice");
      }
    } catch (error) {
      if (error instanceof Invalid) error.message += `, in\n${new GraphPrinter().node(node).join("\n")}`;
      throw error;
    }
    for (const inner of blocksOf(node)) verifyBlock(inner, inside);
    for (const output of node.outputs) visible.add(output);
    verifyVisible(node.outputs, visible);
  }
  verifyVisible(block.results, visible);
}

function verifyVisible(operands: readonly Operand[], visible: ReadonlySet<Definition>): void {
  for (const used of definitionsIn(operands)) ensureVisible(used, visible);
}

function ensureVisible(used: Definition, visible: ReadonlySet<Definition>): void {
  if (!visible.has(used)) throw new Invalid(`"${used.name}" is used but not defined`);
}

function verifyAlone(node: Node, visible: ReadonlySet<Definition>): void {
  verifyVisible(operandsOf(node), visible);
  const exprs = subexpressions(expressionsOf(node), (expr) => verified.has(expr));
  exprs.forEach(verifyExpr);
  for (const expr of exprs) if (expr.onHost) verified.add(expr);
  verifyNode(node);
  soundNodes.add(node);
}

function verifyExpr(expr: Expr): void {
  const areAll = (args: readonly Expr[], type: string): boolean => args.every((arg) => arg.type === type);
  if (expr.kind === "read") {
    ensure(expr.args.length === expr.source.shape.length, "a read has the wrong number of subscripts");
    ensure(areAll(expr.args, "index"), "a subscript is no index");
  } else if (expr.kind === "op") {
    const values = expr.op.type.conditional ? expr.args.slice(1) : expr.args;
    ensure(expr.args.length === expr.op.arity, `${expr.op.opName} has the wrong number of operands`);
    ensure(values.length === 0 || areAll(values, values[0].type), `the operands of ${expr.op.opName} differ in type`);
    ensure(!expr.op.type.conditional || expr.args[0].type === "bool", "a condition is not bool");
  } else if (expr.kind === "polynomial") {
    ensure(areAll(expr.args, "index"), "a factor is no index");
  } else {
    ensure(!["load", "lane", "anyLane", "shuffle"].includes(expr.kind), `${expr.kind} belongs in a kernel`);
  }
}

function verifyScope(exprs: readonly Expr[], bound: readonly Variable[]): void {
  for (const used of exprs.flatMap((expr) => [...variablesIn(expr)])) {
    ensure(used.onHost || bound.includes(used), `the index ${used.name} is out of scope`);
  }
}

function verifyOutput(output: Value, axes: readonly { size: Expr }[], element: Expr): void {
  ensure(output.dtype === element.type, "an output's dtype is not that of its elements");
  ensure(
    output.shape.length === axes.length && output.shape.every((size, at) => size === axes[at].size),
    "an output's shape is not that of its axes",
  );
}

function verifyMatch(given: readonly Operand[], wanted: readonly Definition[]): void {
  const typeOf = (operand: Operand): string =>
    isValue(operand) ? `${operand.dtype}[${operand.shape.length}]` : operand.type;
  ensure(given.map(typeOf).join() === wanted.map(typeOf).join(), "the values that cross a block's edge do not match");
}

const verifyCondition = (condition: Expr): void =>
  ensure(condition.type === "bool" && condition.onHost, "a condition is not a bool of the host");

function verifyNode(node: Node): void {
  switch (node.kind) {
    case "compute":
      ensure(node.results.length === node.outputs.length, "results and outputs differ in number");
      node.outputs.forEach((output, at) => verifyOutput(output, node.axes, node.results[at]));
      verifyScope(
        node.folds.map((fold) => fold.term),
        indicesOf([...node.axes, ...node.reduced]),
      );
      return verifyScope(node.results, [...indicesOf(node.axes), ...node.folds.map((fold) => fold.total)]);
    case "scan":
      verifyOutput(node.outputs[0], node.axes, node.term);
      return verifyScope([node.term], indicesOf(node.axes));
    case "scatter":
      verifyOutput(node.outputs[0], node.targetAxes, node.initial);
      verifyOutput(node.outputs[0], node.targetAxes, node.term);
      verifyScope([node.initial], indicesOf(node.targetAxes));
      return verifyScope([...node.subscripts, node.guard, node.term], indicesOf(node.axes));
    case "reshape":
      return ensure(node.input.dtype === node.outputs[0].dtype, "a reshape changes the dtype");
    case "check":
      return verifyCondition(node.condition);
    case "if":
      for (const branch of node.branches) verifyMatch(branch.results, node.outputs);
      return verifyCondition(node.condition);
    case "loop":
      for (const operands of [node.initial, node.body.results, node.outputs]) verifyMatch(operands, node.state);
      return verifyCondition(node.condition);
    case "collective":
    case "readBack":
    case "effect":
    case "prefetch":
    case "launch":
    case "release":
      return;
  }
}
