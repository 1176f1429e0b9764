/** What `tensorc explain` shows: the plan for each exported function, or the code that is generated for it. */
import type { Backend } from "../../backends/backend.js";
import { backends } from "../../backends/index.js";
import { Assumptions } from "../../ir/assumptions.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import { type Collective, type Graph, type Node, type Value, isValue } from "../../ir/graph.js";
import { printExpr, printGraph } from "../../ir/print.js";
import { allNodes, entryDefinitions } from "../../ir/uses.js";
import { defaultDevice } from "../../runtime/targets/registry.js";
import { compiledExports, recordDeclared } from "../compiled.js";
import { type Ranks, compile, optimize, plansOf, schedule } from "../pipeline.js";
import { DryRun } from "./dry-run.js";
import { type Figure, Scalars, exactly, largest } from "./figures.js";
import { flowOf } from "./flow.js";
import type { Details } from "./page.js";
import type { Bytes, FunctionReport, Line, Report, ValueReport } from "./report.js";
import { Traffic } from "./traffic.js";

export { formatPlan } from "./report.js";

type Exports = Readonly<Record<string, unknown>>;

export interface ExplainOptions {
  readonly ranks: number;
  readonly dims: Readonly<Record<string, number>>;
}

const MAX_RANKS = 100_000;
/** With more ranks than this, only the first, the second, a middle one and the last are walked. */
const MAX_RANKS_WALKED = 16;

/** Each exported function's graph, or why its signature does not say enough. */
function graphsOf(exports: Exports): [name: string, graph: Graph | TensorcError][] {
  const found = compiledExports(exports);
  if (found.length === 0) throw new TensorcError("the file exports no function, so there is nothing to explain");
  return found.map(([name, fn]) => {
    const recording = recordDeclared(fn);
    return [name, recording instanceof TensorcError ? recording : recording.graph];
  });
}

const planFor = (graph: Graph, ranks: number): Ranks => (ranks > 1 ? plansOf(graph).at(-1) : undefined) ?? "one";

/** The variant for this machine if it runs that target, and else the first. */
function backendOf(target: string): Backend {
  const { name, variant } = defaultDevice();
  return name === target ? backends[name][variant] : Object.values(backends[target])[0];
}

const TARGET_OF_FORM: Readonly<Record<string, string>> = { llvm: "cpu", cuda: "cuda", wgsl: "webgpu", js: "js" };

export function emitModule(exports: Exports, form: string, ranks: number): string {
  const comment = form === "llvm" ? ";" : "//";
  const textOf = (graph: Graph): string => {
    if (form === "ir") return printGraph(optimize(graph, planFor(graph, ranks)));
    const { host, kernels } = compile(graph, planFor(graph, ranks), backendOf(TARGET_OF_FORM[form]));
    return form === "js" ? `${kernels.source}\n\n// The host program\n(${host});` : kernels.source;
  };
  return graphsOf(exports)
    .map(([, graph]) => (graph instanceof TensorcError ? `${comment} ${graph.reason}` : textOf(graph)))
    .join("\n\n");
}

export const explainModule = (exports: Exports, options: ExplainOptions): Report => examine(exports, options).report;

/** The report, with what a page shows besides for each of its functions. */
export function examine(exports: Exports, options: ExplainOptions): { report: Report; details: Details[] } {
  const { ranks, dims } = options;
  if (ranks > MAX_RANKS)
    throw new TensorcError(`explain plans for at most ${MAX_RANKS} ranks, but was asked for ${ranks}`);
  const graphs = graphsOf(exports);
  const traced = graphs.flatMap(([name, graph]) => (graph instanceof TensorcError ? [] : [[name, graph] as const]));
  const names = new Set(traced.flatMap(([, graph]) => scalarsOf(graph).map(({ name }) => name)));
  const stray = Object.keys(dims).find((name) => !names.has(name));
  if (stray !== undefined) {
    throw new TensorcError(
      `no function has a size or number named ${stray}; they have ${[...names].join(", ") || "none"}`,
    );
  }
  const explained = traced.map(([name, graph]) => explainFunction(name, graph, options));
  const skipped = graphs.flatMap(([name, graph]) =>
    graph instanceof TensorcError ? [{ name, reason: graph.reason }] : [],
  );
  return {
    report: { ranks, dims, functions: explained.map(([report]) => report), skipped },
    details: explained.map(([, details]) => details),
  };
}

const scalarsOf = (graph: Graph) => [...entryDefinitions(graph)].filter((defined) => !isValue(defined));

