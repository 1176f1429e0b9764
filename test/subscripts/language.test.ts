import { describe, expect, it } from "vitest";
import { slice, tensor, zeros } from "../../src/index.js";
import { countNodes, faultOf, graphOf, load } from "../language/load.js";
import { input, run } from "../language/run.js";
import { compile, withWarnings } from "./load.js";

const parameters = `x: Tensor<"float64", [2, 3]>, k: Int`;
const matrix = () =>
  input([
    [1, 2, 3],
    [4, 5, 6],
  ]);
const resultOf = (body, k = 1) => run(compile(parameters, body), matrix(), k);
const graphWith = (body) =>
  graphOf(`export function f(x: Tensor<"float64", ["n", "m"]>, k: Int, t: Tensor<"int64", []>) { ${body} }`);

describe("brackets", () => {
  it.each([
    ["return [x[k][-1], x[k, 0], x[(0, k)], x[0, '1:']];", [6, 4, 2, [2, 3]]],
    ["return x[`:, -${k}:`];", [[3], [6]]],
    ["return x[`${k}, ${null}:${k + 1},`];", [4, 5]],
    [
      "return [x.T, x['None'].mT[0], x['shape']];",
      [
        [
          [1, 4],
          [2, 5],
          [3, 6],
        ],
        [
          [1, 4],
          [2, 5],
          [3, 6],
        ],
        [2, 3],
      ],
    ],
    [
      "x[k]['1:'][0] = 0; x[0][x[0] > 1] *= 2; return x;",
      [
        [1, 4, 6],
        [4, 0, 6],
      ],
    ],
    [
      "const y = astype(x, 'int8'); y[0] = -1.9; y[1] += 0.5; return y;",
      [
        [-1, -1, -1],
        [4, 5, 6],
      ],
    ],
    ["x.set(0, `${k}, ${x[0] > 2}`); return [slice(x, `${k}:`), x.slice(0, `:${k}`)];", [[[4, 5, 0]], [1]]],
    ["return [...new Map().set(`a${1}`, `b${2}`)];", [["a1", "b2"]]],
    ["const s = sum(x); s['...'] += 1; s[s > 0] *= 2; return s;", 44],
    ["const o = { a1: 5 }; return [[7, 8][(0, 1)], o[`a${1}`], [[x]][0][0][1][2]];", [8, 5, 6]],
  ])("%s", (body, expected) => expect(resultOf(body)).toEqual(expected));

  it("make one node of a chain, and list no places for a number under a mask", () => {
    expect(countNodes(graphWith("return x[k][0];"), "compute")).toBe(1);
    expect(countNodes(graphWith("x[k]['1:'] = 0;"), "scatter")).toBe(1);
    expect(countNodes(graphWith("x[x > 0] = 0; x['...'] = 1;"), "scatter")).toBe(0);
  });
});

describe("an axis that is plainly one long", () => {
  const open = `x: Tensor<"float64", ["n", "m"]>, j: Int`;
  it.each([
    [`x[":, -1:"]`, 2],
    [`x[":, :1"]`, 0],
    [`x[":, -2:-1"]`, 1],
    [`x[":, :-2:-1"]`, 2],
    ["x[`:, ${j}:${j + 1}`]", 1],
    ["x[`:, ${x.shape[1] - 1}:`]", 2],
    [`slice(x, null, [j, j + 1])`, 1],
  ])("%s broadcasts", (operand, column) => {
    const f = compile(
      open,
      `const y = copy(x); y[":, :"] = ${operand}; y[":, 1:"] = ${operand}; return [x - ${operand}, y];`,
    );
    const difference = [0, 1, 2].map((at) => at - column);
    const filled = [1, 4].map((first) => Array(3).fill(first + column));
    expect(run(f, matrix(), 1)).toEqual([[difference, difference], filled]);
  });

  it("is refused where it turns out to be empty", () => {
    expect(faultOf(() => compile(open, "return x - x[`:, ${j}:${j + 1}`];")(matrix(), 3)).reason).toMatch(/broadcast/);
  });
});

