import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tree } from "../test/hosts.js";
import { hasZuse, onKernels } from "../test/kernels.js";
import { fixture, scratch } from "../test/support.js";

function copyOf(name) {
  const folder = scratch(name);
  cpSync(fixture(`examples/${name}`), folder, { recursive: true });
  return folder;
}

onKernels(({ run, kernel }) => {
  const cwd = fixture("examples/every-rune");

  it("builds every rune of Ford's, and gives a generator its ship and its options", () => {
    const { stdout } = run(["run", "gen/report.hoon", "--our", "~bus", "--opt", "extra=1", "--opt", "loud=&"], { cwd });
    expect(stdout).toBe('[asker=~bus owner=~nec pages=887 lent="|||" new="||||"]\n');
  });

  it("takes an %ask generator's answers from flags and from standard input", () => {
    const { stdout } = run(["run", "gen/lend.hoon", "--answer", "Emma", "--now", "~2020.10.10"], { cwd, input: "3\n" });
    expect(stdout).toBe("[title='Emma' due=~2020.10.13]\n");
    expect(run(["run", "gen/lend.hoon"], { cwd, input: "" })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('asks "title:"'),
    });
  });

  it("follows +jump as the kernel's Clay does, and names a missing mark", () => {
    const convert = (to) => run(["run", "--hoon", `/$  it  %count  %${to}\n(it 2)`], { cwd });
    expect(convert("banner").stdout).toBe(kernel.zuse > 408 ? "'<||>'\n" : "");
    expect(convert("nothing").stderr).toContain("mar/nothing.hoon");
  });

  it("compiles again only what an edit reaches, through marks too", () => {
    const desk = copyOf("every-rune");
    const compiled = () => run(["build", ".", "--json", "-j", "1"], { cwd: desk }).json.compiled.sort();
    compiled();
    expect(compiled()).toEqual([]);
    appendFileSync(join(desk, "gen/lend.hoon"), `::  ${desk}\n`);
    expect(compiled()).toEqual(["gen/lend.hoon"]);
    const mark = join(desk, "mar/count.hoon");
    writeFileSync(mark, readFileSync(mark, "utf8").replace("'|'", "'*'"));
    expect(run(["run", "gen/report.hoon"], { cwd: desk }).stdout).toContain('lent="***"');
  });

  it("reports tests as JUnit, and the lines that ran as lcov", () => {
    const lcov = scratch("lcov.info");
    const { stdout } = run(["test", "tests", "--filter", "no-pages", "--reporter", "junit", "--lcov", lcov], { cwd });
    expect(stdout.match(/<testcase [^>]*name="[^"]*"/g)).toEqual([expect.stringContaining("test-no-pages")]);
    expect(readFileSync(lcov, "utf8")).toMatch(
      /SF:.*lib\/shelf\/totals.hoon\n(DA:.*\n)*DA:5,[1-9]\d*\n(DA:.*\n)*DA:8,0\n/,
    );
  });
}, hasZuse);

onKernels(({ run }) => {
  it("builds a tree by hoonc's rules, in which the first import wins", () =>
    expect(run(["run", fixture("examples/nockapp/apps/plot/plot.hoon")]).stdout).toBe("[%metre 13 ~[1 4 9 16]]\n"));

  it("takes each file from the first folder that has it, by flag or by settings", () => {
    const under = tree({ "lib/a.hoon": "1", "lib/b.hoon": "20" });
    const cwd = tree({ "lib/a.hoon": "3", "gen/sum.hoon": "/+  a, b\n(add a b)" });
    expect(run(["run", "gen/sum.hoon", "--desk", under, "--desk", "."], { cwd }).stdout).toBe("21\n");
    writeFileSync(join(cwd, "nockscope.json"), `\ufeff${JSON.stringify({ desk: [".", under] })}\r\n`);
    expect(run(["run", "gen/sum.hoon"], { cwd }).stdout).toBe("23\n");
  });

  it("reports every missing import and broken link, and the item of a list that is wrong", () => {
    const cwd = tree({
      "lib/keep.hoon": "~",
      "gen/links.hoon": "/+  gone, absent\n1",
      "gen/list.hoon": "^-  (list @ud)\n:~  1\n    'two'\n==",
    });
    symlinkSync("nowhere.hoon", join(cwd, "lib/gone.hoon"));
    const { status, json } = run(["build", "gen", "--json"], { cwd });
    expect([status, ...json.files.map(({ error }) => error)]).toEqual([
      2,
      expect.stringMatching(/^gen\/links.hoon:1:5: .*nowhere.hoon.*gen\/links.hoon:1:11: .*lib\/absent.hoon/s),
      expect.stringMatching(/^gen\/list.hoon:3:5: nest-fail/),
    ]);
  });

  it("stops a test at its time limit, goes on, and gives the line of a failed expectation", () => {
    const cwd = tree({
      "lib/test.hoon": '|%\n++  expect  |=(ok=? ^-(tang ?:(ok ~ ~[leaf+"no"])))\n--',
      "tests/a.hoon":
        "/+  *test\n|%\n++  test-a  =|(n=@ |-(^-(tang $(n +(n)))))\n++  test-b\n  %+  weld  (expect &)\n  (expect |)\n--",
    });
    const { stdout } = run(["test", "tests", "--test-timeout", "0.3"], { cwd });
    expect(stdout).toMatch(/test-a.*--test-timeout.*test-b.*nockscope debug .*a.hoon:6/s);
  });

  it("answers scries by pattern, with values in Hoon", () => {
    const scry = scratch("answers.scry", "[/gx/*/count (add 2 3)]\n[/gx/own/count 9]");
    expect(run(["run", "--hoon", "[.^(@ud /gx/any/count) .^(@ud /gx/own/count)]", "--scry", scry]).stdout).toBe(
      "[5 9]\n",
    );
  });
});
