// Groups the lines of a file by their meaning.
//   tensorc run examples/embed.ts -- [LINES.txt] [--clusters 4] [--save VECTORS.npy] [--model NAME_OR_FOLDER]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { cluster, io } from "tensorc";
import { embedAll, loadBert, tokenize } from "./embed-model.js";

const STARTS = 10;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    clusters: { type: "string", default: "4" },
    // Writes the embeddings, with a row for each line that is not blank.
    save: { type: "string" },
    model: { type: "string", default: "sentence-transformers/all-MiniLM-L6-v2" },
  },
});

const [path = join(import.meta.dirname, "embed-lines.txt")] = positionals;
const lines = readFileSync(path, "utf8")
  .split("\n")
  .map((line) => line.trim())
  .filter((line) => line !== "");
const nClusters = Number(options.clusters);
if (!Number.isInteger(nClusters) || nClusters < 1 || nClusters > lines.length) {
  throw new Error(`cannot make ${options.clusters} clusters of the ${lines.length} lines of ${path}`);
}

const vectors = embedAll(await loadBert(options.model), await tokenize(options.model, lines));
if (options.save) await io.save(options.save, vectors);

// With few lines in many dimensions, much depends on where k-means starts.
const fits = [];
for (let randomState = 0; randomState < STARTS; randomState++) {
  fits.push(await new cluster.KMeans({ nClusters, init: "k-means++", randomState }).fit(vectors));
}
const [best] = fits.sort((a, b) => a.inertia - b.inertia);

const labels = await best.labels.data<"int64">();
const groups = [...new Set(labels)].map((label) => lines.filter((_, at) => labels[at] === label));
console.log(groups.map((group) => group.join("\n")).join("\n\n"));
