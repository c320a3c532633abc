import { finish } from "../../tracer/replay/task.js";
import { Session } from "../../tracer/session/session.js";
import { Trace } from "../../traces/store/trace.js";

const session = new Session(new Trace(process.argv[2]!));
const { replay } = session;
replay.stateAt(finish(session.opening()));
const opening = performance.now();

function time(action: () => unknown): number {
  const startedAt = performance.now();
  action();
  return performance.now() - startedAt;
}

const seeks: number[] = [];
const stepsBack: number[] = [];
for (let index = 1; index <= 200; index++) {
  // The golden ratio spreads the targets over the run, each far from the one before.
  let state = replay.stateAt(0);
  seeks.push(time(() => (state = replay.stateAt(Math.floor(((index * 0.6180339887) % 1) * replay.end)))));
  for (let back = 0; back < 20; back++)
    stepsBack.push(time(() => (state = replay.stateAt(finish(session.move(state, "into", -1))))));
}
const median = seeks.toSorted((a, b) => a - b)[seeks.length >> 1];
console.log(
  JSON.stringify({
    "opening, ms": opening,
    "median seek, ms": median,
    "slowest seek, ms": Math.max(...seeks),
    "slowest step back, ms": Math.max(...stepsBack),
  }),
);
