import { type Tensor, max, sum } from "tensorc";

export const total = (x: Tensor) => sum(x);
export const rowPeaks = (x: Tensor) => max(x, { axis: 1 });
export const columnSums = (x: Tensor) => sum(x, { axis: 0 });
export const scale = (x: Tensor) => x * 3;
export const triad = (x: Tensor, y: Tensor) => x + y * 3;
