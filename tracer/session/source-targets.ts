import { closest, distance } from "fastest-levenshtein";
import { refuse } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import { readSpot } from "../../core/hints/spot.js";
import { namesLabel } from "../../core/jets/catalog.js";
import { newestOf } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import { SPOT } from "../../core/machine/tags.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { Written } from "../../hoon/outline.js";
import { isWithin } from "../../hoon/outline.js";
import { labelName, type Names } from "../replay/names.js";
import type { Task } from "../replay/task.js";
import type { Target } from "./breakpoint.js";
import type { Frames } from "./frames.js";
import type { Direction, Watcher } from "./scan.js";
import { justBefore, scan, withTripwire } from "./scan.js";
import { armTripwire, spotTripwire } from "./sieve.js";
import { spotWatcher } from "./source-moves.js";
import { activations, expressionOf } from "./stack.js";

const FARTHEST_SUGGESTION = 3;

function refuseName(wanted: string, names: string[]): never {
  const word = wanted.replace(/^\+/, "");
  const near =
    names.find((name) => name.startsWith(`+${word}:`)) ?? (names.length > 0 ? closest(`+${word}`, names) : "");
  const isNear =
    near.startsWith(`+${word}:`) || distance(`+${word}`, near) <= Math.min(FARTHEST_SUGGESTION, word.length / 3);
  return refuse(`there is no arm, gate or jet called ${inert(wanted)} here${isNear ? `; did you mean ${near}?` : ""}`);
}

export function armTarget(wanted: string, { replay, names, scopes }: Frames): Target {
  const { runtime, program } = replay;
  const name = `+${wanted.replace(/^\+/, "")}`;
  const isNamed = (each: string) => each === name || each === wanted;
  runtime.dashboard.show(replay.stateAt(replay.end).registrations);
  const labels = runtime.dashboard.registrations.map(({ label }) => label);
  if (!/^0x/.test(wanted) && !names.all.some(isNamed) && !labels.some((label) => namesLabel(wanted, label)))
    refuseName(wanted, [...names.all, ...labels.map(labelName)]);
  const own = (program.sources ?? [])
    .flatMap(({ path }) => names.outline(path)?.functionsCalled() ?? [])
    .filter((each) => isNamed(each.name));
  const inLibrary = own.length === 0 && program.hoon ? scopes.libraryType(name) : undefined;
  const isMain = new Map<unknown, boolean>();
  // Its name may depend on its core, or on a label that it is yet to be given.
  const labelled = runtime.dashboard.registrations.filter(
    ({ label }) => namesLabel(wanted, label) || isNamed(labelName(label)),
  );
  const mayBeArm = (arm: Arm) => {
    const named = names.of(arm);
    const others = names.siteFinder(arm) ? names.candidatesFor(arm) : [];
    const isCandidate = others.some((each) => isNamed(each) || isNamed(each.split(":")[0]!));
    return (
      isCandidate || (isNamed(named.name) && !named.isInner) || labelled.some((each) => each.hasBattery(arm.formula))
    );
  };
  return {
    subjectTypes: [
      ...own.flatMap(({ body }) => body?.subjectTypes ?? []),
      ...(inLibrary === undefined ? [] : [inLibrary]),
    ],
    watcher: withTripwire(
      armTripwire(mayBeArm, (label) => namesLabel(wanted, label)),
      (found, machine) => ({
        arm(_call, _depth, core, formula) {
          const arm = runtime.arms.of(formula);
          if (arm.builder || arm.jetted) return;
          const named = names.of(arm, core);
          const matches = isNamed(named.name) || namesLabel(wanted, newestOf(arm)?.firstMatch(core)?.label ?? "");
          if (matches && !named.isInner) found(machine.steps);
        },
        jet: ({ label, miss }) => namesLabel(wanted, label) && found(miss ? machine.steps : justBefore(machine)),
      }),
    ),
    // Without types, a loop inside the arm has the arm's name, and is told from a call to it by the stack.
    confirms(state) {
      const named = state.arm && names.of(state.arm);
      if (!named?.spot || named.name !== name || named.isInner === false) return true;
      if (!isMain.has(state.arm)) isMain.set(state.arm, activations(state, names)[0]!.arm === state.arm);
      return isMain.get(state.arm)!;
    },
  };
}

function sourceCalled(file: string, { program }: Names, here: Spot | undefined): SourceFile | undefined {
  const sources = program.sources ?? [];
  const endsWith = (long: string, short: string) => `/${long}`.endsWith(`/${short.replace(/^\.?\//, "")}`);
  if (file === "") return sources.find(({ path }) => path === here?.path) ?? sources[0];
  const exact = sources.find(({ name, path }) => name === file || path === file);
  const [source, another] = exact
    ? [exact]
    : sources.filter(({ name, path }) => endsWith(name, file) || endsWith(file, path.replace(/\/hoon$/, ".hoon")));
  return another && source !== sources[0]
    ? refuse(`${inert(file)} could be ${inert(source!.name)} or ${inert(another.name)}`)
    : source;
}

