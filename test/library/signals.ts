import { convolve, tensor } from "tensorc";
import { seeded } from "../programs/generate.js";

/** How far `convolve` is from its definition, as a share of the largest element. The operands are small integers. */
export async function convolutionError({ n, m, dtype = "float32", device, splits = [], ...options }) {
  const random = seeded(n + m);
  const parts = dtype.startsWith("complex") ? 2 : 1;
  const [a, v] = [n, m].map((length) => Float64Array.from({ length: parts * length }, () => random.below(19) - 9));
  const full = new Float64Array(parts * (n + m - 1));
  for (let i = 0; i < n * parts; i++) {
    for (let k = 0; k < m * parts; k++) {
      // The product of two imaginary parts is real, and negative.
      const turns = (i % parts) + (k % parts);
      full[i + k - (turns === 2 ? 2 : 0)] += (turns === 2 ? -1 : 1) * a[i] * v[k];
    }
  }
  const [start, length] = {
    full: [0, n + m - 1],
    same: [(m - 1) >> 1, n],
    valid: [Math.min(n, m) - 1, Math.abs(n - m) + 1],
  }[options.mode ?? "full"];
  const expected = full.slice(parts * start, parts * (start + length));
  const [signal, kernel] = [a, v].map((data, at) =>
    tensor(data, { dtype, device, shape: [data.length / parts], split: splits[at] }),
  );
  const found = await convolve(signal, kernel, options).data();
  if (found.length !== expected.length) return Infinity;
  const largest = expected.reduce((most, x) => Math.max(most, Math.abs(x)), 1);
  return expected.reduce((worst, x, at) => Math.max(worst, Math.abs(x - Number(found[at])) / largest), 0);
}
