/** The work of `tensorc cluster`, on each rank. */
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { TensorcError } from "../../ir/error.js";
import { world } from "../../runtime/ranks/world.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { cluster, io, reshape, resplit, scatterAdd, slice, take, tensor, zeros } from "../../stdlib/index.js";
import { within } from "../../stdlib/io/failure.js";
import { formatToRead, formatToWrite } from "../../stdlib/io/formats.js";
import { InputFile } from "../../stdlib/io/input.js";
import { writeTogether } from "../output.js";
import { displayPath, isFile } from "../paths.js";
import { drawClusters } from "./plot.js";
import { summaryOf } from "./summary.js";

const METHODS = {
  kmeans: { title: "k-means", Model: cluster.KMeans },
  kmedians: { title: "k-medians", Model: cluster.KMedians },
  kmedoids: { title: "k-medoids", Model: cluster.KMedoids },
};

/** More dots make a bigger file, and no better picture. */
const MOST_DOTS = 5000;

export interface ClusterJob {
  readonly file: string;
  readonly clusters: number;
  readonly method: keyof typeof METHODS;
  readonly columns?: readonly (string | number)[];
  readonly dataset?: string;
  readonly labels?: string;
  readonly plot?: string;
  readonly starts: number;
  readonly seed: number;
  readonly dtype?: "float32" | "float64";
}

const count = (amount: number, noun: string): string =>
  `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

export async function clusterFile(job: ClusterJob): Promise<void> {
  await world.agree("checking the files", () => checkFiles(job));
  const points = await loadPoints(job);
  const { title, Model } = METHODS[job.method];
  const options = { nClusters: job.clusters, init: "k-means++", nInit: job.starts, randomState: job.seed } as const;
  const { labels, clusterCenters, inertia, nIter } = await new Model(options).fit(points);

  const [rows, width] = points.shape;
  const sizes = [...(await scatterAdd(zeros([job.clusters], { dtype: "int64" }), labels, 1).data())].map(Number);
  const names = Array.from({ length: width }, (_, at) => job.columns?.[at] ?? at).map((name) =>
    typeof name === "number" ? `column ${name}` : name,
  );
  const found = { names, sizes, centers: await numbersOf(clusterCenters) };
  const heading = `${basename(job.file)}: ${count(rows, "row")} in ${count(job.clusters, "cluster")}, by ${title}`;
  if (job.labels !== undefined) await io.save(job.labels, labels);
  if (job.plot !== undefined) {
    const [path, sample] = [job.plot, await sampleOf(points, labels)];
    const write = (): void => writeTogether([{ path, text: drawClusters(heading, found, sample) }]);
    world.agreeSync("drawing", () => world.rank === 0 && write());
  }
  if (world.rank !== 0) return;
  console.log(`${heading}\n\n${summaryOf(found)}\n`);
  console.log(`Inertia ${Number(inertia.toPrecision(6))} after ${count(nIter, "step")}.`);
  for (const path of [job.labels, job.plot]) if (path !== undefined) console.log(`Wrote ${displayPath(path)}.`);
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

async function isTable(path: string): Promise<boolean> {
  const file = await InputFile.open(path);
  try {
    return (await formatToRead(file)).isTable ?? false;
  } finally {
    await file.close();
  }
}

/** A row for each item along the first axis, so that images become rows of pixels. */
async function loadPoints({ file, columns, dataset, dtype }: ClusterJob): Promise<Tensor> {
  const picksLater = columns !== undefined && !(await world.agree("opening the file", () => isTable(file)));
  const loaded: Tensor | Record<string, Tensor> = await io.load(file, {
    columns: picksLater ? undefined : columns,
    dataset,
    dtype,
    split: 0,
  });
  if (!(loaded instanceof Tensor) && !isPlainObject(loaded))
    throw new TensorcError(`${file} holds a sparse matrix, and clustering needs a dense one`);
  const arrays = loaded instanceof Tensor ? [loaded] : Object.values<Tensor>(loaded);
  if (arrays.length !== 1) {
    throw new TensorcError(
      `${file} holds the arrays ${Object.keys(loaded).join(", ")}`,
      undefined,
      "Name one with --dataset.",
    );
  }
  const [rows, ...item] = arrays[0].shape;
  const width = item.reduce((product, size) => product * size, 1);
  const points = item.length === 1 ? arrays[0] : reshape(arrays[0], [rows, width]);
  if (!picksLater) return points;
  const odd = columns.find((column) => typeof column !== "number" || column >= width || column < -width);
  if (odd !== undefined)
    throw new TensorcError(`${file} has no column ${odd}: its columns are numbered 0 to ${width - 1}`);
  return take(points, tensor(columns as number[], { dtype: "int32" }), { axis: 1 });
}

async function numbersOf(matrix: Tensor): Promise<number[][]> {
  return ((await matrix.toArray()) as unknown[][]).map((row) => row.map(Number));
}

async function sampleOf(points: Tensor, labels: Tensor) {
  const every = Math.ceil(points.shape[0] / MOST_DOTS);
  const [someRows, theirLabels] = [points, labels].map((x) => resplit(slice(x, [0, null, every]), null));
  return { rows: await numbersOf(someRows), labels: [...(await theirLabels.data())].map(Number) };
}
