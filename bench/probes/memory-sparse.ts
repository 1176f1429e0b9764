// The peak memory of loading, adding and multiplying a 10⁷ × 10⁷ matrix with 10⁶ entries.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type CsrMatrix, add, io, matmul, ones } from "tensorc";

const [SIDE, ENTRIES] = [1e7, 1e6];
const folder = mkdtempSync(join(tmpdir(), "tensorc-bench-"));
const path = join(folder, "wide.mtx");
writeFileSync(path, `%%MatrixMarket matrix coordinate real general\n${SIDE} ${SIDE} ${ENTRIES}\n`);
for (let first = 0; first < ENTRIES; first += 1e4) {
  const lines = Array.from({ length: 1e4 }, (_, at) =>
    [7919, 104_729].map((step) => (((first + at) * step) % SIDE) + 1),
  );
  writeFileSync(path, lines.map((place) => `${place.join(" ")} 0.5\n`).join(""), { flag: "a" });
}

const a = await io.load<CsrMatrix>(path).finally(() => rmSync(folder, { recursive: true }));
const results = await Promise.all([add(a, a), matmul(a, a), matmul(a, ones([SIDE]))].map((result) => result.ready()));
const peak = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(
  `a 10⁷ × 10⁷ matrix with ${a.nnz} entries, and ${results.length} results of it: ${peak} MB at the peak (goal: 1000)`,
);
