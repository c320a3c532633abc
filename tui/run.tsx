import { openSync, writeSync } from "node:fs";
import { isatty, ReadStream } from "node:tty";
import { render } from "ink";
import { onFile } from "../disk/files.js";
import { App } from "./app.js";
import type { UiOptions } from "./content.js";
import { Controller } from "./controller.js";
import { openEditor } from "./editor.js";
import { Store } from "./store.js";
import { display } from "./text.js";
import { redeeming } from "./verbatim.js";

const ALTERNATE_SCREEN = "\x1b[?1049h\x1b[H";
const MOUSE_ON = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF = "\x1b[?1000l\x1b[?1006l";
const RESTORE = `${MOUSE_OFF}\x1b[0m\x1b[?25h\x1b[?1049l`;

/** Runs the terminal UI until the user quits, and then ends the process, with any work still going. */
export async function runUi(options: UiOptions): Promise<void> {
  const { stdout } = process;
  // Standard input may have been the program.
  const stdin = isatty(0)
    ? process.stdin
    : new ReadStream(onFile("read", "the terminal", () => openSync("/dev/tty", "r")));
  let isRestored = false;
  const restore = () => {
    if (isRestored) return;
    isRestored = true;
    try {
      stdin.setRawMode(false);
      writeSync(1, RESTORE);
    } catch {
      // The terminal has gone.
    }
  };
  process.on("exit", restore).prependListener("uncaughtException", restore);
  display.colour = options.colour;
  stdout.write(ALTERNATE_SCREEN);

  await new Promise<void>((resolve, reject) => {
    const store = new Store(options, (error) => {
      ink.unmount();
      restore();
      if (error) reject(error);
      else resolve();
    });
    const measure = () => {
      // On a full screen, Ink would clear and redraw it all for each frame.
      store.size = { width: stdout.columns || 80, height: (stdout.rows || 24) - 1 };
    };
    measure();
    // The mouse is taken only where it does something, so that text can be selected elsewhere.
    let hasMouse = false;
    store.subscribe(() => {
      if (isRestored || hasMouse === (store.state.view === "flame")) return;
      hasMouse = !hasMouse;
      stdout.write(hasMouse ? MOUSE_ON : MOUSE_OFF);
    });
    const redraw = () => {
      measure();
      ink.clear();
      stdout.write("\x1b[2J\x1b[H");
      store.set({});
    };
    store.terminal = {
      copy: (text) => stdout.write(`\x1b]52;c;${Buffer.from(text).toString("base64")}\x07`),
      edit(file, line) {
        stdin.setRawMode(false);
        writeSync(1, RESTORE);
        try {
          openEditor(file, line);
        } finally {
          writeSync(1, `${ALTERNATE_SCREEN}\x1b[?25l`);
          stdin.setRawMode(true);
          redraw();
        }
      },
    };
    const ink = render(<App store={store} controller={new Controller(store)} />, {
      stdin: stdin as typeof process.stdin,
      stdout: redeeming(stdout),
      exitOnCtrlC: false,
      patchConsole: false,
      maxFps: 60,
    });
    ink.waitUntilExit().catch(store.quit);
    stdout.on("resize", redraw);
  });
  process.exit();
}
