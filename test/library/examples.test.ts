import { transformSync } from "esbuild";
import * as tensorc from "tensorc";
import { expect, it, onTestFinished } from "vitest";
import { listExports } from "../../scripts/reference/exports.mjs";
import { scratchFolder } from "../support/command.js";
import { sample } from "../support/tiers.js";

const entries = await listExports();

/** A line such as `add(1, 2) // 3`. A comment that is no literal is only a remark. */
const CLAIM = /^(?!const |let |\s|[}\])])(.+?);? \/\/ ((?:[-\d\s,.e[\]]|\dn|true|false|null|NaN|Infinity|"[^"]*")+)$/;

async function plain(value) {
  if (value instanceof tensorc.Tensor) return plain(await value.toArray());
  if (Array.isArray(value)) return Promise.all(value.map(plain));
  return typeof value === "bigint" ? Number(value) : value;
}

/** An example shows a float32 by its shortest digits, or by fewer. */
function roughly(shown) {
  if (Array.isArray(shown)) return shown.map(roughly);
  if (typeof shown !== "number" || !Number.isFinite(shown)) return shown;
  const places = String(shown).split(".")[1]?.length ?? 0;
  return expect.closeTo(shown, places >= 3 ? Math.min(places, 5) : 5 - Math.floor(Math.log10(Math.abs(shown) || 1)));
}

it("documents every exported function, with an example", () => {
  const lacking = entries.filter(({ kind, summary, examples }) => kind === "function" && !(summary && examples[0]));
  expect(lacking.map(({ name }) => name)).toEqual([]);
  expect(entries.map(({ name }) => name)).toEqual(expect.arrayContaining(["add", "io.load", "world"]));
});

const allExamples = entries.flatMap(({ name, examples }) => examples.map((example) => [name, example]));

it.for(sample(allExamples, 15))("runs the example of %s", async ([, example]) => {
  const before = process.cwd();
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(before));
  tensorc.setDefaultDevice("js");
  const lines = example.split("\n").map((line) => line.replace(CLAIM, "await claim($1, $2);"));
  const { code } = transformSync(`async function example() {\n${lines.join("\n")}\n}`, { loader: "ts" });
  const claim = async (found, shown) => expect(await plain(found)).toEqual(roughly(await plain(shown)));
  const scope = { ...tensorc, claim };
  await new Function(...Object.keys(scope), `${code}\nreturn example();`)(...Object.values(scope));
});
