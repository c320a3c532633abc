import { InputError, refuse } from "../../core/errors.js";
import { inert, wholeNumber } from "../../core/format.js";
import { clueLabel } from "../../core/hints/effects.js";
import type { Spot } from "../../core/hints/spot.js";
import { namesLabel } from "../../core/jets/catalog.js";
import type { Hooks } from "../../core/machine/hooks.js";
import { SLOG } from "../../core/machine/tags.js";
import { cord } from "../../core/noun/atom.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { CELL_OPCODE, opcodeOf } from "../../traces/events.js";
import type { Breakpoint, Target } from "./breakpoint.js";
import type { Frames } from "./frames.js";
import type { Watcher } from "./scan.js";
import { justBefore, withTripwire } from "./scan.js";
import { isNock } from "./scope.js";
import { hintTripwire, missTripwire } from "./sieve.js";
import { armTarget, changeTarget, lineTarget } from "./source-targets.js";

export const BREAKPOINT_FORMS =
  "+arm, file:line, op:N, hint:tag, call:N, depth:N, subject:MUG, product:MUG, mug:MUG, change:wing, slog:text, miss[:jet], crash";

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

function target(text: string, frames: Frames, here: Spot | undefined): Target {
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
        watcher: withTripwire(hintTripwire(wanted), (found, machine) => ({
          hint: (_call, _depth, tag) => tag === wanted && found(justBefore(machine)),
        })),
      };
    }
    case "slog":
      return {
        watcher: withTripwire(hintTripwire(SLOG), (found, machine) => ({
          hint: (_call, _depth, tag, clue) =>
            tag === SLOG && clueLabel(clue).includes(value ?? "") && found(justBefore(machine)),
        })),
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
        watcher: withTripwire(
          missTripwire((label) => !value || namesLabel(value, label)),
          (found, machine) => ({
            jet: ({ label, miss }) => miss && (!value || namesLabel(value, label)) && found(machine.steps),
          }),
        ),
      };
    case "crash":
      return {
        watcher: (found, machine) => ({
          crash: (_crash, caught) => found(caught ? justBefore(machine) : machine.steps),
        }),
      };
    case "arm":
    case "jet":
      return armTarget(value ?? "", frames);
    case "change":
      return changeTarget(value ?? "", frames, here);
  }
  const [, file = "", line] = /^(?:(.*):)?(\d+)$/s.exec(text) ?? [];
  if (line !== undefined && !text.startsWith("gate at "))
    return lineTarget(file === "line" ? "" : file, Number(line), frames, here);
  if (/^\+?[a-z\d?][a-z\d:/+-]*$|^gate at /.test(text)) return armTarget(text, frames);
  throw new InputError(`${inert(text)} is not a breakpoint; one of these is: ${BREAKPOINT_FORMS}`);
}

/** Hoon must compile wherever the breakpoint can stop, if that is known. */
function checkExpression(text: string | undefined, { subjectTypes = [] }: Target, { scopes }: Frames): void {
  if (text === undefined) return;
  if (isNock(text)) parseNoun(text);
  else if (subjectTypes.length > 0 && subjectTypes.every((type) => scopes.typeOf(text, type) === undefined))
    scopes.check(text, subjectTypes[0]!);
}

/** Reads `TARGET [hit N] [if CONDITION] [log EXPRESSION]`. `here` is where the user is, for a bare line or a variable. */
export function parseBreakpoint(text: string, frames: Frames, here?: Spot): Breakpoint {
  const [, where, options, hit, condition, log] =
    /^(.*?)((?:\s+hit\s+(\S+))?(?:\s+if\s+(.*?))?(?:\s+log\s+(.*))?)$/s.exec(text.trim())!;
  const found = target(where!, frames, here);
  for (const expression of [condition, log]) checkExpression(expression, found, frames);
  return {
    ...found,
    from: here,
    text: (found.where ?? where) + options!,
    options: options!,
    hit: hit ? Math.max(1, number(hit, "hit")) : undefined,
    condition,
    log,
  };
}