function linesOf(positions: readonly SourcePosition[]): Line[] {
  const lines = new Map(
    positions.map(({ file, line, lineText }) => [`${file}:${line}`, { file, line, text: lineText.trim() }]),
  );
  return [...lines.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}

const outputsOf = (nodes: readonly Node[]): Value[] => nodes.flatMap((node) => [...node.outputs].filter(isValue));

/** The tensors that have names in the source. One that is stored has the split that the planner gave it. */
function valuesOf(recorded: Graph, scheduled: Graph, isPlanned: boolean): ValueReport[] {
  const named = (graph: Graph): Value[] =>
    [...graph.parameters.filter(isValue), ...outputsOf(allNodes(graph.body))].filter(({ name }) => name !== "");
  const stored = named(scheduled);
  const reports = named(recorded).map(({ name, dtype, shape, split }) => {
    const kept = stored.filter(
      (value) => value.name === name && value.dtype === dtype && value.shape.length === shape.length,
    );
    const planned =
      isPlanned && kept.length > 0 && !kept.some((value) => value.split === split) ? kept[0].split : split;
    return { name, dtype, shape: shape.map(printExpr), split: planned, isStored: kept.length > 0 };
  });
  return [...new Map(reports.map((report) => [JSON.stringify(report), report])).values()];
}

const KIND_NAMES: Readonly<Record<Collective["name"], string>> = {
  allReduce: "all-reduce",
  reduceScatter: "reduce-scatter",
  exclusiveScan: "exclusive scan",
  exchange: "range exchange",
  rebalance: "rebalancing",
  request: "request for rows",
  route: "all-to-all",
};

function explainFunction(name: string, graph: Graph, { ranks, dims }: ExplainOptions): [FunctionReport, Details] {
  const plan = planFor(graph, ranks);
  const backend = backendOf(defaultDevice().name);
  const given = scalarsOf(graph).filter((scalar) => Object.hasOwn(dims, scalar.name));
  const assumptions = new Assumptions(plan === "one" ? given.map((scalar) => [scalar, dims[scalar.name]]) : []);
  const scheduled = schedule(optimize({ ...graph, assumptions }, plan, backend.loops.traits), backend);
  const walked =
    ranks <= MAX_RANKS_WALKED ? Array.from({ length: ranks }, (_, rank) => rank) : [0, 1, ranks >> 1, ranks - 1];
  const traffic = new Traffic();
  const runs = walked.map(
    (rank) =>
      new DryRun(
        scheduled,
        new Scalars(
          given.map((scalar) => [scalar, dims[scalar.name]]),
          rank,
          ranks,
        ),
        traffic,
      ),
  );
  const bytesOf = (find: (run: DryRun) => Figure | undefined): Bytes => {
    const figures = runs.map((run) => find(run) ?? exactly(0));
    const { value = null, isUpperBound } = largest(figures);
    return {
      bytes: value,
      isUpperBound,
      byRank: Object.fromEntries(figures.map((figure, at) => [walked[at], figure.value ?? null])),
    };
  };

  const reached = allNodes(scheduled.body).filter((node) => runs.some((run) => run.reached.has(node)));
  const loops = reached.filter((node) => node.kind === "loop").filter((loop) => runs[0].loops.has(loop));
  const rings = reached.flatMap((node) => (node.kind === "loop" && node.isRing ? node.body.nodes : []));
  const collectives = reached.filter((node) => node.kind === "collective");
  const loopOf = (node: Node): number | null => {
    const place = loops.findLastIndex(({ body }) => allNodes(body).includes(node));
    return place < 0 ? null : place;
  };
  const kindOf = (node: Collective): string => {
    if (runs[0].gathers.has(node)) return "all-gather";
    if (rings.includes(node)) return "ring";
    const isResplit = node.name === "exchange" && (node.outputs[0] as Value).wholeShape === node.inputs[0].wholeShape;
    return isResplit ? "all-to-all" : KIND_NAMES[node.name];
  };
  const nameOf = (value: Value): string =>
    value.name || `${value.dtype}[${(value.wholeShape ?? value.shape).map(printExpr).join(", ")}]`;
  const kernels = reached.filter((node) => node.kind === "launch");
  const report: FunctionReport = {
    name,
    missingDims: scalarsOf(graph)
      .filter((scalar) => scalar.nonnegative && !given.includes(scalar))
      .map((size) => size.name),
    values: valuesOf(graph, scheduled, plan === "many"),
    kernels: kernels.map((node) => ({ name: node.kernel.name, loop: loopOf(node), lines: linesOf(node.positions) })),
    collectives: collectives.map((node) => ({
      kind: kindOf(node),
      values: node.inputs.map(nameOf),
      ...bytesOf((run) => run.collectives.get(node)),
      loop: loopOf(node),
      lines: linesOf(node.positions),
    })),
    loops: loops.map((loop) => ({
      lines: linesOf(loop.positions),
      iterations: runs[0].loops.get(loop)?.turns ?? null,
      sentPerIteration: bytesOf((run) => run.loops.get(loop)?.bytesPerTurn),
    })),
    sentPerCall: bytesOf((run) => run.bytesPerCall),
    peakMemory: bytesOf((run) => run.peakBytes),
    warnings: collectives
      .filter((node) => runs[0].gathers.has(node))
      .map((node) => ({
        reason: `${nameOf(node.inputs[0])} is gathered whole on every rank, because ${node.gathersBecause}`,
        position: node.positions.at(0),
      })),
  };
  const splitOf = ({ name, split }: Value): number | null =>
    plan === "many" ? split : (report.values.find((value) => value.name === name)?.split ?? null);
  const flow = flowOf(scheduled, { kernels, collectives, loopOf }, splitOf);
  return [report, { flow, code: (at) => backend.print([kernels[at].kernel]) }];
}
