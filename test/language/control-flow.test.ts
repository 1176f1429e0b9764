import { beforeEach, describe, expect, it, vi } from "vitest";
import { sample } from "../support/tiers.js";
import { faultOf, load, loadPlain } from "./load.js";
import { randomProgram } from "./random-programs.js";
import { input, run } from "./run.js";

beforeEach(() => void vi.stubEnv("TENSORC_TARGET", "js"));

const inFunction = (body) =>
  `export function f(a: Tensor<"float64", []>, b: Tensor<"float64", []>, n: Int, r: number) {\n${body}\n}`;

const samples = [
  [1, 2, 0, 0.5],
  [-3, 7, 1, -1.5],
  [5, 5, 4, 2],
  [0, -4, 7, 0.25],
  [12, 3, 3, 10],
];

/** The same text on plain numbers is the oracle. Whole numbers have no negative zero in a compiled function. */
function expectAsJavaScript(body) {
  const [compiled, plain] = [load, loadPlain].map((loader) => loader(inFunction(body)).f);
  const text = (value) => JSON.stringify(value);
  for (const [a, b, n, r] of samples) {
    expect(text(run(compiled, input(a), input(b), n, r)), `${body}\non ${[a, b, n, r]}`).toBe(text(plain(a, b, n, r)));
  }
}

describe("compiled control flow agrees with JavaScript", () => {
  it.each(
    Object.entries({
      "chains of if": `let y; if (a > b) y = a; else if (a < 0 || n === 0) y = b * 2; else y = 7; return y;`,
      "choices and short circuits": `return [a > b ? a : b, a && b, a || b, n || 5, n > 1 && r < 1, !n, (n && r) ? 1 : 2];`,
      "choices as statements": `let y = a; a > b && (y = b); n > 2 ? (y += 1) : void 0; n || y--; return y;`,
      "a while on a tensor": `let v = a, turns = 0; while (v < 40) { v = v * 2 + 7; turns++; } return { v, turns };`,
      "a test with an effect": `let i = 0, s = a; while (i++ < n) s += i; return [i, s];`,
      "break and continue": `let s = a; for (let i = 0; i < 10; i++) { if (i % 2) continue; if (s > b + n) break; s += i; } return s;`,
      "labelled jumps": `let s = a; rows: for (let i = 0; i < n; i++) { for (let j = 0; ; j++) { if (j > i) continue rows; s += 1; if (s > 9) break rows; } } return s;`,
      "a return from nested loops": `for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) if (a + i * j > b) return { i, at: [j, a] }; return { i: -1, at: [0, b] };`,
      "an endless loop": `let v = a; while (true) { v += 3; if (v > b) return v; }`,
      "numbers that become tensors": `let best = Infinity, where = -1, found = false; for (let i = 0; i < n; i++) { const d = (a - i) * (a - i); if (d < best) { best = d; where = i; found = d < 1; } } return [best, where, found];`,
      "whole numbers that become fractions": `let x = 1, y = 0, z = 0; for (let i = 0; i < n; i++) { z = y; y = x; x = x / 2; } return [x, y, z];`,
      "variables without a value": `let best, last = null; for (let i = 0; i < n; i++) { const d = a * i; if (best === undefined || d > best) best = d; last ??= d + 1; } return [best ?? 99, last === null ? -1 : last];`,
      "a constant without a value": `const bonus = a > b ? a : undefined; return bonus !== undefined ? bonus + 1 : b;`,
      members: `const s = { sum: a, list: [b, 0], inner: { k: 1 } }; for (let i = 0; i < n; i++) { s.sum += s.list[0]; s.list[1]++; if (s.sum > 9) s.inner.k *= 2; } return s;`,
      "objects that are replaced": `let s = { p: a, q: [b, 1] }; for (let i = 0; i < n; i++) s = { p: s.q[0], q: [s.p + s.q[1], i] }; return s;`,
      swaps: `let x = a, y = b; for (let i = 0; i < n; i++) [x, y] = [y, x + y]; return [x, y];`,
      closures: `let count = 0, total = a; const add = (v) => { count++; if (v > 0) total += v; }; for (let i = 0; i < n; i++) add(b - i); return [count, total];`,
      "classes and collections": `class Sum { #total = 0; add(v) { this.#total += v; } get value() { return this.#total; } } const sum = new Sum(), map = new Map([["k", a]]), o = { v: b };
        for (let i = 0; i < n; i++) { sum.add(a); map.set("k", map.get("k") + i); Object.assign(o, { v: o.v * 2 }); } for (const [k] of map) if (a > b) map.set(k, b); return [sum.value, map.get("k"), o.v];`,
      "containers made inside": `let s = a; for (let i = 0; i < n; i++) { const parts = []; for (const k of [1, 2]) parts.push(s * k); const o = {}; o.v = parts[0] + parts[1]; s = o.v; } return s;`,
      "rests made inside": `const first = (...all) => (all.pop(), all[0]); let s = a; for (let i = 0; i < n; i++) { const [, ...tail] = [1, s]; tail.push(i); s = first(tail[0] + tail[1], 0); } return s;`,
      "a scratch variable": `let scratch = "none", s = a; for (let i = 0; i < n; i++) { scratch = [s, i]; s = scratch[0] + scratch[1]; } return s;`,
      "arrays with a break": `const ks = [1, 2, 3, 4]; let s = a, i = 0; for (const k of ks) { if (s > b) break; s += k; } while (i < ks.length) { if (s > 9) break; s += ks[i]; i++; } return [s, i];`,
      "arrays of functions": `const fs = [(v) => v + 1, (v) => v * b], out = []; for (let i = 0; i < 2; i++) out[i] = fs[i](a); for (let i = fs.length - 1; i >= 0; i--) out.push(fs[i](b)); return out;`,
      "an array and a run-time bound": `const ks = [a, b, 3]; let s = 0; for (let i = 0; i < n; i++) s += ks[i % 3]; for (let i = 0; i < 3 && i < n; i++) s *= ks[i]; return [s, ks[n % 3]];`,
      "a length that is no bound": `const ks = [1, 2]; let s = a; while (s < 20 * ks.length) s += 3; return s;`,
      "a state that is returned early": `const s = { v: a }; const step = (o) => { if (o.v > b) return o; o.v += 2; return o; }; for (let i = 0; i < n; i++) step(s).v += 1; if (n > 3) { if (a > 0) return { v: b }; } s.v *= 2; return s;`,
      "a switch": `switch (n) { case 0: return a; case 1: a += 1; case 3: a += 2; break; default: a = b; } return a;`,
      "some, every and includes": `return [[1, 4].some((k) => k === n), [a, b].every((v) => v > 0), [0, 7].includes(n)];`,
      "try and finally": `let s = a; const g = () => { try { if (s > b) return 1; s += 1; } finally { s *= 2; } return 2; }; return [g(), s];`,
      "a value that is dead after a return": `let v = a; if (n > 0) { if (a > b) { v = "done"; return b; } } return v + 1;`,
      arithmetic: `return [n / 2, n % 3, -n % 3, r % 1, n ** 2, 2 ** n, r ** 2, n << 30, -n >> 1, -n >>> 28, r | 0, ~n, n & 5, n ^ 3, +(n > 1), (n > 1) + 1, n == true, n === true, typeof n, typeof (n > 1)];`,
      Math: `return [Math.floor(n / -2), Math.ceil(n / 3), Math.round(r), Math.trunc(r), Math.max(n, r, 1), Math.min(n, 2), Math.abs(r), Math.sign(r), Math.sqrt(n), Math.log2(n + 1), Math.atan2(r, n), Math.hypot(n, r, 1), Math.clz32(n), Number.isInteger(r)];`,
    }),
  )("%s", (_, body) => expectAsJavaScript(body));

  it("carries an array that a function which is not rewritten makes in each turn", () => {
    const { f } = load(
      inFunction("let pair = [a, b]; for (let i = 0; i < n; i++) pair = divmod(pair[0], 3); return pair;"),
    );
    expect(run(f, input(100), input(0), 2, 0)).toEqual([11, 0]);
  });

  it.each(
    sample(
      Array.from({ length: Number(process.env.TENSORC_TEST_PROGRAMS ?? 25) }, (_, seed) => seed),
      5,
    ),
  )("random program %i", (seed) => {
    expectAsJavaScript(randomProgram(seed));
  });
});

