import type { Registration } from "../../core/jets/registration.js";
import { attempt } from "../../core/machine/evaluate.js";
import { FAST } from "../../core/machine/tags.js";
import { cord } from "../../core/noun/atom.js";
import { edit, follow, pathAxis } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import { Cell, isCell, type Noun, tuple } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";
import type { Settings } from "../../core/program.js";
import { Machine, Runtime } from "../../core/runtime.js";

const BUDGET = 5_000_000;
const MOST_TRIES = 3000;
const SHRINKING_MS = 15_000;
const MOST_CELLS_SEARCHED = 20_000;

/** Finds the registered cores near the top of a subject, each after its parent. */
function registeredCores(subject: Noun, runtime: Runtime, wanted: Set<string>): [Registration, string][] {
  const found = new Map<Registration, string>();
  const seen = new NounMap<true>();
  const waiting: [Noun, string][] = [[subject, ""]];
  for (let at = 0; at < Math.min(waiting.length, MOST_CELLS_SEARCHED); at++) {
    const [noun, path] = waiting[at]!;
    if (!isCell(noun) || seen.add(noun, true)) continue;
    const registration = runtime.dashboard.registrations
      .findLast((each) => each.hasBattery(noun.head))
      ?.firstMatch(noun);
    const isWanted = registration && [...wanted].some((label) => `${label}/`.startsWith(`${registration.label}/`));
    if (isWanted && !found.has(registration)) found.set(registration, path);
    if (!registration) waiting.push([noun.head, `${path}0`]);
    waiting.push([noun.tail, `${path}1`]);
  }
  return [...found].sort(([a], [b]) => a.index - b.index);
}

function jetsUsed(subject: Noun, formula: Noun, runtime: Runtime): Set<string> {
  const labels = new Set<string>();
  const scratch = runtime.fork({ noJets: false, noJet: [], inspectJet: ({ label }) => labels.add(label) });
  attempt(scratch, subject, formula, BUDGET);
  return labels;
}

/** Passes the subject's cores through `%fast` again, so that any runtime will jet them as this one did. */
function withRegistrations(formula: Noun, cores: [Registration, string][]): Noun {
  return cores.reduceRight((rest, [{ name, isRoot, parentAxis }, path]) => {
    const [, word, number] = isRoot ? (/^([a-z]+)(\d+)$/.exec(name) ?? []) : [];
    const clue = tuple(
      word ? new Cell(cord(word), Number(number)) : cord(name),
      isRoot ? tuple(1, 0) : tuple(0, parentAxis),
      0,
    );
    return tuple(8, tuple(11, tuple(FAST, 1, clue), 0, pathAxis(path)), 7, tuple(0, 3), rest);
  }, formula);
}

/** The formula, made to register the jets that it uses. */
export const selfContained = (subject: Noun, formula: Noun, runtime: Runtime): Noun =>
  withRegistrations(formula, registeredCores(subject, runtime, jetsUsed(subject, formula, runtime)));

/** Replaces parts of a noun with 0, the largest first. It yields each try, and is told whether to keep it. */
export function* prune(noun: Noun, mostTries: number): Generator<Noun, Noun, boolean> {
  const deadline = performance.now() + SHRINKING_MS;
  let pruned = noun;
  const paths = [""];
  for (let at = 0; at < Math.min(paths.length, mostTries) && performance.now() < deadline; at++) {
    const path = paths[at]!;
    const part = follow(path, pruned)!;
    if (part === 0) continue;
    const smaller = edit(pathAxis(path), 0, pruned)!;
    if (yield smaller) pruned = smaller;
    else if (isCell(part)) paths.push(`${path}0`, `${path}1`);
  }
  return pruned;
}

function outcome(subject: Noun, formula: Noun, settings: Settings): { product: Noun | string; steps: number } {
  const machine = new Machine(subject, formula, new Runtime(settings));
  try {
    machine.run(BUDGET);
  } catch {
    return { product: "limit", steps: machine.steps };
  }
  return { product: machine.product ?? machine.crash?.reason ?? "undecided", steps: machine.steps };
}

/**
 * One call as a `[subject formula]` that stands alone. The subject keeps only the parts without which the
 * call would, under one of `configurations`, end otherwise or take another number of steps.
 */
export function standalone(subject: Noun, formula: Noun, runtime: Runtime, configurations: Settings[]): Cell {
  const program = selfContained(subject, formula, runtime);
  const expected = configurations.map((settings) => outcome(subject, program, settings));
  if (expected.some(({ product }) => product === "undecided" || product === "limit")) return new Cell(subject, program);
  const stillShows = (smaller: Noun) =>
    configurations.every((settings, index) => {
      const [was, now] = [expected[index]!, outcome(smaller, program, settings)];
      const same =
        typeof was.product === "string" || typeof now.product === "string"
          ? was.product === now.product
          : equal(was.product, now.product);
      return same && was.steps === now.steps;
    });
  const pruning = prune(subject, MOST_TRIES);
  let next = pruning.next();
  while (!next.done) next = pruning.next(stillShows(next.value));
  return new Cell(next.value, program);
}
