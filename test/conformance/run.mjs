// Checks tensorc against the cases in cases/, with the operands split in several ways. See README.md.
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import * as tc from "tensorc";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: "string", default: join(dirname(fileURLToPath(import.meta.url)), "cases") },
    only: { type: "string", default: "" },
    skip: { type: "string" },
    every: { type: "string", default: "1" },
    seed: { type: "string", default: "0" },
    jit: { type: "boolean", default: false },
  },
});
const onWebGpu = process.env.TENSORC_TARGET === "webgpu";

const ARRAYS = {
  bool: Uint8Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
  complex64: Float32Array,
  complex128: Float64Array,
};
const EPSILON = { float32: 2 ** -23, complex64: 2 ** -23, float64: 2 ** -52, complex128: 2 ** -52 };

const typed = ({ dtype, data }) => ARRAYS[dtype].from(data, /int64/.test(dtype) ? BigInt : Number);
const isOperand = (node) => Boolean(node?.$tensor ?? node?.$csr ?? node?.$file);
const isContainer = (node) => node !== null && typeof node === "object";
const operandsOf = (node) =>
  isOperand(node) ? [node] : isContainer(node) ? Object.values(node).flatMap(operandsOf) : [];

function invoke(name, args) {
  const fn = name.split(".").reduce((scope, key) => scope?.[key], tc);
  if (typeof fn !== "function") throw new ReferenceError(`${name} is not exported`);
  return fn(...args);
}

/** Rebuilds the arguments with `made.get(operand)` in each operand's place. */
function fill(node, made) {
  if (isOperand(node)) return made.get(node);
  if (node?.$call) return invoke(node.$call.fn, fill(node.$call.args, made));
  if (Array.isArray(node)) return node.map((item) => fill(item, made));
  if (!isContainer(node)) return node;
  return Object.fromEntries(Object.entries(node).map(([key, item]) => [key, fill(item, made)]));
}

function make({ $tensor, $csr, $file }, split, folder) {
  if ($tensor) return tc.tensor(typed($tensor), { dtype: $tensor.dtype, shape: $tensor.shape, split });
  if ($file) return tc.io.load(resolve(folder, $file.path), { dtype: $file.dtype, split });
  const { indptr, indices, shape, dtype } = $csr;
  return tc.sparse.csrMatrix({ indptr, indices, shape, data: typed($csr) }, { dtype, split });
}

/** The ways to split a case's operands: not at all, all alike, and the first unlike the rest. */
function splitChoices(test, operands) {
  const axisCounts = operands.map((operand) => operand.$tensor?.shape.length ?? 1);
  const pick = (first, rest) =>
    axisCounts.map((count, i) => {
      const axis = i === 0 ? first : rest;
      return axis === null || count === 0 ? null : Math.min(axis, count - 1);
    });
  const choices = [pick(null, null), pick(0, 0)];
  if (!test.throws && !test.rowSplitOnly) {
    choices.push(pick(1, 1), pick(9, 9));
    if (!test.args.at(-1)?.out) choices.push(pick(0, null), pick(null, 9), pick(0, 9), pick(9, 0));
  }
  return [...new Map(choices.map((choice) => [JSON.stringify(choice), choice])).values()];
}

function densify({ dtype, shape, indptr, indices, data }) {
  const parts = dtype.startsWith("complex") ? 2 : 1;
  const dense = new Array(shape[0] * shape[1] * parts).fill(0);
  for (let row = 0; row < shape[0]; row++)
    for (let at = indptr[row]; at < indptr[row + 1]; at++)
      for (let part = 0; part < parts; part++)
        dense[(row * shape[1] + indices[at]) * parts + part] = data[at * parts + part];
  return { dtype, shape, data: dense };
}

function agrees(got, want, epsilon, test) {
  if (epsilon === undefined) return got === want;
  if (!Number.isFinite(want) || (want === 0 && test.signedZero)) return Object.is(got, want);
  return Math.abs(got - want) <= test.ulps * (onWebGpu ? 8 : 1) * epsilon * (Math.abs(want) + test.scale);
}

