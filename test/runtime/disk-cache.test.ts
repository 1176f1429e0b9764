import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { cached, readCache, writeCache } from "../../src/runtime/cache/disk-cache.js";
import { execute, scratchFolder } from "../support/command.js";

const bytes = (...values) => Uint8Array.from(values);
let scratch;
let folder;

const files = () =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

beforeEach(() => {
  scratch = scratchFolder();
  folder = join(scratch, "cache");
  vi.stubEnv("TENSORC_CACHE_DIR", folder);
});

describe("the disk cache", () => {
  it("finds an entry by its kind and its whole key", () => {
    writeCache("kernel", ["ab", "c"], bytes(1, 2));
    expect(readCache("kernel", ["ab", "c"])).toEqual(bytes(1, 2));
    expect(readCache("kernel", ["a", "bc"])).toBeUndefined();
    expect(readCache("module", ["ab", "c"])).toBeUndefined();
  });

  it("is private to its owner", () => {
    writeCache("kernel", ["a"], bytes(1));
    expect([statSync(folder).mode & 0o077, statSync(files()[0]).mode & 0o077]).toEqual([0, 0]);
  });

  it.each([
    ["cut short", (path) => truncateSync(path, statSync(path).size - 1)],
    ["emptied", (path) => truncateSync(path)],
    ["altered", (path) => writeFileSync(path, readFileSync(path).fill(9, 33))],
  ])("makes an entry again that was %s", (_, damage) => {
    writeCache("kernel", ["a"], bytes(1, 2, 3));
    damage(files()[0]);
    expect(cached("kernel", ["a"], () => bytes(4))).toEqual(bytes(4));
    expect(readCache("kernel", ["a"])).toEqual(bytes(4));
  });

  it("works without a folder to write to", () => {
    writeFileSync(folder, "a file in the way");
    expect(cached("kernel", ["a"], () => bytes(4))).toEqual(bytes(4));
  });

  it("leaves nothing behind when making an entry fails", () => {
    expect(() => cached("kernel", ["a"], () => JSON.parse("{"))).toThrow(SyntaxError);
    expect(files()).toEqual([]);
  });

  it("stays within its limit, and keeps the newest entry", () => {
    vi.stubEnv("TENSORC_CACHE_MB", "2");
    for (let i = 0; i < 1000; i++) writeCache("kernel", [`${i}`], new Uint8Array(8000));
    expect(files().reduce((total, path) => total + statSync(path).size, 0)).toBeLessThanOrEqual(2 << 20);
    expect(readCache("kernel", ["999"])).toHaveLength(8000);
  });

  it.each([
    ["has died", () => `${spawnSync(process.execPath, ["-v"]).pid} ${hostname()}`, new Date()],
    ["is long gone from another host", () => "1 elsewhere", new Date(0)],
  ])("takes over a lock whose holder %s", (_, holder, time) => {
    writeCache("kernel", ["a"], bytes(1));
    const [entry] = files();
    truncateSync(entry);
    writeFileSync(`${entry}.lock`, holder());
    utimesSync(`${entry}.lock`, time, time);
    const holderOfLock = () => new Uint8Array(readFileSync(`${entry}.lock`));
    expect(Buffer.from(cached("kernel", ["a"], holderOfLock)).toString()).toBe(`${process.pid} ${hostname()}`);
    expect(files()).toEqual([entry]);
  });

  it("lets processes that miss at once share one compilation", async () => {
    const contents = `
      import { cached } from "../../src/runtime/cache/disk-cache.js";
      const made = cached("kernel", ["shared"], () => {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
        return Buffer.from("made by " + process.pid);
      });
      console.log(Buffer.from(made).toString());`;
    const outfile = join(scratch, "rank.mjs");
    const options = { bundle: true, platform: "node", format: "esm", define: { TENSORC_BUILD_ID: '"test"' } } as const;
    buildSync({ stdin: { contents, resolveDir: import.meta.dirname }, outfile, ...options });

    const runs = await Promise.all([1, 2, 3].map(() => execute(process.execPath, [outfile])));
    expect(runs[0].stdout).toMatch(/made by/);
    expect(new Set(runs.map((run) => run.stdout)).size).toBe(1);
  });
});
