import { describe, expect, it } from "vitest";
import { load, loadPlain } from "./load.js";

// Each is the body of a function. Rewritten, it must give what JavaScript gives.
const bodies = {
  coercions: `return ["a" + 1, 1 + "a", "3" * "4", [] + {}, null + 1, undefined + 1, true + true, "10" < "9", 2n ** 64n, -0 * 1,
    +"5", -"5", ~5.5, !"", 7 % -3, -7 >>> 1, 1 << 33, null == undefined, NaN !== NaN, "1" == 1, new Date(0) < new Date(1)];`,
  increments: `let s = "5", b = 1n, o = { n: 1 }; return [s++, s, --b, o.n++, ++o["n"], o];`,
  "order of evaluation": `const log = []; const t = (x) => (log.push(x), x); const o = { k: 1, f() { return this.k; } };
    t(o)[t("k")] += t(2); let a = 1; a += (a = 10); t(o)[t("f")](t(3)); return [log.length, log.slice(1, 3), o.k, a, o.f()];`,
  "logical assignment": `let a = 0, b = 1, c = null, o = {}; a ||= 5; b &&= 7; c ??= 9; o.x ??= []; o.x ??= 1; return [a, b, c, o, 0 ?? 1, "" || "x", 1 && 2];`,
  destructuring: `let a = 1, b = 2, r; const o = {}; [a, b] = [b, a]; ({ a, x: o.x = 4, ...r } = { a: b, y: 1 }); [o.p, ...o.q] = [1, 2, 3];
    ({ b = 8 } = {}); const { [String(a)]: z = a } = {}; return { a, b, o, r, z };`,
  "labelled jumps": `const out = []; rows: for (let i = 0; i < 4; i++) { for (const j of [0, 1, 2]) { if (j > i) continue rows; if (i === 3) break rows; out.push([i, j]); } out.push("end"); }
    skip: { out.push("in"); if (out.length) break skip; out.push("never"); } return out;`,
  "do and while": `let n = 0, k = 0; do { n++; if (n % 2) continue; k += n; } while (n < 7); while (true) { if (++n > 10) break; } do n++; while (false); return [n, k];`,
  switch: `const f = (x) => { let s = ""; switch (x) { case 1: s += "a"; case 2: { s += "b"; break; } default: s += "d"; case 3: const c = "c"; s += c; if (x === 3) return s + "!"; break; case 4: } return s; };
    return [1, 2, 3, 4, 5, "1"].map(f);`,
  "switch in a loop": `let s = ""; for (const x of [1, 2, 3]) { switch (x) { case 1: continue; case 2: case 3: let shared; default: shared = "!"; s += shared; } s += x; } return s;`,
  "closures over a counter": `const fs = []; for (let i = 0; i < 6; i++) { fs.push(() => i); if (i === 2) i++; } return fs.map((f) => f());`,
  hoisting: `const early = () => late + Late.n; if (globalThis.nothing) return 0; const late = twice(2), { other = 1 } = {}; class Late { static n = 1; }
    for (var v = 0; v < 2; v++) { var w = v; } function twice(x) { return x * 2; } function last() { return other; } return [early(), v, w, last()];`,
  "variables after a jump": `if (globalThis.nothing) return 0; let a = 1, [b, c] = [2, 3]; a++; b += c; class K {} K = 4; return [a, b, K];`,
  "try and finally": `const log = []; const f = (x) => { try { if (x) return "early"; throw new Error("e"); } catch ({ message }) { log.push(message); } finally { log.push("finally"); } return "late"; };
    return [f(1), f(0), log];`,
  "closing an iterator": `let closed = false; function* g() { try { for (let i = 0; ; i++) yield i && i * 2; } finally { closed = true; } }
    const out = []; for (const x of g()) { if (x > 3) break; out.push(x); } let key; for (key in { a: 1, b: 2 }) out.push(key); return [out, closed];`,
  classes: `class A { #n = 1; constructor(public k = 2) {} bump() { this.#n += this.k; return this.#twice(); } #twice() { return this.#n++ * 2; } get n() { if (this.k) return this.#n; return 0; } }
    class B extends A { constructor() { super(3); if (this.k) return; } bump() { if (this.k > 1) return super.bump() + 1; return 0; } } const b = new B(); return [b.bump(), b.n];`,
  "optional chains": `const o = { a: null, f() { return this.n; }, n: [1] }; return [o.a?.b.c, o?.f(), o.f?.(), o.g?.(), o?.n[0], o.n?.map((x) => x + 1).length, delete o?.a, o.a];`,
  "calls in optional chains": `class A { #f(k) { return this.n + k; } n = 1; g(o) { return [o?.h(), this.#f?.(3)]; } h() { return 5; } }
    class B extends A { h() { return super.h?.() + 1; } } const o = { a: null, b: new B(), u() {}, list: [[1]] }, log = []; let error;
    try { o?.u().x; } catch (e) { error = e.name; } const made = { k: 1 }; delete o?.list.map(() => made)[0].k;
    return [o.a?.f(log.push(1)).g, o.b?.g(o.b), o.b.g(), o.b?.["h"]!(), (o.b?.h)(), o?.list.at(0)?.concat(...o.list), o.u?.()?.x, error, log, made];`,
  "call, apply and bind": `const f = function (...args) { return [this, ...args]; }; return [f.call(1, 2), f.apply(1), f.bind(1, 2)(3), Reflect.apply(f, 1, [2])];`,
  "logical assignment and switch in a generator": `function* g(o) { let k = 0; k ||= yield 1; o.v &&= 2; o.w ||= 3; switch (k) { case 7: yield o; } }
    const it = g({ v: 1 }); return [it.next(), it.next(7)];`,
  "typeof, delete and templates": `const o = { a: 1 }; let n = 1; n++; return [typeof missing, typeof n, delete o.a, o, \`\${n}|\${[1, 2]}\`, String.raw\`\\n\${n}\`];`,
  "arguments and parameters": `function f(a, b = a + 1, ...c) { a += 1; if (b) { return [a, b, c, arguments.length]; } } const g = (x) => (x *= 2); return [f(1), f(1, 0), g(2), g.name];`,
  "TypeScript's own syntax": `enum E { A = 1 << 1, B } let x = 1 as number; (x as any) += 1; x!++; const id = <T,>(v: T) => v; return [E.B, x satisfies number, id<number>(1)];`,
  "names like the generated ones": `let $tc = 1, $tc$at = 2, $tc_x = 3, x = 0; x += $tc + $tc$at + $tc_x; return x;`,
};

describe("rewritten code on plain values", () => {
  it.each(Object.entries(bodies))("keeps JavaScript's %s", (_, body) => {
    const source = `function run() { ${body} }\nexport const result = run();`;
    expect(load(source).result).toEqual(loadPlain(source).result);
  });

  it("keeps the top level and async functions as they are", async () => {
    const source = `
      export let count = 0;
      for (let i = 0; i < 3; i++) count += i || 10;
      export async function later(x) { let n = 0; while (n < 3) { n += (x && (await x)) || 1; if (n > 3) return -n; } n ||= await 1; return n; }`;
    const [rewritten, plain] = [load(source), loadPlain(source)];
    expect([rewritten.count, await rewritten.later(2), await rewritten.later(0)]).toEqual([
      plain.count,
      await plain.later(2),
      await plain.later(0),
    ]);
  });
});
