// `tensorc run --profile`: the time of each kernel and collective by source line, and a trace for Perfetto.
import { writeSync } from "node:fs";
import { world } from "../runtime/ranks/world.js";
import { type ProfiledStep, setProfiler } from "../runtime/system/profiler.js";
import { writeTogether } from "./output.js";
import { displayPath } from "./paths.js";
import { callerOf } from "./uncaught.js";

/** Later steps still count in the totals. */
const MAX_TRACED_STEPS = 200_000;
const MAX_ROWS = 30;

interface Total extends Omit<ProfiledStep, "start"> {
  calls: number;
  milliseconds: number;
}

/** What one rank did. A span is a total's number, a start in milliseconds since 1970, and a length. */
interface Recording {
  readonly totals: Total[];
  readonly spans: (readonly [total: number, start: number, milliseconds: number])[];
}

/** Records until the program ends well. Then rank 0 prints the table and writes the trace. */
export function startProfiling(tracePath: string): void {
  const recording: Recording = { totals: [], spans: [] };
  const numbers = new Map<string, number>();
  setProfiler(({ kind, name, start, place: compiled }) => {
    const milliseconds = performance.now() - start;
    const place = compiled || placeOfCaller();
    const key = `${name} ${place}`;
    if (!numbers.has(key))
      numbers.set(key, recording.totals.push({ kind, name, place, calls: 0, milliseconds: 0 }) - 1);
    const number = numbers.get(key) as number;
    recording.totals[number].calls++;
    recording.totals[number].milliseconds += milliseconds;
    if (recording.spans.length < MAX_TRACED_STEPS)
      recording.spans.push([number, performance.timeOrigin + start, milliseconds]);
  });
  // Before the rank leaves its job.
  process.prependListener("exit", (code) => {
    if (Number(process.exitCode ?? code) !== 0) return;
    const recordings = world.allGatherJsonSync("gathering the profile", () => recording);
    if (world.rank === 0) report(recordings, tracePath);
  });
}

/** A function of the library that is called at once has no lines of its own. */
function placeOfCaller(): string {
  const position = callerOf(new Error());
  return position ? `${position.file}:${position.line}` : "";
}

function report(recordings: readonly Recording[], tracePath: string): void {
  const say = (text: string): void => void writeSync(process.stderr.fd, `${text}\n`);
  say(formatTable(recordings));
  try {
    writeTogether([{ path: tracePath, text: JSON.stringify(traceOf(recordings)) }]);
    say(`Open ${displayPath(tracePath)} in Perfetto for the timeline.`);
  } catch (error) {
    say(`error: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}

function formatTable(recordings: readonly Recording[]): string {
  const slowestLast = recordings.flatMap(({ totals }) => totals).sort((a, b) => a.milliseconds - b.milliseconds);
  const totals = [...new Map(slowestLast.map((total) => [`${total.name} ${total.place}`, total])).values()];
  totals.sort((a, b) => b.milliseconds - a.milliseconds);
  const sum = totals.reduce((all, { milliseconds }) => all + milliseconds, 0);
  const shown = totals.slice(0, MAX_ROWS);
  const width = Math.max(4, ...shown.map(({ name }) => name.length));
  const row = (time: string, share: string, calls: string, kind: string, name: string, place: string): string =>
    `${time.padStart(10)} ${share.padStart(6)} ${calls.padStart(7)}  ${kind.padEnd(10)}  ${name.padEnd(width)}  ${place}`;
  return [
    recordings.length > 1 ? `\nEach step on the slowest of ${recordings.length} ranks:` : "",
    row("ms", "share", "calls", "kind", "name", "source"),
    ...shown.map(({ milliseconds, calls, kind, name, place }) =>
      row(milliseconds.toFixed(3), `${((100 * milliseconds) / sum).toFixed(1)}%`, String(calls), kind, name, place),
    ),
    ...(totals.length > MAX_ROWS ? [`and ${totals.length - MAX_ROWS} quicker steps`] : []),
  ].join("\n");
}

/** Chrome's trace event format, in microseconds, with a process for each rank. */
function traceOf(recordings: readonly Recording[]): object {
  const origin = Math.min(...recordings.flatMap(({ spans }) => spans.at(0)?.[1] ?? []));
  const traceEvents = recordings.flatMap(({ totals, spans }, rank) => {
    const track = { pid: rank + 1, tid: rank + 1 };
    return [
      { ...track, ph: "M", name: "process_name", args: { name: `rank ${rank}` } },
      ...spans.map(([number, start, milliseconds]) => {
        const { kind, name, place } = totals[number];
        const [ts, dur] = [start - origin, milliseconds].map((time) => Math.round(time * 1e6) / 1e3);
        return { ...track, ph: "X", cat: kind, name, ts, dur, args: { source: place } };
      }),
    ];
  });
  return { traceEvents, displayTimeUnit: "ms", metadata: { tensorcProfileVersion: 1 } };
}
