// Holds a random loop program to the oracle, and shrinks one that disagrees.
import * as t from "tensorc";
import { load } from "../language/load.js";
import { type LoopProgram, randomLoopProgram, sourceOf } from "./generate-loops.js";
import { seeded } from "./generate.js";
import { OutOfRange, PlainTensor, Unjudged, oracleOf } from "./oracle.js";

const OPERATIONS = 30_000;

export interface Options {
  isForWebGpu?: boolean;
  /** An input on which the oracle needs more operations is left out. */
  operations?: number;
  /** Gives the arguments random splits. */
  splits?: boolean;
  /** Each input is run once after each of these, which may set the number of threads. */
  preparations?: readonly (() => void)[];
}

export interface Input {
  n: number;
  m: number;
  k: number;
  /** Parameters that are given the very tensor of another. */
  same: Record<string, string>;
  /** Whether the caller holds copies of the arguments, which share their storage and must not change. */
  holdsCopies: boolean;
  seed: number;
}

/** From empty, through the tails of vectors, to enough for threads. A size of 1 is compiled anew, so it is rarer. */
export function inputsOf(seed: number): Input[] {
  const { below, pick } = seeded(seed + 2 ** 20);
  const same = pick([{}, {}, {}, {}, {}, { b: "a" }, { v: "u" }, { b: "a", v: "u" }]);
  const sizes = [
    [pick([0, 0, 2, 2, 2, 1]), pick([0, 2, 3])],
    [3 + below(3), pick([0, 2, 3, 4, 5, 6])],
    [6 + below(5), 2 + below(8)],
    [15 + below(5), pick([3, 8, 17])],
    [31 + below(40), pick([2, 16, 33])],
    [pick([129, 200, 257]), pick([3, 9, 130])],
  ];
  return sizes.map(([n, m]) => ({ n, m, k: below(4), same, holdsCopies: below(3) === 0, seed: below(2 ** 20) }));
}

function plainArguments({ parameters }: LoopProgram, input: Input) {
  const { below } = seeded(input.seed);
  const isPermutation = below(2) === 0;
  const made = {};
  for (const { name, dtype, shape: sizes } of parameters) {
    const shape = sizes.map((size) => input[size]);
    const length = shape.reduce((a, b) => a * b);
    if (length > 100_000) throw new Unjudged();
    const place = (at: number) => (isPermutation ? (at * 101 + 1) % length : below(2 * length) - length);
    const element = () => below(9) - (dtype === "uint8" ? 0 : 4);
    const data = Array.from({ length }, (_, at) => (name === "p" ? place(at) : element()));
    made[name] = made[input.same[name]] ?? new PlainTensor(dtype, shape, data);
  }
  return Object.values<PlainTensor>(made);
}

const outline = (shape, data) => ({ shape: `[${shape}]`, data: Array.from(data, (element) => Number(element) + 0) });
const plainOutline = (x) => (typeof x === "number" ? outline([], [x]) : outline(x.shape, x.data));
const outlineOf = async (x) =>
  typeof x === "number" ? plainOutline(x) : outline((await x.ready()).shape, await x.data());

/** What the oracle makes of an input: the arguments before and after, and the results unless an index strays. */
function expectation(program: LoopProgram, oracle, input: Input, operations: number) {
  try {
    const [before, after] = [plainArguments(program, input), plainArguments(program, input)];
    try {
      return { before, after, results: oracle([...after, input.k], operations) };
    } catch (error) {
      if (error instanceof OutOfRange) return { before };
      throw error;
    }
  } catch (error) {
    if (error instanceof Unjudged) return undefined;
    throw error;
  }
}

/** Every tensor is read before any is judged, so that ranks stay in step. */
async function difference(names: string[], found, expected) {
  const outlines = [];
  for (const value of found) outlines.push(await outlineOf(value));
  for (const [i, { shape, data }] of outlines.entries()) {
    const wanted = plainOutline(expected[i]);
    if (shape !== wanted.shape) return `wrong: ${names[i]} has the shape ${shape}, not ${wanted.shape}`;
    const at = data.findIndex((element, offset) => element !== wanted.data[offset]);
    if (at >= 0) return `wrong: element ${at} of ${names[i]} is ${data[at]}, not ${wanted.data[at]}`;
  }
  return undefined;
}

