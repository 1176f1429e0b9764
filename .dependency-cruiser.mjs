/** What each folder of src/ may import besides itself. Imports of types count too. */
const ARROWS = {
  ir: [],
  backends: ["ir/"],
  runtime: ["ir/dtype", "ir/error"],
  compiler: ["ir/", "backends/", "runtime/"],
  stdlib: ["compiler/", "runtime/", "ir/dtype", "ir/error"],
};

/** The folders of src/runtime/. Each may import only those before it. */
const RUNTIME_ORDER = [
  "arrays",
  "system",
  "cache",
  "platform",
  "ranks",
  "devices",
  "collectives",
  "targets",
  "tensors",
  "sparse",
  "calls",
];

export default {
  forbidden: [
    ...Object.entries(ARROWS).map(([folder, allowed]) => ({
      name: `${folder}-imports`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: [`${folder}/`, ...allowed].map((prefix) => `^src/${prefix}`) },
    })),
    ...RUNTIME_ORDER.map((folder, at) => ({
      name: `runtime-${folder}-imports`,
      severity: "error",
      from: { path: `^src/runtime/${folder}/` },
      to: { path: "^src/runtime/", pathNot: `^src/runtime/(${RUNTIME_ORDER.slice(0, at + 1).join("|")})/` },
    })),
    {
      name: "no-loose-files-in-the-runtime",
      severity: "error",
      from: {},
      to: { path: "^src/runtime/", pathNot: `^src/runtime/(index\\.ts$|(${RUNTIME_ORDER.join("|")})/)` },
    },
    {
      name: "no-cycles-in-the-runtime",
      severity: "error",
      from: { path: "^src/runtime/" },
      to: { circular: true },
    },
    {
      name: "schedules-apart",
      comment: "What the two schedules share belongs in backends/ itself.",
      severity: "error",
      from: { path: "^src/backends/(blocked|grid)/" },
      to: { path: "^src/backends/(blocked|grid)/", pathNot: "^src/backends/$1/" },
    },
    {
      name: "no-packages-below-the-compiler",
      comment: "A bundle must run without TypeScript, ts-morph or Chevrotain.",
      severity: "error",
      from: { path: "^src/(ir|backends|runtime)/" },
      to: { path: "node_modules/", pathNot: "node_modules/(koffi|@types)/" },
    },
    {
      name: "no-unresolved",
      severity: "error",
      from: {},
      to: { couldNotResolve: true },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default", "types"] },
  },
};
