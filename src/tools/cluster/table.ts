/** Decides how `tensorc cluster` reads a table: which columns it takes, and what stands for a missing value. */
import { basename } from "node:path";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import { world } from "../../runtime/ranks/world.js";
import { within } from "../../stdlib/io/failure.js";
import { formatToRead } from "../../stdlib/io/formats.js";
import { InputFile } from "../../stdlib/io/input.js";
import type { TableOptions } from "../../stdlib/io/options.js";
import { USUAL_MISSING } from "../../stdlib/io/table/missing.js";
import { type ColumnSurvey, LINES_KEPT, type TableSurvey, surveyTable } from "../../stdlib/io/table/survey.js";
import { ProgressBar } from "../../stdlib/progress.js";
import { count, listOf } from "./summary.js";

export interface TablePlan {
  readonly options: TableOptions;
  readonly names: readonly string[];
  /** A sentence on each kind of column that is left out. */
  readonly notes: readonly string[];
  /** The first lines that lack a value. */
  readonly gapLines: readonly number[];
}

type Reason = readonly [description: string, applies: (column: ColumnSurvey, rows: number) => boolean];

/** Why a column is left out, unless the user names it. */
const REASONS: readonly Reason[] = [
  ["of row numbers", ({ isIndex }) => isIndex],
  ["with text", ({ text }) => text !== undefined],
  ["missing from most rows", ({ gaps }, rows) => 2 * gaps > rows],
];
const MOST_LISTED = 12;

const nameOf = ({ name, position }: ColumnSurvey): string => name ?? `column ${position}`;

/** Text among numbers may be a slip, so its place is given. */
function mentionOf(column: ColumnSurvey): string {
  const { name, text } = column;
  const slip = text?.isAmongNumbers ? ` (${describe(text.cell)} on line ${text.line})` : "";
  return (name === undefined ? nameOf(column) : describe(name)) + slip;
}

async function surveyFile(path: string, options: TableOptions): Promise<TableSurvey | null> {
  const file = await InputFile.open(path);
  const bar = new ProgressBar(`Examining ${basename(path)}`);
  try {
    if (!(await formatToRead(file)).isTable) return null;
    // The load that follows gives the warnings.
    return await surveyTable({ file, options, progress: (share) => bar.update(share), warn: () => {} });
  } finally {
    bar.close();
    await file.close();
  }
}

/** Nothing if the file is no table. */
export async function planTable(path: string, given: TableOptions): Promise<TablePlan | undefined> {
  const options = { ...given, missing: ["", ...USUAL_MISSING, ...(given.missing ?? [])] };
  const [survey] = await world.allGatherJson("examining the file", () =>
    world.rank === 0 ? within(`cannot load ${path}`, () => surveyFile(path, options)) : null,
  );
  if (!survey) return undefined;

  const { rows, columns, emptyLines } = survey;
  const reasonFor = (column: ColumnSurvey): Reason | undefined =>
    given.columns ? undefined : REASONS.find(([, applies]) => applies(column, rows));
  const notes = REASONS.flatMap((reason) => {
    const out = columns.filter((column) => reasonFor(column) === reason);
    const list = listOf(out.slice(0, MOST_LISTED).map(mentionOf), out.length);
    return out.length > 0 ? [`Left out ${count(out.length, "column")} ${reason[0]}: ${list}.`] : [];
  });
  const chosen = columns.filter((column) => !reasonFor(column));
  if (chosen.length === 0) {
    const hint = `${notes.join(" ")} See --columns, --missing, --delimiter and --skip-rows.`;
    throw new TensorcError(`${path} has no column of numbers`, undefined, hint);
  }
  const gapLines = new Set([...emptyLines, ...chosen.flatMap(({ gapLines }) => gapLines)]);
  return {
    // Empty rows among the data are kept, so that the labels stay in step with the file.
    options: {
      ...options,
      columns: given.columns ?? chosen.map(({ position }) => position),
      keepEmptyRows: emptyLines.length > 0,
    },
    names: chosen.map(nameOf),
    notes,
    gapLines: [...gapLines].sort((a, b) => a - b).slice(0, LINES_KEPT),
  };
}