describe("a tensor without axes", () => {
  it.each([
    [
      "const p = argmax(x[0]); return [x[0][p], x[1][`:${p}`], zeros([p]), arange(p), [7, 8, 9][p]];",
      [3, [4, 5], [0, 0], [0, 1], 9],
    ],
    ["let s = 0; for (let i = 0; i < argmax(x); i++) s += i; return s;", 10],
    [
      "const ends = tensor([1, 3], { dtype: 'uint8' }); for (let j = ends[0]; j < ends[1]; j++) x[0][j] = j; return x[0];",
      [1, 1, 2],
    ],
    ["return [x[0][0] === 1, x[0][1] !== 2, x[0][0] === x[1][0], argmax(x) === 5 * k];", [true, false, false, true]],
    [
      "return [Math.sqrt(x[1][0]), Math.max(0, x[0][1], k), Math.min(x[0][2]), Math.pow(2, x[0][2]), Math.abs(-x[0][1])];",
      [2, 2, 3, 8, 2],
    ],
    [
      "return [x[0][Math.floor(x[1][1] / 2)], Math.round(x[1][1] / -2), Math.imul(x[0][1], 2), Number.isNaN(x[0][0])];",
      [3, -2, 4, false],
    ],
    ["return grad((v) => Math.sqrt(v[0]) * Math.floor(v[1]))(x[1]);", [1.25, 0, 0]],
  ])("%s", (body, expected) => expect(resultOf(body)).toEqual(expected));

  it("is read back once for a loop that counts up to it", () => {
    const graph = graphWith("for (let i = 0; i < t; i++) x[t][i] = 0;");
    expect(countNodes(graph, "readBack")).toBe(1);
  });

  it("gives a counted loop, as the start and the limit of an index", () => {
    const loop = "let s = x[0][0]; for (let j = ends[k]; j < ends[k + 1]; j++) s += x[0][j]; return s;";
    const { body } = graphWith(`const ends = astype(x[0], "int32"); ${loop}`);
    expect(
      countNodes(
        body.nodes.find(({ kind }) => kind === "loop"),
        "readBack",
      ),
    ).toBe(0);
    expect(resultOf(`const ends = tensor([0n, 1n, 3n]); ${loop}`)).toBe(6);
  });

  it("is a limit that the loop may change", () => {
    expect(resultOf("const n = tensor([5n]); let j = 0; for (; j < n[0]; j++) n[0] -= 1; return j;")).toBe(3);
  });

  it("may be given for an Int", () => {
    expect(resultOf("return x[k];", input(1, "int64"))).toEqual([4, 5, 6]);
  });

  it("does not wrap into range", () => {
    const f = compile("x: Tensor, i: Tensor", "return x[i];");
    expect(faultOf(() => f(matrix(), input(2n ** 64n - 1n, "uint64"))).reason).toMatch(/out of range/);
  });

  const functions = Object.getOwnPropertyNames(Math).filter(
    (name) => typeof Math[name] === "function" && !/^(random|floor|ceil|round|trunc|clz32|imul|f16round)$/.test(name),
  );
  const { values, slopes } = load(`
    const call = (name, x) => (Math[name].length === 2 ? Math[name](x, 0.75) : Math[name](x));
    export const values = (name, x) => call(name, x);
    export const slopes = (name, x) => grad((v) => call(name, v))(x);`);

  it.each(functions)("has JavaScript's Math.%s, and its derivative", (name) => {
    const plain = (x) => Math[name](x, 0.75);
    for (const x of [0, 1e-9, 0.3, -0.9, 1, -1, 8, -27, 1000, 705, 1e15, 1e300, Infinity, -Infinity, NaN]) {
      const [found, expected] = [run(values, name, input(x)), plain(x)];
      if (Number.isFinite(expected))
        expect(Math.abs(found - expected), `at ${x}`).toBeLessThanOrEqual(1e-15 * Math.abs(expected));
      else expect(found, `at ${x}`).toBe(expected);
    }
    const x = name === "acosh" ? 1.8 : 0.8;
    const slope = name === "fround" ? 1 : (plain(x + 1e-6) - plain(x - 1e-6)) / 2e-6;
    expect(run(slopes, name, input(x))).toBeCloseTo(slope, 7);
  });

  it("has exact logarithms and cube roots of powers", () => {
    for (let power = 0; power < 16; power++) {
      const found = [
        ["log2", 8 ** power],
        ["log10", 10 ** power],
        ["cbrt", power ** 3],
      ].map(([name, x]) => run(values, name, input(x)));
      expect(found).toEqual([3 * power, power, power]);
    }
  });
});

