import { InputError, refuse } from "../../core/errors.js";
import { inert, wholeNumber } from "../../core/format.js";
import { clueLabel } from "../../core/hints/effects.js";
import { namesLabel } from "../../core/jets/catalog.js";
import { newestOf } from "../../core/jets/registration.js";
import type { Hooks } from "../../core/machine/hooks.js";
import type { State } from "../../core/machine/state.js";
import { SLOG } from "../../core/machine/tags.js";
import { cord } from "../../core/noun/atom.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { CELL_OPCODE, opcodeOf } from "../../traces/events.js";
import type { Names } from "../replay/names.js";
import type { Replay } from "../replay/replay.js";
import type { Watcher } from "./scan.js";
import { spotWatcher } from "./source-moves.js";
import { activations, expressionOf } from "./stack.js";

export const BREAKPOINT_FORMS =
  "+arm, file:line, op:N, hint:tag, call:N, depth:N, subject:MUG, product:MUG, mug:MUG, slog:text, miss[:jet], crash";

export interface Breakpoint {
  /** As it was written. */
  text: string;
  watcher: Watcher;
  /** A closer look at a step that the watcher found. */
  confirms?(state: State): boolean;
  /** A call's number leads straight to its step, with no search. */
  call?: number;
  line?: { path: string; line: number };
  /** Stops only at the nth hit, counted from the start of the run. */
  hit?: number;
  condition?: string;
}

type Target = Omit<Breakpoint, "text">;

/** An event that follows a step, such as a jet hit or an exit, is shown at that step. */
const justBefore = (machine: { steps: number }): number => machine.steps - 1;

const onStep =
  (test: (subject: Noun, formula: Noun) => boolean): Watcher =>
  (found, machine) => {
    const check: Hooks["enter"] = (_call, _depth, subject, formula) => test(subject, formula) && found(machine.steps);
    return { enter: check, tail: check };
  };

const number = (text: string | undefined, what: string): number =>
  wholeNumber(text ?? "") ?? refuse(`${what} needs a whole number`);

function mugTarget(kind: string, text: string | undefined): Target {
  if (!/^(0x)?[\da-f.]{1,9}$/i.test(text ?? ""))
    throw new InputError(`${kind} needs a mug in hex, such as ${kind}:0x70934e4f`);
  const wanted = Number.parseInt(text!.replaceAll(".", ""), 16);
  const subjects = onStep((subject) => mug(subject) === wanted);
  return {
    watcher: (found, machine) => ({
      ...(kind !== "product" && subjects(found, machine)),
      exit:
        kind === "subject"
          ? undefined
          : (_call, _depth, product) => mug(product) === wanted && found(justBefore(machine)),
    }),
  };
}

function armTarget(wanted: string, { runtime }: Replay, names: Names): Target {
  const name = `+${wanted.replace(/^\+/, "")}`;
  const isMain = new Map<unknown, boolean>();
  return {
    watcher: (found, machine) => ({
      arm(_call, _depth, core, formula) {
        const arm = runtime.arms.of(formula);
        if (arm.builder || arm.jetted) return;
        const named = names.of(arm, core);
        const matches =
          named.name === name ||
          named.name === wanted ||
          namesLabel(wanted, newestOf(arm)?.firstMatch(core)?.label ?? "");
        if (matches && !named.isInner) found(machine.steps);
      },
      jet: ({ label, miss }) => namesLabel(wanted, label) && found(miss ? machine.steps : justBefore(machine)),
    }),
    // A loop inside the arm has the arm's name, and is not a call to it.
    confirms(state) {
      if (!state.arm || !names.of(state.arm).spot || names.of(state.arm).name !== name) return true;
      if (!isMain.has(state.arm))
        isMain.set(state.arm, activations(state, names, Number.POSITIVE_INFINITY)[0]!.arm === state.arm);
      return isMain.get(state.arm)!;
    },
  };
}

function lineTarget(file: string, line: number, names: Names): Target {
  const sources = names.program.sources ?? [];
  const endsWith = (long: string, short: string) => `/${long}`.endsWith(`/${short.replace(/^\.?\//, "")}`);
  const source =
    sources.find(({ name, path }) => file === "line" || name === file || path === file) ??
    sources.find(({ name, path }) => endsWith(name, file) || endsWith(file, path.replace(/\/hoon$/, ".hoon")));
  if (source === undefined && !file.startsWith("/")) {
    throw new InputError(`there is no source ${inert(file)} here; a breakpoint is one of: ${BREAKPOINT_FORMS}`);
  }
  const path = source?.path ?? file;
  return {
    line: { path, line },
    watcher: spotWatcher((spot) => spot.line === line && spot.path === path),
    // Of the expressions nested on one line, only the outermost is a stop.
    confirms(state) {
      for (let frame = state.frame!; frame.arm === undefined && frame.parent !== undefined; ) {
        frame = frame.parent;
        const around = expressionOf(frame)?.spot;
        if (around) return around.line !== line || around.path !== path;
      }
      return true;
    },
  };
}

function target(text: string, replay: Replay, names: Names): Target {
  const [, kind = text, value] =
    /^(.*?):(.*)$/s.exec(text.replace(/^#/, "call:").replace(/^(?=0x[\da-f.]+$)/i, "mug:")) ?? [];
  switch (kind) {
    case "op":
    case "opcode": {
      const opcode = value?.toLowerCase() === "cell" ? CELL_OPCODE : number(value, kind);
      return { watcher: onStep((_subject, formula) => opcodeOf(formula) === opcode) };
    }
    case "hint": {
      const wanted = cord(value?.replace("%", "") ?? "");
      return {
        watcher: (found, machine) => ({ hint: (_call, _depth, tag) => tag === wanted && found(justBefore(machine)) }),
      };
    }
    case "slog":
      return {
        watcher: (found, machine) => ({
          hint: (_call, _depth, tag, clue) =>
            tag === SLOG && clueLabel(clue).includes(value ?? "") && found(justBefore(machine)),
        }),
      };
    case "call":
      return { call: number(value, kind), watcher: () => ({}) };
    case "depth": {
      const wanted = number(value, kind);
      return { watcher: (found, machine) => ({ enter: (_call, depth) => depth === wanted && found(machine.steps) }) };
    }
    case "subject":
    case "product":
    case "mug":
      return mugTarget(kind, value);
    case "miss":
      return {
        watcher: (found, machine) => ({
          jet: ({ label, miss }) => miss && (!value || namesLabel(value, label)) && found(machine.steps),
        }),
      };
    case "crash":
      return {
        watcher: (found, machine) => ({
          crash: (_crash, caught) => found(caught ? justBefore(machine) : machine.steps),
        }),
      };
    case "arm":
    case "jet":
      return armTarget(value ?? "", replay, names);
  }
  const [, file, line] = /^(.*):(\d+)$/s.exec(text) ?? [];
  if (line !== undefined) return lineTarget(file || "line", Number(line), names);
  if (/^\+?[a-z\d?][a-z\d:/+-]*$/.test(text)) return armTarget(text, replay, names);
  throw new InputError(`${inert(text)} is not a breakpoint; one of these is: ${BREAKPOINT_FORMS}`);
}

/** Reads `TARGET [hit N] [if CONDITION]`. */
export function parseBreakpoint(text: string, replay: Replay, names: Names): Breakpoint {
  const [, where, hit, condition] = /^(.*?)(?:\s+hit\s+(\S+))?(?:\s+if\s+(.*))?$/s.exec(text.trim())!;
  return {
    ...target(where!, replay, names),
    text: text.trim(),
    hit: hit ? Math.max(1, number(hit, "hit")) : undefined,
    condition,
  };
}
