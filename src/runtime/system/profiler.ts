/** How `tensorc run --profile` hears of each step. It is global, so that every copy of the runtime in a process tells. */

export interface ProfiledStep {
  readonly kind: "kernel" | "collective";
  readonly name: string;
  /** Its source lines, such as "model.tensor.ts:7,8". The library's own steps have none. */
  readonly place: string;
  /** By `performance.now()`. */
  readonly start: number;
}

/** It is called when the step is over. */
export type Profiler = (step: ProfiledStep) => void;

const PROFILER = Symbol.for("tensorc.profiler.1");
const shared = globalThis as { [PROFILER]?: Profiler };

export const currentProfiler = (): Profiler | undefined => shared[PROFILER];

export function setProfiler(profiler: Profiler): void {
  shared[PROFILER] = profiler;
}
