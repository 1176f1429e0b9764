import { join } from "node:path";
import { io } from "tensorc";
import { expect } from "vitest";
import { python } from "../../scripts/requirements.mjs";
import { execute, scratchFolder } from "../support/command.js";

/** What judge.py makes of these tensors. */
export async function judge(kind: "samples" | "matrices", tensors) {
  const path = join(scratchFolder(), "arrays.npz");
  await io.save(path, tensors);
  const { status, stdout, stderr } = await execute(python, [join(import.meta.dirname, "judge.py"), kind, path]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
