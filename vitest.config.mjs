import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { rewriteFromSource } from "./scripts/build/rewrite.mjs";
import { inRoot } from "./scripts/checkout.mjs";
import { bundledModule } from "./test/support/bundled-source.mjs";
import { SkipReporter } from "./test/support/skip-reporter.mjs";
import { V8_FLAGS } from "./test/support/v8-flags.mjs";

const bundledSource = { name: "bundled-source", enforce: "pre", resolveId: bundledModule };

const tensorFiles = {
  name: "tensor-files",
  enforce: "pre",
  async transform(source, path) {
    if (!path.endsWith(".tensor.ts")) return undefined;
    const { code, map } = await rewriteFromSource(source, path);
    return { code, map };
  },
};

/** These short files take longest. Started last, they would run while the other cores idle. */
const SLOWEST = /conformance\.test|install\.test/;

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => SLOWEST.test(b.moduleId) - SLOWEST.test(a.moduleId));
  }
}

export default defineConfig({
  plugins: [bundledSource, tensorFiles],
  cacheDir: ".cache/vite",
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.mjs",
    server: { deps: { external: [/bundled-source-/] } },
    env: { TENSORC_CACHE_DIR: inRoot(".cache", "tensorc") },
    tags: [{ name: "full-tier", description: "Left to npm test -- --all" }],
    reporters: ["default", new SkipReporter()],
    // Only there to end a hang: speed is measured in bench/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    sequence: { sequencer: SlowestFirst },
    execArgv: V8_FLAGS,
    maxWorkers: "100%",
    unstubEnvs: true,
  },
});
