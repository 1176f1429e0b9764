import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { dsvFormat } from "d3-dsv";
import { TensorcError } from "tensorc";
import * as io from "../../src/stdlib/io/index.js";
import { describe, expect, it } from "vitest";
import { byTier } from "../support/tiers.js";
import { catchWarnings, scratchFile, seededDice } from "./samples.js";

const load = async (content, options = {}, name = "a.csv") =>
  (await io.load(scratchFile(name, content), options)).toArraySync();

const BODY = "1,2.5,-3\n4,0.125,6000\n";
const CLEAN = `x,y,z\n${BODY}`;
const ROWS = [
  [1, 2.5, -3],
  [4, 0.125, 6000],
];
const SEMICOLONS = CLEAN.replaceAll(",", ";");
const SPACES = CLEAN.replaceAll(",", " ");
const quoteAll = (text) => text.replace(/[^,\n]+/g, '"$&"');

describe("a table as people save it", () => {
  const withHeader = {
    clean: CLEAN,
    "byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    "UTF-16, big-endian and unmarked": Buffer.from(CLEAN, "utf16le").swap16(),
    "Windows-1252": Buffer.from(`Größe \x80\n${CLEAN}`, "latin1"),
    gzip: gzipSync(CLEAN),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "no last line end": CLEAN.trim(),
    "Ctrl-Z": `${CLEAN}\x1a`,
    semicolons: SEMICOLONS,
    "a sep line": `sep=;\n${SEMICOLONS}`,
    tabs: CLEAN.replaceAll(",", "\t"),
    bars: CLEAN.replaceAll(",", "|"),
    spaces: SPACES,
    "aligned columns": "  x     y     z\n  1   2.5 \t  -3 \n  4 0.125  6000\n",
    "spaces after commas": CLEAN.replaceAll(",", ", "),
    "decimal commas": SEMICOLONS.replaceAll(".", ","),
    "decimal commas between spaces": SPACES.replaceAll(".", ","),
    "decimal commas in quotes": 'x,y,z\n1,"2,5",-3\n4,"0,125",6000\n',
    "thousands with points": "x;y;z\n1;2,5;-3\n4;0,125;6.000\n",
    "thousands with commas": 'x,y,z\n1,2.5,-3\n4,0.125,"6,000"\n',
    "other spellings": "x,y,z\n+1.,25E-1,−3\n004,.125,6.0D+03\n",
    quotes: quoteAll(CLEAN),
    "quotes and spaces": quoteAll(CLEAN).replaceAll(",", " , "),
    "a title": `Results, 2024\n${CLEAN}`,
    "a padded title": `Results,,\n,,\n${CLEAN}`,
    "a title above spaces": `Results for 2024\n${SPACES}`,
    "notes above": `Exported,2024-01-31\nRows,2\n\n${CLEAN}`,
    comments: '# "one\nx,y,z\n% two\n1,2.5,-3 # three, four\n  // five\n4,0.125,6000\n#7,8,9\n',
    "a header in a comment": `# ${CLEAN}`,
    "blank rows": '\nx,y,z\n,,\n\n1,2.5,-3\n\n \t\n"",""\n4,0.125,6000\n,,\n\n',
    "doubled tabs": "x\ty\tz\n1\t2.5\t-3\n4\t\t0.125\t6000\n",
    "doubled tabs in the header": "x\t\ty\tz\n1\t2.5\t-3\n4\t0.125\t6000\n",
    "doubled tabs in the first row": "x\ty\tz\n\t1\t\t2.5\t-3\n4\t0.125\t6000\n",
    "trailing separators": CLEAN.replaceAll("\n", ",\n"),
    "trailing separators on the data": `x,y,z\n${BODY.replaceAll("\n", ",\n")}`,
    "names in capitals": `X ,Y ,Z \n${BODY}`,
  };
  it.each(Object.entries(withHeader))("%s", async (_, content) => {
    const warnings = catchWarnings();
    expect(await load(content, {}, "A.CSV")).toEqual(ROWS);
    expect(await load(content, { columns: ["z", "x"] })).toEqual(ROWS.map(([x, , z]) => [z, x]));
    expect(warnings).toEqual([]);
  });

  it.each([
    [BODY, {}, ROWS],
    [`Results\n${BODY}`, {}, ROWS],
    [`Rows,2\n\n${BODY}`, {}, ROWS],
    [`Results for 2024\n${BODY.replaceAll(",", " ")}`, {}, ROWS],
    [
      "My results\n1,2\n3,4\n",
      {},
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      "1,5\n2,25\n",
      {},
      [
        [1, 5],
        [2, 25],
      ],
    ],
    ["x\n1,5\n2\n", { decimal: "," }, [[1.5], [2]]],
    ["x\n1\n2\n", {}, [[1], [2]]],
    ["7", {}, [[7]]],
    ["1.125;2.375\n", { decimal: "." }, [[1.125, 2.375]]],
    ["1.125\t2.375\n", {}, [[1.125, 2.375]]],
    [",0,1\n0,5,6\n", {}, [[0, 5, 6]]],
    ["2023,2024\n1,2\n", { header: true }, [[1, 2]]],
    ["city,2023,2024\nRome,1,2\n", { columns: "2024" }, [2]],
    [`x,y,z\nm,kg,s\n${BODY}`, { skipRows: 2 }, ROWS],
    [
      CLEAN,
      { columns: [-1, "x", 0] },
      [
        [-3, 1, 1],
        [6000, 4, 4],
      ],
    ],
    ['a,b\n"x,\n""y""",1\n5" nail,2\nApt #4,3\n#N/A,4\n', { columns: "b" }, [1, 2, 3, 4]],
    ["1600 Main St,1\n221 Baker St,2\n", { columns: 1 }, [1, 2]],
    [
      "Rows,2\n\nname,a,b\nx,1,2\ny,3,4\n",
      { columns: [1, 2] },
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ["a,b\n1,NA\n", { missing: ["NA"] }, [[1, NaN]]],
    ["a,b\n-999,-999.0\n", { missing: ["-999"] }, [[NaN, NaN]]],
    ["NA,EU\n1,2\n3,NA\n", { missing: ["NA"], columns: 1 }, [2, NaN]],
    ["a,NA\nb,2\n", { missing: ["NA"], columns: 1 }, [NaN, 2]],
    [",\n1,2\n\n,\n3,4\n,\n", { keepEmptyRows: true, missing: [""], columns: 1 }, [NaN, 2, NaN, 4, NaN]],
    ["k,l,v\na,b,\nc,d,NA\ne,f,1\n", { missing: ["", "NA"], columns: 2 }, [NaN, NaN, 1]],
    ["k,v\na,1\n#00ff00,2\nb,3\n#4,4\n# c,5\n", { columns: "v" }, [1, 2, 3, 4]],
    ["#fff;1\n#000;2\n", { columns: 1, delimiter: ";" }, [1, 2]],
    ["k,v\n#cats,1\n#dogs,2\nnone,3\n", { columns: "v" }, [1, 2, 3]],
    ["k,v\na,1\n#b,2\n", { columns: "v", comments: false }, [1, 2]],
    ["k,v\na,1\n#fff,2\n", { columns: "v", comments: true }, [1]],
    ["x,flag\n1.5,True\n2.5,False\n", { columns: "flag" }, [1, 0]],
    ["a,b\nTRUE,false\n", { dtype: "int32" }, [[1, 0]]],
    ["true,false\n3,4\n", {}, [[3, 4]]],
    ["1.5\t2\n4.5\t\t5\n7.5\t8\n", { columns: 1 }, [2, 5, 8]],
    ["New York\t1\nRome\t\t2\n", { columns: 1 }, [1, 2]],
    ["1\t\t3\n4\t5\t\n", { missing: [""], columns: 1 }, [NaN, 5]],
    ['"x" "y"\n"1" 1.5 2\n"2" 3.5 4\n', { columns: "x" }, [1.5, 3.5]],
    ["x y\nant 1.5 2\nbee 3.5 4\n", { columns: "y" }, [2, 4]],
    ["x\ty\nant\t1.5\t2\n", { columns: [1, 2] }, [[1.5, 2]]],
    ["nan,-Inf\n", {}, [[NaN, -Infinity]]],
    [
      "TRUE,false\n0,1\n",
      { dtype: "bool" },
      [
        [true, false],
        [false, true],
      ],
    ],
    ["9007199254740993,1.2e1,1.000000000000000000e+18\n", { dtype: "int64" }, [[2n ** 53n + 1n, 12n, 10n ** 18n]]],
    [
      "(1+2j),3,-1e-0i\n",
      { dtype: "complex64" },
      [
        [
          [1, 2],
          [3, 0],
          [0, -1],
        ],
      ],
    ],
    [Buffer.from("Gr\xf6\xdfe \x80;b\n1;2\n", "latin1"), { columns: "Größe €" }, [1]],
    [Buffer.from("\xe2\xe5\xf1;b\n1;2\n", "latin1"), { columns: "вес", encoding: "windows-1251" }, [1]],
  ])("%j with %j", async (content, options, expected) => {
    expect(await load(content, options)).toEqual(expected);
  });

  it("has no rows if there is only a header", async () => {
    expect((await io.load(scratchFile("a.csv", "x,y,z\n"))).shape).toEqual([0, 3]);
  });

  it("warns of a row that it leaves out, however far down", async () => {
    const warnings = catchWarnings();
    await load(`k,v\n${"a,1\n".repeat(20_000)}#b,2\n,\nc,3\n`, { columns: "v" });
    expect(warnings.map((text) => /line \d+/.exec(text)[0])).toEqual(["line 20002", "line 20003"]);
  });

  it("gives 10,000 columns by name, in any letter case", async () => {
    const positions = [...Array(10_000).keys()];
    const content = `${positions.map((at) => `g${at}`)}\n${positions}\n`;
    const columns = positions.map((at) => `${at % 2 ? "g" : "G"}${at}`).reverse();
    expect(await load(content, { columns })).toEqual([positions.toReversed()]);
  });

  it("looks through the whole file for the decimal mark", async () => {
    expect((await load(`1,125;2\n${"3;4\n".repeat(20_000)}5,5;6\n`))[0]).toEqual([1.125, 2]);
  });

  it.each([
    [
      "a,b\n1,\n,4\n",
      {},
      [
        [1, NaN],
        [NaN, 4],
      ],
      'line 2, column 2 ("b") is empty',
    ],
    ["16777217,16777219\n", {}, [[2 ** 24, 2 ** 24 + 4]], 'float32 rounds "16777217" to 16777216'],
    [
      "0,1\n0.5,1.5\n",
      {},
      [
        [0, 1],
        [0.5, 1.5],
      ],
      "pass header: true",
    ],
    [
      "k,v\na,1\n#b,2\n",
      { columns: "v" },
      [1],
      "line 3 starts with # and was taken for a comment; pass comments: false",
    ],
    ["%a,1\nb,2\n", { columns: 1 }, [2], "line 1 starts with %"],
    [
      "x,y\n1,2\n,\n3,4\n",
      { columns: "y" },
      [2, 4],
      "line 3 and any other row of only empty cells were left out; pass keepEmptyRows: true",
    ],
    ["1\n\n3\n", { columns: 0 }, [1, 3], "line 2 and any other row of only empty cells"],
    ['x\n1\n""\n3\n', { columns: "x" }, [1, NaN, 3], 'line 3, column 1 ("x") is empty'],
    ['""\n1\n""\n', { columns: 0 }, [NaN, 1, NaN], "line 1, column 1 is empty"],
    ["3,1,big\n1.5,2,0\n2.5,2,1\n", { columns: 0 }, [3, 1.5, 2.5], "line 1 was read as data, but is unlike the rest"],
    ["k,v\na,1\nTotal,1\n", { columns: "v" }, [1, 1], "line 3 looks like a row of totals"],
    ["My results\nx y\n1 2\n", {}, [[1, 2]], "line 2 was taken for the header"],
  ])("warns once of %j", async (content, options, expected, warning) => {
    const warnings = catchWarnings();
    expect(await load(content, options)).toEqual(expected);
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });
});

describe("a table is refused", () => {
  it.each([
    ["x,y\n1,2\n\n3,abc\n", {}, 'line 4, column 2 ("y"): "abc" is not a number'],
    ["1,abc\n3,4\n", {}, 'line 1, column 2: "abc"'],
    ["abc,2\n3,4\n", {}, 'line 1, column 1: "abc"'],
    ["x,y\nm,kg\n3,4\n", {}, 'line 2, column 1 ("x"): "m"'],
    ["x\nabc\n3\n", {}, 'line 2, column 1 ("x"): "abc"'],
    ["x,y\na,b\nc,d\n", {}, 'line 2, column 1 ("x"): "a"'],
    ["x,y\n1,2\n#DIV/0!,4\n", {}, 'line 3, column 1 ("x"): "#DIV/0!"'],
    ["1,2\n3,0x10\n", {}, '"0x10" is not a number'],
    ["1,2\n3,NA\n", {}, 'pass missing: ["NA"]'],
    ['k,v\n"a\r\nb",1\nc,?\n', { columns: "v" }, "line 4, column 2"],
    ["1,2,3\n4,5\n", {}, 'line 2, column 3: the row "4,5" has 2 cells, but the table is 3 wide'],
    ["2,3\n1,2,3\n4,5,6\n", {}, "If line 1 is no data, pass skipRows: 1."],
    ["1\t2\n3\t\n5\t\t6\n", {}, "line 3, column 3"],
    ["1,2\n3,-999\n", { missing: ["-999"], dtype: "int32" }, '"-999" is NaN'],
    ["1,2\n3,4,5\n", {}, "line 2, column 3"],
    ["1 2\n3\n4 5\n", {}, "line 2, column 2"],
    ["1\n2\n3,4\n5\n", {}, "line 3, column 2"],
    ["x,y,z\n1,2\n3,4\n", {}, "line 2, column 3"],
    ["x,y\n1,5,2,5\n", {}, "the row has 4 cells, but the header on line 1 has 2"],
    ["x;y\n1.234;5\n", {}, 'line 2, column 1 ("x"): "1.234" is ambiguous: it may be 1.234 or 1234'],
    ['1,"1,234"\n', {}, '"1,234" is ambiguous'],
    ["x\n1,5\n2,5\n", {}, "it may be one number or two"],
    ["1.5;2\n3,5;4\n", {}, "needs a decimal comma, but this file's numbers have a decimal point"],
    ['1,2\n3,"4\n5,6\n', {}, "line 2 opens a quote that is never closed"],
    ["1,2.5\n", { dtype: "int32" }, '"2.5" is not a whole number'],
    ["1,256\n", { dtype: "uint8" }, '"256" does not fit in uint8'],
    ["1,\n2,3\n", { dtype: "int32" }, "line 1, column 2: an empty cell is NaN, which int32 cannot hold"],
    ["1,1e39\n", {}, '"1e39" does not fit in float32'],
    [CLEAN, { columns: ["w"] }, 'no column "w"; it has "x", "y", "z"'],
    [BODY, { columns: ["x"] }, "it has no header"],
    [BODY, { columns: [3] }, "positions run from 0 to 2"],
    ["x,x\n1,2\n", { columns: "x" }, "positions 0 and 1"],
    ["# nothing\n\n", {}, "it holds no table"],
    [gzipSync(CLEAN).subarray(0, 30), {}, "cut short"],
  ])("%j with %j", async (content, options, message) => {
    await expect(load(content, options)).rejects.toThrow(message);
  });
});

describe("random tables", () => {
  const digits = (roll, count) => Array.from({ length: count }, () => roll(10)).join("");
  const spell = (roll) =>
    `${["", "-", "+"][roll(3)]}${digits(roll, 1 + roll(6))}${roll(4) ? `.${digits(roll, roll(22))}` : ""}${roll(3) ? "" : `e${roll(70) - 45}`}`;

  it.each([
    ["float64", Number],
    ["float32", (text) => Math.fround(Number(text))],
  ])("round as JavaScript does, to %s", async (dtype, round) => {
    const roll = seededDice(4);
    // Halfway between two values of float32, and just off it.
    const close = ["1.00000005960464477539", "1.0000000596046447", "1.0000000596046450", "-0"];
    const rows = [close, ...Array.from({ length: 5000 }, () => close.map(() => spell(roll)))];
    expect(await load(rows.join("\n"), { dtype })).toEqual(rows.map((row) => row.map((text) => round(text))));
  });

  it("give the numbers that d3-dsv wrote among awkward text", async () => {
    const [roll, path] = [seededDice(5), scratchFile("a.csv", "")];
    const pieces = ["a", " ", ",", ";", "\t", '"', "\n", "\r\n", "é", "x#", "b1", "|"];
    const text = () => Array.from({ length: roll(5) }, () => pieces[roll(pieces.length)]).join("");
    for (let round = 0; round < 150; round++) {
      const rows = Array.from({ length: 1 + roll(8) }, () => [text(), `${roll(1000)}.5`, text(), `${roll(99)}`]);
      const content = dsvFormat(",;\t"[roll(3)]).formatRows([["k", "a", "l", "b"], ...rows]);
      writeFileSync(path, content);
      const found = await io.load(path, { columns: ["a", "b"] }).then((x) => x.toArraySync(), String);
      expect(found, JSON.stringify(content)).toEqual(rows.map((row) => [Number(row[1]), Number(row[3])]));
    }
  });

  it("keep every row, wherever text and gaps fall", async () => {
    catchWarnings();
    const roll = seededDice(7);
    const path = scratchFile("a.csv", "");
    for (let round = 0; round < byTier({ quick: 100, full: 3000 }); round++) {
      const areNumbers = Array.from({ length: 1 + roll(5) }, () => roll(2) === 0).toSpliced(roll(3), 0, true);
      const gap = ["", "NA"][roll(2)];
      const cellOf = (isNumber) => (isNumber ? `${roll(99)}.5` : ["ant", "big bee", "#00ff00"][roll(3)]);
      const rows = Array.from({ length: roll(6) }, () => areNumbers.map((kind) => (roll(3) ? cellOf(kind) : gap)));
      rows.splice(roll(rows.length + 1), 0, areNumbers.map(cellOf));
      const content = dsvFormat(",;\t"[roll(3)]).formatRows([areNumbers.map((_, at) => `c${at}`), ...rows]);
      writeFileSync(path, content);
      const columns = [...areNumbers.keys()].filter((at) => areNumbers[at]);
      const options = { columns, missing: ["NA"], keepEmptyRows: true };
      const found = await io.load(path, options).then((x) => x.toArraySync(), String);
      expect.soft(found, JSON.stringify(content)).toEqual(rows.map((row) => columns.map((at) => parseFloat(row[at]))));
    }
  });

  it("give a tensor or an error of ours, whatever is typed into them", async () => {
    catchWarnings();
    const [roll, path] = [seededDice(6), scratchFile("a.csv", "")];
    const typed = ',;\t "\n\r#.-e0x\xa0j';
    let refused = 0;
    for (let round = 0; round < 400; round++) {
      const characters = [...[CLEAN, SEMICOLONS, SPACES, BODY][roll(4)]];
      for (let edits = 1 + roll(4); edits > 0; edits--)
        characters.splice(roll(characters.length), roll(3), typed[roll(typed.length)]);
      writeFileSync(path, characters.join(""));
      const dtype = ["float32", "int64", "complex64"][roll(3)];
      await io.load(path, { dtype }).catch((error) => (refused++, expect(error).toBeInstanceOf(TensorcError)));
    }
    expect(refused).toBeGreaterThan(100);
  });

  it.each(["\r\n", "\r"])("keep count of lines ending in %j, and of quotes, across blocks", async (end) => {
    const content = `k,v${end}${`"${"a".repeat(90)}${end}${"b".repeat(900)}",1${end}`.repeat(2500)}`;
    expect(await load(content, { columns: "v" })).toEqual(Array(2500).fill(1));
    await expect(load(`${content}c,d`, { columns: "v" })).rejects.toThrow("line 5002, column 2");
  });
});
