import { spawnSync } from "node:child_process";
import {
  chmodSync,
  chownSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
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
    .filter((path) => statSync(path).isFile() && !path.endsWith("tally"));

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

  it("keeps a big entry among small ones while there is room", () => {
    writeCache("kernel", ["big"], new Uint8Array(5 << 20));
    const bucket = dirname(files()[0]);
    let small = 0;
    while (readdirSync(bucket).every((name) => name.startsWith("kernel")))
      writeCache("module", [`${small++}`], bytes(1));
    expect(readCache("kernel", ["big"])?.length).toBe(5 << 20);
    writeCache("kernel", ["big"], new Uint8Array(5 << 20));
    expect(files()).toHaveLength(small + 1);
  });

  it.each(["with", "without"])("evicts the least recently used of all entries, %s a tally", (tally) => {
    vi.stubEnv("TENSORC_CACHE_MB", "1");
    const keys = ["a", "b", "c", "d"];
    for (const key of keys.slice(0, 3)) writeCache(key, [], new Uint8Array(280_000));
    for (const path of files()) utimesSync(path, /\bb-\w+$/.test(path) ? 1 : 2, 0);
    if (tally === "without") rmSync(join(folder, "v1", "tally"));
    writeCache("d", [], new Uint8Array(280_000));
    expect(keys.filter((key) => readCache(key, []))).toEqual(["a", "c", "d"]);
  });

  const exposures: Record<string, (path: string) => void> = {
    "its group can write": (path) => chmodSync(path, 0o720),
    "anyone can write": (path) => chmodSync(path, 0o702),
    // Only root can give a file away.
    ...(process.geteuid() === 0 && { "another user owns": (path) => chownSync(path, 12345, 12345) }),
  };

  it.each(Object.entries(exposures))("replaces an entry that %s", (_, expose) => {
    writeCache("kernel", ["a"], bytes(1));
    expose(files()[0]);
    expect(cached("kernel", ["a"], () => bytes(2))).toEqual(bytes(2));
    expect(readCache("kernel", ["a"])).toEqual(bytes(2));
  });

  it("keeps its own folder inside one that a group shares", () => {
    mkdirSync(folder, { recursive: true });
    chmodSync(folder, 0o775);
    writeCache("kernel", ["a"], bytes(1));
    expect(readCache("kernel", ["a"])).toEqual(bytes(1));
  });

  it("evicts nothing but entries", () => {
    vi.stubEnv("TENSORC_CACHE_MB", "0");
    writeCache("kernel", ["a"], bytes(1));
    const notes = join(dirname(files()[0]), "notes.txt");
    writeFileSync(notes, "mine");
    writeCache("kernel", ["b"], bytes(2));
    expect([readCache("kernel", ["a"]), readFileSync(notes, "utf8")]).toEqual([undefined, "mine"]);
  });

  it("neither reads nor writes in a folder that is not private, and says so once", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    writeCache("kernel", ["a"], bytes(1));
    for (const path of [join(folder, "v1"), dirname(files()[0])]) {
      for (const expose of Object.values(exposures)) {
        expose(path);
        expect(cached("kernel", ["a"], () => bytes(2))).toEqual(bytes(2));
        chownSync(path, process.geteuid(), process.getegid());
        chmodSync(path, 0o755);
        expect(readCache("kernel", ["a"])).toEqual(bytes(1));
      }
    }
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`${join(folder, "v1")} can be written by other users`)]]);
    warn.mockRestore();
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
