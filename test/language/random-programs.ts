/** The body of a function of `a`, `b`, `n` and `r` that always ends, and whose arithmetic is exact. */
export function randomProgram(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % count;
  };
  const pick = (choices) => choices[below(choices.length)];
  const oneOf = (...makers) => pick(makers)();
  let names = 0;

  const number = (counters) => pick(["n", "k", "s.count", String(below(5)), ...counters]);
  const value = (counters) => pick(["a", "b", "x", "y", "s.pair[0]", "s.pair[1]", number(counters)]);
  const sum = (counters) => `(${value(counters)} ${pick(["+", "-", "*"])} ${value(counters)}) % 17`;
  const condition = (counters) =>
    oneOf(
      () => `${value(counters)} ${pick(["<", ">", "<=", ">="])} ${value(counters)}`,
      () => `${number(counters)} % 2 ${pick(["===", "!=="])} 0`,
      () => `${value(counters)} > ${below(9)}`,
      () => `!(${condition(counters)} ${pick(["&&", "||"])} ${condition(counters)})`,
    );

  const block = (depth, counters, loops) =>
    `{ ${Array.from({ length: 1 + below(3) }, () => statement(depth, counters, loops)).join(" ")} }`;

  const loop = (depth, counters, loops) => {
    const [i, label] = [`i${names}`, `loop${names++}`];
    const body = block(depth - 1, [...counters, i], [...loops, label]);
    return oneOf(
      () => `${label}: for (let ${i} = 0; ${i} < ${pick(["n", "3"])}; ${i}++) ${body}`,
      () => `let ${i} = 0; ${label}: while (${i}++ < 4 && ${condition(counters)}) ${body}`,
      () => `let ${i} = 0; ${label}: do ${body} while (++${i} < 3 && ${condition(counters)});`,
      () => `${label}: for (const ${i} of [2, 5]) ${body}`,
      () => `${label}: for (let ${i} = 0; ${i} < weights.length; ${i}++) { y += weights[${i}]; ${body} }`,
    );
  };

  const statement = (depth, counters, loops) => {
    const jump = () =>
      loops.length && below(4)
        ? `${pick(["break", "continue"])} ${pick(["", ...loops])};`
        : `return [x, y, ${number(counters)}, s];`;
    const simple = [
      () => `${pick(["x", "y", "s.pair[0]", "s.pair[1]"])} = ${sum(counters)};`,
      () => `${pick(["k", "s.count"])} = (${number(counters)} + ${number(counters)} + 1) % 11;`,
      () => `x = ${condition(counters)} ? ${value(counters)} : ${sum(counters)};`,
      () => `bump(${value(counters)});`,
      () => `if (${condition(counters)}) ${jump()}`,
    ];
    const nested = [
      () => `if (${condition(counters)}) ${block(depth - 1, counters, loops)}`,
      () =>
        `if (${condition(counters)}) ${block(depth - 1, counters, loops)} else ${block(depth - 1, counters, loops)}`,
      () => loop(depth, counters, loops),
      () => loop(depth, counters, loops),
    ];
    return oneOf(...(depth > 0 && below(3) ? nested : simple));
  };

  return `let x = a, y = 1, k = 0; const s = { count: 0, pair: [b, 2] }, weights = [1, 2];
    const bump = (v) => { if (v > y) return; k++; y = (y + v) % 13; };
    ${loop(3, [], [])} ${statement(2, [], [])}
    return [x, y, k, s];`;
}