export function lineTarget(file: string, wanted: number, { names }: Frames, here: Spot | undefined): Target {
  const source = sourceCalled(file, names, here);
  if (source === undefined && !file.startsWith("/")) {
    const known = names.program.sources?.map(({ name }) => name) ?? [];
    refuse(
      known.length === 0
        ? "this program has no source, and so no lines"
        : `there is no source ${inert(file)} here; did you mean ${inert(closest(file, known))}?`,
    );
  }
  const path = source?.path ?? file;
  const outline = names.outline(path);
  if (source && !outline && names.program.hoon?.toolkit)
    refuse(`${inert(source.name)} was compiled without spots, so no line of it can be hit`);
  const stop =
    outline && (outline.stopFrom(wanted) ?? refuse(`${inert(source!.name)} has no code from line ${wanted} on`));
  const line = stop?.spot.line ?? wanted;
  const isStop = (spot: Spot) =>
    spot.line === line && spot.path === path && (outline?.isStop(outline.at(spot) ?? stop!) ?? true);
  return {
    line: { path, line },
    where: `${source?.name ?? path}:${line}`,
    remark: line === wanted ? undefined : `line ${wanted} has no code to stop at`,
    subjectTypes: outline?.all.filter(({ spot }) => isStop(spot)).flatMap(({ subjectTypes }) => subjectTypes),
    watcher: withTripwire(spotTripwire(isStop), spotWatcher(isStop)),
    // Of the expressions nested on one line, only the outermost is a stop.
    confirms(state) {
      for (let frame = state.frame!; frame.arm === undefined && frame.parent !== undefined; ) {
        frame = frame.parent;
        const around = expressionOf(frame)?.spot;
        if (around) return !isStop(around);
      }
      return true;
    },
  };
}

/** Stops at the first expression that sees a variable or a field with a new value. */
export function changeTarget(wing: string, { replay, names, scopes }: Frames, here: Spot | undefined): Target {
  const sees = ({ subjectTypes }: Written) =>
    subjectTypes.some((type) => scopes.typeOf(wing, type) !== undefined && scopes.isLeg(wing, type));
  const outline = names.outline(here?.path ?? names.program.sources?.[0]?.path ?? "");
  const root = wing.split(".").at(-1)!;
  const mentions = (written: Written) =>
    outline!.source
      .textOf(written.spot)
      .split(/[^a-z0-9-]/, 50)
      .includes(root);
  const present = names.written(here);
  let scope = present && sees(present) ? present : outline?.all.find((written) => mentions(written) && sees(written));
  if (scope === undefined) return refuse(`change: there is no variable ${inert(wing)} here`);
  // Another variable of the same name may live elsewhere, so only the code that this one reaches is watched.
  while (scope.parent && sees(scope.parent)) scope = scope.parent;
  const siblings = (scope.parent?.children ?? [scope]).filter(sees);
  const values = new Map<number, Noun>();
  const watcher: Watcher = (found, machine) => {
    let entering: { clue: Noun; spot: Spot } | undefined;
    return {
      hint(_call, _depth, tag, clue) {
        const spot = tag === SPOT ? readSpot(clue) : undefined;
        entering = spot && siblings.some((each) => isWithin(spot, each.spot)) ? { spot, clue: clue! } : undefined;
      },
      enter(_call, _depth, subject) {
        const typed = entering && scopes.subjectOf({ ...entering, subject, step: 0 });
        entering = undefined;
        if (
          typed?.type === undefined ||
          scopes.typeOf(wing, typed.type) === undefined ||
          !scopes.isLeg(wing, typed.type)
        )
          return;
        values.set(machine.steps, scopes.evaluate(wing, typed).value);
        found(machine.steps);
      },
    };
  };
  function* search(from: number, direction: Direction): Task<number | undefined> {
    values.clear();
    const last = yield* scan(replay, from + (direction > 0 ? 1 : 0), -1, watcher, () => true);
    const start = last ?? (direction > 0 ? yield* scan(replay, from, 1, watcher, () => true) : undefined);
    if (start === undefined) return undefined;
    const [value, seen] = [values.get(start)!, { step: start }];
    const other = yield* scan(replay, start, direction, watcher, (step) => {
      const differs = !equal(values.get(step)!, value);
      if (!differs) seen.step = step;
      return differs;
    });
    return direction > 0 || other === undefined ? other : seen.step;
  }
  return { watcher, search, subjectTypes: scope.subjectTypes };
}
