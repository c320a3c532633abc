import { readClue } from "../jets/dashboard.js";
import type { Registration } from "../jets/registration.js";
import { newestOf } from "../jets/registration.js";
import type { Arm } from "../machine/arm.js";
import { formulaSize } from "../machine/formula.js";
import { Wait } from "../machine/frame.js";
import { axisPath, follow } from "../noun/axis.js";
import { type Atom, Cell, isCell, type Noun } from "../noun/noun.js";
import { type Place, takesNoSteps } from "./exits.js";
import type { Emitted, Generator, Step } from "./generator.js";
import { emitLeave } from "./probes.js";
import { constant, part, partKey, type Value } from "./value.js";
import type { Leave } from "./writer.js";

const LARGEST_INLINED = 60;
const MOST_NODES_TO_INLINE = 700;

/** Calls other compiled code. `expression` is given the arguments that follow the subject. */
function invoke(generator: Generator, place: Place, expression: (rest: string) => string): Emitted {
  const { out } = generator;
  out.storeCounts();
  const call = expression(`${out.count(place.call)}, used`);
  if (place.waiting === undefined) {
    // The native stack grows with a tail call too, until it is spilled. This one then adds no frame.
    out.line(`return ${call};`);
    return undefined;
  }
  const product = out.declare(call);
  out.line(`if (v${product} === undefined) ${generator.plan(place.waiting).afterCallee()}`);
  out.loadCounts();
  emitLeave(generator.runtime, out, out.count(place.call));
  return part(product);
}

export function callPiece(generator: Generator, formula: Cell, subject: Value, place: Place): Emitted {
  const { out } = generator;
  const piece = out.constant(generator.runtime.tier.piece(formula, place.arm, place.fresh));
  const code = out.code(subject);
  return invoke(generator, place, (rest) => `${piece}.run(${code}, ${rest})`);
}

function lookUpArm(generator: Generator, formula: Value, where: string, leave: Leave): string {
  const { out } = generator;
  const code = out.code(formula);
  out.line(`if (typeof ${code} !== "object") ${leave()}`);
  return `v${out.declare(`arms.of(${code}${where})`)}`;
}

/** Opcode 2. */
export function callComputed(generator: Generator, step: Step, subject: Value, formula: Value): Emitted {
  const arm = lookUpArm(generator, formula, "", generator.leaveWith(step, Wait.NewFormula, formula, subject));
  const code = generator.out.code(subject);
  return invoke(generator, step.place, (rest) => `${arm}.run(${code}, ${rest})`);
}

/** A way out for when a guess about this step proves wrong. After enough of them, the guess is dropped. */
function onWrongGuess(generator: Generator, step: Step, wait: Wait, product: Value, held?: Value): Leave | undefined {
  const { unit, runtime } = generator;
  if (unit.unsure?.has(step.formula)) return undefined;
  return generator.leaveWith(step, wait, product, held, () => runtime.tier.guessedWrong(unit, step.formula));
}

function pinnedArm(generator: Generator, formula: Cell, core: Noun, axis: Noun): Arm {
  const arm = generator.runtime.arms.of(formula, core, axis);
  arm.pinned = true;
  return arm;
}

/** Only a gate that must go to `callGate` fails this: one with a jet, or any labelled one while misses are counted. */
const needsDashboard = ({ runtime }: Generator, arm: string): string =>
  runtime.probe ? `${arm}.newest !== undefined` : `${arm}.jetted`;

/** A probe that wants each spot's product needs each turn to return. */
const mayLoop = ({ runtime: { spots } }: Generator, { place: { waiting } }: Step): boolean =>
  waiting === undefined || (takesNoSteps(waiting) && (spots === undefined || spots.entrance !== undefined));

/** The registration of a gate whose jet can be called with no one told. */
function directJetOf({ runtime }: Generator, arm: Arm): Registration | undefined {
  const newest = newestOf(arm);
  const isWatched = runtime.options.inspectJet || newest?.isForCompiler || (newest?.inferred && !newest.hasFired);
  return newest?.jet?.kind === "direct" && !isWatched ? newest : undefined;
}

/** The arm that a step will run, if that is certain, or is worth guessing from the example and checking. */
function knownArm(
  generator: Generator,
  core: Value,
  axis: Atom,
  step: Step,
  wrong: Leave | undefined,
): Arm | undefined {
  const { out } = generator;
  const path = axisPath(axis);
  if (path[0] !== "0" || (core.kind === "constant" && !isCell(core.noun))) return undefined;
  const battery = out.slot(core, "0", generator.leaveWith(step, Wait.Core, core))!;
  if (battery.kind === "pair") return undefined;
  const noun = battery.kind === "constant" ? battery.noun : battery.example;
  const formula = follow(path.slice(1), noun);
  if (!isCell(formula)) return undefined;
  const arm = pinnedArm(generator, formula, new Cell(noun!, 0), axis);
  if (battery.kind === "constant") return arm;
  const paysOff = arm.builder || (arm === generator.unit && mayLoop(generator, step));
  if (!wrong || !(paysOff || (axis === 2 && directJetOf(generator, arm)))) return undefined;
  if (out.learn(`battery ${partKey(battery)}`)) {
    const [code, expected] = [out.code(battery), out.constant(noun)];
    out.line(`if (${code} !== ${expected} && !equal(${code}, ${expected})) ${wrong()}`);
  }
  return arm;
}

