import { describe, expect, it } from "vitest";
import { tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";

describe("tensorc doctor", () => {
  it("names the LLVM that it found", requires("llvm"), async () => {
    expect((await tensorc(["doctor"])).stdout).toMatch(/^LLVM +\d+ \(.*LLVM.*\), for \w+/m);
  });

  it("says how to install what is missing", async () => {
    const { stdout } = await tensorc(["doctor"], { env: { TENSORC_LLVM: "none" } });
    expect(stdout).toMatch(/^LLVM +not found, so kernels run on the js target\n +Install it with: .*llvm/im);
  });

  it("says why a library that was named is of no use", async () => {
    const { stdout } = await tensorc(["doctor", "--json"], { env: { TENSORC_LLVM: "./absent.so" } });
    expect(JSON.parse(stdout).llvm).toMatchObject({ found: false, detail: expect.stringMatching(/absent\.so/) });
  });
});