/** Says how a result differs from what is wanted. Every rank reads every result, so all stay in step. */
async function difference(got, want, test) {
  if (Array.isArray(want)) {
    if (got?.length !== want.length) return `wanted a list of ${want.length} results`;
    for (const [i, item] of want.entries()) {
      const found = await difference(got[i], item, test);
      if (found) return `result ${i}: ${found}`;
    }
    return undefined;
  }
  await got.ready();
  if ("split" in test && got.split !== test.split) return `split is ${got.split}, wanted ${test.split}`;
  if (want.$csr) {
    if (typeof got.nnz !== "number") return "wanted a sparse matrix";
    if (got.nnz > (test.maxNnz ?? Infinity)) return `stores ${got.nnz} entries, wanted at most ${test.maxNnz}`;
    return difference(got.toDense(), { $tensor: densify(want.$csr) }, test);
  }
  const { dtype, shape } = want.$tensor;
  if (got.dtype !== dtype) return `dtype is ${got.dtype}, wanted ${dtype}`;
  if (`${got.shape}` !== `${shape}`) return `shape is [${got.shape}], wanted [${shape}]`;
  const [values, wanted] = [await got.data(), typed(want.$tensor)];
  if (!(values instanceof ARRAYS[dtype]) || values.length !== wanted.length)
    return `data() gave ${values?.constructor.name}(${values?.length}), wanted ${ARRAYS[dtype].name}(${wanted.length})`;
  const at = wanted.findIndex((value, i) => !agrees(values[i], value, EPSILON[dtype], test));
  const show = (value) => (Object.is(value, -0) ? "-0" : value);
  return at < 0 ? undefined : `element ${at} is ${show(values[at])}, wanted ${show(wanted[at])}`;
}

async function attempt(test, operands, splits) {
  const inputs = [];
  for (const [i, operand] of operands.entries()) inputs.push(await make(operand, splits[i], test.folder));
  let out;
  const run = (...given) => {
    const args = fill(test.args, new Map(operands.map((operand, i) => [operand, given[i]])));
    out = args.at(-1)?.out;
    return invoke(test.fn, args);
  };
  if (test.throws) {
    try {
      const result = await run(...inputs);
      await result?.ready?.();
    } catch (error) {
      if (error instanceof ReferenceError) throw error;
      const missing = test.throws.find((pattern) => !new RegExp(pattern, "i").test(error.message));
      return missing && `the error does not mention /${missing}/: ${error.message}`;
    }
    return "wanted an error";
  }
  const compiled =
    flags.jit && !test.eagerOnly && !test.args.at(-1)?.out && operands.length > 0 && operands.every((o) => o.$tensor);
  const got = await (compiled ? tc.jit(run) : run)(...inputs);
  if (out && got !== out) return "did not return out";
  return difference(got, test.want, test);
}

function isSkipped(test) {
  if (flags.skip && new RegExp(flags.skip).test(test.id)) return true;
  return onWebGpu && (test.ieee || /float64|complex128/.test(JSON.stringify([test.args, test.want])));
}

/** A group is named as in --cases, or by the path of its file. The files that its cases load are relative to that. */
function casesOf(group) {
  const path = group.endsWith(".json") ? group : join(flags.cases, `${group}.json`);
  return JSON.parse(readFileSync(path, "utf8")).map((test) => ({ ...test, folder: dirname(path) }));
}

const groups = positionals.length ? positionals : readdirSync(flags.cases).map((name) => name.replace(".json", ""));
const tests = groups
  .flatMap(casesOf)
  .filter((test) => new RegExp(flags.only).test(test.id))
  .filter((_, i) => i % Number(flags.every) === Number(flags.seed) % Number(flags.every));

const count = { passed: 0, failed: 0, skipped: 0 };
for (const test of tests) {
  if (isSkipped(test)) {
    count.skipped++;
    continue;
  }
  const operands = operandsOf(test.args);
  let fault;
  for (const splits of splitChoices(test, operands)) {
    const found = await attempt(test, operands, splits).catch((error) => `threw ${error.message}`);
    if (found) fault ??= `splits ${JSON.stringify(splits)}: ${found}`;
  }
  count[fault ? "failed" : "passed"]++;
  if (fault) console.error(`rank ${tc.world.rank}: ${test.id}, ${fault}`);
}
if (tc.world.rank === 0)
  console.log(`conformance: ${count.passed} passed, ${count.failed} failed, ${count.skipped} skipped`);
process.exitCode = count.failed > 0 || count.passed === 0 ? 1 : 0;
