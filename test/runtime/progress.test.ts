import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { ProgressBar } from "../../src/stdlib/progress.js";

const ERASE = "\r\x1b[K";

function fakeTerminal(columns = 80) {
  const written: string[] = [];
  return { columns, written, write: (text) => written.push(text) };
}

beforeEach(() => void vi.useFakeTimers({ toFake: ["performance"] }));
afterEach(() => void (vi.useRealTimers(), vi.restoreAllMocks()));

it("stays quiet on short work, draws at intervals on long work, and erases itself", () => {
  const terminal = fakeTerminal();
  const bar = new ProgressBar("Fitting", terminal);
  bar.update(0.1);
  vi.advanceTimersByTime(2000);
  bar.update(0.25, (seconds) => `${100 / seconds} steps/s`);
  bar.update(0.26);
  bar.close();
  expect(terminal.written).toEqual([`${ERASE}Fitting  █████░░░░░░░░░░░░░░░   25%  50 steps/s  6 s left`, ERASE]);
});

it("gives the line to one bar at a time, and keeps to its width", () => {
  const terminal = fakeTerminal(6);
  const bars = ["a\x1b[2Jbc", "second"].map((label) => new ProgressBar(label, terminal));
  vi.advanceTimersByTime(1000);
  for (const bar of bars) bar.update(0.5);
  bars[0].close();
  bars[1].update(0.5);
  bars[1].close();
  expect(terminal.written).toEqual([`${ERASE}a?[2J`, ERASE, `${ERASE}secon`, ERASE]);
});

it.each([
  ["", 0],
  ["1", 2],
])("with TENSORC_PROGRESS=%j, writes to a pipe %i times", (setting, count) => {
  vi.stubEnv("TENSORC_PROGRESS", setting);
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const bar = new ProgressBar("Loading");
  vi.advanceTimersByTime(1000);
  bar.update(0.5);
  bar.close();
  expect(write).toHaveBeenCalledTimes(count);
});
