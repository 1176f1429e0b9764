// Lowers NumPy's `einsum`. Operands are contracted two at a time, so that three matrices cost n³ and not n⁴.
import { type Expr, ONE, ZERO, cast, indexVariable } from "../../ir/expr.js";
import type { Axis } from "../../ir/graph.js";
import {
  type TracedTensor,
  asTensor,
  at,
  broadcastShapes,
  compute,
  message,
  op,
  promoteAll,
  reduce,
  sameSize,
} from "../trace/index.js";
import type { Locate } from "./locate.js";
import { type Labels, SpanError, type Subscripts } from "./syntax.js";

const ELLIPSIS = "...";

/** A tensor with a label for each axis. The axes of an ellipsis are labelled by their distance from its end. */
interface Factor {
  readonly tensor: TracedTensor;
  readonly labels: readonly string[];
}

const isBroadcast = (label: string): boolean => /^\d/.test(label);
const distinctLabels = (factors: readonly Factor[]): string[] => [...new Set(factors.flatMap(({ labels }) => labels))];

export function lowerEinsum(
  { inputs, output }: Subscripts,
  operands: readonly unknown[],
  locate: Locate,
): TracedTensor {
  if (inputs.length !== operands.length) {
    const whole = { start: inputs[0].start, end: inputs.at(-1)!.end };
    throw new SpanError(whole, `the subscripts are for ${inputs.length} operands, but ${operands.length} were given`);
  }
  let factors = inputs.map((input, place) => labelled(asTensor(operands[place], "einsum"), input));
  const sizes = sizesOf(factors, inputs, locate);
  const wanted = outputLabels(factors, output);
  const dtype = promoteAll(
    "einsum",
    factors.map(({ tensor }) => tensor.dtype),
  );

  const contract = (group: readonly Factor[], labels: readonly string[]): Factor => {
    const axisFor = (label: string): Axis => ({
      index: indexVariable(isBroadcast(label) ? "batch" : label),
      size: sizes.get(label)!,
    });
    const axes = new Map(distinctLabels(group).map((label) => [label, axisFor(label)]));
    const elements = group.map(({ tensor, labels }) => {
      const stretches = (label: string, axis: number) => tensor.sizes[axis] === ONE && sizes.get(label) !== ONE;
      return cast(
        tensor.element(labels.map((label, axis) => (stretches(label, axis) ? ZERO : axes.get(label)!.index))),
        dtype,
      );
    });
    const term = () => elements.reduce((a, b) => op.mul(a, b));
    const kept = labels.map((label) => axes.get(label)!);
    const summed = [...axes.values()].filter((axis) => !kept.includes(axis));
    return { tensor: summed.length > 0 ? reduce("sum", kept, summed, term) : compute(kept, term), labels };
  };
  const stillNeeded = (group: readonly Factor[]): string[] => {
    const outside = [...wanted, ...distinctLabels(factors.filter((factor) => !group.includes(factor)))];
    return distinctLabels(group).filter((label) => outside.includes(label));
  };

  if (factors.length > 1) {
    const hasOwnSum = (factor: Factor) => stillNeeded([factor]).length < new Set(factor.labels).size;
    factors = factors.map((factor) => (hasOwnSum(factor) ? contract([factor], stillNeeded([factor])) : factor));
  }
  while (factors.length > 2) {
    // Sizes are not known yet, so the count of axes stands for cost: first of the work, then of its result.
    const cost = (pair: readonly Factor[]) =>
      sharesNothing(pair) * 1e4 + distinctLabels(pair).length * 1e2 + stillNeeded(pair).length;
    const pairs = factors.flatMap((a, place) => factors.slice(place + 1).map((b) => [a, b]));
    const pair = pairs.map((each) => ({ each, cost: cost(each) })).reduce((a, b) => (b.cost < a.cost ? b : a)).each;
    const product = contract(pair, stillNeeded(pair));
    factors = factors.flatMap((factor) => (factor === pair[0] ? product : factor === pair[1] ? [] : factor));
  }
  return contract(factors, wanted).tensor;
}

function sharesNothing([a, b]: readonly Factor[]): number {
  return Number(!a.labels.some((label) => b.labels.includes(label)));
}

function ellipsisOf({ labels }: Labels): number {
  const [first, second] = labels.filter(({ text }) => text === ELLIPSIS);
  if (second) throw new SpanError(second, "an operand or the output can have only one ellipsis");
  return labels.indexOf(first);
}

function broadcastLabels(count: number): string[] {
  return Array.from({ length: count }, (_, axis) => String(count - axis));
}

function labelled(tensor: TracedTensor, written: Labels): Factor {
  const hasEllipsis = ellipsisOf(written) >= 0;
  const named = written.labels.length - Number(hasEllipsis);
  if (hasEllipsis ? named > tensor.ndim : named !== tensor.ndim) {
    throw new SpanError(
      written,
      `these subscripts name ${named} axes, but ${tensor.value.name || "the operand"} has ${tensor.ndim}`,
    );
  }
  return {
    tensor,
    labels: written.labels.flatMap(({ text }) => (text === ELLIPSIS ? broadcastLabels(tensor.ndim - named) : text)),
  };
}

/** Between operands a size of 1 broadcasts. Along a diagonal it does not. */
function sizesOf(factors: readonly Factor[], inputs: readonly Labels[], locate: Locate): Map<string, Expr> {
  const seen = new Map<string, { size: Expr; tensor: TracedTensor }>();
  factors.forEach(({ tensor, labels }, place) => {
    at(locate(inputs[place]), () => {
      labels.forEach((label, axis) => {
        const size = tensor.sizes[axis];
        const what = isBroadcast(label)
          ? "the axes of the ellipsis must broadcast"
          : `subscript ${label} needs one size`;
        sameSize(tensor.sizes[labels.indexOf(label)], size, message`einsum: ${what}, but ${tensor}`);
        const first = seen.get(label) ?? { size, tensor };
        const [common] = broadcastShapes(
          [[first.size], [size]],
          message`einsum: ${what}, but ${first.tensor} and ${tensor}`,
        );
        seen.set(label, { size: common, tensor: first.size === ONE ? tensor : first.tensor });
      });
    });
  });
  return new Map([...seen].map(([label, { size }]) => [label, size]));
}

/** Without an arrow: the broadcast axes, then the letters that occur once, in alphabetical order. */
function outputLabels(factors: readonly Factor[], output: Labels | undefined): string[] {
  const all = factors.flatMap(({ labels }) => labels);
  const broadcast = broadcastLabels(distinctLabels(factors).filter(isBroadcast).length);
  if (!output)
    return [
      ...broadcast,
      ...all.filter((label) => !isBroadcast(label) && all.indexOf(label) === all.lastIndexOf(label)).sort(),
    ];
  if (ellipsisOf(output) < 0 && broadcast.length > 0)
    throw new SpanError(output, "the output needs an ellipsis, as the operands have one");
  return output.labels.flatMap((name) => {
    if (name.text === ELLIPSIS) return broadcast;
    if (!all.includes(name.text)) throw new SpanError(name, `subscript ${name.text} of the output is in no operand`);
    if (output.labels.find(({ text }) => text === name.text) !== name)
      throw new SpanError(name, `the output has subscript ${name.text} twice`);
    return name.text;
  });
}
