import { writeFileSync } from "node:fs";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { afterEach, beforeEach, expect, it } from "vitest";
import { onKernels } from "../../test/kernels.js";
import { BIN, ENV, fixture, scratch, traced } from "../../test/support.js";
import { typedProgram } from "../../test/typed-program.js";

const launcher = scratch("dap.mjs", `process.argv.push("dap"); await import(${JSON.stringify(BIN)});`);
let client;

beforeEach(async () => {
  client = new DebugClient(process.execPath, launcher, "nockscope", { env: ENV });
  client.defaultTimeout = 90_000;
  await client.start();
});
afterEach(() => client.stop());

async function top(request) {
  if (request) await Promise.all([client.waitForEvent("stopped"), client[request]({ threadId: 1 })]);
  return (await client.stackTraceRequest({ threadId: 1 })).body.stackFrames[0];
}

/** The launch comes first, since the adapter does not wait long for one to verify a breakpoint. */
async function stopAt(launch, path, line) {
  await client.initializeRequest();
  await client.launchRequest(launch);
  const { body } = await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line }] });
  expect(body.breakpoints).toMatchObject([{ verified: true, line }]);
  await Promise.all([client.assertStoppedLocation("breakpoint", { line }), client.configurationDoneRequest()]);
}

async function variable(name) {
  const [{ variablesReference }] = (await client.scopesRequest({ frameId: 0 })).body.scopes;
  return (await client.variablesRequest({ variablesReference })).body.variables.find((each) => each.name === name)
    ?.value;
}

it("stops on a line, reads a variable by name, steps back and continues in reverse", async () => {
  const { path } = await traced(typedProgram());
  const source = scratch("typed.hoon").replace(/\d+-typed/, "typed");
  await stopAt({ program: path, cwd: source.replace("/typed.hoon", "") }, source, 6);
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

onKernels(({ env }) => {
  const restart = async () => {
    await client.stop();
    client = new DebugClient(process.execPath, launcher, "nockscope", { env: { ...ENV, ...env } });
    client.defaultTimeout = 90_000;
    await client.start();
  };
  const launch = async (fields) => {
    await restart();
    await client.initializeRequest();
    return () => client.launchRequest(fields);
  };
  const stopped = (request) => Promise.all([client.waitForEvent("stopped"), request()]);
  const HOON = "::  é\n=/  all  (gulf 1 5.000)\n=/  word  ['é😀' (lent all)]\nword\n";

  it("debugs a Hoon file", async () => {
    await restart();
    const library = fixture("examples/desk/lib/class-marks.hoon");
    await stopAt({ program: fixture("examples/desk/gen/average.hoon"), args: ["70"] }, library, 14);
    expect((await top()).source.path).toBe(library);
    expect([
      await variable("marks"),
      (await client.evaluateRequest({ expression: "(mul total count)", frameId: 0 })).body.result,
    ]).toEqual(["~[74 89]", "326"]);
    expect(await top("stepBackRequest")).toMatchObject({ name: "+mean", line: 13 });
  });

  it("takes breakpoints before the launch, moves them to code, counts in UTF-16 and pages a list", async () => {
    const program = scratch("paged.hoon", HOON);
    const start = await launch({ program });
    const set = (line) => client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line }] });
    expect((await set(1)).body.breakpoints).toMatchObject([{ verified: false }]);
    const [{ body }] = await Promise.all([client.waitForEvent("breakpoint"), start()]);
    expect(body.breakpoint).toMatchObject({ verified: true, line: 2 });
    expect((await set(9)).body.breakpoints).toMatchObject([{ verified: false }]);
    await set(3);
    await stopped(() => client.configurationDoneRequest());
    for (let steps = 0; steps < 3; steps++)
      await stopped(() => client.stepInRequest({ threadId: 1, granularity: "statement" }));
    expect(await top()).toMatchObject({ line: 3, column: HOON.split("\n")[2].indexOf("(lent") + 1 });
    const { variablesReference, indexedVariables } = (await client.evaluateRequest({ expression: "all", frameId: 0 }))
      .body;
    const page = (await client.variablesRequest({ variablesReference, start: 4000, count: 2 })).body.variables;
    expect([indexedVariables, page]).toMatchObject([5000, [{ name: "4000", value: "4.001" }, { name: "4001" }]]);

    writeFileSync(program, "~");
    const { source } = await top("nextRequest");
    expect((await client.sourceRequest({ sourceReference: source.sourceReference })).body.content).toBe(HOON);
  });

  it("runs to the end under noDebug", async () => {
    const start = await launch({ program: scratch("plain.hoon", HOON), noDebug: true, stopOnEntry: true });
    await start();
    const [{ body }] = await Promise.all([client.waitForEvent("exited"), client.configurationDoneRequest()]);
    expect(body.exitCode).toBe(0);
  });
});

it("goes on with a run that was paused", async () => {
  await client.initializeRequest();
  const launched = client.launchRequest({ program: fixture("programs/count.jam") });
  await client.pauseRequest({ threadId: 1 });
  await launched;
  const reason = async (request) => (await Promise.all([client.waitForEvent("stopped"), request()]))[0].body.reason;
  expect(await reason(() => client.configurationDoneRequest())).toBe("pause");
  expect(await reason(() => client.continueRequest({ threadId: 1 }))).toBe("end");
});
