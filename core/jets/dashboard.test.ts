import { expect, it } from "vitest";
import { program } from "../../test/support.js";
import { profileProgram } from "../../tracer/profile/run.js";
import { startMachine } from "../program.js";
import { direct } from "./jet.js";
import { ATOM } from "./shapes.js";

const DECREMENT = "8 [1 0] 8 [1 6 [5 [4 0 6] 0 30] [0 6] 9 2 10 [6 4 0 6] 0 1] 9 2 0 1";
const GUARDED = `6 [5 [1 0] 0 6] [0 0] ${DECREMENT}`;
const ROOT = "11 [%fast 1 [%a 50] [1 0] 0] 1 [0 1] %a50";
const gate = (name, body = GUARDED) => `11 [%fast 1 %${name} [0 7] 0] [1 ${body}] [1 0] 0 1`;
const call = (context, made, sample = "10") => `[0 7 [${context}] 9 2 10 [6 1 ${sample}] ${made}]`;

async function report(text, settings = {}) {
  const { jets, summary } = await profileProgram(program(text), settings);
  return { ...jets[0], product: summary.product };
}

it.each([
  [
    "fires under a registered root",
    call(ROOT, gate("dec")),
    {},
    { name: "a50/dec", hits: 1, misses: 0, inferred: false, product: "9" },
  ],
  ["is switched off", call(ROOT, gate("dec")), { noJet: ["dec"] }, { hits: 0, reason: "switched off", product: "9" }],
  ["does not exist", call(ROOT, gate("decslow")), {}, { name: "a50/decslow", reason: "no such jet", product: "9" }],
  [
    "is inferred for a prebuilt subject",
    call("1 [0 1] 7", gate("dec")),
    {},
    { name: "?/dec", hits: 1, inferred: true, product: "9" },
  ],
  [
    "is not inferred under --strict-jets",
    call("1 [0 1] 7", gate("dec")),
    { strictJets: true },
    { reason: "parent not registered", product: "9" },
  ],
  [
    "is not inferred for a gate that fails its trial",
    call("1 [0 1] 7", gate("dec", "4 0 6")),
    {},
    { reason: "parent not registered", product: "11" },
  ],
  [
    "does not fire once the root's payload is changed",
    call(ROOT, `10 [15 1 51] ${gate("dec")}`),
    {},
    { reason: "parent differs", product: "9" },
  ],
  [
    "hands back a sample of the wrong shape",
    call(ROOT, gate("dec", "0 6"), "1 2"),
    {},
    { reason: "sample handed back", product: "[1 2]" },
  ],
  [
    "keeps its first label",
    call(ROOT, `11 [%fast 1 %other [0 7] 0] ${gate("dec")}`),
    {},
    { name: "a50/dec", hits: 1, clashes: ["other"] },
  ],
])("a jet %s", async (_name, text, settings, expected) => expect(await report(text, settings)).toMatchObject(expected));

it("takes a library user's own jet", () => {
  const machine = startMachine(program(call(ROOT, gate("triple", "0 0"))), {
    jets: { "a50/triple": direct([ATOM], (a) => a * 3) },
  });
  machine.run();
  expect(machine.product).toBe(30);
});
