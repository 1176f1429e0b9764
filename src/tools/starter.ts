// The files that `tensorc init` writes.

export const PLUGINS = [{ transform: "tensorc/plugin", transformProgram: true }, { name: "tensorc/editor" }];

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export const starterFiles: Readonly<Record<string, string>> = {
  "package.json": json({ private: true, type: "module", scripts: { build: "tspc" } }),
  "tsconfig.json": json({
    compilerOptions: {
      target: "ES2022",
      module: "NodeNext",
      strict: true,
      skipLibCheck: true,
      sourceMap: true,
      rootDir: "src",
      outDir: "dist",
      plugins: PLUGINS,
    },
    include: ["src"],
  }),
  "src/standardize.tensor.ts": `import { type Split, type Tensor, mean, sqrt } from "tensorc";

/** Gives each column a mean of 0 and a variance of 1. */
export function standardize(x: Tensor<"float32", ["n", "d"], Split<0>>) {
  const centered = x - mean(x, { axis: 0 });
  return centered / sqrt(mean(centered * centered, { axis: 0 }));
}
`,
  "src/tensorc-example.ts": `import { tensor, world } from "tensorc/runtime";
import { standardize } from "./standardize.tensor.js";

const points = tensor([[1, 10], [3, 30]], { split: 0 });
standardize(points).toArray().then((rows) => {
  if (world.rank === 0) console.log(rows);
});
`,
};
