/** The derivatives of reshapes, and of the ways between a split tensor and the ranks' own parts. */
import { type Expr, cast, constant, constantOf, int, read, sizeVariable } from "../../expr.js";
import { type Collective, type Node, type Reshape, type Value, axesOver, indicesOf, newValue } from "../../graph.js";
import { RANK, RANKS, add, less, select, shardLength, shardOf, when } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Writer, adjointLike } from "./writer.js";

/** Whether the node makes one split tensor of what each rank has. */
export const joinsRanks = (node: Node): boolean =>
  (node.kind === "reshape" && node.crossing === "stack") || (node.kind === "collective" && node.name === "rebalance");

export function byReshaped(out: Writer, { input, keepsShape, crossing, outputs }: Reshape, adjoint: Value): Value {
  if (!crossing) return out.reshape(adjoint, adjointLike(input), { keepsShape });
  if (crossing === "stack")
    return out.reshape(ownPart(out, adjoint, outputs[0].split ?? 0), adjointLike(input), { keepsShape: false });
  const [axis, length] = [input.split as number, sizeVariable("length")];
  const whole = newValue({ ...adjointLike(input), shape: input.shape.with(axis, length) });
  const { positions } = out;
  const fields = { inputs: [adjoint], combiners: [], scalars: [int(axis)], outputs: [length, whole], positions };
  out.nodes.push({ kind: "collective", name: "rebalance", ...fields });
  return out.respell(whole, input);
}

export function byCollected(out: Writer, { name, inputs: [part, counts], scalars }: Collective, adjoint: Value): Value {
  if (name === "route") return routeBack(out, part, counts, adjoint);
  const axis = constantOf(scalars[0]) as number;
  if (isOp(part.shape[axis], shardLength)) return out.respell(ownPart(out, adjoint, axis), part);
  const lengths = stack(out, out.fold("sum", [], [], cast(part.shape[axis], "int64")));
  const ranks = axesOver([RANKS]);
  const start = out.fold("sum", [], ranks, select(less(ranks[0].index, RANK), read(lengths, indicesOf(ranks)), 0));
  return out.map(part, (at) => read(adjoint, at.with(axis, add(at[axis], cast(read(start, []), "index")))));
}

/** Each row's derivative goes back to the rank that sent it. Rows that were not sent have none. */
function routeBack(out: Writer, sent: Value, counts: Value, adjoint: Value): Value {
  const route = (rows: Value, byRank: Value, atMost: Expr): Value => {
    const length = sizeVariable("arrived");
    const arrived = newValue({ ...rows, shape: rows.shape.with(0, length) });
    const fields = { inputs: [rows, byRank], combiners: [], scalars: [atMost], outputs: [length, arrived] };
    out.nodes.push({ kind: "collective", name: "route", ...fields, positions: out.positions });
    return arrived;
  };
  const ones = out.fold("sum", axesOver([RANKS]), [], constant(1, "int64"));
  const back = route(adjoint, route(counts, ones, RANKS), sent.shape[0]);
  return out.map(sent, (at) => when(less(at[0], back.shape[0]), read(back, at), 0));
}

/** What every rank uses alone gains the sum of what it gains on each. */
export function sumOverRanks(out: Writer, own: Value, like: Value): Value {
  const [axes, ranks] = [axesOver(like.shape), axesOver([RANKS], "r")];
  return out.fold("sum", axes, ranks, read(stack(out, own), indicesOf([...ranks, ...axes])), like);
}

function stack(out: Writer, own: Value): Value {
  const stacked = newValue({ ...own, shape: [RANKS, ...own.shape], split: 0 });
  return out.reshape(own, stacked, { keepsShape: false, crossing: "stack" });
}

function ownPart(out: Writer, given: Value, split: number): Value {
  const whole = given.split === split ? given : out.reshape(given, newValue({ ...given, split }), { keepsShape: true });
  const shape: Expr[] = whole.shape.with(split, shardOf(whole.shape[split]).length);
  return out.reshape(whole, newValue({ ...whole, shape, split: null }), { keepsShape: false, crossing: "part" });
}
