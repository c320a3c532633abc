import { Wait } from "../machine/frame.js";
import type { PendingFrame, Place } from "./exits.js";
import type { Emitted, Generator } from "./generator.js";
import { enterLines } from "./probes.js";
import { LONGEST_TRAIL } from "./trail.js";
import { pair, part, type Value } from "./value.js";
import { CALL, CALLS, type Leave, STEPS, SUBJECT, type Writer } from "./writer.js";

/** The same frames, with each head that they hold in a variable of its own. */
function withHeadsMade(out: Writer, frame: PendingFrame | undefined): PendingFrame | undefined {
  if (frame === undefined) return undefined;
  const held = frame.wait === Wait.Tail ? part(out.declare(out.code(frame.held))) : frame.held;
  return { ...frame, held, place: { ...frame.place, waiting: withHeadsMade(out, frame.place.waiting) } };
}

/**
 * An arm's calls to itself, in tail position or by way of the trail. A first pass finds which cells of the subject they copy in order to
 * edit it. The second keeps what hangs from those cells in variables, so that looping allocates nothing.
 */
export class Loop {
  /** The paths of the copied cells. */
  readonly copied = new Set<string>();
  usesTrail = false;
  private readonly variables = new Map<string, number>();

  constructor(private readonly unpacked: ReadonlySet<string> = new Set()) {}

  /** Starts the loop, and gives the subject as its body sees it. */
  begin({ out }: Generator, subject: Value, wrong: Leave): Value {
    const unpack = (path: string): Value => {
      if (this.unpacked.has(path)) return pair(unpack(`${path}0`), unpack(`${path}1`), path);
      const value = out.slot(subject, path, wrong)!;
      this.variables.set(path, path === "" ? SUBJECT : out.declare(out.code(value), "let"));
      return part(this.variables.get(path)!, value.kind === "part" ? value.example : undefined);
    };
    const unpacked = unpack("");
    out.line("for (;;) {");
    return unpacked;
  }

  repeat(generator: Generator, core: Value, place: Place, wrong: Leave): Emitted {
    const { out, runtime, unit } = generator;
    this.noteCopies(core, "");
    const { steps, calls } = out.scope;
    const pause = generator.plan(place.waiting).evaluating(core, unit.formula, place, steps, true);
    const isFull = place.waiting ? ` || trail.top > ${LONGEST_TRAIL}` : "";
    out.line(`if (${out.count(steps)} >= clock.stop${isFull}) ${pause}`);
    const assignments: string[] = [];
    for (const [path, variable] of this.variables) {
      const value = out.slot(core, path, wrong);
      if (value === undefined) return undefined;
      const code = out.code(value);
      if (code !== `v${variable}`) assignments.push(`v${variable} = v${out.declare(code)};`);
    }
    if (place.waiting) {
      this.addLevel(generator, place.waiting);
      const [call, step] = [out.count(place.call), out.count(steps)];
      for (const line of enterLines(runtime, out, unit.arm!, call, step, () => out.code(core))) out.line(line);
      assignments.unshift(`v${CALL} = ${call};`);
    } else if (runtime.probe?.tally) out.line(`${out.constant(runtime.probe.tally)}.calls++;`);
    out.line(`${assignments.join(" ")} v${STEPS} = ${out.count(steps)}; v${CALLS} = ${out.count(calls)}; continue;`);
    return undefined;
  }

  private addLevel(generator: Generator, waiting: PendingFrame): void {
    const { out } = generator;
    const { variables, level } = generator.plan(withHeadsMade(out, waiting));
    const words = [...variables.map((variable) => `v${variable}`), out.constant(level)];
    const top = out.declare("trail.top");
    out.line(words.map((word, index) => `levels[v${top} + ${index}] = ${word};`).join(" "));
    out.line(`trail.top = v${top} + ${words.length};`);
    this.usesTrail = true;
  }

  private noteCopies(value: Value, path: string): void {
    if (value.kind !== "pair" || value.copiedFrom !== path) return;
    this.copied.add(path);
    this.noteCopies(value.head, `${path}0`);
    this.noteCopies(value.tail, `${path}1`);
  }
}
