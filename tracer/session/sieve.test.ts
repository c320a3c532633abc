import { expect, it } from "vitest";
import { bundled, debugged } from "../../test/support.js";
import { finish } from "../replay/task.js";
import { scan } from "./scan.js";

const SPOT = "[%spot 1 /rare/hoon [3 1] 3 9]";
const RARE = `[6 [5 [1 70000] 0 3] [11 ${SPOT} 11 %rare 1 0] 1 0]`;
const LOOP = `[0 9 2 1 [6 [5 [1 150000] 0 3] [0 3] 7 [7 [${RARE} 0 1] 0 3] 9 2 10 [3 4 0 3] 0 1] 0]`;

it.each([
  [LOOP, "hint:rare"],
  [LOOP, "/rare/hoon:3"],
  [bundled("sort"), "hint:bout"],
  [bundled("sort"), "add"],
  [bundled("sort"), "miss:add", { noJet: ["add"] }],
])("finds on the compiled tier what the stepper finds: %#", async (given, text, settings = {}) => {
  const session = await debugged(given, { maxSteps: 3e8, level: "arm" }, settings);
  const { watcher } = session.breakpoint(text);
  const { replay } = session;
  const first = (looking, from, direction) => finish(scan(replay, from, direction, looking, () => true));
  const step = first(watcher, 1000, 1);
  const onStepper = (...args) => watcher(...args);
  expect(step).toBeGreaterThan(500_000);
  expect(first(onStepper, Math.max(1000, step - 3e6), 1)).toBe(step);
  if (given === LOOP) expect(first(watcher, replay.end, -1)).toBe(step);
});
