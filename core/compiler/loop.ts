import type { Place } from "./exits.js";
import type { Emitted, Generator } from "./generator.js";
import { pair, part, type Value } from "./value.js";
import { CALLS, type Leave, STEPS, SUBJECT } from "./writer.js";

/**
 * An arm's tail calls to itself. A first pass finds which cells of the subject they copy in order to
 * edit it. The second keeps what hangs from those cells in variables, so that looping allocates nothing.
 */
export class Loop {
  /** The paths of the copied cells. */
  readonly copied = new Set<string>();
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
    const pause = generator.plan(undefined).evaluating(core, unit.formula, place, steps, true);
    out.line(`if (${out.count(steps)} >= clock.stop) ${pause}`);
    const assignments: string[] = [];
    for (const [path, variable] of this.variables) {
      const value = out.slot(core, path, wrong);
      if (value === undefined) return undefined;
      const code = out.code(value);
      if (code !== `v${variable}`) assignments.push(`v${variable} = v${out.declare(code)};`);
    }
    if (runtime.probe?.tally) out.line(`${out.constant(runtime.probe.tally)}.calls++;`);
    out.line(`${assignments.join(" ")} v${STEPS} = ${out.count(steps)}; v${CALLS} = ${out.count(calls)}; continue;`);
    return undefined;
  }

  private noteCopies(value: Value, path: string): void {
    if (value.kind !== "pair" || value.copiedFrom !== path) return;
    this.copied.add(path);
    this.noteCopies(value.head, `${path}0`);
    this.noteCopies(value.tail, `${path}1`);
  }
}
