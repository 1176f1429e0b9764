import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, it, onTestFinished } from "vitest";
import { findChromium } from "../../scripts/requirements.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";

const MARKUP = `</li></script><img src=x onerror="document.title='ran'">&amp;`;
const SOURCE = `import { type Split, type Tensor, sum } from "tensorc";
function center(x: Tensor<"float32", ["<b>n</b>", "d"], Split<0>>) {
  const totals = sum(x, { axis: 0 }); // ${MARKUP}
  const centered = x - totals;
  return centered;
}
export const f = (x: Tensor<"float32", ["<b>n</b>", "d"], Split<0>>) => center(x);
export { f as "<i>f</i>" };`;

it("explain --html shows source, graph, bytes and code in one page, all as text", requires("chromium"), async () => {
  const cwd = scratchFolder({ "<u>.tensor.ts": SOURCE });
  const flags = ["--ranks", "4", "--dims", "<b>n</b>=1000,d=8", "--html", "plan.html"];
  expect(await tensorc(["explain", "<u>.tensor.ts", ...flags], { cwd })).toMatchObject({ status: 0, stderr: "" });

  const browser = await chromium.launch({ executablePath: findChromium() });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const events = [];
  for (const event of ["request", "pageerror"]) page.on(event, () => events.push(event));
  await page.goto(pathToFileURL(join(cwd, "plan.html")).href);

  expect(await page.locator("#source li").allTextContents()).toEqual(SOURCE.split("\n"));
  expect(await page.locator("h2").allTextContents()).toEqual(["<i>f</i>", "f"]);
  expect(await page.locator("img, b, i, u").count()).toBe(0);
  const plan = page.locator("section").first();
  const [source, graph] = await Promise.all(
    [page.locator("#source"), plan.locator("svg")].map((part) => part.boundingBox()),
  );
  expect(graph.x).toBeGreaterThanOrEqual(source.x + source.width);

  const collective = plan.locator("svg .collective");
  expect(await collective.textContent()).toContain("all-reduce: 32 bytes");
  await collective.hover();
  expect(await page.locator("li.lit").allTextContents()).toEqual([SOURCE.split("\n")[2]]);
  const colourOf = (name) =>
    plan
      .locator("svg text", { hasText: name })
      .first()
      .evaluate((text) => globalThis.getComputedStyle(text).fill);
  expect(await colourOf("centered:")).toBe(await colourOf("x:"));
  expect(await colourOf("centered:")).not.toBe(await colourOf("totals:"));

  await plan.locator("svg .kernel").last().click();
  expect(await plan.locator("details[open] pre").textContent()).toContain("const centered = x - totals;");
  expect(events).toEqual(["request"]);
});
