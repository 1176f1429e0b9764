// Shifted reads cut a kernel's rows into pieces. Each program runs beside plain JavaScript, at widths around a vector's.
import * as t from "tensorc";
import { describe, expect, it, onTestFinished } from "vitest";
import { backends } from "../../src/backends/index.js";
import { recordDeclared } from "../../src/compiler/compiled.js";
import { compile } from "../../src/compiler/pipeline.js";
import { putGuards } from "../support/guard-pages.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";
import { seeded } from "./generate.js";
import * as declared from "./shifts.tensor.js";

const count = (length) => Array.from({ length }, (_, at) => at);
const total = (values) => values.reduce((a, b) => a + b, 0);

/** The library's functions on arrays that are a shape and a function from subscripts to elements. */
const plain = {
  add: (a, b) => ({ shape: a.shape, at: (i) => a.at(i) + b.at(i) }),
  flip: (x, { axis }) => ({ shape: x.shape, at: (i) => x.at(i.with(axis, x.shape[axis] - 1 - i[axis])) }),
  transpose: (x) => ({ shape: x.shape.toReversed(), at: (i) => x.at(i.toReversed()) }),
  roll: (x, shift, { axis }) => ({
    shape: x.shape,
    at: (i) => x.at(i.with(axis, (((i[axis] - shift) % x.shape[axis]) + x.shape[axis]) % x.shape[axis])),
  }),
  pad: (x, widths, { value }) => ({
    shape: x.shape.map((size, axis) => size + total(widths[axis])),
    at: (i) => {
      const inner = i.map((index, axis) => index - widths[axis][0]);
      return inner.every((index, axis) => index >= 0 && index < x.shape[axis]) ? x.at(inner) : value;
    },
  }),
  slice: (x, ...specs) => {
    const kept = x.shape.map((size, axis) => {
      const [from, to, step = 1] = specs[axis] ?? [];
      return count(size)
        .slice(from ?? 0, to ?? size)
        .filter((_, at) => at % step === 0);
    });
    return { shape: kept.map(({ length }) => length), at: (i) => x.at(i.map((index, axis) => kept[axis][index])) };
  },
  concat: (parts, { axis }) => {
    const places = parts.flatMap((part) => count(part.shape[axis]).map((index) => ({ part, index })));
    const at = (i) => places[i[axis]].part.at(i.with(axis, places[i[axis]].index));
    return { shape: parts[0].shape.with(axis, places.length), at };
  },
  stack: (parts, { axis }) => ({
    shape: parts[0].shape.toSpliced(axis, 0, parts.length),
    at: (i) => parts[i[axis]].at(i.toSpliced(axis, 1)),
  }),
  cumsum: (x, { axis }) => ({
    shape: x.shape,
    at: (i) => total(count(i[axis] + 1).map((index) => x.at(i.with(axis, index)))),
  }),
  argmax: (x, { axis }) => ({
    shape: x.shape.toSpliced(axis, 1),
    at: (i) => {
      const line = count(x.shape[axis]).map((index) => x.at(i.toSpliced(axis, 0, index)));
      return line.indexOf(Math.max(...line));
    },
  }),
  sum: (x, { axis }) => ({
    shape: x.shape.toSpliced(axis, 1),
    at: (i) => total(count(x.shape[axis]).map((index) => x.at(i.toSpliced(axis, 0, index)))),
  }),
};

const elementsOf = ({ shape, at }) =>
  shape.reduce((all, size) => all.flatMap((i) => count(size).map((index) => [...i, index])), [[]]).map(at);

const [down, across] = [{ axis: 0 }, { axis: 1 }];
const rolled = (lib, x, a, b) => lib.roll(lib.roll(x, a, down), b, across);
const cross = (lib, x, y, a, b) =>
  [rolled(lib, x, a, b), lib.roll(x, a, across), lib.roll(y, -1, across), lib.roll(y, b, down)].reduce((p, q) =>
    lib.add(p, q),
  );
const margin = (lib, x, value) =>
  lib.pad(
    x,
    [
      [1, 1],
      [2, 1],
    ],
    { value },
  );
function windows(lib, x) {
  const padded = margin(lib, x, 1);
  const specs = [
    [
      [0, -2],
      [0, -3],
    ],
    [
      [1, -1],
      [3, null],
    ],
    [
      [2, null],
      [1, -2],
    ],
  ];
  return specs.map((spec) => lib.slice(padded, ...spec)).reduce((p, q) => lib.add(p, q));
}
const cutAt = (lib, x, y, a, axis) => {
  const part = (source, spec) => lib.slice(source, ...(axis ? [null, spec] : [spec]));
  return lib.concat([part(x, [a, null]), y, part(x, [null, a]), part(y, [-1, null])], { axis });
};

