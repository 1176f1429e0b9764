// Writes a file of each stored format into a new folder. When a format's number rises, add one and keep the old:
//   node dist/node/cli.js run test/compatibility/record.ts --target js -- format-3
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cluster, tensor, train } from "tensorc";
import { rewriteFromSource } from "../../scripts/build/rewrite.mjs";
import { cli, inRoot } from "../../scripts/checkout.mjs";
import { draws, training } from "./uses.js";

const folder = process.argv[2];
process.chdir(inRoot("test", "compatibility"));
mkdirSync(folder);

for (const [name, ...targets] of [
  ["kernel", "cpu", "js", "webgpu", "cuda"],
  ["program", "js"],
  ["assigning", "cpu", "js", "webgpu", "cuda"],
]) {
  execFileSync(process.execPath, [cli, "build", `${name}.tensor.ts`, "--out", folder, "--target", ...targets]);
  for (const ending of ["d.ts", "js.map"]) rmSync(`${folder}/${name}.tensor.${ending}`);
  const bundle = `${folder}/${name}.tensor.js`;
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace(/^\/\/# sourceMappingURL=.*\n?/m, ""));
}
for (const name of ["program", "assigning"]) {
  const { code } = await rewriteFromSource(readFileSync(`${name}.tensor.ts`, "utf8"), `${name}.tensor.ts`);
  writeFileSync(`${folder}/${name}.staged.js`, code);
}

const model = await new cluster.KMeans({ init: tensor([[0], [9]]) }).fit(tensor([[0], [0], [3], [9]]));
await model.save(`${folder}/k-means.safetensors`);

const { stepLoss } = await train({ ...training(), saveDir: folder, saveOnStep: (step) => step === 4 });
writeFileSync(`${folder}/outcomes.json`, `${JSON.stringify({ stepLoss, draws: await draws() }, null, 2)}\n`);
