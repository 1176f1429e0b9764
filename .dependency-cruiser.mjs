/** What each folder of src/ may import besides itself. Imports of types count too. */
const ARROWS = {
  ir: [],
  backends: ["ir/"],
  runtime: ["ir/dtype", "ir/error"],
  compiler: ["ir/", "backends/", "runtime/"],
  stdlib: ["compiler/", "runtime/", "ir/dtype", "ir/error"],
};

export default {
  forbidden: [
    ...Object.entries(ARROWS).map(([folder, allowed]) => ({
      name: `${folder}-imports`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: [`${folder}/`, ...allowed].map((prefix) => `^src/${prefix}`) },
    })),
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
