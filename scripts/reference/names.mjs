// The table from Heat's and NumPy's names to ours. A name is listed only if the installed library has it.
import { execFileSync } from "node:child_process";
import { inRoot } from "../checkout.mjs";
import { HEAT_VENV, pythonIn } from "../requirements.mjs";
import { linkTo } from "./page.mjs";

/** Where each library keeps what is in one of our namespaces, if not under the same name. */
const NAMESPACES = {
  heat: { gallery: "heat.utils.data.matrixgallery", io: "heat", data: "heat.utils.data" },
  numpy: { io: "numpy", sparse: "scipy.sparse", spatial: "scipy.spatial.distance" },
};

/** The names that are not just ours in snake case. A name with a dot is complete. */
const EXCEPTIONS = {
  Tensor: ["DNDarray", "ndarray"],
  CsrMatrix: ["heat.sparse.DCSR_matrix", "scipy.sparse.csr_array"],
  tensor: ["array"],
  concat: ["concatenate"],
  variance: ["var"],
  complex: [],
  scatterAdd: ["numpy.add.at"],
  world: ["MPI_WORLD"],
  setDefaultDevice: ["use_device"],
  "io.load": ["load", "load_csv", "load_hdf5", "loadtxt", "scipy.io.mmread", "scipy.sparse.load_npz"],
  "io.save": ["save", "save_csv", "save_hdf5", "savez", "savetxt", "scipy.io.mmwrite", "scipy.sparse.save_npz"],
  "sparse.csrMatrix": ["csr_matrix", "coo_matrix"],
  "optim.daso": ["DASO"],
  "optim.sgd": ["SGD"],
  "optim.adam": ["Adam"],
  "optim.adamw": ["AdamW"],
};

const snakeCase = (name) =>
  /^[A-Z]/.test(name) ? name : name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function candidates(library, ours) {
  const [last, namespace] = ours.split(".").reverse();
  const home = namespace ? (NAMESPACES[library][namespace] ?? `${library}.${namespace}`) : library;
  return (EXCEPTIONS[ours] ?? [snakeCase(last)])
    .map((name) => (name.includes(".") ? name : `${home}.${name}`))
    .filter((name) => name.startsWith("heat.") === (library === "heat"));
}

function column(library, venv, entries) {
  const asked = entries.map(({ name }) => candidates(library, name));
  const answer = execFileSync(pythonIn(venv), [inRoot("scripts/reference/resolve.py")], {
    input: asked.flat().join("\n"),
    env: { ...process.env, MPI4PY_MPIABI: "openmpi" },
  });
  const known = new Set(answer.toString().split("\n"));
  return asked.map((names) =>
    names
      .filter((name) => known.has(name))
      .map((name) => `\`${name}\``)
      .join(", "),
  );
}

export function namesPage(given) {
  const entries = given.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const [heat, numpy] = [column("heat", HEAT_VENV, entries), column("numpy", undefined, entries)];
  const rows = entries.flatMap(({ name }, at) =>
    heat[at] || numpy[at] ? [`| ${heat[at]} | ${numpy[at]} | ${linkTo(name, entries, "api.md")} |`] : [],
  );
  return `# Names in Heat and NumPy

<!-- Written by \`npm run docs\`. -->

Keyword arguments become one last object, in camel case: \`ht.sum(x, axis=0, keepdims=True)\` is \`sum(x, { axis: 0, keepdims: true })\`, and \`is_split\` is \`isSplit\`. \`None\` is \`null\`, and a dtype is a string. The two outputs of \`divmod\` and \`modf\` are \`out: [first, second]\`, of which either may be \`null\`. Plain numbers give \`float32\`, as in Heat.

| Heat | NumPy, SciPy | tensorc |
| --- | --- | --- |
${rows.join("\n")}
`;
}
