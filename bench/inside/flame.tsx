import { PassThrough } from "node:stream";
import { render } from "ink";
import { Profile } from "../../traces/profile.js";
import { App } from "../../tui/app.js";
import { Controller } from "../../tui/controller.js";
import { Store } from "../../tui/store.js";
import { redeeming } from "../../tui/verbatim.js";

const profile = new Profile("bench");
let seed = 1;
const random = () => {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
};
while (profile.nodes.length < 100_000) {
  let node = profile.root;
  for (let depth = 0; depth < 40 && random() > 0.03; depth++)
    node = profile.child(
      node,
      profile.frame(`+arm-${depth}-${Math.floor(random() ** 12 * 6)}`, depth % 3 ? "own" : "library"),
    );
  node.self.ms++;
  profile.samples.push({ node, ms: 1, steps: 0, hits: 1 });
}
profile.finish();

const fail = (error?: unknown) => Promise.reject(error);
const store = new Store({ view: "flame", load: async () => ({ profile }), whatIf: fail, colour: true }, fail);
store.size = { width: 160, height: 47 };
const controller = new Controller(store);
const terminal = () =>
  Object.assign(new PassThrough(), { isTTY: true, columns: 160, rows: 48, setRawMode() {}, ref() {}, unref() {} });
const stdout = terminal();
const ink = render(<App store={store} controller={controller} />, {
  stdout: redeeming(stdout),
  stdin: terminal(),
  debug: true,
} as object);
await controller.idle;

const times: number[] = [];
for (const key of "jjjljjzjljZkkh".repeat(8)) {
  await new Promise((resolve) => setTimeout(resolve, 20));
  stdout.read();
  const startedAt = performance.now();
  let drawnAt = startedAt;
  const drawn = () => (drawnAt = performance.now());
  stdout.on("data", drawn).resume();
  controller.press(key);
  await new Promise((resolve) => setTimeout(resolve, 100));
  stdout.off("data", drawn);
  times.push(drawnAt - startedAt);
}
ink.unmount();
times.sort((a, b) => a - b);
console.log(
  JSON.stringify({
    "median key to redraw, ms": times[times.length >> 1],
    "95th percentile, ms": times[Math.floor(times.length * 0.95)],
  }),
);
