import { grouped, inert, mugText, plural } from "../../../core/format.js";
import { equal } from "../../../core/noun/equal.js";
import { mug } from "../../../core/noun/mug.js";
import { compareSources, type SourceSide } from "../../../tracer/diff/source/report.js";
import type { Session } from "../../../tracer/session/session.js";
import { opcodeOf } from "../../../traces/events.js";
import { EXIT, indented, paint, say, sayJson } from "../../output.js";
import { withProgress } from "../../process.js";
import { openUi } from "../debug.js";
import { fields, jsonOpcode } from "../show.js";
import type { DiffFlags } from "./flags.js";
import { differingAxis } from "./report.js";
import { saveRepro } from "./repro.js";

function callOf({ state, product }: SourceSide) {
  return {
    call: state.call,
    depth: state.depth,
    opcode: jsonOpcode(opcodeOf(state.formula)),
    subjectMug: mugText(mug(state.subject)),
    productMug: product ? mugText(mug(product.value)) : null,
  };
}

function sideLines(letter: string, { session, state, source, spot, text, variables }: SourceSide): string[] {
  return [
    "",
    `${paint("bold", letter)}  ${spot ? session.names.place(spot) : inert(session.replay.program.name)}, in call #${grouped(state.call)}`,
    ...indented([
      ...(spot ? source!.excerpt(spot) : []),
      ...fields({ with: variables.join("  ") || undefined, gives: text }),
    ]),
  ];
}

/** Two versions of a Hoon program, or one on two inputs or two kernels. */
export async function diffSources(sessions: [Session, Session], flags: DiffFlags): Promise<void> {
  const report = await withProgress("comparing, at step", compareSources(...sessions));
  const { verdict, headline, compared, place, sides, changes } = report;
  process.exitCode = verdict === "same" ? EXIT.ok : verdict === "ended" ? EXIT.limit : EXIT.failed;
  if (flags.ui)
    return openUi({ view: "diff", load: async () => ({ sourceDiff: report, sides: sessions, session: sessions[0] }) });
  const [kernelA, kernelB] = sessions.map(({ replay }) => replay.program.hoon!.toolkit);
  const tolerated = equal(kernelA!, kernelB!)
    ? ["spots", "moved lines", "batteries"]
    : ["kernels (source expressions were compared)"];
  if (flags.json) {
    sayJson({
      same: verdict === "same",
      kind: verdict,
      side: verdict === "crash" ? (sides![0].product ? "b" : "a") : undefined,
      culprit: sides ? { a: callOf(sides[0]), b: callOf(sides[1]) } : null,
      source: sides && { ...place, a: sides[0].text, b: sides[1].text, changes },
      axis: differingAxis(sides?.map(({ product }) => ({ product: product?.value })) ?? [])?.axis.toString(),
      compared,
      tolerated,
      warnings: [],
    });
  } else {
    say(
      paint(verdict === "same" ? "green" : "red", headline),
      `  ${plural(compared, "expression")} compared, allowing for: ${tolerated.join(", ")}`,
      ...(sides?.flatMap((side, at) => sideLines("AB"[at]!, side)) ?? []),
      ...(changes.length > 0 ? ["", paint("bold", "the values first differ in"), ...indented(changes)] : []),
    );
  }
  if (flags.repro !== undefined && sides) saveRepro(flags.repro, [sides[0]]);
}
