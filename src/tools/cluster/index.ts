/** The work of `tensorc cluster`, on each rank. */
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { TensorcError } from "../../ir/error.js";
import { world } from "../../runtime/ranks/world.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { cluster, io, resplit, scatterAdd, slice, zeros } from "../../stdlib/index.js";
import { within } from "../../stdlib/io/failure.js";
import { formatToWrite } from "../../stdlib/io/formats.js";
import { SPELLING, type Spelling } from "../../stdlib/io/options.js";
import { writeTogether } from "../output.js";
import { displayPath, isFile } from "../paths.js";
import { drawClusters } from "./plot.js";
import { type Source, readPoints } from "./points.js";
import { standardize, unscaled } from "./scale.js";
import { count, summaryOf } from "./summary.js";

const METHODS = {
  kmeans: { title: "k-means", Model: cluster.KMeans },
  kmedians: { title: "k-medians", Model: cluster.KMedians },
  kmedoids: { title: "k-medoids", Model: cluster.KMedoids },
};

/** More dots make a bigger file, and no better picture. */
const MOST_DOTS = 5000;

export interface ClusterJob extends Source {
  readonly clusters: number;
  readonly method: keyof typeof METHODS;
  readonly scale?: boolean;
  readonly labels?: string;
  readonly plot?: string;
  readonly starts: number;
  readonly seed: number;
}

/** The reader's messages name the command's flags. */
const asFlag: Spelling = (option, value) => {
  const name = option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (value === undefined || typeof value === "boolean") return `--${value === false ? "no-" : ""}${name}`;
  return `--${name} ${/^[\w-]+$/.test(String(value)) ? String(value) : JSON.stringify(String(value))}`;
};

export async function clusterFile(job: ClusterJob): Promise<void> {
  const { clusters, method, scale, labels: labelsPath, plot, starts, seed, ...source } = job;
  await world.agree("checking the files", () => checkFiles(job));
  const { points: read, names, notes, labelRows } = await readPoints({ ...source, [SPELLING]: asFlag });
  const rows = read.shape[0];
  if (rows < clusters) {
    throw new TensorcError(
      `there cannot be ${count(clusters, "cluster")} of ${count(rows, "row")}`,
      undefined,
      notes.join(" ") || undefined,
    );
  }
  const { points, restore } = scale ? await standardize(read) : unscaled(read);
  const { title, Model } = METHODS[method];
  const options = { nClusters: clusters, init: "k-means++", nInit: starts, randomState: seed } as const;
  const { labels, clusterCenters, inertia, nIter } = await new Model(options).fit(points);

  const sizes = [...(await scatterAdd(zeros([clusters], { dtype: "int64" }), labels, 1).data())].map(Number);
  const centers = await numbersOf(clusterCenters);
  const found = { names, sizes, centers: centers.map(restore) };
  const heading = `${basename(job.file)}: ${count(rows, "row")} in ${count(clusters, "cluster")}, by ${title}`;
  if (labelsPath !== undefined) await io.save(labelsPath, labelRows(labels));
  if (plot !== undefined) {
    // Up to two columns are drawn in their own units, and more by the principal components of what was clustered.
    const isDirect = names.length <= 2;
    const sample = await sampleOf(isDirect ? read : points, labels);
    const draw = (): string => drawClusters(heading, isDirect ? found : { ...found, centers }, sample);
    world.agreeSync("drawing", () => world.rank === 0 && writeTogether([{ path: plot, text: draw() }]));
  }
  if (world.rank !== 0) return;
  console.log(`${[heading, ...notes].join("\n")}\n\n${summaryOf(found)}\n`);
  console.log(
    `Inertia ${Number(inertia.toPrecision(6))}${scale ? " of the scaled columns" : ""} after ${count(nIter, "step")}.`,
  );
  for (const path of [labelsPath, plot]) if (path !== undefined) console.log(`Wrote ${displayPath(path)}.`);
}

/** Before the work, which may be long. */
async function checkFiles({ file, labels, plot }: ClusterJob): Promise<void> {
  if (!isFile(file)) throw new TensorcError(`there is no file ${file}`);
  if (plot !== undefined && !/\.svg$/i.test(plot))
    throw new TensorcError(`--plot writes SVG, so ${plot} must end in .svg`);
  if (labels !== undefined) await within(`cannot write ${labels}`, async () => formatToWrite(labels));
  const input = statSync(file);
  for (const path of world.rank === 0 ? [labels, plot] : []) {
    if (path === undefined) continue;
    const folder = dirname(resolve(path));
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new TensorcError(`cannot write ${path}: there is no folder ${displayPath(folder)}`);
    const old = statSync(path, { throwIfNoEntry: false });
    if (old?.ino === input.ino && old.dev === input.dev)
      throw new TensorcError(`writing ${path} would replace the data`);
  }
}

async function numbersOf(matrix: Tensor): Promise<number[][]> {
  return ((await matrix.toArray()) as unknown[][]).map((row) => row.map(Number));
}

async function sampleOf(points: Tensor, labels: Tensor) {
  const every = Math.ceil(points.shape[0] / MOST_DOTS);
  const [someRows, theirLabels] = [points, labels].map((x) => resplit(slice(x, [0, null, every]), null));
  return { rows: await numbersOf(someRows), labels: [...(await theirLabels.data())].map(Number) };
}
