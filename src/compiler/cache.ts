/** Finds the program for a graph: in memory, on disk, or by compiling it. */
import { platform } from "#platform";
import { printGuards, printShapeInference } from "../backends/host.js";
import { backends } from "../backends/index.js";
import { Assumptions } from "../ir/assumptions.js";
import type { Expr, Variable } from "../ir/expr.js";
import { type Graph, isValue } from "../ir/graph.js";
import { eraseSplits, involvesRanks } from "../ir/passes/erase-splits.js";
import { printGraph } from "../ir/print.js";
import { allNodes } from "../ir/uses.js";
import type { HostProgram, Leaf, Program, ShapeInference } from "../runtime/calls/program.js";
import { checkDTypeOn } from "../runtime/devices/allocate.js";
import type { Device, Placement } from "../runtime/devices/device.js";
import { type ProgramText, type Ranks, compile, switchSettings } from "./pipeline.js";

/** A map that forgets what was used longest ago. */
export class RecentlyUsed<T> {
  readonly #entries = new Map<string, T>();

  constructor(private readonly capacity: number) {}

  get(key: string): T | undefined {
    const found = this.#entries.get(key);
    // Until the map is full, the order does not matter.
    if (found !== undefined && this.#entries.size === this.capacity) this.set(key, found);
    return found;
  }

  set(key: string, value: T): void {
    this.#entries.delete(key);
    if (this.#entries.size === this.capacity) this.#entries.delete(this.#entries.keys().next().value as string);
    this.#entries.set(key, value);
  }
}

const evaluate = (source: string): unknown => new Function(`"use strict"; return ${source};`)();

interface StoredProgram extends ProgramText {
  readonly guards: string;
}

/** One compilation of a graph, and the others that were made for calls that failed one of its guards. */
interface Compilation {
  readonly failedGuard: (leaves: readonly Leaf[]) => number;
  readonly others: Compilation[];
  /** It is loaded when a call first passes its guards. */
  readonly program: () => Program;
}

function compilationOf({ guards, ...text }: StoredProgram, graph: Graph, device: Device): Compilation {
  let held: ProgramText | Program = text;
  let inferShapes: ShapeInference | undefined;
  const load = ({ host, kernels }: ProgramText): Program => ({
    run: evaluate(host) as HostProgram,
    // Few calls ever wait, so this is compiled when one does.
    inferShapes: (...args) => (inferShapes ??= evaluate(printShapeInference(graph)) as ShapeInference)(...args),
    kernels: device.load(kernels),
  });
  return {
    failedGuard: evaluate(guards) as Compilation["failedGuard"],
    others: [],
    program: () => ("run" in held ? held : (held = load(held))),
  };
}

/** The programs for one graph on one kind of device. Most graphs have only one. */
export class Programs {
  #first: Compilation | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly ranks: Ranks,
    private readonly device: Device,
    private readonly key: readonly string[],
  ) {}

  for(leaves: readonly Leaf[]): Program {
    let compilation = (this.#first ??= this.#find("", leaves));
    for (let path = "", failed; (failed = compilation.failedGuard(leaves)) >= 0;) {
      path += ` ${failed}`;
      compilation = compilation.others[failed] ??= this.#find(path, leaves);
    }
    return compilation.program();
  }

  /** `path` lists the guards that failed on the way to it. */
  #find(path: string, leaves: readonly Leaf[]): Compilation {
    const text = platform.cachedText("program", [...this.key, path], () => JSON.stringify(this.#compile(leaves)));
    return compilationOf(JSON.parse(text) as StoredProgram, this.graph, this.device);
  }

  /** The ranks of a job must run one program, and a call on a GPU may not know its sizes yet. */
  #compile(leaves: readonly Leaf[]): StoredProgram {
    const { graph, ranks, device } = this;
    const assumptions = new Assumptions(ranks === "one" && !device.remote ? sizesIn(graph, leaves) : []);
    const text = compile({ ...graph, assumptions }, ranks, backends[device.name][device.variant]);
    return { ...text, guards: printGuards(graph, [...assumptions.guards]) };
  }
}

function sizesIn({ parameters }: Graph, leaves: readonly Leaf[]): [Variable, number][] {
  const sizes = parameters.flatMap((parameter, at): [Expr, number][] => {
    const leaf = leaves[at];
    if (typeof leaf === "number") return isValue(parameter) || parameter.type !== "index" ? [] : [[parameter, leaf]];
    return isValue(parameter) ? parameter.shape.map((size, axis) => [size, leaf.shape[axis]]) : [];
  });
  return sizes.filter((pair): pair is [Variable, number] => pair[0].kind === "variable" && !Number.isNaN(pair[1]));
}

const known = new RecentlyUsed<Programs>(1024);

export function programsFor(recorded: Graph, { device, comm }: Placement): Programs {
  const ranks = comm.size > 1 && involvesRanks(recorded) ? "many" : "one";
  // On one rank, calls that differ only in their splits share a program.
  const graph = ranks === "one" ? eraseSplits(recorded) : recorded;
  // The program's messages and comments quote the source, so that is part of the key.
  const quoted = JSON.stringify(
    allNodes(graph.body).map((node) => [node.positions, node.kind === "check" && node.hint]),
  );
  const key = [device.name, device.variant, ranks, switchSettings(), printGraph(graph), quoted];
  let programs = known.get(key.join("\n"));
  if (!programs) {
    if (device.lacks) checkDTypes(graph, device);
    known.set(key.join("\n"), (programs = new Programs(graph, ranks, device, key)));
  }
  return programs;
}

export function checkDTypes({ parameters, body }: Graph, device: Pick<Device, "name" | "lacks">): void {
  for (const parameter of parameters.filter(isValue)) checkDTypeOn(device, parameter.dtype);
  for (const { outputs, positions } of allNodes(body)) {
    for (const output of [...outputs].filter(isValue)) checkDTypeOn(device, output.dtype, positions.at(0));
  }
}
