/**
 * The graph: typed SSA over tensors and host scalars.
 * Arithmetic on host scalars needs no node. It stands as an expression wherever its result is used.
 */
import type { Assumptions } from "./assumptions.js";
import type { Combiner, PlainCombiner } from "./combiner.js";
import type { DType } from "./dtype.js";
import type { SourcePosition } from "./error.js";
import { type Expr, type Variable, freshId, indexVariable } from "./expr.js";
import type { Kernel } from "./kernel.js";

/** A tensor. Its elements are dense and row-major. */
export interface Value {
  readonly kind: "tensor";
  readonly id: number;
  /** The user's name for it, where it has one. */
  name: string;
  readonly dtype: DType;
  readonly shape: readonly Expr[];
  /** The axis on which a user would find it split. */
  readonly split: number | null;
  /** Once splits are planned, `shape` is that of this rank's part, and this is that of the whole if they differ. */
  readonly wholeShape?: readonly Expr[];
  /** Every element is known to be at least 0 and below this. */
  readonly limit?: Expr;
}

export function newValue(fields: Pick<Value, "dtype" | "shape"> & Partial<Value>): Value {
  return { name: "", split: null, ...fields, kind: "tensor", id: freshId() };
}

/** What flows into and out of blocks: a tensor or a host scalar. */
export type Operand = Value | Expr;
export type Definition = Value | Variable;

export const isValue = (operand: Operand): operand is Value => operand.kind === "tensor";

/** `index` takes each value from 0 up to `size`. */
export interface Axis {
  readonly index: Variable;
  readonly size: Expr;
}

export function axesOver(shape: readonly Expr[], letters = "ijklmn"): Axis[] {
  return shape.map((size, at) => ({ index: indexVariable(letters[at % letters.length]), size }));
}

export const indicesOf = (axes: readonly Axis[]): Variable[] => axes.map((axis) => axis.index);
export const sizesOf = (axes: readonly Axis[]): Expr[] => axes.map((axis) => axis.size);

/** `total` is `term` folded over a node's reduced axes. `argmin` and `argmax` give a row-major offset into those. */
export interface Fold {
  readonly combiner: Combiner;
  readonly term: Expr;
  readonly total: Variable;
}

interface Located {
  /** Where it was written. A fused node has the places of all its parts, its own first. */
  readonly positions: readonly SourcePosition[];
  /** It may throw on some ranks and not on others, so they compare notes afterwards. */
  readonly mayFailAlone?: boolean;
}

/** `outputs[n][axes] = results[n]`, where the results may use the totals of the folds. */
export interface Compute extends Located {
  readonly kind: "compute";
  readonly axes: readonly Axis[];
  readonly reduced: readonly Axis[];
  readonly folds: readonly Fold[];
  readonly results: readonly Expr[];
  readonly outputs: readonly Value[];
}

/** `output[axes] = result`. */
export function elementwise(output: Value, axes: readonly Axis[], result: Expr, { positions }: Located): Compute {
  return { kind: "compute", axes, reduced: [], folds: [], results: [result], outputs: [output], positions };
}

/** The running fold of `term` along one axis, each element included. */
export interface Scan extends Located {
  readonly kind: "scan";
  readonly axes: readonly Axis[];
  readonly along: number;
  readonly combiner: PlainCombiner;
  readonly term: Expr;
  readonly outputs: readonly [Value];
}

/**
 * The output starts as `initial` over its own axes, `targetAxes`. Then, at each point of `axes` where `guard` holds,
 * `term` is combined into the element at `subscripts`. With "replace", no two points may name one element.
 */
export interface Scatter extends Located {
  readonly kind: "scatter";
  readonly targetAxes: readonly Axis[];
  readonly initial: Expr;
  readonly axes: readonly Axis[];
  readonly subscripts: readonly Expr[];
  readonly guard: Expr;
  readonly combiner: PlainCombiner | "replace";
  readonly term: Expr;
  /** With "replace": points may name one element after all, and the last of them in row-major order wins. */
  readonly mayRepeat?: true;
  /** It writes into the memory of the tensor that `initial` reads, and no point reads what another writes. */
  readonly isInPlace?: boolean;
  readonly outputs: readonly [Value];
}

/** The same elements in the same order, under the output's shape and split. */
export interface Reshape extends Located {
  readonly kind: "reshape";
  readonly input: Value;
  /** The two shapes are known to be equal, however they are spelled. */
  readonly keepsShape: boolean;
  /** For work shard by shard: it takes this rank's part of a split tensor, or makes each rank's tensor its part of one. */
  readonly crossing?: "part" | "stack";
  readonly outputs: readonly [Value];
}

/**
 * What the ranks do together. `runtime/collectives/planned.ts` says what each takes and gives. `RANK` in `scalars` stands for
 * any rank, since each must know what the others have and want.
 */
export interface Collective extends Located {
  readonly kind: "collective";
  readonly name: "allReduce" | "reduceScatter" | "exclusiveScan" | "exchange" | "rebalance" | "request" | "route";
  readonly inputs: readonly Value[];
  /** One for each input, where it combines them. */
  readonly combiners: readonly PlainCombiner[];
  readonly scalars: readonly Expr[];
  readonly outputs: readonly Definition[];
  /** Why every rank needs all of a split tensor, if it does. */
  readonly gathersBecause?: string;
}

