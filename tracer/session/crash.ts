import { inert } from "../../core/format.js";
import type { State } from "../../core/machine/state.js";
import { CUT } from "../../core/noun/print.js";
import type { Program, Settings } from "../../core/program.js";
import { CORE_TYPE, tagOf } from "../../hoon/types.js";
import type { Summary } from "../../traces/store/header.js";
import { Replay } from "../replay/replay.js";
import { Frames } from "./frames.js";
import type { Typed } from "./scope.js";
import type { Activation } from "./stack.js";

const NO_AXIS = "there is no axis 0";
const WING = /(?<![\w%@~.'"$/-])\^*[a-z][a-z0-9-]*(?:\.[a-z][a-z0-9-]*)*(?![\w=(/+'"-])/g;
const MOST_VALUES = 6;
const VALUE_ROOM = 60;
const TEST_ROOM = 60;

const shortened = (text: string): string => {
  const line = inert(
    text
      .replace(/::.*/g, "")
      .replace(/\s*\n\s*/g, "  ")
      .trim(),
  );
  return line.length > TEST_ROOM ? line.slice(0, TEST_ROOM) + CUT : line;
};

/** `have=20 want=40`, for the wings in a test. An arm that is no gate would be run again, and is left out. */
function valuesIn(test: string, subject: Typed, { scopes }: Frames): string[] {
  const context = /\):([a-z][a-z0-9.-]*)$/.exec(test)?.[1];
  const wings = new Set(test.replace(/::.*|'[^']*'|"[^"]*"/g, "").match(WING));
  return [...wings]
    .flatMap((wing) => {
      const whole = context && wing !== context ? `${wing}.${context}` : wing;
      const type = wing === context ? undefined : scopes.typeOf(whole, subject.type!);
      if (
        type === undefined ||
        tagOf(scopes.types.resolve(type).type) === CORE_TYPE ||
        !scopes.isLeg(whole, subject.type!)
      )
        return [];
      return `${wing}=${scopes.print(scopes.evaluate(whole, subject), VALUE_ROOM)}`;
    })
    .slice(0, MOST_VALUES);
}

function inOwnCode(frame: Activation, frames: Frames): string | undefined {
  const written = frames.names.written(frame.expression?.spot);
  if (written === undefined) return undefined;
  const { rune, parent } = written;
  const isDefault = rune === "!!" && parent?.rune === "?+" && parent.children[0] === written;
  const source = frames.names.source(written.spot)!;
  const subject = frames.subjectOf(frame);
  const told = (start: string, test: string) => {
    const values = subject.type === undefined ? [] : valuesIn(test, subject, frames);
    return `${start}${values.length > 0 ? `, with ${values.join(" ")}` : ""}`;
  };
  if (isDefault || rune === "?-") {
    const wing = /^\?[+-](?:\s+|\()(\S+)/.exec(source.textOf((isDefault ? parent : written).spot))?.[1] ?? "";
    const value =
      subject.type === undefined || frames.scopes.typeOf(wing, subject.type) === undefined
        ? undefined
        : frames.scopes.evaluate(wing, subject);
    return `${isDefault ? "?+" : "?-"} has no case for ${inert(wing)}${value ? `=${frames.scopes.print(value, VALUE_ROOM)}` : ""}`;
  }
  if (rune === "!!") return "!! was reached";
  const [test] = written.children;
  if ((rune !== "?>" && rune !== "?<") || test === undefined)
    return `${shortened(source.textOf(written.spot))} crashed`;
  const text = source.textOf(test.spot);
  return told(`${rune} failed: ${shortened(text)} is ${rune === "?>" ? "false" : "true"}`, text);
}

/** The library's gates are wet, so a value has its real type only where the user's code passed it. */
function asPassed(value: Typed, caller: Activation | undefined, frames: Frames): Typed {
  const { names, scopes } = frames;
  const argument = names.written(caller?.expression?.spot)?.children.at(-1);
  const type = argument && scopes.typeOf(names.source(argument.spot)!.textOf(argument.spot), argument.subjectTypes[0]!);
  return type !== undefined && scopes.types.fits(type, value.value) ? { ...value, type } : value;
}

function inLibrary([frame, getter, caller]: Activation[], frames: Frames): string {
  if (frame!.name !== "+need") return `${frame!.name} crashed`;
  const key = getter?.name.startsWith("+got:")
    ? frames.variablesOf(getter).find(({ name }) => name === "b")
    : undefined;
  return key
    ? `${getter!.name} found no value for the key ${frames.scopes.print(asPassed(key, caller, frames), VALUE_ROOM)}`
    : "+need was given ~";
}

/** A summary with its crash in Hoon's words, and with its functions. `state` is the run's last. */
export function inHoonWords(summary: Summary, state: State, frames: Frames): Summary {
  const { crash } = summary;
  if (crash === undefined || frames.replay.program.hoon === undefined) return summary;
  const running = frames.of(state);
  const [frame] = running;
  const isPlain = crash.reason === NO_AXIS && frame !== undefined && !frame.isAnonymous;
  const reason = (isPlain && (frame.isOwn ? inOwnCode(frame, frames) : inLibrary(running, frames))) || crash.reason;
  return { ...summary, crash: { ...crash, reason, frames: running.map((each) => frames.placeOf(each)).reverse() } };
}

/** For a run that kept no trace, and whose frames have dropped their subjects. It is run once more. */
export function replayedCrash(
  summary: Summary,
  program: Program,
  settings: Settings,
): { summary: Summary; frames: Frames; state: State } {
  const frames = new Frames(new Replay(program, settings, summary.steps));
  const state = frames.replay.stateAt(summary.steps);
  return { summary: inHoonWords(summary, state, frames), frames, state };
}