describe("at run time", () => {
  const call = (body, a, n) => run(load(inFunction(body)).f, input(a), input(0), n, 0);

  it("throws only on the path that throws, with the numbers filled in", () => {
    const body = "for (let i = 0; i < n; i++) { if (a < i) throw new Error(`turn ${i} of ` + n); } return a;";
    expect(call(body, 5, 3)).toBe(5);
    expect(faultOf(() => call(body, 1, 9))).toMatchObject({ reason: "turn 2 of 9", line: 2 });
  });

  it("refuses to read a variable that got no value", () => {
    const body = `let last; for (let i = 0; i < n; i++) last = a + i; return last;`;
    expect(call(body, 5, 3)).toBe(7);
    expect(faultOf(() => call(body, 5, 0))).toMatchObject({
      at: "last",
      reason: "last is undefined on the path that was taken",
    });
  });

  it("checks sizes round a loop, and lets branches differ in size", () => {
    const parameters = `x: Tensor<"float64", ["n"]>, y: Tensor<"float64", ["m"]>, k: Int`;
    const { looped, chosen } = load(`
      export function looped(${parameters}) { let v = x; for (let i = 0; i < k; i++) v = y + 1; return v; }
      export function chosen(${parameters}) { return (k > 0 ? x : y) * 2; }`);
    expect(run(looped, input([1, 2]), input([3, 4]), 1)).toEqual([4, 5]);
    expect(() => run(looped, input([1, 2]), input([3, 4, 5]), 1)).toThrow(/keep its shape .* \[2\] to \[3\]/);
    expect([1, 0].map((k) => run(chosen, input([1, 2]), input([3, 4, 5]), k))).toEqual([
      [2, 4],
      [6, 8, 10],
    ]);
  });

  it("runs operators and conditions at once outside a trace", () => {
    const { make } = load(
      `export const make = [(x) => { let turns = 0; while (x < 100) { x = 2 * x ** 2; turns++; } return [x, turns]; }];`,
    );
    expect(run(make[0], input(1))).toEqual([128, 3]);
    expect(faultOf(() => make[0](input([1, 2])))).toMatchObject({
      at: "x < 100",
      reason: expect.stringMatching(/one element/),
    });
  });
});
