/**
 * Finds out when the ranks are waiting for each other in vain, and says why.
 *
 * A rank that has been blocked for a while reports to rank 0, and takes the report back when it goes on. Rank 0 reads
 * the reports while it is blocked itself, which sooner or later it is, if only at its exit. No time limit is involved:
 * a job has stalled when all are blocked, no letter is on its way, and none is in a collective that its whole group
 * has started.
 */
import type { LaneHistory, LaneStep, Wait } from "./lane.js";
import type { Mailbox } from "./mailbox.js";

export interface Report extends Wait {
  readonly lanes: readonly LaneHistory[];
  readonly unreadLetters: number;
  /** The line of the user's program, as `file:line:column`. */
  readonly place?: string;
}

/** The reports are made at different moments, so they are judged only once they have stopped changing. */
const SETTLING_MILLISECONDS = 500;
const LINES_SHOWN = 8;
const RANKS_SHOWN = 6;

export class StallWatch {
  readonly #reports = new Map<number, Report>();
  /** When the reports last changed, unless they have been judged since. */
  #changed: number | undefined;
  #reported: Report | undefined;
  readonly #send: (report: Report | null, to: readonly number[]) => void;

  constructor(
    mailbox: Mailbox,
    private readonly ranks: number,
  ) {
    this.#send = mailbox.topic<Report | null>("report", (report, sender) => {
      if (report) this.#reports.set(sender, report);
      else this.#reports.delete(sender);
      this.#changed = performance.now();
    });
  }

  report(unreadLetters: number, describe: () => Omit<Report, "unreadLetters">): void {
    if (this.#reported?.unreadLetters === unreadLetters) return;
    this.#send((this.#reported = { ...describe(), unreadLetters }), [0]);
  }

  withdraw(): void {
    if (this.#reported) this.#send(null, [0]);
    this.#reported = undefined;
  }

  /** On rank 0, the explanation if the job has stalled. */
  diagnose(): string | undefined {
    if (this.#reports.size < this.ranks || this.#changed === undefined) return undefined;
    if (performance.now() - this.#changed < SETTLING_MILLISECONDS) return undefined;
    this.#changed = undefined;
    return explainStall(Array.from({ length: this.ranks }, (_, rank) => this.#reports.get(rank) as Report));
  }
}

const laneOf = (report: Report, name: number): LaneHistory | undefined =>
  report.lanes.find((lane) => lane.name === name);

function stepOf(report: Report, { lane, number }: NonNullable<Wait["step"]>): LaneStep | undefined {
  const history = laneOf(report, lane);
  return history?.steps[number - history.started + history.steps.length];
}

/** Given what each rank is blocked in, says why none can go on. Undefined if one can. */
function explainStall(reports: readonly Report[]): string | undefined {
  const canGoOn = (report: Report): boolean => {
    const { step } = report;
    if (!step) return false;
    const digest = stepOf(report, step)?.digest;
    const members = laneOf(report, step.lane)?.members ?? [];
    return members.every((member) => stepOf(reports[member], step)?.digest === digest);
  };
  const isLetterOnItsWay = reports.reduce((sum, report) => sum + report.unreadLetters, 0) !== 0;
  if (isLetterOnItsWay || reports.some(canGoOn)) return undefined;

  const lines = new Map<string, number[]>();
  reports.forEach(({ doing, place }, rank) => {
    const line = place ? `${doing}, at ${place}` : doing;
    lines.set(line, [...(lines.get(line) ?? []), rank]);
  });
  const looksAlike = new Set(reports.map(({ doing }) => doing)).size === 1;
  return [
    "the ranks are out of step, and would wait for each other for ever",
    ...[...lines].slice(0, LINES_SHOWN).map(([line, ranks]) => `  ${subject(ranks)} ${line}`),
    ...(looksAlike
      ? ["  These are different tensors, or an earlier call on a split tensor was made by only some ranks."]
      : []),
    "  All ranks must make the same calls on split tensors in the same order, reads included.",
    "  To print on one rank, read on all: const rows = await x.toArray(); if (world.rank === 0) console.log(rows);",
  ].join("\n");
}

function subject(ranks: readonly number[]): string {
  if (ranks.length === 1) return `rank ${ranks[0]} is`;
  const more = ranks.length > RANKS_SHOWN ? ` and ${ranks.length - RANKS_SHOWN} more` : "";
  return `ranks ${ranks.slice(0, RANKS_SHOWN).join(", ")}${more} are`;
}

/** The innermost frame of the stack that lies outside this package. */
export function callerPlace(): string | undefined {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 64;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  const places = [...stack.matchAll(/^ +at (?:async )?(?:.*? \((?=.*\)$))?(.+:\d+:\d+)\)?$/gm)].map(
    ([, place]) => place,
  );
  // The build puts all of the package in one folder. A standalone bundle shares its folder with the user's files.
  const [, ownFolder, ownFile] = /^(.*[\\/])([^:]*)/.exec(places[0] ?? "") ?? [];
  const own = /dist[\\/]node[\\/]$/.test(ownFolder) ? ownFolder : ownFolder + ownFile;
  const place = places.find((other) => !other.startsWith(own) && !other.startsWith("node:"));
  const path = place?.startsWith("file://") ? decodeURIComponent(place.slice("file://".length)) : place;
  return path?.startsWith(`${process.cwd()}/`) ? path.slice(process.cwd().length + 1) : path;
}
