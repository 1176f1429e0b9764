// JavaScript's own functions and objects in compiled code. The same text as plain TypeScript is the oracle.
import { beforeEach, describe, expect, it, vi } from "vitest";
import { faultOf, load, loadPlain } from "./load.js";
import { input, run } from "./run.js";

beforeEach(() => void vi.stubEnv("TENSORC_TARGET", "js"));

const inFunction = (body, type = "number") => `export function f(a: ${type}, b: ${type}, given) {\n${body}\n}`;

const SAMPLES = [
  [0, 0],
  [2, 0],
  [2, 2],
  [1.5, 7],
];

function expectAsJavaScript(body, { samples = SAMPLES, given = undefined as unknown } = {}) {
  const [compiled, plain] = [load, loadPlain].map((loader) => loader(inFunction(body)).f);
  for (const [a, b] of samples) expect(run(compiled, a, b, given), `on ${a}, ${b}`).toEqual(plain(a, b, given));
}

const refusalOf = (body, given?) => faultOf(() => load(inFunction(body)).f(0, 0, given));

describe("built-ins agree with JavaScript", () => {
  it.each(
    Object.entries({
      "reading under a condition": `const k = {}, weak = new WeakMap([[k, 3]]), date = new Date(5), view = new DataView(new ArrayBuffer(4)), url = new URLSearchParams("n=4"), bytes = Buffer.from([9]);
        let s = 0; if (a > 1) s = weak.get(k) + date.getTime() + view.getInt8(0) + Number(url.get("n")) + bytes.readUInt8(0) + "a,b".split(",").length + parseInt("7") + JSON.parse("[2]")[0]
          + new Intl.NumberFormat("en").format(1000).length + ["b", "a"].sort(new Intl.Collator().compare).length + structuredClone([1]).length + new TextEncoder().encode("é").length; return s;`,
      "changing what was made under the condition": `const outer = new WeakMap(); let s = 0; if (a > 1) { const k = {}, weak = new WeakSet(), date = new Date(0), bits = new Float32Array(1), view = new DataView(bits.buffer), url = new URLSearchParams();
        weak.add(k); outer.set(k, b); date.setTime(4); view.setFloat32(0, 2, true); url.set("n", "1"); const re = /a/g; re.test("aa");
        s = Object.freeze({ v: outer.get(k) }).v + date.getTime() + bits[0] + re.lastIndex + weak.has(k) + url.size; } return s;`,
      "unseen changes in a loop with constant bounds": `const view = new DataView(new ArrayBuffer(4)), date = new Date(0);
        for (let i = 0; i < 3; i++) { date.setTime(date.getTime() + 2); view.setInt8(i, i + 1); } return [a, date.getTime(), view.getInt8(2)];`,
      "changes that the journal sees": `const o = { p: 1, q: 1, r: 1 }, list = [1, 2], map = new Map([["k", 1]]), re = /a/g;
        if (a > 1) { Reflect.set(o, "p", b); Object.defineProperty(o, "q", { value: 5 }); list.reverse(); map.set.call(map, "k", 4); map?.set("k", map.get("k") + 1); re.test("aa"); } return [o, list, map.get("k"), re.lastIndex];`,
      "bound functions": `const o = { n: 0, add(k) { this.n += k; } }, add = o.add.bind(o), list = [1, 2], fill = list.fill.bind(list); if (a > 1) { add(b); fill(7); } return [o.n, list, Math.max.apply(null, [a, b]), Math.min.bind(null, 1)(a)];`,
      proxies: `let writes = 0; const o = { v: 1, w: 1 }, doubling = new Proxy(o, { set(t, k, v) { writes++; t[k] = 2 * v; return true; } }), twice = new Proxy((k) => 2 * k, {});
        if (a > 1) { doubling.v = twice(b); new Proxy(o, {}).w = 5; } return [o, writes];`,
      "containers of run-time numbers": `const k = {}, o = Object.fromEntries([["p", a]]); return [[a].concat([b]).flat().toReversed(), Object.values({ ...o }), new Map([["k", b]]).get("k"), new WeakMap([[k, a]]).get(k), Array.of(a), Array.isArray(a), Object.keys(a), Object.prototype.toString.call(a)];`,
      "built-ins as callbacks": `return [[a, b].map(Number.isInteger), [a, b].map(Boolean), [a, b].some(Boolean), [a, b].map(Math.sqrt), Array.from([a], Math.abs), ["1"].map(Number)];`,
      "searching typed arrays": `const ks = new Float64Array([0, 7]); return [ks.includes(a), ks.some((k) => k > a + 5), ks.every((k) => k < b + 1), [0, 2].includes(a, 1), [0, 2]?.includes(a)];`,
      "members of objects in another order": `const o = a > 1 ? { p: 1, q: b } : { q: 3, p: 4 }; return [o.p, { ...o, r: 1 }.q];`,
      "getters that are shared or not read": `class P { constructor(public v) {} get twice() { return 2 * this.v; } } const shared = { twice: { get() { return 2 * this.v; } } };
        const make = (v) => Object.defineProperties({ v }, shared), own = (v) => ({ v, get w() { return v; } });
        return [(a > 1 ? new P(1) : new P(b)).twice, (a > 1 ? make(1) : make(b)).twice, (a > 1 ? own(1) : own(b)).v];`,
      "a chosen object as a key": `const p = { v: 1 }, q = { v: 2 }, o = a > 1 ? p : q, seen = new Set([{}]); seen.add(o); return [seen.has(o), [o].includes(o), new Map([[p, 1], [q, 2]]).get(q)];`,
      "generators with state of their own": `function* sums(list) { let s = 0; const seen = []; while (list.length) { seen.push(0); s += list.pop(); yield s; } }
        class Range { i = 0; [Symbol.iterator]() { return this; } next() { return { done: this.i > 3, value: this.i++ }; } }
        let total = 0; for (const s of sums([1, 2, 1])) { if (s > a) break; total += s; } for (const i of new Range()) { if (i > b) break; total += i; } return total;`,
      "a generator's effects before any break": `let made = 0; function* g() { made++; yield 1; yield 2; } let s = 0; for (const k of g()) { if (k > a) break; s += k; } return [s, made];`,
      "forEach callbacks that return on some paths": `let s = 0; [1, 2].forEach((k) => { if (a > k) return (s += k); s += 10; }); [1, 2].forEach((k) => b > k && (s += k));
        const visit = (k) => { if (a > k) return "skipped"; if (b > k) return s; s++; }; new Set([1, 3]).forEach(visit); visit(0); return s;`,
    }),
  )("%s", (_, body) => expectAsJavaScript(body));

  it("compares as Object.is and includes do", () => {
    const values = [0, -0, NaN, 1];
    expectAsJavaScript(
      `return [Object.is(a, b), Object.is(a, 0), Object.is(-0, a), Object.is(a, NaN), Object.is(a, undefined), Object.is(a > 0, 1), [NaN].includes(a), [b].includes(a)];`,
      { samples: values.flatMap((a) => values.map((b) => [a, b])) },
    );
  });

  it("compares a tensor without axes with a number by its element, and filters tensors by their presence", () => {
    const body = `return [Object.is(a, 0), [1, 2].includes(a), [a > 1, b > 1].some(Boolean), [b, undefined].filter(Boolean).length];`;
    const { f } = load(inFunction(body, `Tensor<"float64", []>`));
    expect([0, 2].map((a) => run(f, input(a), input(0)))).toEqual([
      [true, false, false, 1],
      [false, true, true, 1],
    ]);
  });

  it("calls a function of the user's that was bound elsewhere", () => {
    const scale = function scale(this: { by: number }, k) {
      return [this.by, k];
    }.bind({ by: 3 });
    expectAsJavaScript(`return a > 1 ? given(b) : [0, 0];`, { given: scale });
  });

  it("writes run-time numbers into the JSON of an error", () => {
    const { f } = load(inFunction(`if (a > 1) throw new Error(JSON.stringify({ at: [a, b] })); return a;`));
    expect(faultOf(() => f(2, 3)).reason).toBe(`{"at":[2,3]}`);
  });
});

