import { refuse } from "../../core/errors.js";
import { cord, cordText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Noun } from "../../core/noun/noun.js";
import { isAtom, isCell, untuple, YES } from "../../core/noun/noun.js";
import { brief } from "../../core/noun/print.js";
import type { AgentArm } from "./kit.js";

/** What `desk/lib/nockscope.hoon` sends of an event. */
export interface SentEvent {
  name: string;
  /** The vase that the agent saved before it. */
  state: Noun;
  bowl: Noun;
  arm: AgentArm;
  sample: Noun;
  crashed: boolean;
}

const ARMS = ["poke", "watch", "leave", "agent", "arvo"] as const;

export function readSentEvent(message: Noun): SentEvent {
  const [mark, agent, state, bowl, armName, sample, crashed] = untuple(message, 7) ?? [];
  const arm = ARMS.find((each) => cord(each) === armName);
  const name = isAtom(agent) ? cordText(agent) : "";
  if (
    mark !== cord("nockscope-event") ||
    !/^[a-z][a-z0-9-]*$/.test(name) ||
    !isCell(state) ||
    !isAtom(slot(4, bowl)) ||
    !arm
  )
    return refuse(`the message ${brief(message, 60)} is not from nockscope's wrapper`);
  return { name, state, bowl: bowl!, arm, sample: sample!, crashed: crashed === YES };
}
