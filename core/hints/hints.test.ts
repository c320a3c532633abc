import { describe, expect, it } from "vitest";
import { ran } from "../../test/support.js";
import { Memo } from "../machine/memo.js";
import { parseNoun } from "../noun/parse.js";
import { tookText } from "./effects.js";
import { hoonStack } from "./stack.js";
import { tankLines } from "./tank.js";

function printed(text) {
  const lines = [];
  ran(text, { print: (line) => lines.push(line) });
  return lines;
}

describe("hints", () => {
  it("%slog prints a tank, with its escapes spelled out", () =>
    expect(printed("[0 11 [%slog 1 0 'a\\1b[2J'] 0 1]")).toEqual(["a\\1b[2J"]));
  it("%bout prints its label and time", () =>
    expect(printed("[0 11 [%bout 1 0 'x'] 11 %bout 0 1]").join("|")).toMatch(
      /^took µs\/\d+\|x: took (µs|ms)\/[\d.]+$/,
    ));
  it("%bout words times as Vere does", () =>
    expect([0.812, 63.434, 1031.389].map(tookText)).toEqual(["took µs/812", "took ms/63.434", "took s/1.031.389"]));
  it("%hela and %nara print the stack", () =>
    expect(printed("[0 11 [%mean 1 'a'] 11 %hela 11 [%nara 1 0 'n'] 0 1]")).toEqual(["a", "n", "a"]));
  it("%xray prints the compiled form", () => expect(printed("[0 11 %xray 4 0 1]").join("\n")).toContain("function ("));
  it("%jinx stops a body that takes too long", () =>
    expect(() => ran(`[[2 [0 1] 0 1] 11 [%jinx 1 ${2n ** 58n}] 2 [0 1] 0 1]`)).toThrow("%jinx"));

  it("%memo runs its body once, unless it is switched off", () => {
    const body = "11 [%memo 1 0] 11 [%slog 1 0 'ran'] 4 0 1";
    expect(printed(`[1 [${body}] ${body}]`)).toEqual(["ran"]);
    expect(ran(`[1 [${body}] ${body}]`, { noMemo: true }).steps).toBe(13);
  });

  it("the memo cache forgets what is old and unused", () => {
    const memo = new Memo(2);
    for (const key of [1, 2, 3, 4, 5]) memo.put(key, 0, key * 10);
    expect([1, 4, 5].map((key) => memo.get(key, 0))).toEqual([undefined, 40, 50]);
  });
});

describe("stack frames", () => {
  const stack = (text) => (({ frame, runtime }) => hoonStack(frame, runtime))(ran(text));

  it("read as +mook renders them", () => {
    const trap = `[[1 %leaf "from a trap"] 0]`;
    expect(
      stack(`[0 11 [%spot 1 /a/hoon [1 2] 3 4] 11 [%mean 1 ${trap}] 11 [%hunk 1 0 /x/y] 11 [%lose 1 'z'] 0 0]`),
    ).toEqual(["/a/hoon:<[1 2].[3 4]>", "from a trap", "/x/y", "z"]);
  });

  it("fold when they repeat", () => {
    expect(stack("[0 8 [1 6 [5 [0 3] 1 9998] [0 0] 11 [%mean 1 'again'] 9 2 10 [3 4 0 3] 0 1] 9 2 0 1]")).toEqual([
      "again  x 9,998",
    ]);
  });
});

it("lays a tank out wide if it fits, and tall if not", () => {
  const rose = parseNoun(`[%rose [", " "<" ">"] ~[[%leaf "aaaa"] 'bbbb']]`);
  expect(tankLines(rose)).toEqual(["<aaaa, bbbb>"]);
  expect(tankLines(rose, 9)).toEqual(["< aaaa", "  bbbb", ">"]);
  expect(tankLines(parseNoun(`[%palm [" " "?:" "(" ")"] ~['test' 'yes' 'no']]`), 9)).toEqual([
    "?:  test",
    "  yes",
    "no",
  ]);
});