describe("bad input is an error at its place", () => {
  it.each([
    [`return x["1:2:3:4"];`, `x["1:2:3:4"]`, /malformed: a range is start:stop:step/],
    [`return x["k"];`, `x["k"]`, /malformed: "k" is no whole number/],
    [`return x["0,,1"];`, `x["0,,1"]`, /empty/],
    ["return x[`1${k}`];", "x[`1${k}`]", /malformed/],
    ["return x[`${':'}, 0`];", `':'`, /never text/],
    [`return x["..., ..."];`, `x["..., ..."]`, /only one/],
    [`return x["::0"];`, `x["::0"]`, /step .* cannot be 0/],
    [`return x[0, 1, 2];`, `x[0, 1, 2]`, /too many subscripts: the tensor has 2 axes, but these are for 3/],
    [`return x[0.5];`, `x[0.5]`, /whole number/],
    [`return x[k / 2];`, `x[k / 2]`, /whole number/],
    [`return x[undefined];`, `x[undefined]`, /whole number/],
    [`return x[[0, 1]];`, `x[[0, 1]]`, /array cannot be a subscript/],
    [`return x[x];`, `x[x]`, /integers or bool/],
    [`return x[x[0][0]];`, `x[x[0][0]]`, /integer tensor without axes/],
    [`return x[x[0] > 0];`, `x[x[0] > 0]`, /mask must have the shape .*\[2\], but it has \[3\]/],
    [`x[x.T > 0] = 1;`, `x[x.T > 0]`, /mask must have the shape/],
    [`return x[arange(2), arange(3)];`, `x[arange(2), arange(3)]`, /must broadcast together/],
    [`x[0] = x[":, 0"];`, `x[0]`, /shape \[2\] does not broadcast .* \[3\]/],
    [`x[0] = x;`, `x[0]`, /does not broadcast/],
    [`x[x > 1] = x[0];`, `x[x > 1]`, /shape \[3\] does not broadcast .* \[5\]/],
    [`x[0] = complex(x[0], x[1]);`, `x[0]`, /complex128 value cannot be assigned/],
    [`x[0] = [1, 2, 3];`, `x[0]`, /a tensor or a number/],
    [`return x[0].T;`, `x[0].T`, /T needs a tensor with 2 axes/],
    [`x.shape = 1;`, `x.shape`, /members of a tensor/],
    [`x[0][k + 2] = 1;`, `x[0][k + 2]`, /index 3 is out of range/],
    [`x[arange(3) * k] = 1;`, `x[arange(3) * k]`, /index 2 is out of range/],
  ])("%s", (body, at, reason) => {
    const x = matrix();
    expect(faultOf(() => compile(parameters, body)(x, 1))).toMatchObject({
      line: 2,
      at,
      reason: expect.stringMatching(reason),
    });
    expect(x.toArraySync()).toEqual(matrix().toArraySync());
  });
});

