import { expect, it } from "vitest";
import { nockscope, scratch } from "../test/support.js";

/** A gate called `triple`, under a root of its own, whose Nock only adds one. */
const PROGRAM = "[0 7 [11 [%fast 1 [%own 1] [1 0] 0] 1 [1 0] 5] 9 2 11 [%fast 1 %triple [0 7] 0] [1 4 0 6] [1 14] 0 1]";
const jets = (body) =>
  scratch("jets.mjs", `export default ({ direct, ATOM }) => ({ "own1/triple": direct([ATOM], ${body}) });`);

it("fires a jet from a file, and replays its trace only with that file", () => {
  const [file, trace] = [jets("(a) => a * 3"), scratch("own.ntrace")];
  expect(nockscope(["run", "-e", PROGRAM]).stdout).toBe("15\n");
  expect(nockscope(["record", "-e", PROGRAM, "--jets", file, "-o", trace, "--json"]).json.product).toBe("42");
  expect(nockscope(["show", trace, "--verify", "--jets", file]).status).toBe(0);
  expect(nockscope(["show", trace, "--verify"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--jets"),
  });
  expect(nockscope(["jets", "-e", PROGRAM, "--jets", file, "--verify", "--json"]).json.mismatches).toMatchObject([
    { jet: "42", nock: "15" },
  ]);
});

it.each([
  [jets("() => -1"), "gave -1, which is no noun"],
  [jets("(a) => a.b.c"), "threw"],
  [jets("("), "--jets"],
  [scratch("none.mjs", "export default 5"), "must be a function"],
])("blames a faulty file: %#", (file, message) =>
  expect(nockscope(["run", "-e", PROGRAM, "--jets", file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  }),
);
