import { refuse } from "../../core/errors.js";
import { cord, cordText, fromBytes } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, isCell, list } from "../../core/noun/noun.js";
import { NOUN_TYPE } from "../types.js";
import type { Desk, Reads } from "./desk.js";
import { extensionOf, findFile, missingMark } from "./desk.js";
import { spellings } from "./imports.js";
import type { Built, Made } from "./workshop.js";
import { snippet, type Workshop } from "./workshop.js";

/** What marks need of the builder around them. */
export interface Modules {
  readonly shop: Workshop;
  readonly desk: Desk;
  module(path: string): Promise<Built>;
}

/** From this zuse on, Clay converts in one step or not at all. */
const WITHOUT_JUMPS = 408;
/** From this zuse on, Clay looks for the mark's own name in `+jump` before it takes the arm for the other mark. */
const CHECKS_JUMPS = 412;
const TEXT_MARKS = new Set(["hoon", "html", "css", "js", "md", "udon", "svg", "xml", "txt", "json"]);

/** A mark's core, from a `+grad` that does the work. */
const OWN_GRAD = `
=/  value  _+<.mark-core
=/  change  _*diff:grad:mark-core
^-  (nave:clay value change)
|%
++  vale  noun:grab:mark-core
++  form  form:grad:mark-core
++  diff  |=([old=value new=value] (diff:~(grad mark-core old) new))
++  pact  |=([old=value by=change] (pact:~(grad mark-core old) by))
++  join  |=([one=change two=change] ^-((unit (unit change)) ?.(=(one two) (some (join:grad:mark-core one two)) ~)))
++  mash
  |=  [one=[=ship =desk dif=change] two=[=ship =desk dif=change]]
  ^-((unit change) ?.(=(dif.one dif.two) (some (mash:grad:mark-core one two)) ~))
--`;

/** A mark's core, from a `+grad` that names another mark. */
const BORROWED_GRAD = `
=/  value  _+<.mark-core
=/  change  _*diff:lender
^-  (nave:clay value change)
|%
++  vale  noun:grab:mark-core
++  form  form:lender
++  join  join:lender
++  mash  mash:lender
++  diff  |=([old=value new=value] ^-(change (diff:lender (there old) (there new))))
++  pact  |=([old=value by=change] ^-(value (back (pact:lender (there old) by))))
--`;

/** Mark cores, conversions and data files, as the Clay of the kernel's version makes them. Errors have no place yet. */
export class Marks {
  private readonly made = new Map<string, Built>();

  constructor(private readonly modules: Modules) {}

  private hoon(name: string, text: string, faces: Record<string, Built> = {}): Promise<Made> {
    const { shop } = this.modules;
    return shop.compile(snippet(name, text), shop.with(faces));
  }

  private async memoised(
    name: string,
    chain: string[],
    make: (reads: Reads, chain: string[]) => Promise<Built>,
  ): Promise<Built> {
    if (chain.includes(name)) refuse(`these marks need each other: ${[...chain, name].join(", ")}`);
    if (!this.made.has(name)) {
      const reads: Reads = new Set();
      const built = await make(reads, [...chain, name]);
      this.made.set(name, { ...built, reads: new Set([...reads, ...built.reads]) });
    }
    return this.made.get(name)!;
  }

  private async file(mark: string, reads: Reads): Promise<Built | undefined> {
    const path = findFile(this.modules.desk, spellings("mar", mark), reads);
    const core = path === undefined ? undefined : await this.modules.module(path);
    for (const read of core?.reads ?? []) reads.add(read);
    return core;
  }

  private missing(mark: string): never {
    return refuse(missingMark(this.modules.desk, mark));
  }

  /** The product of an arm such as `json:grow`, if the mark has both. */
  private async arm(core: Built | undefined, inner: string, outer: string): Promise<Made | undefined> {
    const hasIt = await this.hasArm(core, inner, outer);
    return hasIt ? this.modules.shop.compile(snippet(`+${inner}:${outer}`, `${inner}:${outer}`), core!) : undefined;
  }

  /** The gate by which a mark takes in a value of another, for which the desk need have no file. */
  async grab(mark: string, from: string): Promise<Built> {
    const gate = await this.arm((await this.file(mark, new Set())) ?? this.missing(mark), from, "grab");
    return gate && isCell(await gate.value()) ? gate : this.cast(from, mark);
  }

  /** The core that `/%` gives. */
  core(mark: string, chain: string[] = []): Promise<Built> {
    const name = `the mark %${mark}`;
    return this.memoised(name, chain, async (reads, inner) => {
      const core = (await this.file(mark, reads)) ?? this.missing(mark);
      const grad = await (await this.hoon(name, "grad:mark-core", { "mark-core": core })).value();
      if (isCell(grad)) return this.hoon(name, OWN_GRAD, { "mark-core": core });
      const other = cordText(grad);
      return this.hoon(name, BORROWED_GRAD, {
        "mark-core": core,
        lender: await this.core(other, inner),
        there: await this.cast(mark, other, inner),
        back: await this.cast(other, mark, inner),
      });
    });
  }

