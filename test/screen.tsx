import { stripVTControlCharacters } from "node:util";
import { render } from "ink-testing-library";
import { expect } from "vitest";
import { App } from "../tui/app.js";
import { Controller } from "../tui/controller.js";
import { Store } from "../tui/store.js";
import { debugged } from "./support.js";

/** Opens the UI at 80x24. Gives a way to press keys, which gives the screen. */
export async function open(load, view = "debug", more = {}) {
  const whatIf = ({ replay }, patch) => debugged(replay.program, {}, { patches: [patch] });
  const store = new Store({ view, load, whatIf, colour: true, ...more }, (error) =>
    expect.unreachable(String(error?.stack)),
  );
  const controller = new Controller(store);
  const { stdin, lastFrame } = render(<App store={store} controller={controller} />);
  const settle = async () => {
    for (let turn = 0; turn < 2; turn++)
      await new Promise((resolve) => setTimeout(resolve, 30)).then(() => controller.idle);
  };
  return async (...keys) => {
    await settle();
    for (const key of keys) {
      stdin.write(key);
      await settle();
    }
    const screen = stripVTControlCharacters(lastFrame());
    expect(screen.split("\n").filter((line) => line.length <= 80)).toHaveLength(23);
    return screen;
  };
}
