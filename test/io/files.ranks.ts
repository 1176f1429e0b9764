import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { world } from "tensorc";
import * as io from "../../src/stdlib/io/index.js";
import { tensor } from "tensorc/runtime";

const [folder] = world.allGatherJsonSync("naming a folder", () =>
  world.rank ? "" : mkdtempSync(join(tmpdir(), "tensorc-")),
);
if (world.rank === 0) process.on("exit", () => rmSync(folder, { recursive: true }));

const inFolder = (name) => join(folder, name);
const counting = (shape, split) =>
  tensor(
    new Int32Array(shape.reduce((a, b) => a * b)).map((_, at) => at),
    { shape, split },
  );
const same = (a, b) => Buffer.from(a.localDataSync().buffer).equals(Buffer.from(b.localDataSync().buffer));
const messageOf = (promise) =>
  promise.then(
    () => "no error",
    (error) => error.message,
  );

function shared(name, content) {
  if (world.rank === 0) writeFileSync(inFolder(name), content);
  world.barrier();
  return inFolder(name);
}

/** The cases in which a file, or a rank's part of it, differs from that of a tensor that is not split. */
async function differences(name, shape) {
  const found: string[] = [];
  await io.save(inFolder(`whole-${name}`), counting(shape, null), { comm: world });
  for (const split of shape.keys()) {
    const x = counting(shape, split);
    await io.save(inFolder(name), x);
    const isTimeless = !name.endsWith(".h5");
    if (isTimeless && !readFileSync(inFolder(name)).equals(readFileSync(inFolder(`whole-${name}`))))
      found.push(`saving ${name} ${split}`);
    const back = await io.load(inFolder(name), { split, dtype: "int32" });
    if (back.split !== split || `${back.shape}` !== `${shape}` || !same(back, x))
      found.push(`loading ${name} ${split}`);
  }
  return found;
}

export async function everyAxis() {
  const found = [...(await differences("a.csv.gz", [7, 2])), ...(await differences("a.tsv", [2, 7]))];
  for (const name of ["a.npy", "a.npz", "a.safetensors", "a.h5"]) found.push(...(await differences(name, [2, 5, 4])));
  for (const name of ["long.npy", "long.h5"]) found.push(...(await differences(name, [5, 100_003, 5])));
  return found;
}

export async function fortranOrder() {
  const path = "test/io/fixtures/big-fortran.npz";
  const whole = await io.load(path, { dataset: "complex128" });
  const parts = await Promise.all([0, 1, -1].map((split) => io.load(path, { dataset: "complex128", split })));
  return parts.map((part) =>
    same(part, tensor(whole.dataSync(), { dtype: whole.dtype, shape: whole.shape, split: part.split })),
  );
}

export async function untidyTable() {
  const path = shared("untidy.csv", 'Title\n\nk;v\n"a\nb";1,125\n# note\n;\nc;\n\nd;3,5\ne;4\n');
  const warnings: string[] = [];
  console.warn = (text) => warnings.push(text);
  return [(await io.load(path, { columns: "v", split: 0 })).localDataSync(), warnings.length];
}

export async function severalAtOnce() {
  const names = ["x.npz", "y.csv", "z.npy"].map(inFolder);
  await Promise.all(names.map((name, at) => io.save(name, counting([4 + at, 3], at % 2))));
  const loaded = await Promise.all(names.map((name) => io.load(name, { split: 0 })));
  return loaded.map((x) => [x.comm === world, x.dataSync().at(-1)]);
}

export async function savedByOneRank() {
  if (world.rank === 1) await io.save(inFolder("one.npy"), counting([2], null));
  return (await io.load(inFolder("one.npy"))).toArraySync();
}

export async function errors() {
  const own = inFolder(`own-${world.rank}.npy`);
  await io.save(own, tensor(Array(world.rank + 1).fill(0)));
  const x = counting([6], 0);
  return {
    badCell: await messageOf(io.load(shared("bad.csv", "1\n2\n3\n4\n5\nx\n"), { split: 0 })),
    otherFiles: await messageOf(io.load(own, { split: 0 })),
    otherPaths: await messageOf(io.save(own, x)),
    midway: await messageOf(io.save(inFolder("failed.h5"), { x, "x/y": x })),
    leftOver: existsSync(inFolder("failed.h5")) || readdirSync(folder).some((name) => name.endsWith(".tmp")),
  };
}