describe("what staging cannot follow is refused", () => {
  const UNSEEN = /cannot be (called|assigned) inside a loop or branch/;
  const chosen = `const p = { v: 1 }, q = { v: 2 }, o = a > 1 ? p : q;`;
  const reordered = `const o = a > 1 ? { p: 1, q: 2 } : { q: 3, p: 4 };`;
  const breaking = `for (const k of g()) if (k > a) break;`;

  it.each([
    [`const k = {}, weak = new WeakMap(); if (a > 1) weak.set(k, 5);`, `weak.set(k, 5)`, UNSEEN],
    [`const k = {}, weak = new WeakMap(); if (a > 1) weak?.set(k, 5);`, `weak?.set(k, 5)`, UNSEEN],
    [
      `const k = {}, weak = new WeakSet(); if (a > 1) [k].forEach(weak.add, weak);`,
      `[k].forEach(weak.add, weak)`,
      UNSEEN,
    ],
    [`const view = new DataView(new ArrayBuffer(1)); if (a > 1) view.setInt8(0, 5);`, `view.setInt8(0, 5)`, UNSEEN],
    [
      `const raw = new ArrayBuffer(1); if (a > 1) new DataView(raw).setInt8(0, 5);`,
      `new DataView(raw).setInt8(0, 5)`,
      UNSEEN,
    ],
    [
      `const raw = new ArrayBuffer(1); if (a > 1) new Int8Array(raw)[0] = 5;`,
      `new Int8Array(raw)[0]`,
      /typed array from outside/,
    ],
    [`const date = new Date(0); for (let i = 0; i < a; i++) date.setTime(5);`, `date.setTime(5)`, UNSEEN],
    [`const url = new URLSearchParams(); if (a > 1) url.append("k", "v");`, `url.append("k", "v")`, UNSEEN],
    [`const url = new URL("file:///"); if (a > 1) url.hash = "k";`, `url.hash`, UNSEEN],
    [`const list = []; if (a > 1) list.extra = 1;`, `list.extra`, UNSEEN],
    [`const o = {}; if (a > 1) Object.freeze(o);`, `Object.freeze(o)`, UNSEEN],
    [`const list = [], push = list.push.bind(list); if (a > 1) push(1);`, `push(1)`, /array from outside/],
    [`const list = [], p = new Proxy(list.push.bind(list), {}); if (a > 1) p(1);`, `p(1)`, /array from outside/],
    [`const it = [1].values(); if (a > 1) [...it];`, `it`, /iterator from outside/],
    [`const it = [1].values(); if (a > 1) { const [k] = it; }`, `it`, /iterator from outside/],
    [`const it = [1].values(); if (a > 1) Array.from(it);`, `Array.from(it)`, /iterator from outside/],
    [`return new Set([a, b]).size;`, `new Set([a, b])`, /cannot be a key/],
    [`return new Map([[a, 1]]).size;`, `new Map([[a, 1]])`, /cannot be a key/],
    [`return new Set([0])?.has(a);`, `new Set([0])?.has(a)`, /cannot be a key/],
    [`return new Map([[0, 1]]).get(full([], a));`, `new Map([[0, 1]]).get(full([], a))`, /cannot be a key/],
    [`return JSON.stringify({ a });`, `JSON.stringify({ a })`, /cannot become text/],
    [`return structuredClone({ a });`, `structuredClone({ a })`, /cannot be given to structuredClone/],
    [`return [a].toLocaleString();`, `[a].toLocaleString()`, /cannot be given to toLocaleString/],
    [`return new Boolean(a).valueOf();`, `new Boolean(a)`, /cannot be given to Boolean/],
    [`return [a].filter(Boolean).length;`, `[a].filter(Boolean)`, /cannot decide filter/],
    [`return Array.from({ length: 2 }, Math.random);`, `Array.from({ length: 2 }, Math.random)`, /would run once/],
    [`return (a > 1 ? { get v() { return 1; } } : { get v() { return 2; } }).v;`, `a > 1`, /v is a getter/],
    [
      `let o = { get v() { return 1; } }; for (let i = 0; i < a; i++) o = { get v() { return 2; } }; return o.v;`,
      `o`,
      /v is a getter/,
    ],
    [`return (a > 1 ? new Proxy({}, { get: (_, k) => (k === "v" ? 1 : undefined) }) : {}).v;`, `a > 1`, /on one path/],
    [`${reordered} return Object.keys(o);`, `Object.keys(o)`, /order of this object's keys/],
    [`${reordered} return Object.values({ ...o });`, `Object.values({ ...o })`, /order of this object's keys/],
    [`${reordered} for (const key in o) return key;`, `o`, /order of this object's keys/],
    [`${chosen} return [p].includes(o);`, `[p].includes(o)`, /which object this is/],
    [`${chosen} return new WeakSet([p]).has(o);`, `new WeakSet([p]).has(o)`, /which object this is/],
    [`${chosen} return new Set([p, o]).size;`, `new Set([p, o])`, /which object this is/],
    [
      `const x = ones([2]), y = a > 1 ? x : zeros([2]); return Object.is(x, y);`,
      `Object.is(x, y)`,
      /which object this is/,
    ],
    [`let n = 0; function* g() { yield 1; n++; yield 2; } ${breaking} return n;`, `n`, /may have ended/],
    [`const log = []; function* g() { yield 1; log.push(1); } ${breaking}`, `log.push(1)`, /may have ended/],
    [`const k = {}, weak = new WeakSet(); function* g() { yield 1; weak.add(k); } ${breaking}`, `weak.add(k)`, UNSEEN],
    [`function* g() { yield 1; random.rand(2); } ${breaking}`, `random.rand(2)`, /may have ended/],
    [
      `function* g() { const o = { v: 0 }; yield o; o.v++; yield o; } let last; for (const o of g()) { last = o; if (a < 1) break; } return last.v;`,
      `o.v`,
      /may have ended/,
    ],
    [
      `const it = [1, 2].values(); for (const k of it) if (k > a) break; return it.next().value;`,
      `it.next()`,
      /how far this iterator/,
    ],
    [`function* g() { for (let i = 0; ; i++) yield i; } ${breaking}`, `g()`, /goes on for more than/],
    [`function* g() { switch (a) { case 0: yield 1; } } return [...g()];`, `a`, /in a generator/],
    [`function* g(k) { k ||= 5; yield k; } return [...g(a)];`, `k`, /in a generator/],
  ])("%s", (body, at, reason) => {
    const fault = refusalOf(body);
    expect(fault.reason).toMatch(reason);
    expect([fault.line, fault.at.slice(0, at.length)]).toEqual([2, at]);
  });

  it("refuses a built-in that was bound, or put behind a proxy, in code that is not rewritten", () => {
    const list: number[] = [];
    for (const given of [list.push.bind(list), new Proxy(list.push, {})])
      expect(refusalOf(`if (a > 1) given(1);`, given).reason).toMatch(UNSEEN);
    expect(list).toEqual([]);
    const elsewhere = new Proxy({}, { set: () => true });
    expect(refusalOf(`if (a > 1) given().v = 1;`, () => elsewhere).reason).toMatch(UNSEEN);
  });
});
