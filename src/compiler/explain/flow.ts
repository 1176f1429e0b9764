/** A scheduled graph as boxes and arrows: what runs, and the tensors that go between. */
import {
  type Block,
  type Definition,
  type Graph,
  type Node,
  type Operand,
  type Value,
  isValue,
} from "../../ir/graph.js";
import { printExpr } from "../../ir/print.js";

export interface FlowBox {
  readonly kind: "argument" | "kernel" | "collective" | "result";
  /** Its place among the report's kernels or collectives. */
  readonly step?: number;
  readonly tensors: readonly Tensor[];
  /** The innermost loop that it is in, by its place among the report's. */
  readonly loop: number | null;
}

export interface Tensor {
  readonly name: string;
  readonly type: string;
  readonly split: number | null;
}

export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly split: number | null;
}

export interface Flow {
  readonly boxes: readonly FlowBox[];
  readonly arrows: readonly Arrow[];
}

export interface Steps {
  readonly kernels: readonly Node[];
  readonly collectives: readonly Node[];
  loopOf(node: Node): number | null;
}

/** On one rank splits are erased, so `splitOf` says how the source has a tensor. */
export function flowOf({ parameters, body }: Graph, steps: Steps, splitOf: (value: Value) => number | null): Flow {
  const boxes: FlowBox[] = [];
  const uses: (readonly [Value, box: number])[] = [];
  const makers = new Map<Value, number>();
  /** What a tensor stands for, if it only passes others on, as the state of a loop does. */
  const aliases = new Map<Value, Value[]>();

  const describe = (value: Value): Tensor => ({
    name: value.name,
    type: `${value.dtype}[${(value.wholeShape ?? value.shape).map(printExpr).join(", ")}]`,
    split: splitOf(value),
  });
  const add = (
    box: Omit<FlowBox, "tensors">,
    inputs: readonly Value[],
    outputs: readonly Value[],
    shown = outputs,
  ): void => {
    const number = boxes.push({ ...box, tensors: shown.map(describe) }) - 1;
    for (const input of inputs) uses.push([input, number]);
    for (const output of outputs) makers.set(output, number);
  };
  const alias = (targets: readonly Definition[], ...sources: (readonly Operand[])[]): void =>
    targets.forEach((target, at) => {
      if (isValue(target)) aliases.set(target, sources.map((operands) => operands[at]).filter(isValue));
    });

  function walk({ nodes }: Block): void {
    for (const node of nodes) {
      if (node.kind === "reshape") alias(node.outputs, [node.input]);
      if (node.kind === "if") {
        node.branches.forEach(walk);
        alias(node.outputs, ...node.branches.map(({ results }) => results));
      }
      if (node.kind === "loop") {
        walk(node.body);
        alias(node.state, node.initial, node.body.results);
        alias(node.outputs, node.body.results);
      }
      if (node.kind !== "launch" && node.kind !== "collective") continue;
      const kind = node.kind === "launch" ? "kernel" : "collective";
      const step = steps[`${kind}s`].indexOf(node);
      const outputs = [...node.outputs].filter(isValue);
      if (step >= 0) add({ kind, step, loop: steps.loopOf(node) }, node.inputs, outputs);
    }
  }

  for (const parameter of parameters.filter(isValue)) add({ kind: "argument", loop: null }, [], [parameter]);
  walk(body);
  const results = body.results.filter(isValue);
  add({ kind: "result", loop: null }, results, [], results);

  const arrows = new Map<string, Arrow>();
  const read = new Set<Value>([...parameters.filter(isValue)]);
  for (const [used, to] of uses) {
    const origins = new Set([used]);
    for (const origin of origins) {
      for (const source of aliases.get(origin) ?? []) origins.add(source);
      const from = makers.get(origin);
      if (from !== undefined && from !== to) arrows.set(`${from} ${to}`, { from, to, split: splitOf(origin) });
      read.add(origin);
    }
  }
  // A kernel's scratch memory is an output too, which nothing reads.
  const shownBy = (box: number): Tensor[] =>
    [...makers].flatMap(([value, maker]) =>
      maker === box && (read.has(value) || value.shape.length === 0) ? describe(value) : [],
    );
  return {
    boxes: boxes.map((box, at) => (box.kind === "kernel" ? { ...box, tensors: shownBy(at) } : box)),
    arrows: [...arrows.values()],
  };
}
