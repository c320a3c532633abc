import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { withoutTitle } from "../../disk/text.js";
import { ancestry, frameFromMarked, type Metric, markedName, Profile } from "../profile.js";

const STACK = /^(.*\S)\s+(\d+(?:\.\d+)?)$/;
const NOT_A_STACK = /^(?!.*\S\s+\d+(\.\d+)?$)|^#/;

/** Brendan Gregg's folded stacks: `outer;inner weight`. Time is written in microseconds. */
export function writeFolded(profile: Profile, metric: Metric): string {
  const lines = profile.nodes.flatMap((node) => {
    const weight = Math.round(metric === "ms" ? node.self.ms * 1000 : node.self.steps);
    return weight > 0
      ? `${ancestry(node)
          .map(({ frame }) => inert(markedName(frame)).replaceAll(";", ","))
          .join(";")} ${weight}\n`
      : [];
  });
  return lines.join("");
}

export function looksFolded(start: string): boolean {
  const lines = withoutTitle(start, NOT_A_STACK)
    .split("\n")
    .filter((line) => line.trim() !== "");
  return (
    STACK.test(lines[0]?.trim() ?? "") &&
    /^[^[\d'%~:"]|^0x\w+\+/.test(lines[0]!.trim()) &&
    !lines.some((line) => /^\s*\[[\d\s[]/.test(line))
  );
}

/** The weights have no unit. They are kept as steps. */
export function readFolded(name: string, text: string): Profile {
  const profile = Object.assign(new Profile(name), { metrics: ["steps" as const] });
  for (const [index, line] of withoutTitle(text, NOT_A_STACK).split("\n").entries()) {
    if (line.trim() === "" || line.startsWith("#")) continue;
    const [, stack, weight] = STACK.exec(line.trim()) ?? [];
    if (stack === undefined)
      throw new InputError(`${index + 1}:1: a folded stack is names joined by ; and then a number`);
    const frames = stack.split(";").filter((frame, at) => at > 0 || frame !== profile.root.frame.name);
    const node = frames.reduce(
      (parent, frame) => profile.child(parent, frameFromMarked(profile, inert(frame))),
      profile.root,
    );
    node.self.steps += Number(weight);
    profile.samples.push({ node, steps: Number(weight), ms: 0, hits: 0 });
  }
  return profile.finish();
}
