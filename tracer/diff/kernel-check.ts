import { InputError } from "../../core/errors.js";
import { namesLabel } from "../../core/jets/catalog.js";
import { withExamples } from "../../core/jets/infer.js";
import type { Family } from "../../core/jets/jet.js";
import { NEWEST_HOON } from "../../core/jets/jet.js";
import { families } from "../../core/jets/load-families.js";
import type { JetInspector } from "../../core/jets/probe.js";
import type { Registration } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import { Runtime } from "../../core/runtime.js";
import { HostCrash } from "../../hoon/host.js";
import type { Kernel } from "../../hoon/kernel.js";
import { compilingWith } from "../../hoon/kernel-build.js";
import type { LibraryCore } from "../../hoon/library-cores.js";
import { fastHints, libraryCores, makeGates } from "../../hoon/library-cores.js";
import { Toolkit } from "../../hoon/toolkit.js";
import type { Vase } from "../../hoon/types.js";
import type { DriveOptions } from "../record/drive.js";
import { hostOn } from "../record/host.js";
import type { Task } from "../replay/task.js";
import { exercisesFor } from "./exercises.js";
import { Samples } from "./jet-samples.js";
import { JetVerifier } from "./verify-jets.js";

export interface KernelCheck {
  verifier: JetVerifier;
  /** The arms that have a `%fast` hint and no jet. */
  unjetted: string[];
  /** Jets for this version of Hoon that no gate of the kernel was seen to have. */
  unmet: string[];
  /** The kernel's own, and those of every gate that was checked. */
  registrations: Noun;
}

/** The Nock of a hash takes far longer than most, and that of a curve longer still. So they get fewer samples. */
const EFFORTS = [
  { samples: 300, budget: 40_000 },
  { samples: 24, budget: 4_000_000 },
  { samples: 6, budget: 100_000_000 },
  { samples: 2, budget: 1_500_000_000 },
] as const;
const SAMPLES_TO_GAUGE = 40;
const MOST_GATES_KEPT = 24;

const isChosen = (only: string | undefined, label: string): boolean =>
  only === undefined || (only.endsWith("/") ? label.includes(`/${only}`) : namesLabel(only, label));

function unjettedArms(cores: LibraryCore[], { arms, dashboard }: Runtime): string[] {
  // A gate such as +cook is labelled for the sake of the one that it makes.
  const served = new Set<Arm>();
  for (const registration of dashboard.registrations.filter(({ jet }) => jet)) {
    for (let each: Registration | undefined = registration; each; each = each.parent) served.add(each.arm);
  }
  const found = new Map<Arm, string>();
  // An inner core comes later, and has the better name for its gates.
  for (const { suffix, arms: coreArms } of cores) {
    for (const { name, formula } of coreArms) {
      for (const hint of fastHints(formula)) {
        if (isCell(hint.battery.head)) continue;
        found.set(arms.of(hint.battery), `+${hint.name === name ? "" : `${hint.name}:`}${name}${suffix}`);
      }
    }
  }
  return [...found].flatMap(([arm, name]) => (served.has(arm) ? [] : name)).sort();
}

function* checkJet(verifier: JetVerifier, registration: Registration, seen: Noun[], runtime: Runtime): Task<void> {
  const { label } = registration;
  const jet = registration.jet!;
  const [jetted, unjetted] = [runtime.fork(), runtime.fork({ noJet: [label] })];
  const verdicts = { name: label, passed: 0, undecided: 0, skipped: 0, failed: 0 };
  verifier.verdicts.push(verdicts);
  const compare = (core: Noun, budget?: number) => verifier.compare(registration, core, jetted, unjetted, budget);
  const gates = seen.filter(
    (_gate, index) => index < MOST_GATES_KEPT / 2 || index >= seen.length - MOST_GATES_KEPT / 2,
  );
  const generated = new Samples();
  const typed = Array.from({ length: SAMPLES_TO_GAUGE }, (_, index) => generated.like(jet, gates, index * 2));
  const gauge = [withExamples(jet, seen[0]!, 0), ...typed].find(
    (core) => core !== undefined && compare(core, 1) !== "skipped",
  );
  // A jet with no examples has samples that may never end.
  const isGauged = gauge !== undefined && jet.kind === "direct";
  const { samples, budget } = EFFORTS.find(
    (effort) => !isGauged || effort === EFFORTS.at(-1) || compare(gauge, effort.budget) !== "undecided",
  )!;
  const cores = [...gates, ...typed.filter((core) => core === gauge)];
  for (let index = 0; index < cores.length + samples; index++) {
    const core = cores[index] ?? generated.like(jet, gates, index);
    verifier.note(verdicts, compare(core, index < cores.length ? Math.max(budget, EFFORTS[0].budget * 5) : budget));
    yield verifier.verdicts.length;
  }
}

/** Runs each jet against a kernel's Nock. `follow` runs a task, which yields the number of jets so far. */
export async function checkKernel(
  kernel: Kernel,
  follow: (task: Task<void>) => Promise<unknown>,
  options: DriveOptions & { jets?: Family; only?: string; library?: Vase & { registrations: Noun } } = {},
): Promise<KernelCheck> {
  const verifier = new JetVerifier();
  const exercised = new JetVerifier();
  let collector = verifier;
  const inspectJet: JetInspector = (registration, core) => collector.inspect(registration, core);
  const runtime = new Runtime({
    registrations: (options.library ?? kernel).registrations,
    strictJets: true,
    jets: options.jets,
    inspectJet,
  });
  const host = hostOn(runtime, options);
  const toolkit = new Toolkit(kernel.toolkit, runtime);
  const cores = libraryCores(options.library ?? kernel.library, toolkit);
  const file = {
    path: "/exercises",
    name: "the exercises of kernel check",
    text: exercisesFor(kernel),
  };
  const { formula } = await compilingWith(host, kernel.toolkit)(file, kernel.library.type);
  // The compiler's many calls would crowd out the few that the exercises make.
  collector = exercised;
  await host.run(kernel.library.value, formula).catch((error) => {
    throw error instanceof HostCrash
      ? new InputError(`${file.name} crashed: ${error.trace.at(-1) ?? error.message}`)
      : error;
  });
  const gates = new Map<Registration, Noun[]>();
  const add = (registration: Registration | undefined, more: Noun[]) =>
    registration?.jet && gates.set(registration, [...(gates.get(registration) ?? []), ...more]);
  for (const { collected } of [exercised, verifier])
    for (const [registration, { cores }] of collected) add(registration, cores);
  for (const gate of makeGates(cores, runtime, () => true)) add(runtime.dashboard.locate(gate), [gate]);
  await follow(
    (function* () {
      for (const [registration, seen] of gates)
        if (isChosen(options.only, registration.label)) yield* checkJet(verifier, registration, seen, runtime);
    })(),
  );
  const met = new Set([...gates.keys()].map(({ label }) => label));
  const { BUILT_IN, zuseJets, libraryJets } = families();
  const unmet = Object.keys(BUILT_IN)
    .filter((path) => kernel.zuse > 0 || !(path in zuseJets))
    .filter((path) => options.library !== undefined || !(path in libraryJets))
    .map((path) => `k${kernel.version}/${path}`)
    .filter((label) => !met.has(label) && runtime.dashboard.catalog.find(label, kernel.version < NEWEST_HOON));
  return { verifier, unjetted: unjettedArms(cores, runtime), unmet, registrations: runtime.dashboard.save() };
}
