// Incompressible flow in a unit square whose lid slides to the right at speed 1, by Chorin's projection method.
//
// The grid is staggered. Row 0 is at the bottom. A cell has its pressure `p` at its centre, `u` on its right face and
// `v` on its top face. A ring of ghost cells carries the walls' conditions.
import { type Int, type Split, type Tensor } from "tensorc";

export type Field = Tensor<"float64", ["n", "n"], Split<0>>;

/** The pressure goes on from that of the last step, so a few of Jacobi's sweeps are enough for a steady flow. */
export const SWEEPS = 8;

/** Advances the three fields by `steps` steps of `dt`. */
export function advance(u: Field, v: Field, p: Field, viscosity: number, dt: number, steps: Int) {
  const h = 1 / (u.shape[0] - 2);
  for (let step = 0; step < steps; step++) {
    // Each component, averaged onto the faces of the other.
    const vOnU = (v["1:-1, 1:-1"] + v["1:-1, 2:"] + v[":-2, 1:-1"] + v[":-2, 2:"]) / 4;
    const uOnV = (u["1:-1, 1:-1"] + u["1:-1, :-2"] + u["2:, 1:-1"] + u["2:, :-2"]) / 4;
    const du = acceleration(u, u["1:-1, 1:-1"], vOnU, viscosity, h);
    const dv = acceleration(v, uOnV, v["1:-1, 1:-1"], viscosity, h);
    u["1:-1, 1:-1"] += dt * du;
    v["1:-1, 1:-1"] += dt * dv;

    // Nothing flows through the walls. The left one and the floor are never written.
    u[":, -2"] = 0;
    v[-2] = 0;

    // The pressure whose gradient takes the divergence out of the flow.
    const divergence = (u["1:-1, 1:-1"] - u["1:-1, :-2"] + v["1:-1, 1:-1"] - v[":-2, 1:-1"]) / h;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      p["1:-1, 1:-1"] = (sumOfNeighbors(p) - (h * h * divergence) / dt) / 4;
      p[0] = p[1];
      p[-1] = p[-2];
      p[":, 0"] = p[":, 1"];
      p[":, -1"] = p[":, -2"];
    }
    u["1:-1, 1:-1"] -= (dt * (p["1:-1, 2:"] - p["1:-1, 1:-1"])) / h;
    v["1:-1, 1:-1"] -= (dt * (p["2:, 1:-1"] - p["1:-1, 1:-1"])) / h;

    // No slip: a wall's speed is the mean of the speeds on its two sides.
    u[0] = -u[1];
    u[-1] = 2 - u[-2];
    v[":, 0"] = -v[":, 1"];
    v[":, -1"] = -v[":, -2"];
  }
}

/** How fast a component changes as it diffuses, and is carried by a flow of `across` and `up`. */
function acceleration(f: Tensor, across: Tensor, up: Tensor, viscosity: number, h: number) {
  const laplacian = (sumOfNeighbors(f) - 4 * f["1:-1, 1:-1"]) / (h * h);
  const dfdx = (f["1:-1, 2:"] - f["1:-1, :-2"]) / (2 * h);
  const dfdy = (f["2:, 1:-1"] - f[":-2, 1:-1"]) / (2 * h);
  return viscosity * laplacian - across * dfdx - up * dfdy;
}

function sumOfNeighbors(f: Tensor) {
  return f[":-2, 1:-1"] + f["2:, 1:-1"] + f["1:-1, :-2"] + f["1:-1, 2:"];
}
