// Our own runtime behind newt frames, with an increment's worth of fault in one jet: node jam-runtime.mjs [LABEL]
import { ATOM, atom, Cell, cue, direct, jam, Machine, Runtime } from "../dist/core.js";

const [label] = process.argv.slice(2);
const wrapping = direct([ATOM, ATOM], (a, b) => atom(BigInt.asUintN(64, BigInt(a) + BigInt(b))));
let bytes = Buffer.alloc(0);

for await (const chunk of process.stdin) {
  bytes = Buffer.concat([bytes, chunk]);
  if (bytes.length < 5 || bytes.length < 5 + bytes.readUInt32LE(1)) continue;
  const { head, tail } = cue(bytes.subarray(5));
  const machine = new Machine(head, tail, new Runtime({ strictJets: true, jets: label ? { [label]: wrapping } : {} }));
  machine.run();
  const answer = jam(machine.product === undefined ? new Cell(1, 0) : new Cell(0, machine.product));
  bytes = Buffer.alloc(5);
  bytes.writeUInt32LE(answer.length, 1);
  process.stdout.write(Buffer.concat([bytes, answer]));
  bytes = Buffer.alloc(0);
}
