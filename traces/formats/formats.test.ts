import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { Profile as Pprof } from "pprof-format";
import { describe, expect, it } from "vitest";
import { InputError } from "../../core/errors.js";
import { jam } from "../../core/noun/jam.js";
import { parseNoun } from "../../core/noun/parse.js";
import { printNoun } from "../../core/noun/print.js";
import { fixture } from "../../test/support.js";
import { compareTrees } from "../../tracer/diff/compare.js";
import { treeOfLog } from "../../tracer/diff/sides.js";
import { readChrome, writeChrome } from "./chrome.js";
import { readFolded, writeFolded } from "./folded.js";
import { readNoun } from "./noun-file.js";
import { writePprof } from "./pprof.js";
import { readScries, scriesNoun } from "./scry-file.js";
import { writeSpeedscope } from "./speedscope.js";
import { writeSvg } from "./svg.js";

const SAVED_AS = {
  "with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "in UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "in big-endian UTF-16 with no BOM": (text) => Buffer.from(text, "utf16le").swap16(),
  "with CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "with blank lines and no last newline": (text) => Buffer.from(`\n${text.trim().replaceAll("\n", "\n\n")}`),
  "under a title": (text) => Buffer.from(`Monday's run\n\n${text}`),
};
const LOG = readFileSync(fixture("logs/wrong-increment.log"), "utf8");

async function culprit(bytes) {
  const { culprit, b } = compareTrees(await treeOfLog(fixture("logs/ours.log")), await treeOfLog("log", bytes));
  return b.number(culprit.b);
}

describe.each(Object.entries(SAVED_AS))("saved %s", (_name, save) => {
  it("noun text reads the same", () => expect(printNoun(readNoun(save("[1\n  'é' 3]\n")))).toBe("[1 43459 3]"));
  it("a scry file reads the same", () =>
    expect(printNoun(scriesNoun(readScries(save("[/a 1]\n[/b 2]\n"))))).toBe("[[[97 0] 1] [[98 0] 2] 0]"));
  it("a log gives the same culprit", async () => expect(await culprit(save(LOG))).toBe(55));
});

it("reads a log that is gzipped, or in another case", async () => {
  for (const bytes of [gzipSync(LOG), Buffer.from(LOG.toUpperCase()), Buffer.from(LOG.toLowerCase())])
    expect(await culprit(bytes)).toBe(55);
});

it("reads a jam in a newt frame", () => {
  const bytes = jam(parseNoun("[41 4 0 1]"));
  expect(printNoun(readNoun(Uint8Array.of(0, bytes.length, 0, 0, 0, ...bytes)))).toBe("[41 4 0 1]");
});

const stacks = (profile, metric) => writeFolded(profile, metric).trim().split("\n").sort();

describe("profiles", () => {
  const NAME = "</text><script>";
  const profile = readFolded("p", `main;${NAME} 30\nmain;+dec [jet] 10\nmain 5\n`);

  it("come from Vere's unclosed, unescaped trace, nested by their times", () => {
    const lines = [
      '[ {"name": "process_name", "ph": "M", "pid": 1, "args": {"name": "urbit"}},',
      '{"cat": "nock", "name": "k140/"x"", "ph":"X", "pid": 1, "tid": 2, "ts": 120, "dur": 40}, ',
      '{"cat": "nock", "name": "k140/outer", "ph":"X", "pid": 1, "tid": 2, "ts": 100, "dur": 100}, ',
      '{"cat": "nock", "name": "cut off',
    ];
    expect(stacks(readChrome("t", lines.join("\n")), "ms")).toEqual([
      "(top level);k140/outer 60",
      '(top level);k140/outer;k140/"x" 40',
    ]);
  });

  it("come back from folded stacks and from Chrome events", () => {
    expect(stacks(readFolded("p", writeFolded(profile, "steps")), "steps")).toEqual(stacks(profile, "steps"));
    expect(stacks(readChrome("p", writeChrome(profile, "steps")), "ms")).toEqual(stacks(profile, "steps"));
  });

  it("keep their weights in speedscope and pprof", () => {
    const { shared, profiles } = JSON.parse(writeSpeedscope(profile, "steps"));
    expect(
      profiles[0].samples.map((stack, at) => `${shared.frames[stack.at(-1)].name} ${profiles[0].weights[at]}`),
    ).toEqual(["main 5", `${NAME} 30`, "+dec [jet] 10"]);
    expect(Pprof.decode(gunzipSync(writePprof(profile, "steps"))).sample.map(({ value }) => Number(value[0]))).toEqual([
      5, 30, 10,
    ]);
  });

  it("keep a name as text in SVG", () => {
    const svg = writeSvg(profile, "steps");
    expect(svg).toContain("&#60;/text&#62;&#60;script&#62;");
    expect(svg.match(/<script>/g)).toHaveLength(1);
  });
});

describe("any input gives a value or our own error", () => {
  const mangled = (text) =>
    fc
      .array(
        fc.tuple(
          fc.nat(text.length),
          fc.nat(30),
          fc.oneof(fc.string(), fc.constantFrom("null", "{}", "-1", "1e999", "\n", "9".repeat(30))),
        ),
        { maxLength: 6 },
      )
      .map((edits) =>
        edits.reduce((whole, [at, cut, added]) => whole.slice(0, at) + added + whole.slice(at + cut), text),
      );
  const survives = (read) => async (input) => {
    try {
      await read(input);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  const chrome = writeChrome(readFolded("p", "a;b 1\na 2\n"), "steps");

  it("in a noun file", () => fc.assert(fc.asyncProperty(fc.uint8Array(), survives(readNoun))));
  it("in a log", () =>
    fc.assert(
      fc.asyncProperty(
        mangled(LOG.slice(0, 1500)),
        survives(async (text) =>
          compareTrees(await treeOfLog("a", Buffer.from(text)), await treeOfLog("b", Buffer.from(LOG))),
        ),
      ),
    ));
  it("in Chrome events", () =>
    fc.assert(
      fc.asyncProperty(
        mangled(chrome),
        survives((text) => readChrome("p", text)),
      ),
    ));
  it("in folded stacks", () =>
    fc.assert(
      fc.asyncProperty(
        mangled("a;b 1\na;c 2\n"),
        survives((text) => readFolded("p", text)),
      ),
    ));
});
