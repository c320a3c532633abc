import { foldRepeats } from "../hints/stack.js";
import type { Fold, Frame } from "../machine/frame.js";
import { FoldHolder, KICK, Wait } from "../machine/frame.js";
import { Registers } from "../machine/registers.js";
import { increment } from "../noun/atom.js";
import { Cell, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { INCREMENT, type Level } from "./exits.js";

/** Calls that wait, the outermost first: for each, its variables and then its Level. */
export type Levels = (Noun | Level)[];

/** Fewer levels than this are not worth putting off. */
export const FEWEST_FOLDED = 16;
const FOLDS_BEFORE_COMPILING = 200;
const NO_VARIABLES = new Array<Noun>(256).fill(0);

/** What a level that takes no more steps makes of its child's product. Undefined if it crashes. */
export function wrap({ wraps }: Level, levels: Levels, start: number, inner: Noun): Noun | undefined {
  let product = inner;
  for (let index = 0; index < wraps!.length; index++) {
    const place = wraps![index]!;
    if (place !== INCREMENT) product = new Cell(levels[start + place] as Noun, product);
    else if (typeof product === "object") return undefined;
    else product = increment(product);
  }
  return product;
}

function framesFrom(parent: Frame | undefined, add: (stack: Registers) => void): Frame {
  const stack = new Registers(0, 0);
  stack.frame = parent;
  add(stack);
  return stack.frame!;
}

/** Each Level, the outermost first. */
function levelsIn(levels: Levels): Level[] {
  const found: Level[] = [];
  for (let end = levels.length; end > 0; end -= found[found.length - 1]!.variables + 1)
    found.push(levels[end - 1] as Level);
  return found.reverse();
}

/** A loop's turns repeat, so they take no room. Their calls and steps are lost. */
function unfolderOfSpots(levels: Levels, size: number): Fold["unfold"] {
  const runs = foldRepeats(levelsIn(levels), (a, b) => a === b);
  return (parent) =>
    framesFrom(parent, (stack) => {
      charge(size);
      for (const { items, times } of runs)
        for (let turn = 0; turn < times; turn++) for (const level of items) level.push(stack, NO_VARIABLES);
    });
}

export function pushLevels(stack: Registers, levels: Levels): void {
  const variables: Noun[] = [];
  let at = 0;
  for (const level of levelsIn(levels)) {
    for (let index = 0; index < level.variables; index++) variables[index] = levels[at++] as Noun;
    at++;
    level.push(stack, variables);
  }
}

const unfolderOfCalls =
  (levels: Levels): Fold["unfold"] =>
  (parent) =>
    framesFrom(parent, (stack) => pushLevels(stack, levels));

const finisherOf =
  (levels: Levels): Fold["finish"] =>
  (inner) => {
    let product: Noun | undefined = inner;
    for (let end = levels.length; end > 0 && product !== undefined; ) {
      const level = levels[end - 1] as Level;
      end -= level.variables + 1;
      product = wrap(level, levels, end, product);
    }
    return product;
  };

const unchanged = (product: Noun): Noun => product;

/** Gives a machine one frame that stands for all these levels. */
export function pushFold(machine: Registers, levels: Levels): void {
  let [size, isOnlySpots, takesNoSteps, isHot] = [0, true, true, true];
  let outermost: Level | undefined;
  for (let end = levels.length; end > 0; end -= outermost.variables + 1) {
    outermost = levels[end - 1] as Level;
    size += outermost.frames.length;
    isHot = ++outermost.heat > FOLDS_BEFORE_COMPILING && isHot;
    isOnlySpots &&= outermost.areSpots;
    takesNoSteps &&= outermost.wraps !== undefined;
  }
  const { variable, offset } = outermost!.frames[0]!.call;
  const subject = new FoldHolder({
    size,
    isOnlySpots,
    call: (levels[variable] as number) + offset,
    levels: isHot && !takesNoSteps ? levels : undefined,
    unfold: isOnlySpots ? unfolderOfSpots(levels, size) : unfolderOfCalls(levels),
    finish: isOnlySpots ? unchanged : takesNoSteps ? finisherOf(levels) : undefined,
  });
  const { frame: parent, calls: call, steps: step } = machine;
  const held = isOnlySpots ? 1 : size;
  machine.frame = { wait: Wait.Folded, parent, subject, formula: KICK, held, call, step, arm: undefined };
  machine.depth += held;
}
