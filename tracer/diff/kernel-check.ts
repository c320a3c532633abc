import { InputError } from "../../core/errors.js";
import { BUILT_IN, namesLabel } from "../../core/jets/catalog.js";
import { withExamples } from "../../core/jets/infer.js";
import type { Family } from "../../core/jets/jet.js";
import { NEWEST_HOON } from "../../core/jets/jet.js";
import type { JetInspector } from "../../core/jets/probe.js";
import type { Registration } from "../../core/jets/registration.js";
import { zuseJets } from "../../core/jets/zuse.js";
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
import type { DriveOptions } from "../record/drive.js";
import { hostOn } from "../record/host.js";
import type { Task } from "../replay/task.js";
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

/** Calls the jets that take parsers, traps and doors, for which no sample can be made from nothing. */
const EXERCISES = String.raw`
=/  pair  |=([a=@ b=@] ^-((unit ^) ?:(=(a b) ~ [~ b a])))
=/  letter  (stew (stet (limo ~[['a' (cold 1 next)] [['c' 'f'] (cold 2 next)] ['x' (cold 3 next)]])))
=/  texts  ^-((list tape) ~["" "a" "ab" "aab" "ba" "d\0ax" "xxa1" "12"])
=/  scries  |=([ref=* way=*] ^-((unit (unit)) ?@(way ~ ?:(=(1 -.way) [~ ~] [~ ~ way]))))
=/  formulas  ^-  (list *)
  :~  [4 0 1]  [0 0]  [11 [%mean 1 5] 11 [%spot 1 6] 0 0]  [12 [1 1] 1 2]  [11 [%lose 1 3] 12 [1 1] 1 1 0]
      [12 [1 1] 1 2 0]  [10 [0 1 1] 12 [1 7] 1 5]  [10 [2 12 [1 7] 1 5] 0 0]  [6 [1 2] [0 1] 0 1]
      [11 [%memo 1 0] 12 [1 1] 1 2 0]  [9 2 1 %*(. sub a 1.200, b 1.300)]  [9 2 1 %*(. div b 0)]
  ==
:~  %+  turn  texts
    |=  text=tape
    =/  at  [[1 1] text]
    :~  (mole |.((;~((bend pair) next next) at)))
        (;~((bend) (just 'a') (just 'b')) at)
        ((here |=([a=pint b=*] [b a]) (star (mask "ax"))) at)
        (;~(pose ;~(sfix (shim 'a' 'c') (just 'b')) ;~(pfix next (stag %a letter)) (easy ~)) at)
        (;~((comp |=([a=@ b=@] (add a b))) letter (cook dec next)) at)
        ((stir 0 add ;~(pose letter dit)) at)
    ==
    (turn formulas |=(formula=* (mink [7 formula] scries)))
    (turn formulas |=(formula=* (mack 7 formula)))
    [(mole |.(1)) (mole |.(!!)) (mule |.(2)) (mule |.(~|(%why !!))) (mule |.((sub 1.200 1.300)))]
    [~(wyt in (silt texts)) ~(wyt by (malt ~[[1 2] [3 4]])) ~(tap in (silt texts)) ~(tap by (malt ~[[1 2]]))]
    [(shas 1 507) (shas (bex 300) 1) (fitz %ud %t) (fitz 'H' 'I')]
    +:(slap !>(.) (ream '?~(texts ~ ?.(?=(^ i.texts) (turn t.texts lent) ~))'))
==`;

const ZUSE_EXERCISES = String.raw`
:~  (hsh:scr:crypto 'pass' 'salt' 2 1 1 40)  (hsl:scr:crypto (bex 700) 90 'salt' 2 4 1 2 7)
    (ripemd-160:ripemd:crypto 70 'abc')  (to-wain:format 'a\0a\0ab')  (to-wain:format 'a\0a')
==`;

const SAMPLES = 300;
const BUDGET = 40_000;
/** The Nock of a hash takes far longer than most, and so is given fewer samples. */
const HEAVY = { samples: 16, budget: 4_000_000 };
const MOST_GATES_KEPT = 24;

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
  const plain = withExamples(jet, seen[0]!, 0);
  const { samples, budget } =
    plain !== undefined && compare(plain, BUDGET) === "undecided" ? HEAVY : { samples: SAMPLES, budget: BUDGET };
  const gates = seen.filter(
    (_gate, index) => index < MOST_GATES_KEPT / 2 || index >= seen.length - MOST_GATES_KEPT / 2,
  );
  const generated = new Samples();
  for (let index = 0; index < gates.length + samples; index++) {
    const isSeen = index < gates.length;
    verifier.note(
      verdicts,
      compare(
        isSeen ? gates[index]! : generated.like(jet, gates, index),
        isSeen ? Math.max(budget, BUDGET * 5) : budget,
      ),
    );
    yield verifier.verdicts.length;
  }
}

/** Runs each jet against a kernel's Nock. `follow` runs a task, which yields the number of jets so far. */
export async function checkKernel(
  kernel: Kernel,
  follow: (task: Task<void>) => Promise<unknown>,
  options: DriveOptions & { jets?: Family; only?: string } = {},
): Promise<KernelCheck> {
  const verifier = new JetVerifier();
  const exercised = new JetVerifier();
  let collector = verifier;
  const inspectJet: JetInspector = (registration, core) => collector.inspect(registration, core);
  const runtime = new Runtime({
    registrations: kernel.registrations,
    strictJets: true,
    jets: options.jets,
    inspectJet,
  });
  const host = hostOn(runtime, options);
  const toolkit = new Toolkit(kernel.toolkit, runtime);
  const cores = libraryCores(kernel.library, toolkit);
  const file = {
    path: "/exercises",
    name: "the exercises of kernel check",
    text: kernel.zuse ? `:-${ZUSE_EXERCISES}${EXERCISES}` : EXERCISES,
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
        if (namesLabel(options.only ?? registration.label, registration.label))
          yield* checkJet(verifier, registration, seen, runtime);
    })(),
  );
  const met = new Set([...gates.keys()].map(({ label }) => label));
  const unmet = Object.keys(BUILT_IN)
    .filter((path) => kernel.zuse > 0 || !(path in zuseJets))
    .map((path) => `k${kernel.version}/${path}`)
    .filter((label) => !met.has(label) && runtime.dashboard.catalog.find(label, kernel.version < NEWEST_HOON));
  return { verifier, unjetted: unjettedArms(cores, runtime), unmet, registrations: runtime.dashboard.save() };
}
