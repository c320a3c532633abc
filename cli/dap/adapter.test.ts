import { DebugClient } from "@vscode/debugadapter-testsupport";
import { afterEach, beforeEach, expect, it } from "vitest";
import { BIN, ENV, fixture, scratch, traced } from "../../test/support.js";
import { typedProgram } from "../../test/typed-program.js";

const launcher = scratch("dap.mjs", `process.argv.push("dap"); await import(${JSON.stringify(BIN)});`);
let client;

beforeEach(async () => {
  client = new DebugClient(process.execPath, launcher, "nockscope", {
    env: { ...ENV, NOCKSCOPE_KERNEL: process.env.NOCKSCOPE_KERNEL },
  });
  client.defaultTimeout = 90_000;
  await client.start();
});
afterEach(() => client.stop());

async function top(request) {
  if (request) await Promise.all([client.waitForEvent("stopped"), client[request]({ threadId: 1 })]);
  return (await client.stackTraceRequest({ threadId: 1 })).body.stackFrames[0];
}

async function variable(name) {
  const [{ variablesReference }] = (await client.scopesRequest({ frameId: 0 })).body.scopes;
  return (await client.variablesRequest({ variablesReference })).body.variables.find((each) => each.name === name)
    ?.value;
}

it("stops on a line, reads a variable by name, steps back and continues in reverse", async () => {
  const { path } = await traced(typedProgram());
  const source = scratch("typed.hoon").replace(/\d+-typed/, "typed");
  await client.hitBreakpoint(
    { program: path, cwd: source.replace("/typed.hoon", "") },
    { path: source, line: 6 },
    { line: 6 },
  );
  expect([
    await variable("marks"),
    (await client.evaluateRequest({ expression: "who", frameId: 0 })).body.result,
  ]).toEqual(["~[3 4]", "['text' ~nec]"]);
  expect(await top("stepBackRequest")).toMatchObject({ name: "+check", line: 5 });
  expect(await variable("who")).toBeUndefined();
  expect(
    (await client.sourceRequest({ sourceReference: (await top()).source.sourceReference })).body.content,
  ).toContain("++  check");
  expect((await top("reverseContinueRequest")).line).toBe(0);
});

it.skipIf(!process.env.NOCKSCOPE_KERNEL)("debugs a Hoon file with the kernel in NOCKSCOPE_KERNEL", async () => {
  await client.hitBreakpoint(
    { program: fixture("examples/desk/gen/average.hoon"), args: ["70"] },
    { path: fixture("examples/desk/lib/class-marks.hoon"), line: 14 },
  );
  expect([
    await variable("marks"),
    (await client.evaluateRequest({ expression: "(mul total count)", frameId: 0 })).body.result,
  ]).toEqual(["~[74 89]", "326"]);
  expect(await top("stepBackRequest")).toMatchObject({ name: "+mean", line: 13 });
});
