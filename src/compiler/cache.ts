/** Finds the program for a graph: in memory, on disk, or by compiling it. */
import { platform } from "#platform";
import type { Graph } from "../ir/graph.js";
import { printGraph } from "../ir/print.js";
import type { Program } from "../runtime/program.js";
import type { Placement } from "../runtime/tensor.js";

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

export function programFor(graph: Graph, placement: Placement): Program {
  void [platform, placement];
  throw new Error(`no back end for\n${printGraph(graph)}`);
}