/** Brings the only element of a tensor to the host. */
export interface ReadBack extends Located {
  readonly kind: "readBack";
  readonly input: Value;
  /** Which element, of a kernel's report. */
  readonly at?: number;
  readonly outputs: readonly [Variable];
}

/** Text with run-time numbers in it. */
export type Message = readonly (string | Expr)[];

/**
 * Throws unless `condition` holds. With a `witness`, the condition and the message may use the only element of a
 * tensor; later nodes are then safe even if the check fails, so a device may put it off until the next read.
 */
export interface Check extends Located {
  readonly kind: "check";
  readonly condition: Expr;
  readonly message: Message;
  readonly hint?: string;
  readonly witness?: { readonly input: Value; readonly element: Variable };
  readonly outputs: readonly [];
}

/** Calls a function of the runtime that has state, such as the random generator. It is never moved or dropped. */
export interface Effect extends Located {
  readonly kind: "effect";
  readonly name: string;
  readonly args: readonly Expr[];
  readonly outputs: readonly Variable[];
}

/** In an independent loop: a hint that an element will soon be read. Its subscripts may lie out of bounds. */
export interface Prefetch extends Located {
  readonly kind: "prefetch";
  readonly element: Expr;
  readonly outputs: readonly [];
}

/** Each output is the matching result of the branch that ran. A size is output before a tensor that has it. */
export interface If extends Located {
  readonly kind: "if";
  readonly condition: Expr;
  readonly branches: readonly [whenTrue: Block, whenFalse: Block];
  /** Once memory is planned: the tensors from outside that each branch must release or pass on. */
  readonly consumed?: readonly Value[];
  readonly outputs: readonly Definition[];
}

/** A branch that gives nothing, and has no other side. */
export function onlyIf(condition: Expr, nodes: readonly Node[]): If {
  const branches = [
    { nodes, results: [] },
    { nodes: [], results: [] },
  ] as const;
  return { kind: "if", condition, branches, outputs: [], positions: [] };
}

/** `state` starts as `initial`, and becomes the body's results while `condition` holds of it. */
export interface Loop extends Located {
  readonly kind: "loop";
  readonly initial: readonly Operand[];
  readonly state: readonly Definition[];
  readonly condition: Expr;
  readonly body: Block;
  readonly outputs: readonly Definition[];
  /** Once memory is planned: the initial tensors that nothing else uses again, and whose memory the state takes. */
  readonly consumed?: readonly Value[];
  /**
   * The library vouches that no turn touches an element that another writes, where the subscripts cannot show it. Such a
   * loop is always one kernel, as it is written, with a worker for each turn, and each rank runs it alone. Its tensors
   * take only their shapes from `initial`: what no turn writes may hold anything.
   */
  readonly isIndependent?: boolean;
  /** The planner made it, to pass an operand round the ranks. */
  readonly isRing?: boolean;
  /** It only decides which other loops run, and would gain nothing from being a kernel with them. */
  readonly staysOnHost?: boolean;
}

/** Launches a kernel on the inputs, the outputs and the scalars, in the order of its parameters. */
export interface Launch extends Located {
  readonly kind: "launch";
  readonly kernel: Kernel;
  readonly inputs: readonly Value[];
  readonly scalars: readonly Expr[];
  readonly outputs: readonly Value[];
  /** For each of the first outputs, the tensor whose elements it starts with, in that tensor's memory if it can. */
  readonly bases: readonly Value[];
}

/** Gives back the memory of tensors that are not used again. */
export interface Release extends Located {
  readonly kind: "release";
  readonly inputs: readonly Value[];
  readonly outputs: readonly [];
}

/** The nodes that become kernels. */
export type Work = Compute | Scan | Scatter;
export type Node = Work | Reshape | Collective | ReadBack | Check | Effect | Prefetch | If | Loop | Launch | Release;

export const isWork = (node: Node): node is Work =>
  node.kind === "compute" || node.kind === "scan" || node.kind === "scatter";

export const isIndependentLoop = (node: Node): boolean => node.kind === "loop" && node.isIndependent === true;

export interface Block {
  readonly nodes: readonly Node[];
  readonly results: readonly Operand[];
}

/**
 * A function. A variable that stands bare in the whole shape of a parameter is bound to that size. Once splits are
 * planned, each split result is followed by the whole length of its split axis.
 */
export interface Graph {
  readonly name: string;
  readonly parameters: readonly Definition[];
  readonly body: Block;
  /**
   * The places of the parameters whose tensors the function assigns into. Their new values are the last results, in this
   * order. The call stores each in the caller's object, which then lets go of its old storage.
   */
  readonly assigned?: readonly number[];
  /** All-reduces go in messages of about this size, each as soon as it is ready. Without it, a round has one message. */
  readonly bucketBytes?: number;
  /** If it is compiled for a call, and not ahead of time. */
  readonly assumptions?: Assumptions;
}

export type Pass = (graph: Graph) => Graph;
