/** The angle of a point in the plane, which the logarithm of a complex number needs. */
import { type Expr, constant } from "../expr.js";
import { abs, add, copysign, div, maximum, minimum, mul, multiplyAdd, sqrt, sub } from "./arithmetic.js";
import { equal, less, select } from "./logic.js";

/** For a slope from 0 to 1. Halving the angle twice leaves one below 0.2, where the series is short. */
function arcTangent(slope: Expr): Expr {
  const halved = (t: Expr): Expr => div(t, add(sqrt(multiplyAdd(t, t, 1)), 1));
  const small = halved(halved(slope));
  let series = constant(0, slope.type);
  for (let term = slope.type === "float32" ? 5 : 11; term >= 0; term--) {
    series = multiplyAdd(series, mul(small, small), (-1) ** term / (2 * term + 1));
  }
  return mul(mul(small, 4), series);
}

/** From -π to π, with the sign of `y`. */
export function angleOf(x: Expr, y: Expr): Expr {
  const [long, short] = [maximum(abs(x), abs(y)), minimum(abs(x), abs(y))];
  const acute = arcTangent(select(equal(long, 0), 0, select(equal(short, long), 1, div(short, long))));
  const fromAxis = select(less(abs(x), abs(y)), sub(Math.PI / 2, acute), acute);
  return copysign(select(less(copysign(1, x), 0), sub(Math.PI, fromAxis), fromAxis), y);
}
