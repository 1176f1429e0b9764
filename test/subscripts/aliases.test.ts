// The oracle is the same text as plain JavaScript, run on arrays.
import { describe, expect, it } from "vitest";
import { copy, grad, jit, nn, sum, tensor } from "../../src/index.js";
import { optimize } from "../../src/compiler/pipeline.js";
import { countNodes, faultOf, graphOf, load, loadPlain } from "../language/load.js";
import { input, run } from "../language/run.js";
import { compile } from "./load.js";

const vector = `Tensor<"float64", ["n"]>`;
const sourceOf = (body) => `
  const fresh = (x) => (Array.isArray(x) ? x.map((item) => item + 1) : x + 1);
  export function f(a: ${vector}, b: ${vector}, k: Int) { ${body} }`;

const programs = {
  "another variable": `const c = a; c[0] = 7; return a[0];`,
  "a field and a helper": `const o = { a }; const bump = (t) => { t[k % 3] += 1; }; bump(o.a); bump(a); return o;`,
  "a branch and a loop": `for (let i = 0; i < k; i++) if (a[i % 3] > b[0]) a[i % 3] -= 1; else b[1] += a[2];`,
  "a choice": `const t = k > 1 ? a : b; t[0] = 9; a[1] = t[2]; b[2] = 5; return t;`,
  "two choices": `const t = k > 1 ? a : b, u = k % 2 ? a : fresh(b); t[0] = 9; u[1] += t[0]; return [t, u];`,
  "a tensor that is assigned and then chosen": `let t = b; if (k > 1) { a[0] = 8; t = a; } t[1] = t[0]; return t;`,
  "an array that a number indexes": `const all = [a, b, fresh(a)]; all[k % 3][0] = 9; return all;`,
  "a loop that may take no turn": `let v = a; for (let i = 0; i < k; i++) v = fresh(v);
    for (let i = 0; i < 3; i++) v[i] *= 2; return v;`,
  "a first turn on the argument": `let v = a; for (let i = 0; i < k; i++) { v[0] += 1; v = fresh(v); } return v;`,
  "a swap": `let u = a, v = b; for (let i = 0; i < k; i++) { v[0] = u[0] + u[1]; v[1] += 1; [u, v] = [v, u]; } return u;`,
  "a swap whose first names are read": `let u = a, v = b, s = 0;
    for (let i = 0; i < k; i++) { v[0] += a[0]; s += b[0]; [u, v] = [v, u]; } return s;`,
  "a swap whose first names are assigned": `let u = a, v = b;
    for (let i = 0; i < k; i++) { v[0] += u[1]; a[1] += 1; [u, v] = [v, u]; } return v;`,
  "a swap on some turns": `let u = a, v = b; for (let i = 0; i < k; i++) { u[0] += i; if (i % 3) [u, v] = [v, u]; }`,
  "a swap of members, in nested loops": `const s = { u: a, v: b };
    for (let j = 0; j < 2; j++) for (let i = 0; i < k; i++) { s.v[j] += s.u[0]; [s.u, s.v] = [s.v, s.u]; } return s;`,
  "a rotation that drops a tensor": `let u = a, v = b, w = fresh(a);
    for (let i = 0; i < k; i++) { u[0] += w[1]; [u, v, w] = [fresh(w), u, v]; } return [u, v, w];`,
  "two names that meet": `let p = fresh(a), q = fresh(b);
    for (let i = 0; i < k; i++) { p[0] += 1; q[1] += p[0]; if (i % 2) q = p; else p = fresh(p); } return [p, q];`,
  "a name that is taken late": `let v = fresh(b), s = 0; for (let i = 0; i < k; i++) { a[0] += 1; s += v[0]; v = a; } return s;`,
  "an early return": `for (let i = 0; i < 3; i++) { if (i === k) return a; a[i] = 0; } b[0] = 1; return b;`,
  "a variable without a value": `let t; if (k > 1) t = a; if (t !== undefined) t[0] = 9; a[1] = 4; return t ?? b;`,
  "a swap of elements": `[a[0], a[k % 3]] = [a[k % 3], a[0]]; b[1]++; return a[2]--;`,
};

describe("a tensor changes under all its names", () => {
  it.each(Object.entries(programs))("%s", (_, body) => {
    const [compiled, plain] = [load, loadPlain].map((loader) => loader(sourceOf(body)).f);
    for (const isSame of [false, true]) {
      for (let k = 0; k < 5; k++) {
        const outcome = (f, make) => {
          const a = make([1, 2, 3]);
          const b = isSame ? a : make([2, 20, 30]);
          return run(() => [f(a, b, k), a, b]);
        };
        const found = outcome(compiled, input);
        // A sum that no turn added to is still a number.
        expect(found, `k = ${k}${isSame ? ", one tensor twice" : ""}`).toEqual(outcome(plain, (x) => x));
      }
    }
  });

  it("carries only the two tensors of a swap", () => {
    const { body } = optimize(graphOf(sourceOf(programs["a swap"])), "one");
    const loop = body.nodes.find(({ kind }) => kind === "loop");
    expect(loop.state.filter(({ kind }) => kind === "tensor")).toHaveLength(2);
    expect(countNodes({ body: loop.body }, "if")).toBe(0);
  });

  it("is one that the function closes over, at each call", () => {
    const { total, add, addTo } = load(`
      export const total = tensor([0, 0], { dtype: "float64", device: "js" });
      export function add(x: Tensor) { total[0] += x[0]; return total[0]; }
      export function addTo(x: Tensor) { x[1] += 1; return total[1]; }`);
    expect([run(add, input([2])), run(add, input([3])), run(() => total)]).toEqual([2, 5, [5, 0]]);
    expect([run(addTo, input([0, 7])), run(addTo, total), run(addTo, input([0, 7]))]).toEqual([0, 1, 1]);
  });

  it("starts a literal anew at each call", () => {
    const f = compile("x: Tensor", "const t = tensor([1, 2]); t[0] += x[0]; return t;");
    expect([run(f, input([5])), run(f, input([5]))]).toEqual([
      [6, 2],
      [6, 2],
    ]);
  });
});

