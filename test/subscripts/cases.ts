// Runs the cases that cases.py wrote, through the calls that the rewrite makes of brackets.
import { tensor } from "tensorc";
import { compiled, element, member, partial, template, update } from "tensorc/staging";
import all from "./cases.json" with { type: "json" };

export const cases = all.map((one, id) => ({
  ...one,
  id,
  title: `${id}: [${one.shape.join(" × ")}][${one.brackets.join("][")}] ${one.operator}`,
}));

function functionOf({ brackets, operator }) {
  return (x, value, holes) => {
    const left = [...holes];
    const keys = brackets.map((text) => {
      const pieces = text.split("$");
      return template(pieces, [], ...left.splice(0, pieces.length - 1));
    });
    const last = keys.pop();
    const object = keys.reduce((outer, key) => partial(undefined, outer, key), x);
    if (operator === "read") return element(undefined, object, last);
    if (operator === "=") member(undefined, object, last).value = value;
    else update(undefined, member(undefined, object, last), "+")(value);
  };
}

/** What was read, or the tensor after the assignment. `splitOf` chooses each tensor's split from its shape. */
export async function outcomeOf(one, { device, isCompiled = true, splitOf = (_shape) => null }) {
  const make = (given) =>
    typeof given === "object"
      ? tensor(given.data, { dtype: given.dtype, shape: given.shape, device, split: splitOf(given.shape) })
      : given;
  const count = one.shape.reduce((a, b) => a * b, 1);
  const x = make({ dtype: "float32", shape: one.shape, data: Array.from({ length: count }, (_, at) => at) });
  const fn = isCompiled ? compiled(functionOf(one), { name: "subscripts", parameters: [] }) : functionOf(one);
  const result = await (fn(x, make(one.value), one.holes.map(make)) ?? x).ready();
  return { shape: result.shape, data: [...(await result.data())] };
}

export const expectedOf = ({ expected: { shape, data } }) => ({ shape, data });
