import type { Hints } from "../hints/effects.js";
import type { Dashboard } from "../jets/dashboard.js";
import type { Gates } from "../jets/gate.js";
import type { JetInspector, JetProbe } from "../jets/probe.js";
import type { Arm, ArmTable, Unit } from "../machine/arm.js";
import type { HintWatch, SpotProbe } from "../machine/hooks.js";
import type { Cell, Noun } from "../noun/noun.js";

/** What the compiler, and the code that it writes, need of the runtime. */
export interface CompilerContext {
  readonly options: {
    compile?: boolean | number;
    lean?: boolean;
    foldsFrames?: boolean;
    hintWatch?: HintWatch;
    inspectJet?: JetInspector;
  };
  readonly arms: ArmTable;
  readonly dashboard: Dashboard;
  readonly hints: Hints;
  readonly jets: Gates;
  readonly probe: JetProbe | undefined;
  readonly spots: SpotProbe | undefined;
  readonly tier: {
    piece(formula: Cell, arm: Arm | undefined, fresh: boolean): Unit;
    discard(unit: Unit): void;
    guessedWrong(unit: Unit, about: Noun): void;
  };
}
