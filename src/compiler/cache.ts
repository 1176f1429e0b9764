/** Finds the program for a graph: in memory, on disk, or by compiling it. */
import { platform } from "#platform";
import { printShapeInference } from "../backends/host.js";
import { backends } from "../backends/index.js";
import { type Graph, isValue } from "../ir/graph.js";
import { eraseSplits, involvesRanks } from "../ir/passes/erase-splits.js";
import { printGraph } from "../ir/print.js";
import { allNodes } from "../ir/uses.js";
import type { HostProgram, Program, ShapeInference } from "../runtime/calls/program.js";
import { checkDTypeOn } from "../runtime/devices/allocate.js";
import type { Device, Placement } from "../runtime/devices/device.js";
import { type ProgramText, compile, switchSettings } from "./pipeline.js";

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

const programs = new RecentlyUsed<Program>(1024);

const evaluate = (source: string): unknown => new Function(`"use strict"; return ${source};`)();

export function programFor(recorded: Graph, { device, comm }: Placement): Program {
  const ranks = comm.size > 1 && involvesRanks(recorded) ? "many" : "one";
  // On one rank, calls that differ only in their splits share a program.
  const graph = ranks === "one" ? eraseSplits(recorded) : recorded;
  // The program's messages and comments quote the source, so that is part of the key.
  const quoted = JSON.stringify(
    allNodes(graph.body).map((node) => [node.positions, node.kind === "check" && node.hint]),
  );
  const key = [device.name, device.variant, ranks, switchSettings(), printGraph(graph), quoted];
  let program = programs.get(key.join("\n"));
  if (!program) {
    if (device.lacks) checkDTypes(graph, device);
    const make = (): string => JSON.stringify(compile(graph, ranks, backends[device.name][device.variant]));
    const { host, kernels } = JSON.parse(platform.cachedText("program", key, make)) as ProgramText;
    let inferShapes: ShapeInference | undefined;
    program = {
      run: evaluate(host) as HostProgram,
      // Few calls ever wait, so this is compiled when one does.
      inferShapes: (...args) => (inferShapes ??= evaluate(printShapeInference(graph)) as ShapeInference)(...args),
      kernels: device.load(kernels),
    };
    programs.set(key.join("\n"), program);
  }
  return program;
}

export function checkDTypes({ parameters, body }: Graph, device: Pick<Device, "name" | "lacks">): void {
  for (const parameter of parameters.filter(isValue)) checkDTypeOn(device, parameter.dtype);
  for (const { outputs, positions } of allNodes(body)) {
    for (const output of [...outputs].filter(isValue)) checkDTypeOn(device, output.dtype, positions.at(0));
  }
}