  /** The gate that `/$` gives. */
  cast(from: string, to: string, chain: string[] = []): Promise<Built> {
    const name = `the conversion of %${from} to %${to}`;
    return this.memoised(name, chain, async (reads, inner) => {
      const { zuse } = this.modules.shop.kernel;
      const jumps = zuse === 0 || zuse > WITHOUT_JUMPS;
      if (from === to) return this.hoon(name, "same");
      if (from === "mime" && to === "hoon") return this.hoon(name, "|=(file=mime q.q.file)");
      const old = (await this.file(from, reads)) ?? (jumps ? this.missing(from) : undefined);
      if (await this.hasArm(old, to, "grow"))
        return this.hoon(name, `|:(v=+<.old-mark ${to}:~(grow old-mark v))`, { "old-mark": old! });
      const next = (await this.file(to, reads)) ?? (jumps ? this.missing(to) : undefined);
      const grab = await this.arm(next, from, "grab");
      if (grab && isCell(await grab.value())) return grab;
      const mayJump = jumps && (zuse === 0 || zuse > CHECKS_JUMPS || (await this.hasArm(old, from, "jump")));
      const detour = (mayJump && (await this.arm(old, to, "jump"))) || grab;
      const via = detour && (await detour.value());
      if (jumps && isAtom(via)) {
        const steps = {
          first: await this.cast(from, cordText(via), inner),
          second: await this.cast(cordText(via), to, inner),
        };
        return this.hoon(name, "|=(_+<.first (second (first +<)))", steps);
      }
      if (to === "noun" && !grab) return this.hoon(name, "same");
      if (!old || !next) this.missing(old ? to : from);
      const ignored =
        grab || (await this.hasArm(old, to, "jump"))
          ? `; the Clay of zuse ${zuse} does not take the way through another mark`
          : "";
      return refuse(
        `%${from} does not convert to %${to}: the one has no +${to}:grow, and the other no gate +${from}:grab${ignored}`,
      );
    });
  }

  private async hasArm(core: Built | undefined, inner: string, outer: string): Promise<boolean> {
    const { shop } = this.modules;
    const outerCore = core && (await shop.tryCompile(snippet(`+${outer}`, outer), core));
    return outerCore !== undefined && shop.armNames(outerCore).includes(inner);
  }

  /** A file's content, as a noun of no type. */
  private content(path: string, value: Noun): Built {
    const { shop } = this.modules;
    return { ...shop.constant(NOUN_TYPE, value, "noun"), reads: new Set([path, "mar/"]) };
  }

  /** Text is read however it was saved. */
  private octs(path: string, isText: boolean): Cell {
    const { desk } = this.modules;
    const bytes = isText ? new TextEncoder().encode(desk.source(path).text) : desk.bytes(path);
    return new Cell(bytes.length, fromBytes(bytes));
  }

  /** What hoonc gives for a file, whatever its mark. */
  bytes(path: string): Promise<Built> {
    return this.hoon(path, ";;([p=@ud q=@] data)", { data: this.content(path, this.octs(path, false)) });
  }

  /** For a desk with no marks: the common ones are known by name, and any other gives `octs`. */
  plainData(path: string, mark: string): Promise<Built> {
    if (!TEXT_MARKS.has(mark)) {
      const conversion = mark === "jam" ? ";;(@ +.data)" : mark === "noun" ? "(cue ;;(@ +.data))" : undefined;
      return conversion
        ? this.hoon(path, conversion, { data: this.content(path, this.octs(path, false)) })
        : this.bytes(path);
    }
    const { text } = this.modules.desk.source(path);
    const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
    const data = this.content(path, mark === "txt" ? list(lines.map(cord)) : cord(text));
    const parseJson = this.modules.shop.kernel.version >= 140 ? "de-json:html" : "de:json:html";
    const hoon =
      mark === "txt" ? ";;((list @t) data)" : mark === "json" ? `(need (${parseJson} ;;(@t data)))` : ";;(@t data)";
    return this.hoon(path, hoon, { data });
  }

  /** A file comes into Clay as `%mime`, is kept as the mark of its ending, and is converted from that. */
  async data(path: string, mark: string): Promise<Built> {
    const extension = extensionOf(path);
    const data = this.content(path, this.octs(path, TEXT_MARKS.has(extension)));
    const mime = "`mime`[/text/plain ;;(octs data)]";
    const stored = await (extension === "hoon"
      ? this.hoon(path, ";;(@t +.data)", { data })
      : extension === "mime"
        ? this.hoon(path, mime, { data })
        : this.hoon(path, `(vale:own-mark \`*\`(read ${mime}))`, {
            data,
            read: await this.cast("mime", extension),
            "own-mark": await this.core(extension),
          }));
    return extension === mark
      ? stored
      : this.hoon(path, "(convert file)", { file: stored, convert: await this.cast(extension, mark) });
  }
}
