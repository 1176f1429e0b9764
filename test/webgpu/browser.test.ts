import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { findChromium } from "../../scripts/requirements.mjs";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

describe("the browser example", requires("chromium"), () => {
  let server, address, browser;
  beforeAll(async () => {
    server = spawn(process.execPath, [inRoot("examples/browser/serve.mjs"), "0"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    for await (const line of createInterface(server.stdout)) if ((address = /http:\S+/.exec(line)?.[0])) break;
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"],
    });
  });
  afterAll(async () => {
    server?.kill();
    await browser?.close();
  });

  it.for(
    sample(
      [
        ["webgpu", ""],
        ["js", "delete Navigator.prototype.gpu"],
        ["js", "GPU.prototype.requestAdapter = async () => null"],
      ],
      1,
    ),
  )("finds the clouds on %s, after: %s", async ([target, change]) => {
    const page = await browser.newPage({ viewport: { width: 960, height: 760 } });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    await page.addInitScript(change || ";");
    await page.goto(address);
    const status = await page.waitForSelector("#status[data-centers]", { timeout: 120_000 });
    expect(await status.textContent()).toContain(`on ${target}:`);
    JSON.parse(await status.getAttribute("data-centers")).forEach(([x, y], at) => {
      expect(
        Math.hypot(x - 450 - 310 * Math.cos((at * Math.PI) / 4), y - 280 - 170 * Math.sin((at * Math.PI) / 4)),
      ).toBeLessThan(4);
    });
    expect(
      await page.evaluate(`document.querySelector("canvas").getContext("2d").getImageData(760, 280, 1, 1).data.join()`),
    ).toBe("255,255,255,255");
    expect(errors).toEqual([]);
    if (target === "webgpu") await page.screenshot({ path: inRoot(".cache", "browser-example.png") });
  });
});
