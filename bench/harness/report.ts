import { type Result, type Workload, isSound } from "./race.js";

export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export function verdict(isMet: boolean): string {
  return isMet ? "met" : "MISSED";
}

/** The fastest peer's time over ours. */
export function reachOf([ours, ...peers]: readonly Result[]): number {
  return Math.min(...peers.map(({ milliseconds }) => median(milliseconds))) / median(ours.milliseconds);
}

/** Each problem's reach, the lowest first, and their geometric mean. */
export function formatSummary(workload: Workload, reaches: ReadonlyMap<string, number>): string {
  const { name, meanGoal, problems } = workload;
  const sorted = [...reaches].sort(([, a], [, b]) => a - b);
  const mean = Math.exp(sorted.reduce((sum, [, reach]) => sum + Math.log(reach), 0) / sorted.length);
  const goal = `goal ${meanGoal}: ${verdict(mean >= (meanGoal ?? 0))}`;
  return [
    `${name}: geometric mean ${mean.toFixed(2)}, over ${sorted.length} of ${problems.length} problems (${goal})`,
    ...sorted.map(([problem, reach]) => `  ${reach.toFixed(2).padStart(6)}  ${problem}`),
  ].join("\n");
}

export function formatRace(workload: Workload, problem: string, results: readonly Result[]): string {
  const [name, goal] = [workload.name, workload.goals[problem] ?? workload.goal];
  const [ours, ...peers] = results;
  const ratio = (result: Result) => median(result.milliseconds) / median(ours.milliseconds);
  const figure = (value: number) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
  const row = (title: string, ...cells: string[]) =>
    `  ${title.padEnd(16)}${cells.map((cell) => ` ${cell}`.padStart(16)).join("")}`;

  const lines = [
    `${name}, ${problem}`,
    row("", "median ms", "middle half", "first call", "time over ours", "difference"),
  ];
  for (const result of results) {
    const { milliseconds, firstCallMilliseconds, difference, agrees } = result;
    const spread = `${figure(quantile(milliseconds, 0.25))} - ${figure(quantile(milliseconds, 0.75))}`;
    const comparison =
      result === ours && !workload.hasExact ? [] : [ratio(result).toFixed(2), difference.toExponential(0)];
    const cells = [figure(median(milliseconds)), spread, figure(firstCallMilliseconds), ...comparison];
    lines.push(row(result.name, ...cells) + (agrees ? "" : "  DISAGREES"));
  }

  const [fastest] = peers.toSorted((a, b) => ratio(a) - ratio(b));
  if (fastest && isSound(workload, results)) {
    const reach = ratio(fastest);
    lines.push(
      `  ${reach.toFixed(2)} against the fastest peer, ${fastest.name} (goal ${goal}: ${verdict(reach >= goal)})`,
    );
  }
  return lines.join("\n");
}
