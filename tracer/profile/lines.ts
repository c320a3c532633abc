import { readSpot } from "../../core/hints/spot.js";
import { SPOT } from "../../core/machine/tags.js";
import { type Program, type Settings, startMachine } from "../../core/program.js";
import { type DriveOptions, drive } from "../record/drive.js";
import { Names } from "../replay/names.js";

export interface LineCost {
  file: string;
  line: number;
  text: string;
  /** Including the library code that the line calls. */
  steps: number;
}

/** Charges each step to the innermost line of the user's source. This needs every hint, so it runs on the stepper. */
export async function profileLines(program: Program, settings: Settings, options: DriveOptions): Promise<LineCost[]> {
  const machine = startMachine(program, { ...settings, ignoresDeadlines: true });
  const names = new Names(program);
  const costs = new Map<string, LineCost>();
  const byClue = new Map<unknown, LineCost | undefined>();
  const open: { cost: LineCost; depth: number }[] = [];
  let counted = 0;
  const charge = () => {
    if (open.length > 0) open[open.length - 1]!.cost.steps += machine.steps - counted;
    counted = machine.steps;
  };
  machine.hooks = {
    hint(_call, depth, tag, clue) {
      if (tag !== SPOT) return;
      if (!byClue.has(clue)) {
        const spot = readSpot(clue);
        const source = names.source(spot);
        const key = spot && (source || !program.hoon) ? names.place(spot) : "";
        const line = spot?.line ?? 0;
        if (key && !costs.has(key))
          costs.set(key, {
            file: source?.file.name ?? spot!.path,
            line,
            text: source?.lines[line - 1]?.trim() ?? "",
            steps: 0,
          });
        if (byClue.size > 1e6) byClue.clear();
        byClue.set(clue, costs.get(key));
      }
      const cost = byClue.get(clue);
      if (cost === undefined) return;
      charge();
      open.push({ cost, depth });
    },
    exit(_call, depth) {
      if (open.length === 0 || open[open.length - 1]!.depth < depth - 1) return;
      charge();
      while (open.length > 0 && open[open.length - 1]!.depth >= depth - 1) open.pop();
    },
  };
  await drive(machine, options);
  charge();
  return [...costs.values()].sort((a, b) => b.steps - a.steps);
}
