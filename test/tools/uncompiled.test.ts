import { any, equal, neg, sum, tensor } from "tensorc";
import { afterEach, describe, expect, it, vi } from "vitest";

/** A function whose frames say that it is in `file`, as if the runtime had only stripped its types. */
function plain(body, file = "plain.tensor.ts") {
  const fn = (0, eval)(`(x, { any, equal, neg, sum }) => { ${body} }\n//# sourceURL=file:///app/${file}`);
  return (x) => fn(x, { any, equal, neg, sum });
}

const branching = "if (any(equal(x, 0))) return neg(x); return x;";

describe("a .tensor.ts file that runs as plain TypeScript", () => {
  afterEach(() => vi.unstubAllGlobals());

  it.for([branching, "return x * 2", "return x[0]", "return sum(x)"])("is refused at %s", (body) => {
    expect(() => plain(body)(tensor([1, 2]))).toThrow(/plain.tensor.ts is running as plain TypeScript[^]*tensorc run/);
  });

  it("is refused however many calls came before", () => {
    const x = tensor([1, 2]);
    for (let call = 0; call < 1000; call++) any(equal(x, 0));
    expect(() => plain(branching)(x)).toThrow(/plain TypeScript/);
  });

  it.for(["Bun", "Deno"])("is told to be built on %s", (runtime) => {
    vi.stubGlobal(runtime, {});
    expect(() => plain(branching)(tensor([1, 2]))).toThrow(`${runtime} cannot do that. Run "npx tensorc build plain`);
  });

  it("is not taken for an ordinary file", async () => {
    expect(await plain("return neg(x)", "plain.ts")(tensor([1, 2])).toArray()).toEqual([-1, -2]);
  });
});
