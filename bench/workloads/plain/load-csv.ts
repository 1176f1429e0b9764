import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Tensor, io } from "tensorc";

export async function prepare(text: Tensor<"uint8">): Promise<[path: string]> {
  const folder = mkdtempSync(join(tmpdir(), "tensorc-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const path = join(folder, "table.csv");
  writeFileSync(path, await text.data());
  return [path];
}

export const loadCsv = (path: string) => io.load(path);