/** Opcode 9. */
export function callArm(generator: Generator, step: Step, core: Value, axis: Atom): Emitted {
  const { out } = generator;
  const wrong = onWrongGuess(generator, step, Wait.Core, core);
  const known = knownArm(generator, core, axis, step, wrong);
  if (known !== undefined && wrong !== undefined) {
    const newest = newestOf(known);
    const plain = axis !== 2 || !(known.jetted || (newest && generator.runtime.probe && !known.builder));
    const inlines =
      known.builder &&
      generator.nodes < MOST_NODES_TO_INLINE &&
      formulaSize(known.formula, LARGEST_INLINED) < LARGEST_INLINED;
    const loops =
      known === generator.unit && !known.watch && !generator.runtime.probe?.wants?.(known) && mayLoop(generator, step);
    const place = { ...step.place, arm: known, fresh: false };
    if (plain && (inlines || loops)) {
      const name = out.constant(known);
      if (axis === 2) out.line(`if (${inlines ? `${name}.jetted` : needsDashboard(generator, name)}) ${wrong()}`);
      return inlines
        ? generator.emit(known.formula, core, place)
        : generator.loop.repeat(generator, core, place, wrong);
    }
    const direct = axis === 2 && directJetOf(generator, known);
    if (direct) return callJet(generator, direct, core, wrong);
    if (axis === 2 && newest?.inferred && !newest.hasFired) generator.recompileOnce(() => newest.hasFired);
  }
  let arm = known && out.constant(known);
  if (arm === undefined) {
    const leave = generator.leaveWith(step, Wait.Core, core);
    const formula = out.slot(core, axisPath(axis), leave);
    if (formula === undefined) return undefined;
    arm = lookUpArm(generator, formula, `, ${out.code(core)}, ${out.constant(axis)}`, leave);
  }
  const code = out.code(core);
  return invoke(generator, step.place, (rest) => {
    const run = `${arm}.run(${code}, ${rest})`;
    if (axis !== 2) return run;
    return `${needsDashboard(generator, arm)} ? jetCalls.callGate(${arm}, ${out.count(step.step)}, ${code}, ${rest}) : ${run}`;
  });
}

/** Checks that a core, whose battery is known to be right, still matches its registration. */
function guardMatch(generator: Generator, registration: Registration, core: Value, wrong: Leave): boolean {
  const { out } = generator;
  const conditions = [`${out.constant(registration.arm)}.newest === ${out.constant(registration)}`];
  // A core with no known parent is registered again once its parent is known.
  const unknown = registration.unknownAncestor;
  if (unknown) conditions.push(`${out.constant(unknown)}.newest === undefined`);
  let below = registration;
  let value = out.slot(core, axisPath(below.parentAxis), wrong);
  while (value?.kind === "pair" && value.head.kind === "constant" && below.parent?.hasBattery(value.head.noun)) {
    below = below.parent;
    value = out.slot(value, axisPath(below.parentAxis), wrong);
  }
  if (value === undefined) return false;
  if (value.kind === "part" && !out.learn(`match ${registration.index} ${below.index} ${partKey(value)}`)) return true;
  const [code, child] = [out.code(value), out.constant(below)];
  conditions.push(`(${code} === ${child}.lastParent || ${child}.acceptsParent(${code}))`);
  out.line(`if (!(${conditions.join(" && ")})) ${wrong()}`);
  return true;
}

/** Calls a jet on the parts of a gate that was never allocated. */
function callJet(generator: Generator, registration: Registration, core: Value, wrong: Leave): Emitted {
  const { out } = generator;
  const jet = registration.jet!;
  if (!guardMatch(generator, registration, core, wrong)) return undefined;
  const values: string[] = [];
  for (const { axis, isAtom } of jet.parameters) {
    const value = out.slot(core, axisPath(axis), wrong);
    if (value === undefined) return undefined;
    values.push(out.code(value));
    if (isAtom) out.line(`if (typeof ${values.at(-1)} === "object") ${wrong()}`);
  }
  const small = values.map((code) => `typeof ${code} === "number"`).join(" && ");
  const { probe } = generator.runtime;
  const startedAt =
    probe &&
    probe.wants?.(registration) !== false &&
    out.declare(jet.isQuick ? "0" : `${small || "false"} ? 0 : probe.start()`);
  const product = out.declare();
  // The stepper meets the same error again, and has the stack to report it with.
  out.line(`try { v${product} = ${out.constant(jet.run)}(${values.join(", ")}); } catch {}`);
  out.line(`if (v${product} === undefined) ${wrong()}`);
  if (startedAt) {
    const hit = `probe.hit(${out.constant(registration)}, ${out.count(out.scope.steps)}, v${startedAt});`;
    const place = probe.placeInTally?.(registration);
    const tally = place !== undefined && out.constant(probe.tally);
    out.line(tally ? `if (v${startedAt} !== 0 || ${tally}.hits[${place}]++ === 0) ${hit} else ${tally}.total++;` : hit);
  }
  return part(product);
}

/** The end of a `%fast` hint. Nearly always the core is registered already, and that is all there is to check. */
export function registerCore(generator: Generator, step: Step, core: Value, clue: Value): Emitted {
  const { out } = generator;
  const wrong = onWrongGuess(generator, step, Wait.Fast, core, clue);
  const battery = core.kind === "pair" ? core.head : constant(0);
  if (wrong && clue.kind === "constant" && battery.kind === "constant" && isCell(battery.noun)) {
    const arm = pinnedArm(generator, battery.noun, 0, 0);
    const newest = newestOf(arm);
    if (newest === undefined) generator.recompileOnce(() => arm.newest !== undefined);
    if (newest && newest.name === readClue(clue.noun)?.name)
      return guardMatch(generator, newest, core, wrong) ? core : undefined;
  }
  out.line(`runtime.dashboard.register(${out.code(core)}, ${out.code(clue)});`);
  return core;
}
