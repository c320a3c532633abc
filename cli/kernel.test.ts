import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { onKernels } from "../test/kernels.js";
import { BIN, ENV, fixture, nockscope, scratch } from "../test/support.js";

const PAGES = {
  "/pointer": (response) => response.end("version https://git-lfs.github.com/spec/v1\noid sha256:00\n"),
  "/page": (response) => response.end("<!DOCTYPE html><p>hello"),
  "/moved": (response) => response.writeHead(302, { location: "/pointer" }).end(),
  "/large": (response) => response.write(Buffer.alloc(5000)) | response.end(),
  "/slow": (response) => response.write("x"),
  "/program": (response) => response.end(readFileSync(fixture("programs/fib.jam"))),
};
const server = createServer((request, response) =>
  (PAGES[request.url] ?? (() => response.writeHead(404).end()))(response),
);
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => server.close().closeAllConnections());

const add = (path, ...flags) =>
  new Promise((resolve) => {
    const args = [BIN, "kernel", "add", `http://127.0.0.1:${server.address().port}${path}`, ...flags];
    execFile(process.execPath, args, { env: ENV }, (error, stdout, stderr) =>
      resolve([error?.code ?? 0, stdout + stderr]),
    );
  });

it.each([
  ["/pointer", [], 2, "Git LFS pointer"],
  ["/moved", [], 2, "Git LFS pointer"],
  ["/page", [], 2, "HTML page"],
  ["/none", [], 2, "404"],
  ["/large", ["--max-input", "1kb"], 3, "--max-input"],
  ["/slow", ["--timeout", "0.3"], 3, "--timeout"],
  ["/program", [], 2, "neither an ivory pill nor"],
])("kernel add says what is wrong with %s", async (path, flags, status, message) =>
  expect(await add(path, ...flags)).toEqual([status, expect.stringContaining(message)]),
);

