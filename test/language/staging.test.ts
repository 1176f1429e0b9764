import { describe, expect, it } from "vitest";
import { countNodes, faultOf, graphOf, printed } from "./load.js";

const parameters = `x: Tensor<"float32", ["n"]>, t: Tensor<"float32", []>, steps: Int, rate: number`;
const inFunction = (body) => `export function f(${parameters}) {\n${body}\n}`;

describe("the graph", () => {
  it("has a counted loop with a host counter, under the user's names", () => {
    expect(printed(inFunction(`let v = x; for (let i = 0; i < steps; i++) { const w = v * v; v = w + i; } return v;`)))
      .toMatchInlineSnapshot(`
      "function f(x: float32[n], t: float32[], steps: index, rate: float64)
        v: float32[n], i: index = loop (v1: float32[n], i1: index) from (x, 0) while i1 < steps
          w: float32[n] = for(%i < n) v1[%i] * v1[%i]
          v2: float32[n] = for(%i < n) w[%i] + float32(i1)
          yield v2, i1 + 1
        yield v"
    `);
  });

  it("has an early return as a plain if and else", () => {
    expect(printed(inFunction(`if (t > 0) return x; return -x;`))).toMatchInlineSnapshot(`
      "function f(x: float32[n], t: float32[], steps: index, rate: float64)
        t1: bool[] = for() 0:float32 < t[]
        element: bool = readBack t1
        result: float32[n] = if element
          yield x
        else
          t2: float32[n] = for(%i < n) neg(x[%i])
          yield t2
        yield result"
    `);
  });

  it("has a throw as a check", () => {
    expect(printed(inFunction("if (steps < 0) throw new Error(`steps is ${steps}`); return x;")))
      .toMatchInlineSnapshot(`
      "function f(x: float32[n], t: float32[], steps: index, rate: float64)
        check invert(steps < 0) else "steps is " steps ""
        yield x"
    `);
  });

  it.each([
    ["constant bounds", `let v = x; for (let i = 0; i < 3; i++) v = v * v; return v;`, { loop: 1, readBack: 0, if: 0 }],
    ["a tensor condition", `let v = t; while (v < 9) v = v * 2; return v;`, { loop: 1, readBack: 2, if: 0 }],
    ["a do loop", `let v = t; do v = v * 2; while (v < 9); return v;`, { loop: 1, readBack: 1, if: 0 }],
    [
      "a break on a number",
      `let v = x; for (let i = 0; ; i++) { v = v * v; if (i > steps) break; } return v;`,
      { loop: 1, readBack: 0, if: 0 },
    ],
    ["a choice of numbers", `return x * (steps > 2 && rate < 1 ? rate : 2);`, { if: 0 }],
    ["for…of", `let v = x; for (const k of [1, 2]) v = v * k; return v;`, { loop: 0, compute: 2 }],
    [
      "an index into an array",
      `const ks = [2, 3]; let v = x; for (let i = 0; i < 2; i++) v = v * ks[i]; return v;`,
      { loop: 0, compute: 2 },
    ],
    [
      "a loop inside one over an array",
      `const ks = [2, 3]; let v = x; for (let i = 0; i < 2; i++) for (let j = 0; j < 99; j++) v = v * ks[i]; return v;`,
      { loop: 2 },
    ],
    [
      "a long array and a break",
      `const ks = Array(200).fill(2); let v = t, i = 0; while (i < ks.length) { if (v > 9) break; v = v * ks[i]; i++; } return v;`,
      { loop: 0, readBack: 200 },
    ],
  ])("has the nodes that %s needs", (_, body, counts) => {
    const graph = graphOf(inFunction(body));
    expect(Object.fromEntries(Object.keys(counts).map((kind) => [kind, countNodes(graph, kind)]))).toEqual(counts);
  });
});

describe("what cannot be staged", () => {
  it.each([
    [
      `const out = []; for (let i = 0; i < steps; i++) { out.push(x); out.at(0); } return out;`,
      `out.push(x)`,
      /array from outside cannot grow/,
    ],
    [
      `const out = []; const keep = (v) => out?.push(v); if (t > 0) keep(x); return out;`,
      `out?.push(v)`,
      /array from outside cannot grow/,
    ],
    [`const seen = new Set(); if (t > 0) seen.add(1); return seen.size;`, `seen.add(1)`, /Set from outside/],
    [
      `const data = new Float32Array(2); if (t > 0) data[0] = 1; return data[0];`,
      `data[0]`,
      /typed array from outside/,
    ],
    [
      `let v = x; for (let i = 0; i < steps; i++) v = v > 0; return v;`,
      `v`,
      /v is float32\[n\] before a turn of the loop, but bool\[n\] after/,
    ],
    [`let v = t; while (steps > 0) v = v + x; return v;`, `v`, /float32\[\] before .* float32\[n\] after/],
    [
      `let s = { a: [x] }; if (t > 0) s = { a: [t] }; return s;`,
      `s`,
      /s\.a\[0\] is float32\[\] on one path, but float32\[n\]/,
    ],
    [`if (t > 0) return x; return t;`, `return t;`, /result is float32\[n\] on one path/],
    [`return t > 0 ? "up" : "down";`, `t > 0 ? "up" : "down"`, /"up" on one path, but "down"/],
    [`const o = {}; if (t > 0) o.v = x; return o;`, `o.v`, /some paths only/],
    [`const a = { k: 1 }, b = { k: 2 }; const c = t > 0 ? a : b; c.k = 3; return a.k;`, `c.k`, /changed in place/],
    [`const down = (v) => (v > 0 ? down(v - 1) : v); return down(t);`, `v > 0 ? down(v - 1) : v`, /nest at most/],
    [`try { if (t > 0) throw new Error("no"); } catch {} return x;`, `throw new Error("no");`, /cannot be caught/],
    [`const it = [1, 2].values(); if (t > 0) it.next(); return x;`, `it.next()`, /iterator from outside/],
    [`if (t > 0) undeclared = 1; return x;`, `undeclared`, /cannot be assigned/],
    [`return new Float32Array(steps).length;`, `new Float32Array(steps)`, /length of an array/],
    [`return x === 0;`, `x === 0`, /do not compare tensors/],
    [`return x[0][0];`, `x[0][0]`, /too many subscripts/],
    [`for (const v of x) return v;`, `x`, /cannot walk a tensor/],
    [`return Math.sqrt(x);`, `Math.sqrt(x)`, /tensors without axes/],
    [`return x * Math.random();`, `Math.random()`, /once, at compile time/],
    [`return [1, 2].filter((k) => k < steps);`, `[1, 2].filter((k) => k < steps)`, /only at run time/],
    ["return `${steps} steps`;", `steps`, /cannot become text/],
    [`return x + undefined;`, `x + undefined`, /must be a tensor or a number/],
  ])("refuses %s", (body, at, reason) => {
    expect(faultOf(() => graphOf(inFunction(body)))).toMatchObject({
      line: 2,
      at,
      reason: expect.stringMatching(reason),
    });
  });

  it("refuses a condition of many elements", () => {
    const source = `export function f(x: Tensor<"float32", [3]>) { if (x > 0) return 1; return 2; }`;
    expect(faultOf(() => graphOf(source))).toMatchObject({
      at: "x > 0",
      reason: expect.stringMatching(/one element, but its shape is \[3\]/),
    });
  });
});
