import { parseNoun } from "../core/noun/parse.js";

const TEXT = `|%
::  +check: fails on purpose
++  check
  =/  marks  ~[3 4]
  =/  who  ['text' ~nec]
  !!
--
`;

const spot = (line, end) => `[/typed/hoon [${line} 3] [6 ${end}]]`;
const face = (name, type) => `[%face %${name} ${type}]`;
const NUMBER = "[%atom %ud 0]";
const listOf = (length) =>
  length === 0
    ? "[%atom %n 0 0]"
    : `[%fork [[%atom %n 0 0] 0 [[%cell ${face("i", NUMBER)} ${face("t", listOf(length - 1))}] 0 0]]]`;
const WITH_MARKS = `[%cell ${face("marks", listOf(3))} %noun]`;

/** What a kernel would make of TEXT, written out so that it holds no kernel's code. */
export const typedProgram = () => ({
  name: "typed.hoon",
  subject: 0,
  formula: parseNoun(
    `[9 2 1 [11 [%spot 1 ${spot(4, 5)}] 8 [1 3 4 0] 11 [%spot 1 ${spot(5, 5)}] 8 [1 'text' 1] 11 [%spot 1 ${spot(6, 5)}] 0 0] 0]`,
  ),
  sources: [{ path: "/typed/hoon", name: "typed.hoon", text: TEXT }],
  hoon: {
    names: 0,
    toolkit: 0,
    productType: parseNoun("%void"),
    scopes: parseNoun(
      `~[[${spot(5, 5)} ${WITH_MARKS}] [${spot(6, 5)} %cell ${face("who", "[%cell [%atom %t 0] [%atom %p 0]]")} ${WITH_MARKS}]]`,
    ),
  },
});
