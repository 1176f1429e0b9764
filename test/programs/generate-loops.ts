// Seeded random `.tensor.ts` programs that assign in nested loops. Most of their loops are independent or miss that by
// one subscript, which is where dependence analysis and buffer assignment can go wrong.
import { seeded } from "./generate.js";

/** The name of a size, which is also a variable of the program. */
export type Size = "n" | "m";

export interface Variable {
  name: string;
  shape: Size[];
  dtype: string;
}

export interface LoopProgram {
  parameters: Variable[];
  /** A statement a line, with blocks indented. */
  lines: string[];
}

/** A counter that stays below `size` by more than `room`, and is never negative. */
interface Counter {
  name: string;
  size: Size;
  room: number;
  /** One that starts from an element is a tensor, whose dtype would spread to what it is added to. */
  isTensor?: boolean;
}

interface Scope {
  tensors: Variable[];
  /** The variables that hold one element. */
  scalars: string[];
  counters: Counter[];
  /** The labels of the loops around. */
  loops: string[];
  /** The element that the statement assigns to, near which it likes to read. */
  target?: { tensor: Variable; indices: string[] };
}

/** Ranges of an axis that have the same length as one another, whatever its size. */
interface Extent {
  size: Size;
  ranges: string[];
}

const hole = (text: string) => `\${${text}}`;
const indented = (lines: string[]) => lines.map((line) => `  ${line}`);

export function sourceOf({ parameters, lines }: LoopProgram) {
  const declared = parameters.map(({ name, dtype, shape }) => `${name}: Tensor<"${dtype}", ${JSON.stringify(shape)}>`);
  return [
    'import type { Int, Tensor } from "tensorc";',
    `export function f(${declared.join(", ")}, k: Int) {`,
    ...indented(lines),
    "}",
  ].join("\n");
}

const DTYPES = ["float64", "float64", "float32", "float32", "int32", "int64", "int16", "uint8"];

