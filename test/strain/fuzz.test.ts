// Damaged input must be accepted or refused with a TensorcError: any other error is a fault in a parser.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "tensorc";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { platform } from "../../src/runtime/platform/node.js";
import { readCheckpoint, writeCheckpoint } from "../../src/stdlib/training/checkpoint.js";
import { seeded, seeds } from "../programs/generate.js";
import { scratchFolder } from "../support/command.js";

const TRIES_PER_SEED = 40;

// A few bytes of Matrix Market can rightly ask for gigabytes.
vi.spyOn(platform, "memoryLimit").mockReturnValue(2 ** 28);

beforeEach(() => {
  t.setDefaultDevice("js");
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  return () => warn.mockRestore();
});

const NUMBERS = ["0", "-1", "1", "17", "2147483648", "4294967296", "9007199254740993", "1e400", "0.5", "nan"];

/** One to three edits. `words` mean something to the parser, so that the damage gets past its first checks. */
function damaged(text: string, words: readonly string[], random) {
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    // Mostly near the start, where the headers are.
    const at = Math.floor(random.next() ** 2 * text.length);
    const [head, tail] = [text.slice(0, at), text.slice(at)];
    const word = random.pick(words);
    text = random.pick([
      () => head,
      () => head + tail.slice(1 + random.below(4)),
      () => head + word + tail,
      () => head + word + tail.slice(word.length),
      () => head + tail.replace(/\d+/, random.pick(NUMBERS)),
      () => head + tail.replace(/[A-Za-z]\w*/, word),
      () => head + String.fromCharCode(random.pick([0, 1, 127, 128, 255, random.below(256)])) + tail.slice(1),
      () => head + tail.slice(0, random.below(12)) + tail,
    ])();
  }
  return text;
}

/** Gives the result, or nothing for a refusal. */
async function survive(input: string, parse) {
  try {
    return await parse(input);
  } catch (error) {
    expect(error.name, `${JSON.stringify(input)}\n${error.stack}`).toBe("TensorcError");
    return undefined;
  }
}

async function fuzz(seed, samples, words, parse) {
  const random = seeded(seed);
  await parse(samples[seed % samples.length]);
  let refusals = 0;
  for (let tries = 0; tries < TRIES_PER_SEED; tries++)
    refusals += Number((await survive(damaged(random.pick(samples), words, random), parse)) === undefined);
  expect(refusals).toBeGreaterThan(0);
}

describe.each(seeds(3))("seed %i", (seed) => {
  it("ein", () => {
    const operands = { A: t.ones([3, 4]), B: t.ones([4, 2]), V: t.ones([4]), I: t.tensor([0n, 2n]), S: 2 };
    const samples = [
      "[i,j] = sum(k) $A[i,k] * $B[k,j]",
      "[i] = argmin(j) abs($A[i,j] - $V[j]) ** 2",
      "[i] = $V[$S*i + k] * $I[k]",
      "[i,j] = i < j && !(j == 2) ? -$A[$I[i], j] : where(j > 1, 1e3, $S) % 3",
    ];
    const words = [..."[](),=+-*/%?:!<>&|^~ijk.", "**", "sum", "max(j)", "exp(", "$A", "$I[i]", "$S", "constructor"];
    return fuzz(seed, samples, words, (text) => {
      const parts = text.split(/\$([ABVIS])/);
      const strings = parts.filter((_, at) => at % 2 === 0);
      const values = parts.filter((_, at) => at % 2 === 1).map((name) => operands[name]);
      return t.ein(Object.assign(strings, { raw: strings }), ...values).data();
    });
  });

  it("einsum", () => {
    const [a, b] = [t.ones([2, 3, 3]), t.ones([3, 2])];
    const samples = ["bij,jk->bik", "...ij,jk", "...ii,ik->k...", "a b c, c a ->"];
    return fuzz(seed, samples, [..."ijkbZ,.> ", "...", "->"], (text) => t.einsum(text, a, b).data());
  });

  const fixture = (name) => readFileSync(new URL(`../io/fixtures/${name}`, import.meta.url), "latin1");

  function fuzzFile(name, samples, words) {
    const path = join(scratchFolder(), name);
    return fuzz(seed, samples, words, (text) => (writeFileSync(path, text, "latin1"), t.io.load(path)));
  }

  it(".npy", () => {
    const samples = ["version-1.npy", "version-2.npy", "version-3.npy", "halves.npy"].map(fixture);
    return fuzzFile("a.npy", samples, [
      ..."(){}[],:'\"\\",
      "True",
      "None",
      "'<f8'",
      "'|O'",
      "'shape'",
      "'<U0'",
      "__proto__",
    ]);
  });

  it(".safetensors", () =>
    fuzzFile("a.safetensors", [fixture("plain.safetensors")], [...'{}[],:"', "null", "F64", "shape", "__proto__"]));

  it("IDX", () =>
    fuzzFile(
      "a-idx",
      [`\0\0\x08\x02\0\0\0\x02\0\0\0\x03abcdef`, `\0\0\x0d\x01\0\0\0\x02${"\x3f\x80\0\0".repeat(2)}`],
      ["\0\0\0\0", "\xff\xff\xff\xff", "\x7f\xff\xff\xff", "\x0e", "\x11"],
    ));

  it("Matrix Market", () =>
    fuzzFile(
      "a.mtx",
      [
        "%%MatrixMarket matrix coordinate real general\n% note\n3 4 3\n1 1 1.5\n3 4 -2e3\n2 2 7\n",
        "%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 3 4\n",
        "%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2\n3\n",
      ],
      ["\n", "\r", " ", "%", "-", "pattern", "array", "coordinate", "skew-symmetric", "integer", "constructor"],
    ));

  it("CSV", () =>
    fuzzFile(
      "a.csv",
      ['x,"y ""z"""\n1,2.5\n-3e2,4\n', "# a\n1;2,5\r\n3;4,5\r\n"],
      [...',;\t"\n\r# .e-', "\xef\xbb\xbf", "\xff\xfe"],
    ));

  it("checkpoints, which never load as anything but what was saved", async () => {
    const folder = scratchFolder();
    const path = await writeCheckpoint(folder, 1, { weight: t.tensor([[1, 2]]) }, { step: 1 });
    await fuzz(seed, [readFileSync(path, "latin1")], [...'{}[],:"', "null", "F64", "version"], async (text) => {
      writeFileSync(path, text, "latin1");
      const { tensors, state } = await readCheckpoint(folder);
      expect([await tensors.weight.toArray(), state]).toEqual([[[1, 2]], { step: 1 }]);
      return state;
    });
  });
});
