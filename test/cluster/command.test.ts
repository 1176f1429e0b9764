import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder, tensorc } from "../support/command.js";
import { lacks } from "../support/requires.js";
import { byTier } from "../support/tiers.js";

const SHOPS = "name;x<y;height\na;0;0\nb;0;2\nc;10;10\nd;12;10\ne;0;1\n";

async function cluster(...args) {
  const cwd = scratchFolder({ "shops.csv": SHOPS });
  const result = await tensorc(["cluster", ...args, "--target", "js"], { cwd });
  return {
    ...result,
    has: (name) => existsSync(join(cwd, name)),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
}

const ALONE = [[], []];
const ON_RANKS = [["-n", "2"], ["openmpi"]];

it.for(byTier({ quick: [ALONE], full: [ALONE, ON_RANKS] }))(
  "prints the clusters, and writes labels and a plot, with %j",
  async ([flags, needs], { skip }) => {
    skip(lacks(...needs));
    const outputs = ["--labels", "labels.csv", "--plot", "plot.svg"];
    const { status, stdout, stderr, read } = await cluster(
      "shops.csv",
      "-k",
      "2",
      "--columns",
      "x<y,2",
      ...outputs,
      ...flags,
    );
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^shops.csv: 5 rows in 2 clusters, by k-means\n\ncluster +rows +x<y +column 2\n/);
    expect(stdout).toMatch(/ 3 +0 +1\n/);
    expect(stdout).toMatch(/ 2 +11 +10\n/);
    expect(stdout).toMatch(/Inertia 4 after/);
    expect(["0\n0\n1\n1\n0\n", "1\n1\n0\n0\n1\n"]).toContain(read("labels.csv"));
    expect(read("plot.svg")).toContain(">x&#60;y</text>");
    expect(read("plot.svg").match(/h0/g)).toHaveLength(5);
  },
);

it.for([
  [["shops.csv", "-k", "2", "--plot", "plot.svg"], /line 2, column 1 \("name"\)/],
  [["shops.csv", "-k", "6", "--columns", "1", "--plot", "plot.svg"], /cannot be 6 clusters of 5 rows/],
  [["shops.csv", "-k", "2", "--labels", "./shops.csv"], /would replace the data/],
  [["shops.csv", "-k", "2", "--plot", "plot.png"], /must end in .svg/],
  [["missing.csv", "-k", "2"], /there is no file missing.csv/],
])("refuses %j, and writes nothing", async ([args, message]) => {
  const { status, stderr, has, read } = await cluster(...args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect([has("plot.svg"), read("shops.csv")]).toEqual([false, SHOPS]);
});
