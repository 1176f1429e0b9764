// Prints the milliseconds of processor time that compiling a function of about so many operations takes.
import { type Tensor, add, jit, max, mean, mul, ones, sub } from "tensorc";

type Step = readonly [operations: number, next: (last: Tensor, x: Tensor, at: number) => Tensor];

const steps: Record<string, Step> = {
  elementwise: [2, (last, x, at) => add(mul(last, 1 / (at + 2)), x)],
  reductions: [4, (last, x, at) => add(sub(mul(last, 1 / (at + 2)), mean(last, { axis: at % 2, keepdims: true })), x)],
  wide: [3, (last, x, at) => add(last, max(mul(x, at + 2)))],
};

const [name, count] = process.argv.slice(2);
const [operations, next] = steps[name];

const compile = (total: number): Tensor =>
  jit((x: Tensor) => {
    let last = x;
    for (let at = 0; at * operations < total; at++) last = next(last, x, at);
    return last;
  })(ones([8, 8]));

compile(10);
const before = process.cpuUsage();
compile(Number(count));
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify([(user + system) / 1000]));
