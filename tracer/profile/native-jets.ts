import { hoonVersionOf } from "../../core/jets/catalog.js";
import { HEX } from "../../core/jets/jet.js";
import type { Registration } from "../../core/jets/registration.js";
import { MissReason } from "../../core/machine/hooks.js";
import { type Labels, NOCKVM_LABELS, VERE_A50_LABELS, VERE_LABELS } from "./native-labels.js";

export const RUNTIME_NAMES = { vere: "Vere", nockvm: "NockVM" } as const;
export type OtherRuntime = keyof typeof RUNTIME_NAMES;

function isListed(labels: Labels, path: string): boolean {
  const end = path.lastIndexOf("/");
  const above = path.slice(0, Math.max(0, end));
  return Object.hasOwn(labels, above) && labels[above]!.split(/\s+/).includes(path.slice(end + 1));
}

/** The runtimes that have a jet for a label. */
export function runtimesWith(label: string): OtherRuntime[] {
  const version = hoonVersionOf(label) ?? 0;
  const path = label.slice(label.indexOf("/") + 1);
  const inVere = label.startsWith("a50/")
    ? isListed(VERE_A50_LABELS, path)
    : VERE_LABELS.some(([oldest, newest, labels]) => version <= oldest && version >= newest && isListed(labels, path));
  const inNockVm = version === 138 && isListed(NOCKVM_LABELS, path);
  return [...(inVere ? (["vere"] as const) : []), ...(inNockVm ? (["nockvm"] as const) : [])];
}

/** NockApps are the only users of Hoon 138 without zuse. */
export function likelyRuntime(registrations: Registration[]): OtherRuntime {
  const has = (wanted: string) => registrations.some(({ label }) => label === wanted);
  return has("k138") && !has(`k138/${HEX}`) ? "nockvm" : "vere";
}

interface LabelUse {
  native: OtherRuntime[];
  hits: number;
  misses: number;
  reason: MissReason | null;
  inferred?: boolean;
}

/** What would have become of a label's calls on another runtime, where that is worth saying. */
export function onOtherRuntime(
  { native, hits, misses, reason, inferred }: LabelUse,
  runtime: OtherRuntime,
): string | undefined {
  const name = RUNTIME_NAMES[runtime];
  const hasJet = native.includes(runtime);
  if (misses === 0) return hits > 0 && !hasJet && !inferred ? `${name} has no such jet` : undefined;
  if (!hasJet || reason === MissReason.ParentDiffers) return `a miss on ${name} too`;
  // Another runtime may hand back the same samples, or let a second battery have the label.
  return reason === MissReason.HandedBack || reason === MissReason.LabelTaken
    ? `${name} has this jet`
    : `${name} would have run it natively`;
}
