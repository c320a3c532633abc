import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { spawn } from "@lydell/node-pty";
import { describe, expect, it } from "vitest";
import { hasZuse, onKernels } from "./kernels.js";
import { BIN, ENV, ROOT, scratch } from "./support.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocks = (page, language) =>
  [...readFileSync(join(ROOT, page), "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(
    ([, text]) => text,
  );

const cwd = scratch("docs");
mkdirSync(join(cwd, "node_modules"), { recursive: true });
for (const folder of ["fixtures", "desk"]) symlinkSync(join(ROOT, folder), join(cwd, folder));
symlinkSync(ROOT, join(cwd, "node_modules/nockscope"));

/** Quits once the UI has finished opening. */
function inTerminal(script, env) {
  const child = spawn("sh", ["-c", script], { cols: 80, rows: 24, cwd, env });
  child.onData((text) => /step [\d,]+ of|merged|different/.test(text) && child.write("q"));
  return new Promise((resolve) => child.onExit(({ exitCode }) => resolve({ status: exitCode })));
}

const commandsOn = (page) =>
  blocks(page, "sh")
    .flatMap((block) => block.split("\n"))
    .filter((line) => /^(nockscope|npm start --) /.test(line));

function runsAsWritten(line, more = {}) {
  it(line, async () => {
    const env = { ...ENV, TERM: "xterm", ...more };
    const script = line.replace(/^(nockscope|npm start --)/, `"${process.execPath}" "${BIN}"`);
    const opensUi = / (debug|demo) | --ui/.test(line);
    const { status, stderr } = opensUi
      ? await inTerminal(script, env)
      : spawnSync("sh", ["-c", script], { cwd, env, encoding: "utf8" });
    expect(status, stderr).toBe(line.includes("exits 1") || / diff .*--ui/.test(line) ? 1 : 0);
  });
}

describe.each(PAGES.filter((page) => commandsOn(page).length > 0))("%s", (page) => {
  const lines = commandsOn(page);
  for (const line of lines.filter((each) => !each.includes("# needs"))) runsAsWritten(line);
  for (const [need, suits] of Object.entries({ "# needs a kernel": undefined, "# needs zuse": hasZuse })) {
    const needy = lines.filter((line) => line.includes(need));
    if (needy.length > 0) onKernels(({ env }) => void needy.map((line) => runsAsWritten(line, env)), suits);
  }
});

it("the library's examples type-check against the package, and run", () => {
  const files = blocks("docs/library.md", "ts").map((text, index) => {
    writeFileSync(join(cwd, `example-${index}.mts`), text);
    return `example-${index}.mts`;
  });
  const tsc = spawnSync(
    join(ROOT, "node_modules/.bin/tsc"),
    ["--strict", "--module", "nodenext", "--target", "esnext", ...files],
    { cwd, encoding: "utf8" },
  );
  expect([files.length, tsc.stdout, tsc.status]).toEqual([2, "", 0]);
  expect(spawnSync(process.execPath, ["example-0.mjs"], { cwd, encoding: "utf8" }).stdout).toBe("1 1 41\n0 0 42\n42\n");
});