async function faultOfCall(f, program: LoopProgram, input: Input, { before, after, results }, splitSeed?: number) {
  const { pick } = seeded(splitSeed);
  const tensors = new Map();
  for (const plain of before) {
    const { data, shape, dtype } = plain;
    const split = splitSeed === undefined ? null : pick([null, 0, ...shape.keys()]);
    if (!tensors.has(plain)) tensors.set(plain, t.tensor(Int32Array.from(data), { shape, dtype, split }));
  }
  const args = before.map((plain) => tensors.get(plain));
  const names = program.parameters.map(({ name }) => name);
  const copies = input.holdsCopies ? args.map((x) => t.copy(x)) : [];
  let fault;
  try {
    const found = await f(...args, input.k);
    if (results)
      fault = await difference(
        [...found.map((_, i) => `result ${i}`), ...names],
        [...found, ...args],
        [...results, ...after],
      );
    else {
      // A GPU reports an error when a tensor is read.
      for (const value of [...found, ...args]) await outlineOf(value);
      fault = "no error: an index is out of range";
    }
  } catch (error) {
    if (results || !/out of range/.test(error.message)) return `threw: ${error.reason ?? error.stack}`;
    for (const x of args) await outlineOf(x).catch((error) => (fault = `unreadable after an error: ${error.message}`));
  }
  return (
    fault ??
    difference(
      names.map((name) => `the caller's copy of ${name}`),
      copies,
      before,
    )
  );
}

/** The first input on which the program differs from the oracle, and how many could be judged. */
export async function judge(program: LoopProgram, inputs: Input[], options: Options, seed = 0) {
  const { operations = OPERATIONS, preparations = [() => {}], splits } = options;
  const source = sourceOf(program);
  const oracle = oracleOf(source);
  const { f } = load(source);
  let judged = 0;
  for (const input of inputs) {
    const expected = expectation(program, oracle, input, operations);
    if (!expected) continue;
    judged++;
    for (const prepare of preparations) {
      prepare();
      const fault = await faultOfCall(f, program, input, expected, splits ? seed : undefined);
      if (fault) return { judged, fault, input };
    }
  }
  return { judged };
}

/** The lines without one statement, or with a block in place of its statement, in each way. */
function* shorter(lines: string[]) {
  const depthOf = (line: string) => line.search(/\S/);
  for (let first = lines.length - 2; first >= 2; first--) {
    if (lines[first].trim().startsWith("}")) continue;
    const isEnd = (line: string, at: number) =>
      at >= first && depthOf(line) === depthOf(lines[first]) && !line.endsWith("{");
    const last = lines.findIndex(isEnd);
    yield lines.toSpliced(first, last - first + 1);
    const inside = lines.slice(first + 1, last).filter((line) => depthOf(line) > depthOf(lines[first]));
    const usesHeader = /\bfor \(let i/.test(lines[first]) || inside.some((line) => /\b(break|continue)\b/.test(line));
    if (last > first && !usesHeader)
      yield lines.toSpliced(first, last - first + 1, ...inside.map((line) => line.slice(2)));
  }
}

export async function shrink(program: LoopProgram, fault: string, faultOf: (program: LoopProgram) => Promise<string>) {
  const kindOf = (text = "") => (text.startsWith("wrong") ? "wrong" : text.slice(0, 24));
  for (const lines of shorter(program.lines)) {
    const found = await faultOf({ ...program, lines }).catch(() => undefined);
    if (kindOf(found) === kindOf(fault)) return shrink({ ...program, lines }, found, faultOf);
  }
  return `${fault}\n${sourceOf(program)}`;
}

/** Runs the program of a seed on the default device. Gives a report with a shrunk program if it is wrong. */
export async function disagreement(seed: number, options: Options = {}) {
  const program = randomLoopProgram(seed, options);
  const { fault, input } = await judge(program, inputsOf(seed), options, seed);
  if (!fault) return undefined;
  // A GPU goes on past a stray index, so a shrunk loop that only such an index ends would never stop there.
  const strays = (one: LoopProgram) =>
    !expectation(one, oracleOf(sourceOf(one)), input, options.operations ?? OPERATIONS)?.results;
  const faultOf = async (smaller: LoopProgram) =>
    strays(smaller) && !strays(program) ? undefined : (await judge(smaller, [input], options, seed)).fault;
  return `seed ${seed}, ${JSON.stringify(input)}: ${await shrink(program, fault, faultOf)}`;
}
