// The API reference, as Markdown.

/** A top-level name goes by its source file. A namespace has a section of its own. */
const SECTIONS = [
  ["Tensors and ranks", /^src\/(runtime|ir)\/|per-shard/],
  ["Creation", /creation/],
  ["Arithmetic", /operators|arithmetic|differences/],
  ["Rounding", /rounding/],
  ["Maths", /maths/],
  ["Logic", /logic/],
  ["Reductions and scans", /reductions/],
  ["Shapes and indexing", /shape|shifts|indexing|nonzero/],
  ["Order", /sort|order|median/],
  ["Products", /matmul|stdlib\/ein/],
  ["Signal", /signal/],
  ["Sparse matrices", /sparse/],
  ["Compiling and differentiating", /compiler|grad/],
  ["Training", /train/],
  ["Other functions", /./],
];

/** These are explained once, at the top. */
const COMMON_OPTIONS = ["out", "where", "split", "device", "comm", "keepdims"];

const INTRODUCTION = `# API reference

<!-- Written by \`npm run docs\` from the doc comments in src/. Edit those. -->

Operands are positional, and the rest goes in one last object. An \`Operand\` is a tensor, a number, a bigint or a boolean. A function whose first operand is a tensor is also a method: \`x.add(y)\` is \`add(x, y)\`. In an example, a comment shows the result's elements. [Names](names.md) leads from Heat's and NumPy's functions to these.

| option | meaning |
| --- | --- |
| \`axis\` | counts from the end if it is negative |
| \`keepdims\` | keeps each reduced axis, with size 1 |
| \`out\` | a tensor that takes the result, converted to its own dtype, and is returned. A split result needs an \`out\` with the same split. Not inside a compiled function |
| \`where\` | a \`bool\` tensor. Where it is false, the result is the old value of \`out\`, or else 0 |
| \`split\` | the axis to spread over the ranks; by default each holds the whole |
| \`device\`, \`comm\` | the target and the ranks on which a new tensor lives |`;

const code = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
const block = (lines) => (lines.length > 0 ? ["<!-- prettier-ignore -->", "```ts", ...lines, "```"].join("\n") : "");
const listOf = (members) => members.map(({ spelling, summary }) => `- ${code(spelling)}${summary && `. ${summary}`}`);

/** Anchors ignore case, and a class comes before the function that is named like it. */
export function linkTo(name, entries, page = "") {
  const hasTwin = entries.some((other) => other.name < name && other.name.toLowerCase() === name.toLowerCase());
  return `[${code(name)}](${page}#${name.toLowerCase().replaceAll(".", "")}${hasTwin ? "-1" : ""})`;
}

function describe({ name, signatures, summary, examples, options, members }) {
  const isPlain = ({ name: key, summary: text }) => COMMON_OPTIONS.includes(key) || !text;
  const plain = options.filter(isPlain).map((option) => code(option.name));
  const explained = listOf(options.filter((option) => !isPlain(option)));
  if (/^Another name for/.test(summary)) return [`### ${name}`, summary];
  const lead = plain.length === 0 ? "Options:" : `Options: ${plain.join(", ")}${explained.length > 0 ? ", and:" : "."}`;
  return [
    `### ${name}`,
    block(signatures),
    summary,
    options.length > 0 && lead,
    explained.join("\n"),
    listOf(members).join("\n"),
    block(examples),
  ].filter(Boolean);
}

export function referencePage(entries) {
  const sectionOf = ({ name, file }) =>
    name.includes(".") ? `The ${name.split(".")[0]} namespace` : SECTIONS.find(([, pattern]) => pattern.test(file))[0];
  const inOrder = entries.toSorted((a, b) => (a.file < b.file ? -1 : a.file > b.file ? 1 : a.position - b.position));
  const sections = [...new Set([...SECTIONS.map(([title]) => title), ...entries.map(sectionOf).sort()])]
    .map((title) => ({ title, members: inOrder.filter((entry) => sectionOf(entry) === title) }))
    .filter(({ members }) => members.length > 0);
  const contents = sections.map(
    ({ title, members }) => `- ${title}: ${members.map(({ name }) => linkTo(name, entries)).join(", ")}`,
  );
  const body = sections.flatMap(({ title, members }) => [`## ${title}`, ...members.flatMap(describe)]);
  return [INTRODUCTION, contents.join("\n"), ...body].join("\n\n");
}
