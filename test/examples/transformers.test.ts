// The models in tiny-models/ and PyTorch's answers for them come from transformers-record.py.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Tensor, concat, io, slice, tensor } from "tensorc";
import { describe, expect, it } from "vitest";
import { embedAll, loadBert, tokenize } from "../../examples/embed-model.js";
import { emptyCaches, generate, loadGpt2 } from "../../examples/gpt2-model.js";
import { nextLogits } from "../../examples/gpt2.tensor.js";
import { inRoot } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly } from "../support/tiers.js";

const tiny = (name: string) => inRoot("test/examples/tiny-models", name);
const { gpt2, bert } = JSON.parse(readFileSync(tiny("answers.json"), "utf8"));

function expectClose(actual: Tensor, expected: number[][], tolerance: number) {
  expect(actual.shape).toEqual([expected.length, expected[0].length]);
  const values = actual.dataSync<"float32">();
  expect(Math.max(...expected.flat().map((value, at) => Math.abs(values[at] - value)))).toBeLessThan(tolerance);
}

/** A copy of a tiny model, with some settings changed. */
function changed(name: string, file: string, settings: object): string {
  const folder = scratchFolder();
  cpSync(tiny(name), folder, { recursive: true });
  const path = join(folder, file);
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...settings }));
  return folder;
}

describe("the GPT-2 example", async () => {
  const { model } = await loadGpt2(tiny("gpt2"));
  const prompts = tensor(gpt2.prompts, { dtype: "int32" });

  it("gives PyTorch's greedy tokens", async () => {
    expect(await concat([...generate(model, prompts, 12)], { axis: 1 }).toArray()).toEqual(gpt2.continued);
  });

  it("gives PyTorch's logits when the caches carry the start of the prompts", () => {
    const caches = emptyCaches(model, 2, 32);
    nextLogits(model, caches, slice(prompts, ":, :3"), 0);
    expectClose(nextLogits(model, caches, slice(prompts, ":, 3:"), 3), gpt2.logits, 1e-5);
  });

  it("refuses more tokens than the model has positions", () => {
    expect(() => [...generate(model, prompts, 32)]).toThrow("do not fit the model's 32 positions");
  });

  it("refuses a model that it would run wrongly", async () => {
    const folder = changed("gpt2", "config.json", { activation_function: "relu" });
    await expect(loadGpt2(folder)).rejects.toThrow("sets activation_function to relu");
    await expect(loadGpt2(tiny("bert"))).rejects.toThrow("sets model_type to bert");
  });

  it("prints PyTorch's text", fullTierOnly, async () => {
    const options = [gpt2.prompt, "--tokens", "12", "--model", tiny("gpt2")];
    const { status, stdout, stderr } = await tensorc(["run", inRoot("examples/gpt2.ts"), "--", ...options]);
    expect(status, stderr).toBe(0);
    expect(stdout).toBe(`${gpt2.text}\n`);
  });
});

describe("the embedding example", () => {
  it("gives PyTorch's vectors, in the order of the sentences, over several padded batches", async () => {
    const repeated = <Row>(rows: Row[]) => Array.from({ length: 9 }, () => rows).flat();
    const tokens = await tokenize(tiny("bert"), repeated(bert.sentences));
    expectClose(embedAll(await loadBert(tiny("bert")), tokens), repeated(bert.vectors), 1e-5);
  });

  it("refuses a model that does not take the mean of its tokens", async () => {
    const folder = changed("bert", "1_Pooling/config.json", { pooling_mode_mean_tokens: false });
    await expect(loadBert(folder)).rejects.toThrow("sets pooling_mode_mean_tokens to false");
  });

  it("saves the vectors of a file's lines, and groups those that read the same", fullTierOnly, async () => {
    const [first, second] = bert.sentences;
    const cwd = scratchFolder({ "lines.txt": `${first}\r\n${second}\n\n${first.toUpperCase()}\n` });
    const options = ["lines.txt", "--clusters", "2", "--save", "vectors.npy", "--model", tiny("bert")];
    const { status, stdout, stderr } = await tensorc(["run", inRoot("examples/embed.ts"), "--", ...options], { cwd });
    expect(status, stderr).toBe(0);
    expect(stdout).toBe(`${first}\n${first.toUpperCase()}\n\n${second}\n`);
    expectClose(await io.load(join(cwd, "vectors.npy")), [bert.vectors[0], bert.vectors[1], bert.vectors[0]], 1e-5);
  });
});