describe("there are no views", () => {
  it.each([
    `x["..."]`,
    `x[":"]`,
    `copy(x)`,
    `+x`,
    `astype(x, "float64")`,
    `resplit(x, null)`,
    `reshape(x, [2])`,
    `diff(x, { n: 0 })`,
    `round(x, { decimals: 2 })`,
    `nn.dropout().forward(x)`,
  ])("%s is a tensor of its own", (expression) => {
    const body = `const y = ${expression}; y[0] = 8; x[1] = 9; return [x, y];`;
    const atOnce = load(`export async function f(x) { ${body} }`).f;
    expect(run(compile("x: Tensor", body), input([1, 2]))).toEqual([
      [1, 9],
      [8, 2],
    ]);
    return atOnce(input([1, 2])).then((both) =>
      expect(run(() => both)).toEqual([
        [1, 9],
        [8, 2],
      ]),
    );
  });

  it("gives the caller a result of its own, even the argument that was assigned", () => {
    const x = input([1, 2]);
    const y = compile("x: Tensor", "x[0] = 5; return x;")(x);
    const z = copy(x);
    y.set(6, 1);
    x.set(7, 0);
    expect(run(() => [x, y, z])).toEqual([
      [7, 2],
      [5, 6],
      [5, 2],
    ]);
  });

  it("rebinds a variable with +=, and works out the right side first", () => {
    const x = input([1, 2, 3]);
    expect(run(compile("x: Tensor", `let y = x; y += 1; x["1:"] = x[":-1"]; x["..."] += y; return y;`), x)).toEqual([
      2, 3, 4,
    ]);
    expect(run(() => x.set(x, "::-1"))).toEqual([6, 4, 3]);
  });

  it("leaves a module's parameters, and data that was read, as they were", () => {
    const layer = nn.dense(1, 1);
    const before = layer.parameters().weight.dataSync();
    layer.parameters().weight.set(99);
    expect(layer.parameters().weight.dataSync()).toEqual(before);
    const x = tensor([1, 2]);
    const data = x.dataSync();
    x.set(5, 0);
    expect([...data]).toEqual([1, 2]);
  });
});

describe("under grad and jit", () => {
  it("differentiates by the argument as it was given, and leaves that alone", () => {
    const f = compile("x: Tensor, calls: Tensor", "calls[0] += 1; x[0] = x[1] * x[0]; return sum(x);");
    const [x, calls] = [input([2, 3]), input([0])];
    expect(run(() => [grad(f)(x, calls), x, calls])).toEqual([[3, 3], [2, 3], [1]]);
  });

  it("gives a repeated index's derivative to its last value", () => {
    const f = compile("v: Tensor, ids: Tensor", "const y = zerosLike(v); y[ids] = v; return sum(y * y);");
    expect(run(grad(f), input([1, 2, 3]), input([0, 1, 0], "int32"))).toEqual([0, 4, 6]);
  });

  it("assigns with set in a plain function", () => {
    const x = input([1, 2, 3]);
    expect(
      run(
        jit((x, i) => sum(x.set(0, i))),
        x,
        1,
      ),
    ).toBe(4);
    expect(run(() => x)).toEqual([1, 0, 3]);
  });
});

describe("the members of an argument", () => {
  it("are assigned, added and deleted for the caller", () => {
    const f = compile(
      "state: { w: Tensor; step: Int; inner: { list: Tensor[] } }",
      `state.w = state.w * 2; state.step++; state.inner.list.push(state.w + 1); state.name = "x"; delete state.old;`,
    );
    const [w, list] = [input([1]), []];
    const state = { w, step: 0, inner: { list }, old: true };
    f(state);
    f(state);
    expect(run(() => [state, w])).toEqual([{ w: [4], step: 2, inner: { list: [[3], [5]] }, name: "x" }, [1]]);
    expect(state.inner.list).toBe(list);
  });

  it("keep the objects that they are given", () => {
    const f = compile("s", "s.v[0] = 5; [s.u, s.v] = [s.v, s.u]; s.p = s.q = s.u + 1; s.list.pop();");
    const [u, v] = [input([1]), input([2])];
    const state = { u, v, list: [u, v] };
    f(state);
    expect([state.u === v, state.v === u, state.p === state.q]).toEqual([true, true, true]);
    expect(run(() => state)).toEqual({ u: [5], v: [1], p: [6], q: [6], list: [[1]] });
  });

  it("are carried through branches and loops", () => {
    const f = compile("s: { w: Tensor }, k: Int", "for (let i = 0; i < k; i++) if (i % 2) s.w = s.w * 2;");
    const state = { w: input([1]) };
    f(state, 6);
    expect(run(() => state)).toEqual({ w: [8] });
  });

  it("cannot be assigned in an object that is given twice", () => {
    const state = { w: input([1]) };
    const f = compile("a, b", "a.w = a.w + 1; return b.w;");
    expect(faultOf(() => f(state, state)).reason).toMatch(/given twice/);
  });
});
