import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder, tensorc } from "../support/command.js";
import { lacks } from "../support/requires.js";
import { byTier } from "../support/tiers.js";

const SHOPS = "name;x<y;height\na;0;0\nb;0;2\nc;10;10\nd;12;10\ne;0;1\n";

/** Weight alone would pair the first and the last. Both short bills belong together once the columns are scaled. */
const BIRDS = `,kind,ticket,bill,wing,weight,ring,year
0,a,17,10,1,3000,,2007
1,a,A/5,10,1,3300,,2007
2,a,18,NA,?,3100,,2007
,,,,,,,
4,b,19,20,2,3400,7,2007
5,b,20,-1,2,3200,,2007
6,b,21,20,2,3100,,2007
`;
const FILES = { "shops.csv": SHOPS, "birds.csv": BIRDS, "marks.csv": "x;y\n1.234;5\n", "words.csv": "x,y\na,b\n" };

async function cluster(...args) {
  const cwd = scratchFolder(FILES);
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
    expect(stdout).toMatch(/^shops.csv: 5 rows in 2 clusters, by k-means\n\ncluster +rows +x<y +height\n/);
    expect(stdout).toMatch(/ 3 +0 +1\n/);
    expect(stdout).toMatch(/ 2 +11 +10\n/);
    expect(stdout).toMatch(/Inertia 4 after/);
    expect(["0\n0\n1\n1\n0\n", "1\n1\n0\n0\n1\n"]).toContain(read("labels.csv"));
    expect(read("plot.svg")).toContain(">x&#60;y</text>");
    expect(read("plot.svg").match(/h0/g)).toHaveLength(5);
  },
);

it.for(byTier({ quick: [ALONE], full: [ALONE, ON_RANKS] }))(
  "takes the columns of numbers and the whole rows, and scales them, with %j",
  async ([flags, needs], { skip }) => {
    skip(lacks(...needs));
    const options = ["-k", "2", "--scale", "--missing", "-1", "--labels", "labels.csv"];
    const { stdout, stderr, read } = await cluster("birds.csv", ...options, ...flags);
    expect(stderr).toBe("");
    expect(stdout.split("\n").slice(0, 7)).toEqual([
      "birds.csv: 4 rows in 2 clusters, by k-means",
      "Left out 1 column of row numbers: column 0.",
      'Left out 2 columns with text: "kind", "ticket" ("A/5" on line 3).',
      'Left out 1 column missing from most rows: "ring".',
      "Left out 3 rows with a missing or infinite value: lines 4, 5, 7.",
      "",
      "cluster  rows  bill  wing  weight  year",
    ]);
    expect(stdout).toMatch(/ 2 +10 +1 +3150 +2007\n/);
    expect(stdout).toMatch(/ 2 +20 +2 +3250 +2007\n/);
    // Each weight is 150 from its centre, and their variance is 25,000.
    expect(stdout).toMatch(/Inertia 3.6 of the scaled columns/);
    expect(["0 0 -1 -1 1 -1 1 ", "1 1 -1 -1 0 -1 0 "]).toContain(read("labels.csv").replaceAll("\n", " "));
  },
);

it("has the flags that its messages name", async () => {
  expect((await cluster("marks.csv", "-k", "1")).stderr).toContain('Pass --decimal "." or --decimal ",".');
  const flags = ["--decimal", ",", "--delimiter", ";", "--skip-rows", "1", "--no-header", "--no-comments"];
  expect((await cluster("marks.csv", "-k", "1", ...flags, "--encoding", "latin1")).stdout).toMatch(/ 1 +1234 +5\n/);
});

it.for([
  [["shops.csv", "-k", "2", "--columns", "0,1", "--plot", "plot.svg"], /line 2, column 1 \("name"\).*\n.*--columns/],
  [["words.csv", "-k", "1"], /words.csv has no column of numbers/],
  [["shops.csv", "-k", "6", "--columns", "1", "--plot", "plot.svg"], /cannot be 6 clusters of 5 rows/],
  [["shops.csv", "-k", "2", "--labels", "./shops.csv"], /would replace the data/],
  [["shops.csv", "-k", "2", "--plot", "plot.png"], /must end in .svg/],
  [["missing.csv", "-k", "2"], /there is no file missing.csv/],
])("refuses %j, and writes nothing", async ([args, message]) => {
  const { status, stderr, has, read } = await cluster(...args);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect([has("plot.svg"), read("shops.csv")]).toEqual([false, SHOPS]);
});