/** A program for `webgpu` has no `float64`, and returns no plain number. */
export function randomLoopProgram(seed: number, { isForWebGpu = false } = {}): LoopProgram {
  const dtypes = isForWebGpu ? ["float32", "int32", "int64"] : DTYPES;
  const { next, below, pick } = seeded(seed);
  const chance = (probability: number) => next() < probability;
  const oneOf = <T>(...makers: (() => T)[]) => pick(makers)();
  const dtype = pick(dtypes);
  /** How often a subscript is something other than a plain counter. */
  const oddness = pick([0.05, 0.15, 0.4]);
  const mayStray = chance(0.12);
  const jumps = chance(0.3);
  let names = 0;
  const fresh = (stem: string) => `${stem}${names++}`;

  const data = Object.entries<Size[]>({
    a: ["n", "n"],
    b: ["n", "n"],
    c: ["n", "m"],
    u: ["n"],
    v: ["n"],
    w: ["m"],
    ...(chance(0.2) && { g: ["m", "n", "m"] }),
  }).map(([name, shape]) => ({ name, shape, dtype }));
  const other: Variable = { name: "o", shape: ["n"], dtype: pick(dtypes) };
  const places: Variable = { name: "p", shape: ["n"], dtype: pick(["int32", "int64"]) };

  const inDtype = (text: string, from: string) => (from === dtype ? text : `astype(${text}, "${dtype}")`);

  // Indices

  function oddIndex(scope: Scope, size: Size, { name, room }: Counter) {
    return oneOf(
      () => `${name} - 1`,
      () => `${name} - 1`,
      () => (room > 0 || mayStray ? `${name} + 1` : `(${name} + 1) % ${size}`),
      () => (room > 1 || mayStray ? `${name} + 2` : `${size} - 1 - ${name}`),
      () => pick([`-1 - ${name}`, `${name} - ${size}`, `-${name}`]),
      () => pick([`${name} >> 1`, `(2 * ${name}) % ${size}`, `Math.max(${name} - 2, 0)`]),
      () => (size === "n" ? `p[${name}]` : `(${name} + k) % m`),
      () => (mayStray ? pick([`2 * ${name}`, `${name} - k`, `${name} + k`]) : fixedIndex(scope, size)),
    );
  }

  function fixedIndex({ counters }: Scope, size: Size) {
    const foreign = counters.map(({ name }) => `${name} % ${size}`);
    return pick(["0", "-1", `${size} - 1`, `k % ${size}`, `at % ${size}`, ...foreign]);
  }

  /** An index for each size. They take different counters while there are some, and the inner ones first. */
  function indicesOf(scope: Scope, sizes: Size[]) {
    const unused = [...scope.counters];
    const indices = sizes.toReversed().map((size) => {
      const fits = (counter: Counter) => counter.size === size;
      const counter = chance(0.7) ? unused.findLast(fits) : pick(unused.filter(fits));
      if (!counter) return chance(0.5) ? fixedIndex(scope, size) : (scope.counters.find(fits)?.name ?? "0");
      unused.splice(unused.indexOf(counter), 1);
      return chance(oddness) ? oddIndex(scope, size, counter) : counter.name;
    });
    return indices.reverse();
  }

  function subscripted(name: string, indices: string[]) {
    if (chance(0.85)) return name + indices.map((index) => `[${index}]`).join("");
    return `${name}[\`${indices.map(hole).join(", ")}\`]`;
  }

  /** A tensor, most often one whose axes the counters can walk. */
  function tensorIn({ tensors, counters }: Scope) {
    const count = (size: Size, sizes: Size[]) => sizes.filter((one) => one === size).length;
    const walked = counters.map(({ size }) => size);
    const walkable = tensors.filter(({ shape }) => shape.every((size) => count(size, shape) <= count(size, walked)));
    const filled = walkable.filter(({ shape }) => shape.length === counters.length);
    return pick([filled, filled, walkable, walkable, tensors].map((some) => (some.length ? some : tensors))[below(5)]);
  }

  // Elements

  function nearTarget(scope: Scope, moves = 0.5) {
    const { tensor, indices } = scope.target;
    const moved = [...indices];
    const axis = below(indices.length);
    const counter = scope.counters.find(({ name }) => name === indices[axis]);
    if (counter && chance(moves)) moved[axis] = oddIndex(scope, tensor.shape[axis], counter);
    if (tensor.shape[0] === tensor.shape.at(-1) && chance(0.2)) moved.reverse();
    return inDtype(subscripted(tensor.name, moved), tensor.dtype);
  }

  function element(scope: Scope) {
    if (scope.target && chance(0.35)) return nearTarget(scope);
    const tensor = tensorIn(scope);
    return inDtype(subscripted(tensor.name, indicesOf(scope, tensor.shape)), tensor.dtype);
  }

  const smallNumber = ({ counters }: Scope) =>
    pick(["1", "2", "3", "k", ...counters.flatMap(({ name, isTensor }) => (isTensor ? [] : [`(${name} % 5)`]))]);

  function fold(scope: Scope) {
    const extents = Array.from({ length: chance(0.85) ? 1 : 2 }, () => extent(scope));
    const terms = chance(0.5) ? `${region(scope, extents)} * ${region(scope, extents)}` : region(scope, extents);
    return dtype.startsWith("float") ? `sum(${terms})` : `astype(sum(${terms}), "${dtype}")`;
  }

  function scalarLeaf(scope: Scope) {
    if (chance(0.12)) return pick(scope.scalars);
    if (chance(0.02)) return `max(${region(scope, [wholeAxis("n")])})`;
    return chance(0.12) ? fold(scope) : element(scope);
  }

  /** Arithmetic on what `leaf` gives. Most results are brought back to small numbers, so that floats stay exact. */
  function formula(scope: Scope, leaf: () => string) {
    const tamed = (text: string) => (chance(dtype.includes("int") ? 0.4 : 0.7) ? `(${text}) % 11` : text);
    return oneOf(
      leaf,
      () => `${leaf()} + ${smallNumber(scope)}`,
      () => tamed(`${leaf()} ${pick(["+", "-"])} ${leaf()}`),
      () => tamed(`${leaf()} * ${smallNumber(scope)} - ${leaf()}`),
      () => `(${leaf()} + ${leaf()} * ${leaf()}) % 13`,
      () => `${pick(["minimum", "maximum"])}(${leaf()}, ${leaf()} + 1)`,
      () => (chance(0.5) ? `where(${leaf()} > 1, ${leaf()}, ${leaf()})` : `${leaf()} - ${scalarLeaf(scope)}`),
    );
  }

  const scalar = (scope: Scope) => formula(scope, () => scalarLeaf(scope));

  function condition(scope: Scope): string {
    const number = () => pick(["k", "at", ...scope.counters.flatMap(({ name }) => [name, name])]);
    return oneOf(
      () => `${element(scope)} ${pick(["<", ">", ">=", "===", "!=="])} ${element(scope)}`,
      () => `${scalarLeaf(scope)} ${pick(["<", ">"])} ${below(4)}`,
      () => `${element(scope)} > ${below(4)}`,
      () => (chance(0.5) ? `${number()} % 3 === 1` : `${number()} ${pick(["<", "!=="])} ${number()}`),
      () => `(${condition(scope)} ${pick(["&&", "||"])} ${condition(scope)})`,
    );
  }

  // Slices

  function wholeAxis(size: Size): Extent {
    return { size, ranges: [":", ":", ":", "::-1", `:${hole(size)}`] };
  }

  function extent(scope: Scope, size: Size = pick(["n", "n", "m"])): Extent {
    const counter = pick(scope.counters.filter((one) => one.size === size))?.name;
    if (counter && chance(0.55)) {
      const [here, after] = [hole(counter), hole(`${counter} + 1`)];
      const ranges = pick([
        [`:${here}`, `:${here}`, `${hole(`${size} - ${counter}`)}:`],
        [`:${after}`, `:${after}`, `${here}::-1`],
        [`${here}:`, `${here}:`, `:${hole(`${size} - ${counter}`)}`],
        [`${after}:`, `${after}:`, `${here}:-1`],
        [pick([`${here}:${hole(`${counter} + 3`)}`, `${here}::2`, `${hole(`${counter} - 2`)}:${here}`])],
      ]);
      return { size, ranges };
    }
    if (chance(0.35)) return wholeAxis(size);
    const ranges = pick([
      ["1:", ":-1", "1:", ":-1", ":0:-1"],
      ["2:", "1:-1", ":-2"],
      ["2:", "1:-1", ":-2"],
      pick([["::2", "::-2"], ["1::2", ":-1:2"], [":3", "-3:"], [`${hole("k")}:`, `${hole("k")}:${hole(size)}`]]), // prettier-ignore
    ]);
    return { size, ranges };
  }

  /** The axes of a tensor that can take the extents, in order, or undefined. */
  function axesFor({ shape }: Variable, extents: Extent[]) {
    const subsets = Array.from({ length: 2 ** shape.length }, (_, bits) =>
      [...shape.keys()].filter((axis) => (bits >> axis) & 1),
    );
    return pick(
      subsets.filter((axes) => axes.map((axis) => shape[axis]).join() === extents.map(({ size }) => size).join()),
    );
  }

  function sliced(scope: Scope, tensor: Variable, extents: Extent[], axes: number[]) {
    const indices = indicesOf(
      scope,
      tensor.shape.filter((_, axis) => !axes.includes(axis)),
    );
    const parts = tensor.shape.map((_, axis) =>
      axes.includes(axis) ? pick(extents[axes.indexOf(axis)].ranges) : hole(indices.shift()),
    );
    const gathered = parts.findIndex((part, axis) => part === "::-1" && tensor.shape[axis] === "n");
    if (gathered >= 0 && parts.length < 3 && extents[axes.indexOf(gathered)].ranges[0] === ":" && chance(0.5))
      parts[gathered] = hole("p");
    const text = parts.join(", ");
    if (/^\$\{[^}]*\}, :$/.test(text)) return `${tensor.name}[${parts[0].slice(2, -1)}]`;
    return text.includes("$") ? `${tensor.name}[\`${text}\`]` : `${tensor.name}["${text}"]`;
  }

  /** Reads a block of the extents: a slice of one tensor, or else an outer sum of two. */
  function region(scope: Scope, extents: Extent[]): string {
    const liked = scope.target && chance(0.5) ? [scope.target.tensor] : [];
    for (const tensor of [...liked, ...Array.from({ length: 8 }, () => pick(scope.tensors)), ...data]) {
      const axes = axesFor(tensor, extents);
      if (axes && (extents.length === 1 || chance(0.85)))
        return inDtype(sliced(scope, tensor, extents, axes), tensor.dtype);
    }
    return `(${region(scope, extents.slice(0, 1))}[":${", None".repeat(extents.length - 1)}"] + ${region(scope, extents.slice(1))})`;
  }

  function regionLeaf(scope: Scope, extents: Extent[]) {
    if (extents.length === 2 && chance(0.15)) return `${region(scope, extents.toReversed())}.T`;
    if (extents.length === 1 && chance(0.12)) {
      const line = region(scope, extents);
      return pick([
        `roll(${line}, ${pick(["1", "-2"])})`,
        `${line}["::-1"]`,
        inDtype(`cumsum(${line})`, dtype.startsWith("float") ? dtype : "int64"),
      ]);
    }
    if (extents.length === 3 || !chance(0.12)) return region(scope, extents);
    const inner = extent(scope, "n");
    const [left, right] = extents.length === 1 ? pick([[extents, []], [[], extents]]) : extents.map((one) => [one]); // prettier-ignore
    return `(matmul(${region(scope, [...left, inner])}, ${region(scope, [inner, ...right])}) % 7)`;
  }

  // Statements

  const operator = () => pick(["=", "=", "=", "+=", "-="]);

  function assignElement(scope: Scope) {
    const tensor = tensorIn(scope);
    const indices = indicesOf(scope, tensor.shape);
    const sign = tensor.dtype === dtype ? operator() : "=";
    return [`${subscripted(tensor.name, indices)} ${sign} ${scalar({ ...scope, target: { tensor, indices } })};`];
  }

  function assignSlice(scope: Scope) {
    const tensor = pick(scope.tensors);
    const kept = [...tensor.shape.keys()].filter(() => chance(scope.counters.length > 0 ? 0.4 : 0.85));
    const axes = kept.length > 0 ? kept : [below(tensor.shape.length)];
    const extents = axes.map((axis) => extent(scope, tensor.shape[axis]));
    const near = { ...scope, target: { tensor, indices: indicesOf(scope, tensor.shape) } };
    const broadcast = () => (chance(0.5) ? scalar(near) : region(near, extents.slice(-1)));
    const value = chance(0.15) ? broadcast() : formula(near, () => regionLeaf(near, extents));
    return [`${sliced(scope, tensor, extents, axes)} ${tensor.dtype === dtype ? operator() : "="} ${value};`];
  }

  function assignMasked(scope: Scope) {
    const { name } = pick(data);
    return [
      `${name}[${name} ${pick(["<", ">"])} ${scalarLeaf(scope)}] ${operator()} ${pick([smallNumber, element])(scope)};`,
    ];
  }

  function swap(scope: Scope) {
    const { name, shape } = chance(0.15) ? places : tensorIn(scope);
    const swapsRows = shape.length > 1 && chance(0.4);
    const indices = indicesOf(scope, swapsRows ? shape.slice(0, 1) : shape);
    const isSquare = indices.length === 2 && shape[0] === shape[1];
    const others = isSquare
      ? indices.toReversed()
      : indices.map((index, axis) => pick([`-1 - (${index})`, fixedIndex(scope, shape[axis])]));
    const [x, y] = [indices, others].map((some) => subscripted(name, some));
    const held = fresh("held");
    return chance(0.5)
      ? [`[${x}, ${y}] = [${y}, ${x}];`]
      : [`const ${held} = ${x};`, `${x} = ${y};`, `${y} = ${held};`];
  }

  function carry(scope: Scope) {
    const name = pick(["s", "r"]);
    return oneOf(
      () => [`${name} += ${scalarLeaf(scope)};`],
      () => [`${name} += ${element(scope)} * ${element(scope)};`],
      () => [`${name} = maximum(${name}, ${element(scope)});`],
      () => [`${name} = ${scalar(scope)};`],
      () => [
        `${name} = (${name} * 2 + ${element(scope)}) % 7;`,
        `${subscripted("u", indicesOf(scope, ["n"]))} = ${name};`,
      ],
      () => {
        const [candidate, index] = [element(scope), smallNumber(scope)];
        return [
          `if (${candidate} ${pick([">", ">=", "<"])} ${name}) {`,
          `  ${name} = ${candidate};`,
          ...(chance(0.6) ? [`  at = ${index};`] : []),
          "}",
        ];
      },
      () => [`if (${condition(scope)}) ${pick([`${name} += ${element(scope)}`, "at++"])};`],
      () => [
        `u[${mayStray ? "at" : "at % n"}] ${operator()} ${element(scope)};`,
        `at += ${pick(["1", "1", "2", "k"])};`,
      ],
      () => [
        pick(["at++;", `at += ${smallNumber(scope)};`, `at = (at + ${smallNumber(scope)}) % 7;`, "[s, r] = [r, s];"]),
      ],
    );
  }

  /** The declarations add to the scope that they are given. */
  function declareScalar(scope: Scope) {
    const name = fresh("e");
    const lines = [`const ${name} = ${scalar(scope)};`];
    scope.scalars.push(name, name);
    return lines;
  }

  function declareAccumulator(scope: Scope) {
    const name = fresh("total");
    const start = dtype === "uint8" || chance(0.5) ? element(scope) : "0";
    const lines = [
      `let ${name} = ${start};`,
      ...countedLoop(scope, (inner) => [`${name} ${pick(["+=", "-="])} ${element(inner)} * ${element(inner)};`]),
    ];
    const tensor = tensorIn(scope);
    return [...lines, `${subscripted(tensor.name, indicesOf(scope, tensor.shape))} = ${name} % 11;`];
  }

  /** Iterates on scalars alone, for as long as the data say. */
  function declareIteration(scope: Scope) {
    const [name, turn, step] = [fresh("orbit"), fresh("turn"), fresh("e")];
    const tensor = tensorIn(scope);
    return [
      `const ${step} = ${element(scope)};`,
      `let ${name} = ${element(scope)}, ${turn} = 0;`,
      `while (${turn} < ${pick(["5", "k"])} && ${name} < 6) {`,
      `  ${name} = (${name} * ${pick([name, "2"])} + ${chance(0.6) ? step : element(scope)}) % 11;`,
      `  ${turn}++;`,
      "}",
      `${subscripted(tensor.name, indicesOf(scope, tensor.shape))} = ${pick([name, turn, `${name} + ${turn}`])};`,
    ];
  }

  /** Walks a matrix that is laid out in one axis. */
  function declareFlat(scope: Scope) {
    const [flat, i, j] = [fresh("flat"), fresh("i"), fresh("i")];
    const counters: Counter[] = [{ name: i, size: "n", room: 0 }, { name: j, size: "m", room: 0 }]; // prettier-ignore
    const usual = `${i} * m + ${j}`;
    const near = [
      `${usual} - 1`,
      `${usual} - m`,
      `${j} * n + ${i}`,
      `${i} * (m - 1) + ${j}`,
      `${i} + ${j}`,
      `${i} * m`,
    ];
    const place = () => `${flat}[${chance(0.6) ? usual : pick(near)}]`;
    const inner = { ...scope, counters };
    return [
      `const ${flat} = reshape(c, [n * m]);`,
      `for (let ${i} = 0; ${i} < n; ${i}++) {`,
      `  for (let ${j} = 0; ${j} < m; ${j}++) {`,
      `    ${place()} ${operator()} ${formula(inner, () => (chance(0.5) ? place() : element(inner)))};`,
      "  }",
      "}",
      `c["..."] = reshape(${flat}, [n, m]);`,
    ];
  }

  function declareTensor(scope: Scope) {
    const name = fresh("x");
    const from = pick(scope.tensors);
    const row = () =>
      from.shape.length > 1 ? subscripted(from.name, indicesOf(scope, from.shape.slice(0, 1))) : undefined;
    const [text, shape] = oneOf<[string | undefined, Size[]]>(
      () => [from.name, from.shape],
      () => [pick([`copy(${from.name})`, `${from.name}["..."]`]), from.shape],
      () => [pick([`${from.name} + 1`, `zerosLike(${from.name})`, `${from.name}["::-1"]`]), from.shape],
      () => [from.shape.length === 2 ? `${from.name}.T` : undefined, from.shape.toReversed()],
      () => [row(), from.shape.slice(1)],
    );
    const variable = { name, dtype: from.dtype, shape: text ? shape : from.shape };
    scope.tensors.push(variable, variable, variable);
    return [`const ${name} = ${text ?? `copy(${from.name})`};`];
  }

  /** `y` and `z` are the two variables that are bound anew. */
  const rebind = (scope: Scope) => [
    oneOf(
      () => "[y, z] = [z, y];",
      () => `y = ${pick(["copy(z)", "copy(u)", 'y["::-1"]', "(y + z) % 5"])};`,
      () => `z = ${formula(scope, () => region(scope, [{ size: "n", ranges: [":"] }]))};`,
      () => `y += ${element(scope)};`,
      () => `z -= ${region(scope, [wholeAxis("n")])};`,
    ),
  ];

  function jump(scope: Scope, results: string) {
    const exit = scope.loops.length > 0 && chance(0.8) ? pick(["break", "continue"]) : undefined;
    const label = chance(0.3) ? ` ${pick(scope.loops)}` : "";
    return [`if (${condition(scope)}) ${exit ? exit + label : `return ${results}`};`];
  }

  function branch(scope: Scope, depth: number) {
    const lines = [`if (${condition(scope)}) {`, ...indented(block(scope, depth))];
    return [...lines, ...(chance(0.4) ? ["} else {", ...indented(block(scope, depth))] : []), "}"];
  }

  function countedLoop(scope: Scope, body: (scope: Scope) => string[], size = pick<Size>(["n", "n", "n", "m"])) {
    const name = fresh("i");
    const outer = pick(scope.counters.filter((counter) => counter.size === size))?.name;
    const room = pick([0, 0, 0, 1, 2]);
    const end = room > 0 ? `${size} - ${room}` : size;
    const upwards = (from: string, step = `${name}++`) => `let ${name} = ${from}; ${name} < ${end}; ${step}`;
    const downwards = (test: string, step = `${name}--`) =>
      `let ${name} = ${size} - ${room + 1}; ${name} ${test}; ${step}`;
    const triangular = [upwards(outer), upwards(`${outer} + 1`), downwards(`> ${outer}`)];
    const belowOuter = [
      `let ${name} = 0; ${name} ${pick(["<", "<="])} ${outer}; ${name}++`,
      `let ${name} = ${outer} - 1; ${name} >= 0; ${name}--`,
    ];
    const bound = `p[${scope.counters.findLast((counter) => counter.size === "n")?.name ?? 0}]`;
    const byData = [upwards(`abs(${bound})`), `let ${name} = 0; ${name} < ${bound} - ${room}; ${name}++`];
    const header =
      size === "n" && chance(0.08)
        ? pick(byData)
        : oneOf(
            () => upwards("0"),
            () => upwards(pick(["0", "1"])),
            () => (outer ? pick([...triangular, ...belowOuter]) : upwards("0")),
            () =>
              pick([
                downwards(">= 0"),
                downwards("> 0"),
                downwards(">= 0", `${name} -= 2`),
                upwards(pick(["0", "1", "k"]), `${name} += ${pick(["2", "3", "k + 1"])}`),
              ]),
          );
    const isTensor = header === byData[0] || scope.counters.some((one) => one.isTensor && one.name === outer);
    const counter = { name, size, room: belowOuter.includes(header) ? 0 : room, isTensor };
    const label = `over${name.slice(1)}`;
    const lines = body({ ...scope, counters: [...scope.counters, counter], loops: [...scope.loops, label] });
    return [`${labelled(label, lines)}for (${header}) {`, ...indented(lines), "}"];
  }

  const labelled = (label: string, lines: string[]) =>
    lines.some((line) => line.endsWith(` ${label};`)) ? `${label}: ` : "";

  /** A loop whose counter is no index: steps of time, or turns until the data say so. */
  function repetition(scope: Scope, depth: number) {
    const turn = fresh("turn");
    const label = fresh("again");
    const lines = block({ ...scope, loops: [...scope.loops, label] }, depth);
    const [before, header] = oneOf(
      () => [[], `for (let ${turn} = 0; ${turn} < ${pick(["k", "3"])}; ${turn}++)`],
      () => [[`let ${turn} = 0;`], `while (${turn}++ < 4 && ${condition(scope)})`],
    );
    return [...before, `${labelled(label, lines)}${header} {`, ...indented(lines), "}"];
  }

  /** A bare nest of one or two assignments, which is independent or not by a single subscript. */
  function bareNest(scope: Scope, sizes = pick(data).shape): string[] {
    if (sizes.length > 0) {
      const at = below(sizes.length);
      return countedLoop(scope, (inner) => bareNest(inner, sizes.toSpliced(at, 1)), sizes[at]);
    }
    const assignment = () => {
      const tensor = tensorIn(scope);
      const indices = indicesOf(scope, tensor.shape);
      const near = { ...scope, target: { tensor, indices } };
      const [own, any] = [nearTarget(near, 0.8), element(scope)];
      const value = pick([`${own} + 1`, `(${own} + ${any}) % 11`, `maximum(${own}, ${any})`, any]);
      const guard = chance(0.15) ? `if (${pick([own, any])} > 0) ` : "";
      return `${guard}${subscripted(tensor.name, indices)} ${tensor.dtype === dtype ? operator() : "="} ${value};`;
    };
    return Array.from({ length: pick([1, 1, 2]) }, assignment);
  }

  const locals = chance(0.25) ? ["y", "z"] : [];
  const results = () => `[${["s", "r", isForWebGpu ? "full([], at)" : "at", ...locals].join(", ")}]`;

  function statement(scope: Scope, depth: number): string[] {
    const nesting = scope.counters.length;
    if (depth > 0 && chance([0.75, 0.5, 0.15, 0][nesting])) {
      if (chance(nesting === 0 ? 0.2 : 0.08)) return repetition(scope, depth - 1);
      return countedLoop(scope, (inner) => block(inner, depth - 1));
    }
    if (depth > 0 && chance(0.12)) return branch(scope, depth - 1);
    if (jumps && chance(0.2)) return jump(scope, results());
    if (locals.length > 0 && chance(0.2)) return rebind(scope);
    if (chance(0.55)) return chance([0.2, 0.55, 0.85, 0.95][nesting]) ? assignElement(scope) : assignSlice(scope);
    const withScalar = (inner: Scope) => [...declareScalar(inner), ...assignElement(inner)];
    const withTensor = (inner: Scope) => [...declareTensor(inner), ...statement(inner, depth), ...assignSlice(inner)];
    // What takes time of its own stays out of deep nests.
    return pick([
      ...[carry, carry, carry, swap, withScalar],
      ...(nesting < 3 ? [declareAccumulator, declareIteration] : []),
      ...(nesting < 2 ? [withTensor, withTensor, assignMasked] : []),
      ...(nesting < 1 ? [declareFlat, declareFlat] : []),
    ])(scope);
  }

  function block(outer: Scope, depth: number, length = pick([1, 1, 1, 2, 2, 3])) {
    const scope = { ...outer, tensors: [...outer.tensors], scalars: [...outer.scalars] };
    return Array.from({ length }, () => statement(scope, depth)).flat();
  }

  // With few tensors in play, statements meet on them.
  const inPlay = data.filter(({ name }) => name === "a" || name === "g" || chance(0.6));
  const bound = locals.map((name): Variable => ({ name, shape: ["n"], dtype }));
  const tensors = [...inPlay, ...bound, ...(chance(0.25) ? [other] : [])];
  const top = { tensors, scalars: ["s", "r"], counters: [], loops: [] };
  const body = chance(0.4) ? [1, 2, 3, 4].flatMap(() => bareNest(top)) : block(top, 3, pick([1, 2, 2, 3]));
  return {
    parameters: [...data, other, places],
    lines: [
      "const [n, m] = c.shape;",
      `let s = zeros([], { dtype: "${dtype}" }), r = s + 1, at = 0;`,
      ...(locals.length > 0 ? ["let y = copy(u), z = v + 1;"] : []),
      ...body,
      `return ${results()};`,
    ],
  };
}