describe("in plain TypeScript", () => {
  it("refuses brackets, and names what to use", () => {
    const x = zeros([2]);
    for (const key of [0, -1, "1:", "...", "None", tensor([0n])]) {
      expect(() => x[key]).toThrow(/slice\(x, .*x\.set\(/);
      expect(() => (x[key] = 1)).toThrow(/slice\(x, .*x\.set\(/);
    }
    expect(Object.assign(x, { label: "mine" }).label).toBe("mine");
    expect(x.missing).toBeUndefined();
  });

  it("mixes text with the other subscripts", () => {
    const x = matrix().set(input([8, 9]), "0", [1, null]);
    expect(run(() => slice(x, "None, ::-1", input([2, 0], "int32")))).toEqual([
      [
        [6, 4],
        [9, 1],
      ],
    ]);
  });
});

describe("warnings", () => {
  it("tell of an assignment that nothing reads", () => {
    const body = "const row = x[0];\nfor (let i = 0; i < k; i++) row[i] = 0;\nconst y = x + 1; y[0] = 0; x[1] = y[0];";
    expect(withWarnings(() => resultOf(body)).warnings).toEqual([
      "test.tensor.ts:3:29 - warning: nothing ever reads what is assigned here",
    ]);
  });

  it("are not given for what only a derivative needs, or for an object that is made inside", () => {
    const body = `const g = grad((p) => { const y = p.w + 0; y[0] = 0; return sum(y); })({ w: x });
      g.w = g.w * 2; const list = []; list.push(g.w); return list;`;
    expect(withWarnings(() => resultOf(body))).toEqual({
      result: [
        [
          [0, 0, 0],
          [2, 2, 2],
        ],
      ],
      warnings: [],
    });
  });

  it("tell of a module that keeps what it is given, while other tensors stand in for its own", () => {
    const { f, layer } = load(`class Keeping extends nn.Module {
        gain = tensor([2]);
        forward(x) { this.last = x; return x * this.gain; }
      }
      export const layer = new Keeping();
      export const f = (x: Tensor) => layer.apply({ gain: x }, x);`);
    expect(withWarnings(() => run(f, input([3])))).toEqual({
      result: [9],
      warnings: [expect.stringContaining("ts:3:22 - warning")],
    });
    expect([layer.last, layer.gain.toArraySync()]).toEqual([undefined, [2]]);
  });

  it("tell of a traced tensor that is stored outside, and take it back", () => {
    const { f, kept } = load(`let last = "none"; const log = [0], byName = new Map(), stats = { calls: 0 };
      export const kept = { get all() { return { last, log, stats, size: byName.size }; } };
      export function f(x: Tensor) {
        last = x * 2;
        log.push({ x });
        byName.set("x", x);
        stats.x = x;
        stats.calls++;
        return last + stats.x;
      }`);
    const { result, warnings } = withWarnings(() => run(f, input([1])));
    expect(result).toEqual([3]);
    expect(
      warnings.map((text) => /:(\d+):\d+ - warning: a traced tensor is stored outside/.exec(text)[1]).sort(),
    ).toEqual(["4", "5", "6", "7"]);
    expect(kept.all).toEqual({ last: "none", log: [0], stats: { calls: 1 }, size: 0 });
  });
});

describe("a loop with constant bounds is unrolled where its counter is needed", () => {
  const weights = "const w = { 'layer.0': 2, 'layer.1': 3, 'layer.2': 5, 0: 1, 1: 10 }; let y = x[0][0];";
  it.each([
    ["for (let i = 0; i < 3; i++) y *= w[`layer.${i}`];", 30],
    ["for (let i = 2; i >= 0; i -= 2) y *= w['layer.' + i];", 10],
    ["for (let i = 0; i < 2; i++) y += w[i];", 12],
    ["const m = new Map([[0, 4], [1, 6]]); for (let i = 0; i < 2; i++) y *= m.get(i);", 24],
    ["for (let i = 0; i < 2; i++) y += sum(x, { axis: i })[0];", 12],
    ["for (let i = 0; i < 3; i++) y *= w[i === 0 ? 'layer.2' : 'layer.0'];", 20],
    ["for (let i = 0; i < 3; i++) y += sum(ones([2 ** i]));", 8],
    ["for (let i = 0; i < 3; i++) y += sum(tensor([i, 1]));", 7],
    ["for (let i = 0; i < 3; i++) for (let j = 0; j < i; j++) y *= w[`layer.${j}`];", 12],
    ["for (let t = 0; t < k + 1; t++) for (let i = 0; i < 2; i++) y *= w[`layer.${i}`];", 36],
    ["for (let i = 0; i < 3; i++) { if (y > 5) break; y *= w[`layer.${i}`]; }", 6],
    ["let i = 0; while (i < 2) x[0][0] += w[`layer.${i++}`]; y = x[0][0];", 6],
  ])("%s", (loop, expected) => expect(resultOf(`${weights} ${loop} return y;`)).toBe(expected));

  it("and refused where its bound is a run-time number", () => {
    const { reason, at } = faultOf(() => resultOf(`${weights} for (let i = 0; i < k; i++) y *= w[\`layer.\${i}\`];`));
    expect([reason, at]).toEqual([expect.stringMatching(/known only at run time/), "i"]);
  });
});

it("refuses an index that only the first turn puts out of range just when that turn reaches it", () => {
  const { f } = load(`export function f(u: Tensor<"float64", ["n"]>, v: Tensor<"float64", ["n"]>) {
    for (let i = u.shape[0] - 1; i >= 0; i--) if (v[i] > 0) u[i] = u[i + 1];
    return u;
  }`);
  expect(f(input([1, 2, 3]), input([0, 1, 0])).toArraySync()).toEqual([1, 3, 3]);
  expect(() => f(input([1, 2, 3]), input([0, 0, 1]))).toThrow("index 3 is out of range for axis 0, of size 3");
});
