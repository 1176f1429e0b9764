/** Names the tests that were skipped for lack of a requirement. Under CI=true, such a skip fails the run. */
export class SkipReporter {
  onTestRunEnd(modules) {
    const inCi = process.env.CI === "true";
    const missing = process.env.TENSORC_TEST_MISSING;
    const skipped = modules
      .flatMap((module) => [...module.children.allTests("skipped")])
      .filter((test) => !test.tags.includes("full-tier"));
    if (skipped.length === 0 || !(inCi || missing)) return;

    console.error(missing ? `Skipped, with ${missing} missing:` : "Skipped:");
    for (const test of skipped) console.error(`  ${test.module.relativeModuleId} > ${test.fullName}`);
    if (inCi) {
      console.error("Under CI=true a skipped test is a failure.");
      process.exitCode = 1;
    }
  }
}
