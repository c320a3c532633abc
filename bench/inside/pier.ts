// Writes a pier of so many events: the lifecycle of the pier given, and then sales. The mugs are our own.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { jam } from "../../core/noun/jam.js";
import { mug } from "../../core/noun/mug.js";
import { list, tuple } from "../../core/noun/noun.js";
import { Machine, Runtime } from "../../core/runtime.js";
import { LIFECYCLE } from "../../hoon/boot.js";
import { POKE } from "../../hosts/events.js";
import { EventLog } from "../../hosts/vere/event-log.js";

const [model, folder, count] = process.argv.slice(2);
const PAGE = 4096;
const pages = [Buffer.alloc(PAGE), Buffer.alloc(PAGE)];
const wide = (number) => Buffer.from(new BigUint64Array([BigInt(number)]).buffer);

function node(key, size, data) {
  const head = Buffer.alloc(8);
  head.writeUInt32LE(size);
  head.writeUInt16LE(key.length, 6);
  return { key, bytes: Buffer.concat([head, key, data, Buffer.alloc((key.length + data.length) % 2)]) };
}

/** Packs nodes into pages, and those into branches. Gives the root's number. */
function treeOf(nodes, flags = 2) {
  const parents = [];
  for (let at = 0; at < nodes.length; ) {
    const page = Buffer.alloc(PAGE);
    parents.push(node(nodes[at].key, pages.length, Buffer.alloc(0)));
    wide(pages.push(page) - 1).copy(page);
    let [low, high] = [16, PAGE];
    for (; at < nodes.length && low + 2 + nodes[at].bytes.length <= high; low += 2) {
      high -= nodes[at].bytes.length;
      nodes[at++].bytes.copy(page, high);
      page.writeUInt16LE(high, low);
    }
    page.writeUInt16LE(flags, 10);
    page.writeUInt16LE(low, 12);
  }
  return parents.length === 1 ? pages.length - 1 : treeOf(parents, 1);
}

const leaf = (key, value) => node(Buffer.from(key), value.length, value);
const database = (name, nodes) =>
  leaf(name, Buffer.concat([Buffer.alloc(32), wide(nodes.length), wide(treeOf(nodes))]));

const runtime = new Runtime();
function product(subject, formula) {
  const machine = new Machine(subject, formula, runtime);
  machine.run();
  return machine.product;
}

const boot = [...new EventLog(join(model, ".urb/log"), 2 ** 20).events(1, 2)];
const values = boot.map(({ bytes }) => bytes);
let core = slot(7, product(list(boot.map((event) => event.noun())), LIFECYCLE));
while (values.length < Number(count)) {
  const event = tuple(values.length, list([cord("till")]), cord("sale"), values.length);
  core = product(tuple(core, event), POKE).tail;
  values.push(Buffer.concat([wide(mug(core)).subarray(0, 4), jam(event)]));
}
const root = treeOf([
  database(
    "EVENTS",
    values.map((value, index) => leaf(wide(index + 1), value)),
  ),
  database("META", [leaf("life", Buffer.of(2, 0, 0, 0))]),
]);
for (const page of pages.slice(0, 2)) {
  Buffer.of(0xde, 0xc0, 0xef, 0xbe, 1).copy(page, 16);
  page.writeUInt32LE(PAGE, 40);
  wide(root).copy(page, 128);
}
mkdirSync(join(folder, ".urb/log"), { recursive: true });
writeFileSync(join(folder, ".urb/log/data.mdb"), Buffer.concat(pages));
console.log("{}");
