import { refuse } from "../core/errors.js";
import type { SourceFile } from "../core/program.js";
import type { LibraryCore } from "./library-cores.js";
import type { SourceArm, SourceCore } from "./source.js";
import { Source } from "./source.js";

export interface Definition extends SourceArm {
  /** Which of the kernel's files it is in. */
  file: number;
}

const keyOf = (names: Iterable<string>): string => [...names].sort().join(" ");
const LEAST_SHARE_FOUND = 0.7;

/** Finds a kernel's arms in its sources. A core is known by the set of its arms, and then by the arms around it. */
export class Definitions {
  private readonly byArms = new Map<string, (SourceCore & { file: number })[]>();

  /** Throws InputError if these are not the sources of those cores. */
  constructor(sources: SourceFile[], cores: LibraryCore[], version: number, warn: (message: string) => void) {
    for (const [file, source] of sources.entries()) {
      for (const core of new Source(source).cores) {
        const key = keyOf(core.arms.keys());
        this.byArms.set(key, [...(this.byArms.get(key) ?? []), { ...core, file }]);
      }
    }
    const [first] = sources;
    if (first === undefined) return;
    const written = /^~%\s+%k\.(\d+)/m.exec(first.text)?.[1] ?? "of no version";
    if (written !== String(version)) refuse(`${first.name} is Hoon ${written}, and the kernel is Hoon ${version}`);
    // A pill may have more layers on top of those that the files give.
    const topArm = sources.length > 1 ? "zuse" : "ream";
    const inside = cores.slice(
      Math.max(
        0,
        cores.findIndex(({ arms }) => arms.some(({ name }) => name === topArm)),
      ),
    );
    const found = inside.filter((core) => this.byArms.has(keyOf(core.arms.map(({ name }) => name)))).length;
    if (found < inside.length * LEAST_SHARE_FOUND) {
      refuse(`these are not this kernel's sources: they hold only ${found} of its ${inside.length} cores`);
    }
    if (found < inside.length) {
      warn(
        `the sources differ from the kernel in ${inside.length - found} of its ${inside.length} cores, which will show no source; the text of others may differ too`,
      );
    }
  }

  of({ arms, suffix }: LibraryCore): (name: string) => Definition | undefined {
    const alike = this.byArms.get(keyOf(arms.map(({ name }) => name))) ?? [];
    const [core, another] = alike.length > 1 ? alike.filter((each) => each.suffix === suffix) : alike;
    return (name) => (core && !another ? { ...core.arms.get(name)!, file: core.file } : undefined);
  }
}
