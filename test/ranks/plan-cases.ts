/** For each function of plans.tensor.ts, the sizes that it is called and explained with. */
const rows = { n: 41, d: 5 };
export const dimsOf = {
  chain: rows,
  standardize: rows,
  kmeans: { ...rows, k: 3, maxSteps: 1 },
  running: rows,
  tall: { ...rows, k: 3 },
  gram: rows,
  splitGram: rows,
  flip: { m: 10 },
  refold: rows,
  rowsByRows: { m: 515 },
  rowsByColumns: { m: 515 },
  apply: { m: 10 },
  lookUp: { ...rows, k: 9 },
  window: { n: 14, k: 9 },
  smooth: { ...rows, steps: 3 },
  normalizedOften: { ...rows, steps: 5 },
};
