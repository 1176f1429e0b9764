import { requirements } from "../../scripts/requirements.mjs";

/**
 * Options that skip a test or a suite when the machine lacks a row of scripts/requirements.mjs.
 *
 * @example it("runs on threads", requires("llvm", "openmp"), () => { … });
 */
export const requires = (...names: string[]) => (lacks(...names) ? { skip: true } : {});

export function lacks(...names: string[]) {
  const unknown = names.find((name) => !requirements[name]?.usedBy.includes("test"));
  if (unknown) throw new Error(`scripts/requirements.mjs has no row "${unknown}" that the tests use`);
  const missing = (process.env.TENSORC_TEST_MISSING ?? "").split(",");
  return names.some((name) => missing.includes(name));
}
