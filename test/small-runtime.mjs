// A first day's interpreter, with a fault planted: node small-runtime.mjs FAULT [FILE | TEXT]
// With no program, it answers a line for each line of its input.
import { existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";

const [fault, given] = process.argv.slice(2);
const crash = () => {
  throw new Error("crash");
};
const isCell = Array.isArray;
const cell = (noun) => (isCell(noun) ? noun : crash());
const atom = (noun) => (isCell(noun) ? crash() : noun);
const turns = (axis) => (atom(axis) === 0n ? crash() : [...axis.toString(2).slice(1)]);
const slot = (axis, noun) => turns(axis).reduce((part, turn) => cell(part)[turn], noun);
const edit = ([turn, ...rest], value, noun) =>
  turn === undefined ? value : cell(noun).with(turn, edit(rest, value, noun[turn]));
const equal = (a, b) => (isCell(a) && isCell(b) ? equal(a[0], b[0]) && equal(a[1], b[1]) : a === b);
const print = (noun) => (isCell(noun) ? `[${print(noun[0])} ${print(noun[1])}]` : String(noun));
const fold = (item) => (isCell(item) ? item.map(fold).reduceRight((tail, head) => [head, tail]) : BigInt(item));
const parse = (text) => fold(JSON.parse(text.trim().replace(/\d+/g, '"$&"').replaceAll(" ", ",")));

function nock(a, formula, depth = 0) {
  if (depth > 1000) throw new Error("RecursionError");
  const [opcode, operands] = cell(formula);
  const run = (subject, inner) => nock(subject, inner, depth + 1);
  if (isCell(opcode)) return [run(a, opcode), run(a, operands)];
  if (opcode === 0n) return slot(operands, a);
  if (opcode === 1n) return operands;
  if (opcode === 3n) return isCell(run(a, operands)) ? 0n : 1n;
  if (opcode === 4n) return BigInt.asUintN(fault === "wraps" ? 64 : 1e4, atom(run(a, operands)) + 1n);
  const [b, c] = cell(operands);
  if (opcode === 2n) return run(run(a, b), run(a, c));
  if (opcode === 5n) return equal(run(a, b), run(a, c)) ? 0n : 1n;
  if (opcode === 6n) {
    const test = atom(run(a, b));
    if (fault === "dies" && test === 1n) process.kill(process.pid, "SIGSEGV");
    return run(a, cell(c)[fault === "truthy" && test > 1n ? 1 : test] ?? crash());
  }
  if (opcode === 7n) return run(run(a, b), c);
  if (opcode === 8n) return run([run(a, b), a], c);
  if (opcode === 9n) return ((core) => run(core, slot(b, core)))(run(a, c));
  if (opcode === 10n) return fault === "no-edit" ? run(a, c) : edit(turns(cell(b)[0]), run(a, b[1]), run(a, c));
  if (opcode !== 11n) return crash();
  if (isCell(b) && fault !== "no-clue") run(a, b[1]);
  return run(a, c);
}

const answer = (text) => print(nock(...parse(text)));

if (given !== undefined) console.log(answer(existsSync(given) ? readFileSync(given, "utf8") : given));
else {
  for await (const line of createInterface({ input: process.stdin })) {
    try {
      console.log(answer(line));
    } catch (error) {
      console.log(`crash: ${error.message}`);
    }
  }
}