onKernels(({ kernel, file, run: nockscope }) => {
  const DESK = fixture("examples/desk");

  it("two processes adding it at once leave a good cache, and a damaged one is rebuilt", async () => {
    PAGES["/kernel.jam"] = (response) => response.end(readFileSync(file));
    rmSync(ENV.XDG_CACHE_HOME, { recursive: true, force: true });
    expect((await Promise.all([add("/kernel.jam"), add("/kernel.jam")])).map(([status]) => status)).toEqual([0, 0]);
    expect(nockscope(["kernel", "list"], { env: ENV }).stdout).toMatch(
      /kernel.jam +1[34]\d +0x[\da-f]{8} .* default\n$/,
    );
    const kernels = join(ENV.XDG_CACHE_HOME, "nockscope/kernels");
    const booted = join(
      kernels,
      readdirSync(kernels, { recursive: true }).find((name) => name.includes("booted")),
    );
    writeFileSync(booted, readFileSync(booted).fill(7, 5000, 5004));
    expect(
      nockscope(["run", "--hoon", "~>(%bout (lent (sort (flop (gulf 0 1.000)) lth)))"], { env: ENV }),
    ).toMatchObject({
      stdout: "1.001\n",
      stderr: expect.stringMatching(/^took /),
    });
  });

  it("runs a generator with a library, a gate, and a door that scries", () => {
    expect(nockscope(["run", `${DESK}/gen/average.hoon`, "--arg", "70"]).stdout).toBe("['Nock 101' ~zod 81]\n");
    expect(nockscope(["run", "--hoon", "|=([a=@ b=@] (add a b))", "--arg", "1", "--arg", "2"]).stdout).toBe("3\n");
    expect(
      nockscope([
        "run",
        `${DESK}/app/counter.hoon`,
        "--arm",
        "on-poke",
        "--arg",
        "[%add-stock %apples]",
        "--scry",
        `${DESK}/stock.scry`,
      ]).stdout,
    ).toContain("total=42");
  });

  it("shows a crash with its arms, messages and source", () => {
    expect(nockscope(["run", `${DESK}/gen/average.hoon`, "--arg", "90"]).stderr).toMatch(
      /\[%sharing 0\].*20 \| +\(div total parts\)\n +\| +\^{17}.*\+report.*\+mean.*\+share.*\+div/s,
    );
  });

  it("runs tests, and gives the command that debugs a failing one", () => {
    expect(nockscope(["test", DESK, "--json"]).json.tests.map(({ ok }) => ok)).toEqual([true, true, false]);
    expect(nockscope(["test", DESK])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/expected 4, got 3\n.*nockscope debug .*--arm test-mean-rounds-up/),
    });
  });

  it("puts errors at their line and column, and names a cycle or a missing import", () => {
    const desk = scratch("desk");
    mkdirSync(join(desk, "lib"), { recursive: true });
    writeFileSync(join(desk, "lib/a.hoon"), "/+  b\n1\n");
    writeFileSync(join(desk, "lib/b.hoon"), Buffer.from("\ufeff/+  a\r\n2", "utf16le"));
    writeFileSync(join(desk, "note.txt"), "one\ntwo\n");
    const run = (hoon) => nockscope(["run", "--hoon", hoon, "--desk", desk]);
    expect(run("=/  a  1\n(add a foo)")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/:2:8: -find.foo\n2 \| \(add a foo\)\n {2}\| {8}\^\^\^/),
    });
    expect(run("(add 1  2)").stderr).toContain(":1:8: syntax error");
    expect(run("/+  a\na").stderr).toMatch(/cycle: .*a.hoon -> .*b.hoon -> .*a.hoon/);
    expect(run("/+  no-such\n1").stderr).toContain("no lib/no-such.hoon or lib/no/such.hoon");
    if (kernel.zuse) expect(run("/*  note  %txt  /note/txt\n(lent note)").stdout).toBe("2\n");
  });

  it("puts the quadratic arm on top of a profile, and names the compiler's arms", () => {
    const names = (...flags) =>
      nockscope(["profile", fixture("examples/repeats.hoon"), "--json", ...flags]).json.arms.map(({ name }) => name);
    expect(names()[0]).toBe("+by-scanning");
    expect(names("--compiling")).toEqual(expect.arrayContaining(["+mint:ut", "+play:ut"]));
  });

  it("names an arm by the core that it was pulled from", () => {
    const names = (...args) => nockscope(["profile", ...args, "--json"]).json.arms.map(({ name }) => name);
    expect(
      names("--hoon", "[(sun:rs 7) (sun:rh 7)]")
        .filter((name) => /^\+sun:r/.test(name))
        .sort(),
    ).toEqual(["+sun:rh", "+sun:rs"]);
    expect(names(fixture("cases/messages/brackets.hoon")).filter((name) => /:(so|format)/.test(name))).toEqual([]);
    expect(nockscope(["run", "--hoon", "(sun:rd ;;(@ (grd:rd [%d & -1 (div 1 0)])))"]).stderr).not.toMatch(/:r[shq]/);
  });

  it("warns when no kernel fits a desk's sys.kelvin, unless one is named", () => {
    const desk = scratch("desk");
    mkdirSync(desk);
    const run = (kelvin, env) => {
      writeFileSync(join(desk, "sys.kelvin"), `[%zuse 1]\n[%zuse ${kelvin}]\n`);
      return nockscope(["run", "--hoon", "1", "--desk", desk], { env }).stderr;
    };
    nockscope(["kernel", "add", file]);
    expect(run(2, { NOCKSCOPE_KERNEL: "" })).toContain("asks for zuse 1 or 2");
    expect(run(2, { NOCKSCOPE_KERNEL: file })).toBe("");
    if (kernel.zuse) expect(run(kernel.zuse, { NOCKSCOPE_KERNEL: "" })).toBe("");
  });

  it("says where a kernel's source is wrong, and what a kernel lacks", () => {
    const build = (text) => nockscope(["kernel", "build", scratch("hoon.hoon", text), "--kernel", file]);
    expect(build("=>  %135\n[1 nothing]")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("hoon.hoon:2:4: -find.nothing"),
    });
    expect(nockscope(["kernel", "build", fixture("logs"), "--kernel", file]).stderr).toContain(
      "there is no hoon.hoon in",
    );
  });
});

it.each([
  ["[%ivory [1 0 0 0] 0]", "registers no root"],
  ["[%ivory [11 [%fast 1 [%k 141] [1 0] 0] 1 [0 3] 141] 0]", "it is Hoon 141"],
  ["[%ivory [11 [%fast 1 [%k 135] [1 0] 0] 1 [0 3] 135] 0]", "no core was registered as k135/one/two/tri/qua/pen"],
  ["[%pill %brass [0 0 [0 1] 1 2 0] 0 0]", "this brass pill lacks"],
])("kernel add says what %s lacks", (text, message) =>
  expect(nockscope(["kernel", "add", scratch("bad.pill", text)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  }),
);
