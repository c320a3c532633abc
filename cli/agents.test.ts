import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { createConnection } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { parseNoun } from "../core/noun/parse.js";
import { printNoun } from "../core/noun/print.js";
import { NewtReader, newtFrame } from "../hosts/newt.js";
import { hasZuse, onKernels } from "../test/kernels.js";
import { BIN, ENV, fixture, scratch } from "../test/support.js";

const cwd = fixture("examples/agents");
const SALE = "till-action [%sell 'tea' 120]";

onKernels(({ run }) => {
  const events = (...args) => run(["events", ...args, "--json"], { cwd }).json;

  it("plays a script: a migration, pokes in Hoon and JSON, facts, a timer and subscriptions", () => {
    const played = events("app/till.hoon", "--events", "day.events").events;
    const given = played.filter(({ isCaused }) => !isCaused);
    expect(given.map(({ number, kind }) => `${number} ${kind}`)).toEqual([
      "0 init",
      "1 load",
      "2 poke till-action",
      "3 poke till-action",
      "4 peek /x/total",
      "5 poke till-action",
      "6 wake /close",
      "7 watch /sales",
      "8 leave /sales",
    ]);
    expect(played.filter(({ outcome }) => outcome !== "ok")).toEqual([]);
    expect(given[3].changes).toEqual(["total: 370 → 450", "+ sold('bun'): 1"]);
    expect(given[3].effects[0]).toContain("q=!>([%sell item='bun' pence=80])");
    const noted = played.filter(({ kind }) => kind.startsWith("ledger: fact")).flatMap(({ changes }) => changes);
    expect(noted).toEqual(["+ (0): 370", "+ (0): 450"]);
  });

  it("keeps the answers that the host gave to scries in an event's trace", () => {
    const script = ["app/till.hoon", "--events", "day.events"];
    const fact = events(...script).events.find(({ kind }) => kind.startsWith("ledger: fact"));
    const trace = scratch("fact.ntrace");
    run(["record", ...script, "--event", String(fact.number), "-o", trace], { cwd });
    expect(run(["run", trace, "--json"]).json).toMatchObject({ outcome: "ok", steps: fact.steps });
  });

  it("crashes on the line that refuses a sender, and leaves the state as it was", () => {
    const args = ["app/till.hoon", "--src", "~bus", "--poke", SALE, "--peek", "/x/total"];
    expect(run(["run", ...args], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("app/till.hoon:21:3"),
    });
    const [init, poke, peek] = events(...args).events;
    expect([poke.outcome, poke.mug, peek.effects]).toEqual(["crash", init.mug, ["[~ [~ [p=%noun q=!>(0)]]]"]]);
  });

  it("refuses a value that the mark does not take, and a mark that is missing", () => {
    const poke = (text) => run(["run", "app/till.hoon", "--poke", text], { cwd });
    expect(poke("till-action [%steal ~]")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("%till-action does not take"),
    });
    expect(poke("nothing 1")).toMatchObject({ status: 2, stderr: expect.stringContaining("mar/nothing.hoon") });
  });

  it("starts from a state in Hoon, or from one that it saved", () => {
    const saved = scratch("till.jam");
    events("app/till.hoon", "--state", scratch("state.hoon", "[%0 total=5]"), "--poke", SALE, "--save", saved);
    expect(events("app/till.hoon", "--state", saved).ending.join("")).toContain("[%1 total=125 sold={[p='tea' q=1]}]");
  });

  it("lets a script give a fact and answer a scry in the host's place", () => {
    const script = scratch(
      "fact.events",
      "scry /gx/*/till/*/total/noun (add 70 7)\nfact /sales noun 1\nsign /sales [%kick ~]",
    );
    const { events: played, ending } = events("app/ledger.hoon", "--events", script);
    expect([played.at(-1).kind, ending.join("")]).toEqual(["kick /sales", expect.stringContaining("~[77]")]);
  });

  it("runs a thread to its result", () => {
    expect(events("ted/takings.hoon", "--arg", "30").ending).toEqual(["result:", "  30"]);
    expect(run(["run", "ted/takings.hoon", "--arg", "30"], { cwd }).stdout).toContain("%done !>(30)");
  });
}, hasZuse);

onKernels(
  ({ run, env }) => {
    it("answers a ping on a real socket, and sends a crash to listen as a trace that opens on its line", async () => {
      // A socket's path must be short.
      const folder = mkdtempSync(join(tmpdir(), "lick-"));
      const children = [];
      onTestFinished(() => {
        for (const child of children) child.kill("SIGKILL");
        rmSync(folder, { recursive: true, force: true });
      });
      async function started(args, ready) {
        const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...ENV, ...env } });
        const said = { text: "" };
        for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (said.text += text));
        children.push(child);
        await expect.poll(() => said.text, { timeout: 120_000 }).toContain(ready);
        return { child, said };
      }
      const ship = await started(["events", "app/echo.hoon", "--lick", folder], "echo/door");
      const listener = await started(
        ["listen", join(folder, "echo/nockscope"), "-o", join(folder, "traces"), "--count", "1"],
        "connected",
      );
      await expect.poll(() => ship.said.text, { timeout: 60_000 }).toContain("soak %connect");
      const client = createConnection({ path: join(folder, "echo/door") });
      client.write(newtFrame(parseNoun("[%ping 4]")));
      const [pong] = new NewtReader(1000).push((await once(client, "data"))[0]);
      expect(printNoun(pong)).toBe(printNoun(parseNoun("[%pong 25]")));

      client.write(newtFrame(parseNoun("[%ping 0]")));
      expect(await once(listener.child, "exit"), listener.said.text).toEqual([0, null]);
      const trace = join(folder, "traces", readdirSync(join(folder, "traces"))[0]);
      expect(statSync(trace).mode & 0o777).toBe(0o600);
      expect(run(["show", trace]).stdout).toMatch(/divide-by-zero.*app\/echo.hoon:14:.*\+on-arvo:agent:nockscope/s);

      ship.child.kill("SIGINT");
      expect(await once(ship.child, "exit"), ship.said.text).toEqual([0, null]);
      expect(existsSync(join(folder, "echo/door"))).toBe(false);
    });
  },
  ({ zuse }) => zuse > 0 && zuse <= 412,
);
