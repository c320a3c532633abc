import type { Noun } from "../../core/noun/noun.js";
import { Cell } from "../../core/noun/noun.js";
import type { Built, Made } from "../../hoon/build/workshop.js";
import { snippet, type Workshop } from "../../hoon/build/workshop.js";
import { slam } from "../../hoon/host.js";
import { NOUN_TYPE } from "../../hoon/types.js";

/** What each arm of an agent is given. */
const SAMPLES = {
  init: undefined,
  save: undefined,
  load: "vase",
  poke: "cage",
  watch: "path",
  leave: "path",
  peek: "path",
  agent: "[wire sign:agent:gall]",
  arvo: "[wire sign-arvo]",
  fail: "[term tang]",
} as const;

export type AgentArm = keyof typeof SAMPLES;

const BOWL_PARTS = "our=@p src=@p dap=term wex=boat:gall sup=bitt:gall act=@ud eny=@uvJ now=@da";
const BOWL_CHANGES = "our our, src src, dap dap, wex wex, sup sup, act act, eny eny, now now, byk [our %base %da now]";

/** Hoon of ours, compiled by the kernel so that it fits that kernel's Gall. */
export class Kit {
  private readonly made = new Map<string, Promise<Made>>();

  constructor(readonly shop: Workshop) {}

  hoon(text: string, subject?: Built): Promise<Made> {
    const key = `${subject?.key} ${text}`;
    if (!this.made.has(key))
      this.made.set(key, this.shop.compile(snippet("the host", text), subject ?? this.shop.library));
    return this.made.get(key)!;
  }

  /** It has a type, and no value. */
  mold(text: string): Promise<Built> {
    return this.hoon(`^-(${text} !!)`);
  }

  async call(gate: string | Built, sample: Noun): Promise<Noun> {
    const built = typeof gate === "string" ? await this.hoon(gate) : gate;
    return slam(this.shop.host, await built.value(), sample);
  }

  /** A formula for the subject `[agent bowl sample]`. */
  async arm(name: AgentArm): Promise<Made> {
    const sample = SAMPLES[name];
    const subject = await this.mold(`[agent=agent:gall =bowl:gall sample=${sample ?? "~"}]`);
    return this.hoon(sample ? `(~(on-${name} agent bowl) sample)` : `~(on-${name} agent bowl)`, subject);
  }

  /** Its parts are in the order of `BOWL_PARTS`. */
  bowl(parts: Noun): Promise<Noun> {
    return this.call(`|=([${BOWL_PARTS}] =|(new=bowl:gall %_(new ${BOWL_CHANGES})))`, parts);
  }

  /** A noun of the host's, to be used in Hoon under a face. */
  noun(value: Noun): Built {
    return this.shop.constant(NOUN_TYPE, value, "noun");
  }
}

export const vaseOf = async (built: Built): Promise<Cell> => new Cell(built.type, await built.value());
