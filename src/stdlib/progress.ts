/** A progress bar on standard error. It shows only on a terminal, on rank 0, and once the work has lasted a while. */
import { world } from "../runtime/ranks/world.js";

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const BAR_COLUMNS = 20;
const CLEAR_LINE = "\r\x1b[K";

export interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** There is one line, so while a bar is on it, any other waits. */
let isLineTaken = false;

function findTerminal(): Terminal | undefined {
  if (typeof process === "undefined" || world.rank !== 0) return undefined;
  const { TENSORC_PROGRESS: setting, TERM } = process.env;
  const isWanted = setting ? setting !== "0" : process.stderr.isTTY && TERM !== "dumb";
  return isWanted ? process.stderr : undefined;
}

function formatDuration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/**
 * It draws within `update` and has no timer, so it works in a loop that never yields.
 * @example
 * const bar = new ProgressBar("Training");
 * try {
 *   for (let step = 1; step <= steps; step++) bar.update(step / steps, () => `loss ${loss}`);
 * } finally {
 *   bar.close();
 * }
 */
export class ProgressBar {
  readonly #began = performance.now();
  #nextDraw = this.#began + QUIET_MILLISECONDS;
  #isShown = false;

  constructor(
    private readonly label: string,
    private readonly terminal = findTerminal(),
  ) {}

  /** Whether it could ever be drawn. */
  get hasTerminal(): boolean {
    return this.terminal !== undefined;
  }

  /** `share` runs from 0 to 1. `note` is asked for only when the bar is drawn, with the seconds so far. */
  update(share: number, note?: (seconds: number) => string): void {
    const now = performance.now();
    if (!this.terminal || now < this.#nextDraw || (isLineTaken && !this.#isShown)) return;
    isLineTaken = this.#isShown = true;
    this.#nextDraw = now + REDRAW_MILLISECONDS;
    const done = Math.min(Math.max(share || 0, 0), 1);
    const elapsed = now - this.#began;
    const parts = [
      this.label,
      "█".repeat(Math.floor(done * BAR_COLUMNS)).padEnd(BAR_COLUMNS, "░"),
      `${Math.floor(done * 100)}%`.padStart(4),
      note?.(elapsed / 1000),
      done > 0 && `${formatDuration((elapsed * (1 - done)) / done)} left`,
    ];
    // A file's name may hold control characters, and a line that wraps cannot be erased.
    const line = parts
      .filter(Boolean)
      .join("  ")
      .replace(/\p{Cc}/gu, "?");
    this.terminal.write(CLEAR_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  /** Erases the bar. */
  close(): void {
    this.#nextDraw = Infinity;
    if (!this.#isShown) return;
    isLineTaken = this.#isShown = false;
    this.terminal?.write(CLEAR_LINE);
  }
}
