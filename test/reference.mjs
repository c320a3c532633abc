// A small Nock interpreter that shares no code with ours. It logs in several dialects, and can have a fault planted.
// As a script: node reference.mjs FAULTY_OPCODE FILE.jam
import { readFileSync } from "node:fs";
import { Atom, Cell, cue_bytes } from "@urbit/nockjs";

const isCell = (noun) => noun instanceof Cell;
const atom = (value) => new Atom(BigInt(value));
const crash = () => {
  throw new RangeError("crash");
};
const turns = (axis) => (isCell(axis) || axis.number === 0n ? crash() : [...axis.number.toString(2).slice(1)]);
const cell = (noun) => (isCell(noun) ? noun : crash());
const slot = (axis, noun) =>
  turns(axis).reduce((part, turn) => (turn === "0" ? cell(part).head : cell(part).tail), noun);

function edit([turn, ...rest], value, noun) {
  if (turn === undefined) return value;
  return turn === "0"
    ? new Cell(edit(rest, value, cell(noun).head), noun.tail)
    : new Cell(cell(noun).head, edit(rest, value, noun.tail));
}

export const fromOurs = (noun) =>
  typeof noun === "object" ? new Cell(fromOurs(noun.head), fromOurs(noun.tail)) : atom(noun);

export const DIALECTS = {
  ours: { first: 0 },
  everyStep: { first: 1, tails: true },
  swapped: { first: 0, swaps: true },
  sparse: { first: 0, only: ["8", "10", "CELL"] },
};

/** `fault(opcode, id)` may answer "product" or "crash". An id names a call the same way in every dialect. */
export function interpret(root, rootFormula, dialect = DIALECTS.ours, fault = () => undefined) {
  const lines = [];
  const calls = [];
  let next = dialect.first;
  const print = (noun) => `${isCell(noun) ? "cell" : "atom"}[mug=0x${noun.mug().toString(16)}]`;

  function nock(subject, formula, outerDepth, id, isTail) {
    const opcode = !isCell(formula) ? "?" : isCell(formula.head) ? "CELL" : String(formula.head.number);
    const logged = (!isTail || dialect.tails) && (dialect.only?.includes(opcode) ?? true);
    const number = logged ? next++ : undefined;
    if (logged) lines.push(`>>> ENTER call #${number} depth=${outerDepth} opcode=${opcode} bus=${print(subject)}`);
    if (!isTail) calls.push({ id, number, opcode });
    const planted = fault(opcode, id);
    let product = reduce(subject, cell(formula), opcode, outerDepth + (logged ? 1 : 0), id);
    if (planted === "crash") crash();
    if (planted === "product") product = new Cell(atom(999_983), product);
    if (logged) lines.push(`<<< EXIT call #${number} depth=${outerDepth} returns=${print(product)}`);
    return product;
  }

  function reduce(subject, { head, tail }, opcode, depth, id) {
    const child = (formula, name, on = subject) => nock(on, formula, depth, `${id}${name}`, name === "t");
    const both = (first, second) =>
      dialect.swaps ? [child(second, "b"), child(first, "a")].reverse() : [child(first, "a"), child(second, "b")];
    if (opcode === "CELL") return new Cell(child(head, "a"), child(tail, "b"));
    if (opcode === "0") return slot(tail, subject);
    if (opcode === "1") return tail;
    if (opcode === "3") return atom(isCell(child(tail, "a")) ? 0 : 1);
    if (opcode === "4") return atom((child(tail, "a").number ?? crash()) + 1n);
    const { head: b, tail: c } = cell(tail);
    if (opcode === "2") return (([on, formula]) => child(formula, "t", on))(both(b, c));
    if (opcode === "5") return (([left, right]) => atom(left.equals(right) ? 0 : 1))(both(b, c));
    if (opcode === "6") return child([cell(c).head, c.tail][child(b, "a").number] ?? crash(), "t");
    if (opcode === "7") return child(c, "t", child(b, "a"));
    if (opcode === "8") return child(c, "t", new Cell(child(b, "a"), subject));
    if (opcode === "9") return ((core) => child(slot(b, core), "t", core))(child(c, "a"));
    if (opcode === "10") return (([target, value]) => edit(turns(b.head), value, target))(both(c, cell(b).tail));
    if (opcode !== "11") return crash();
    if (isCell(b)) child(b.tail, "a");
    return child(c, "t");
  }

  try {
    return { product: nock(root, rootFormula, 0, "", false), lines, calls };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { product: undefined, lines, calls };
  }
}

const text = (noun) => (isCell(noun) ? `[${text(noun.head)} ${text(noun.tail)}]` : String(noun.number));

if (process.argv[1]?.endsWith("reference.mjs")) {
  const pair = cue_bytes(new DataView(new Uint8Array(readFileSync(process.argv[3])).buffer));
  const { product } = interpret(pair.head, pair.tail, DIALECTS.ours, (opcode) =>
    opcode === process.argv[2] ? "product" : undefined,
  );
  if (product === undefined) process.exit(1);
  console.log(text(product));
}
