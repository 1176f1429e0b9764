/** An axis whose length differs from row to row, as over a sparse row, is joined with its rows into one plain axis. */
import { type Expr, ZERO, cast, constant, hostVariable, read } from "../../expr.js";
import { axesOver, indicesOf, newValue, sizesOf } from "../../graph.js";
import { less, maximum, sub, unravel } from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { dependsOn, substitution } from "../../traverse.js";
import type { Updates, Writer } from "./writer.js";

export function flattenRagged(out: Writer, updates: Updates): Updates {
  const ragged = updates.axes.find(({ size }) => !size.onHost);
  if (!ragged) return updates;
  const rowAxes = updates.axes.filter(({ index }) => dependsOn(ragged.size, index));
  const placeRow = (row: Expr): [Expr, Expr][] =>
    unravel(row, sizesOf(rowAxes)).map((subscript, at) => [indicesOf(rowAxes)[at], subscript]);

  const rows = axesOver([productOf(sizesOf(rowAxes))]);
  const length = cast(maximum(substitution(placeRow(rows[0].index))(ragged.size), ZERO), "int64");
  const [ends, sum] = [out.scan("sum", rows, 0, length), out.fold("sum", [], rows, length)];
  const total = hostVariable("entries", "int64");
  out.nodes.push({ kind: "readBack", input: sum, outputs: [total], positions: out.positions });

  // An entry's row is the number of rows that end at it or before.
  const [entries] = axesOver([cast(total, "index")], "e");
  const end = cast(read(ends, [rows[0].index]), "index");
  const endings = out.scatter("sum", newValue({ dtype: "int64", shape: [entries.size] }), {
    axes: rows,
    subscripts: [end],
    guard: less(end, entries.size),
    term: constant(1, "int64"),
  });
  const row = cast(read(out.scan("sum", [entries], 0, read(endings, [entries.index])), [entries.index]), "index");
  const start = sub(cast(read(ends, [row]), "index"), substitution(placeRow(row))(ragged.size));
  const place = substitution([...placeRow(row), [ragged.index, sub(entries.index, start)]]);
  const others = updates.axes.filter((axis) => axis !== ragged && !rowAxes.includes(axis));
  return flattenRagged(out, {
    axes: [entries, ...others.map(({ index, size }) => ({ index, size: place(size) }))],
    subscripts: updates.subscripts.map(place),
    guard: place(updates.guard),
    term: place(updates.term),
  });
}