/** Each takes two matrices of one shape and two run-time shifts. */
const programs = {
  "rolls along both axes": cross,
  "a roll of whole rows": (lib, x, y, a) => lib.add(lib.roll(x, a, down), y),
  "a reversed roll": (lib, x, _, a) => lib.flip(lib.roll(x, a, across), across),
  "rolls of a transpose": (lib, x, y, a, b) => cross(lib, lib.transpose(x), lib.transpose(y), a, b),
  "a transposed concat": (lib, x, y, a) => lib.transpose(cutAt(lib, x, y, a, 0)),
  "windows of a pad": windows,
  "every other element of a pad": (lib, x) => lib.slice(margin(lib, x, 0), null, [1, null, 2]),
  "a roll of a pad": (lib, x, _, a, b) => rolled(lib, margin(lib, x, 3), a, b),
  "a concat of columns": (lib, x, y, a) => cutAt(lib, x, y, a, 1),
  "a concat of rows": (lib, x, y, a) => cutAt(lib, x, y, a, 0),
  "a stack of rolls": (lib, x, y, a, b) => lib.stack([rolled(lib, x, a, b), y, rolled(lib, x, b, 1)], down),
  "interleaved rolls": (lib, x, y, a, b) => lib.stack([rolled(lib, x, a, b), y, rolled(lib, y, b, 1)], { axis: 2 }),
  "a fold along rolled rows": (lib, ...args) => lib.sum(cross(lib, ...args), across),
  "a fold across rolled rows": (lib, ...args) => lib.sum(cross(lib, ...args), down),
  "a search along a roll of a pad": (lib, x, _, a, b) => lib.argmax(rolled(lib, margin(lib, x, 3), a, b), across),
  "a scan along a roll of a pad": (lib, x, _, a, b) => lib.cumsum(rolled(lib, margin(lib, x, 3), a, b), across),
  "a scan down the rows of a stack": (lib, x, y) => lib.cumsum(lib.stack([x, y], down), across),
  "a fold along a pad": (lib, x) => lib.sum(windows(lib, x), across),
  "a fold across a concat": (lib, x, y, a) => lib.sum(cutAt(lib, x, y, a, 1), down),
};

const WIDTHS = [0, 1, 2, 3, 7, 8, 9, 17, 31, 32, 33, 34, 63, 65, 66, 131];
const ARRAYS = { uint8: Uint8Array, int16: Int16Array, float32: Float32Array, float64: Float64Array };

function agreesWithPlain(name, dtype, device, widths = WIDTHS) {
  const random = seeded(5);
  const compiled = t.jit((...args) => programs[name](t, ...args));
  for (const width of widths) {
    const shape = [random.pick([1, 2, 3, 5]), width];
    const data = count(2).map(() => ARRAYS[dtype].from(count(shape[0] * width), () => random.below(60)));
    const shifts = count(2).map(() => random.below(2 * width + 5) - width - 2);
    const arrays = data.map((values) => ({ shape, at: ([row, column]) => values[row * width + column] }));
    const expected = programs[name](plain, ...arrays, ...shifts);
    const found = compiled(...data.map((values) => t.tensor(values, { shape, device })), ...shifts);
    const elements = Array.from(found.dataSync(), Number);
    expect([found.shape, elements], `${shape} by ${shifts}`).toEqual([expected.shape, elementsOf(expected)]);
  }
}

const names = Object.keys(programs);
const nativeCases = ["avx2", "avx512", "sse"].flatMap((variant) =>
  Object.keys(ARRAYS).flatMap((dtype) => names.map((name) => [name, dtype, variant])),
);

it.for(sample(names, 6))("%s, on js", (name) => agreesWithPlain(name, "uint8", "js"));

describe("between guard pages", requires("llvm"), () => {
  it.for(sample(nativeCases, 6))("%s, of %s with %s", ([name, dtype, variant]) => {
    onTestFinished(putGuards((name.length + dtype.length) % 2 ? "after" : "before", variant));
    agreesWithPlain(name, dtype, "cpu");
  });

  it.for(["rolls along both axes", "a fold along rolled rows", "a search along a roll of a pad"])(
    "%s, in rows that are cut into strips and segments",
    (name) => {
      onTestFinished(putGuards("after"));
      agreesWithPlain(name, "float32", "cpu", [9001]);
    },
  );

  it("a scan's rows do not share a vector", () => {
    onTestFinished(putGuards("after"));
    agreesWithPlain("a scan down the rows of a stack", "float32", "cpu");
  });
});

describe("the code", () => {
  const kernelsOf = (name, backend) => compile(recordDeclared(declared[name]).graph, "one", backend).kernels;

  it.for(["rolls", "windows", "joined"])("of %s takes whole vectors of bytes, with no mask or gather", (name) => {
    const { names, source } = kernelsOf(name, backends.cpu.avx2);
    expect(names).toHaveLength(1);
    expect(source).toContain("load <32 x i8>");
    expect(source).not.toContain("llvm.masked");
  });

  it("of a fold over a roll compares no vectors of indices", () => {
    expect(kernelsOf("folded", backends.cpu.avx2).source).not.toMatch(/icmp \w+ <\d+ x i64>/);
  });

  it.for(["cuda", "webgpu"])("of a roll on %s does not divide", (target) => {
    const { source } = kernelsOf("rolledVector", backends[target][target]);
    const body = source.replaceAll(/\/\/.*/g, "").slice(source.replaceAll(/\/\/.*/g, "").indexOf("k_rolledVector"));
    expect(body).toContain("x[");
    expect(body).not.toMatch(/ [%/] /);
  });
});
