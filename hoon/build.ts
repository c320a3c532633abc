import { InputError, within } from "../core/errors.js";
import { inert } from "../core/format.js";
import { cord, fromBytes } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { Cell, list, listItems, type Noun, tuple, untuple } from "../core/noun/noun.js";
import type { Program, SourceFile } from "../core/program.js";
import { type Compiled, errorAt, HoonCompiler, runPlanOn } from "./compiler.js";
import type { Host } from "./host.js";
import { type Import, readImports } from "./imports.js";
import type { Kernel } from "./kernel.js";
import { Source } from "./source.js";
import { Toolkit } from "./toolkit.js";
import type { Vase } from "./types.js";
import { CELL_TYPE, FACE_TYPE, NOUN_TYPE, tagOf } from "./types.js";

/** The folder that imports are found in. Paths are relative to it. */
export interface Desk {
  name: string;
  source(path: string): SourceFile | undefined;
  bytes(path: string): Uint8Array | undefined;
}

export interface CompileCache {
  /** A short key for a list of inputs. */
  key(...inputs: (string | Uint8Array)[]): string;
  get(key: string): Noun | undefined;
  put(key: string, noun: Noun): void;
}

export interface BuildOptions {
  /** Hoon for a gate's sample, or for the arguments of a `%say` generator. */
  args?: readonly string[];
  /** An arm of the file's core, to run in its place. */
  arm?: string;
}

/** A vase, with a key that stands for all that went into it. */
interface Built extends Vase {
  key: string;
}

/** A formula that is yet to run. */
interface Stage {
  type: Noun;
  formula: Noun;
  key: string;
}

const TEXT_MARKS = new Set(["hoon", "html", "css", "js", "md", "udon", "svg", "xml"]);
const GENERATOR_CONTEXT = "[~2000.1.1 0v0 ~zod %base %da ~2000.1.1]";
const faced = (name: string | undefined, type: Noun): Noun => (name ? tuple(FACE_TYPE, cord(name), type) : type);
const snippet = (name: string, text: string): SourceFile => ({ path: `/${name}`, name, text });

/** Builds a Hoon file and its imports, as Ford does. */
export class Builder {
  readonly toolkit: Toolkit;
  private readonly compiler: HoonCompiler;
  private readonly modules = new Map<string, Built>();
  private readonly sources = new Set<SourceFile>();
  private scopes: Noun = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly host: Host,
    private readonly desk: Desk,
    private readonly cache: CompileCache,
    private readonly spots = true,
  ) {
    this.toolkit = new Toolkit(kernel.toolkit, host.runtime);
    this.compiler = new HoonCompiler(host.runtime, this.toolkit);
  }

  private async compile(
    file: SourceFile,
    subject: Pick<Built, "type" | "key">,
    spots: boolean,
    body?: string,
  ): Promise<Stage> {
    const key = this.cache.key(subject.key, file.path, file.text, String(spots));
    const [type, formula, scopes] = untuple(this.cache.get(key), 3) ?? [];
    const cached = scopes === undefined ? undefined : ({ type, formula, scopes } as Compiled);
    const compiled =
      cached ?? (await runPlanOn(this.host, this.compiler.compile(file, subject.type, spots, body), file.text.length));
    if (cached) this.compiler.files.set(file.path, file);
    else this.cache.put(key, tuple(compiled.type, compiled.formula, compiled.scopes));
    this.scopes = list(listItems(compiled.scopes)!, this.scopes);
    return { ...compiled, key };
  }

  private async evaluate(file: SourceFile, subject: Built, spots: boolean, body?: string): Promise<Built> {
    const { type, formula, key } = await this.compile(file, subject, spots, body);
    try {
      return { type, key, value: await this.host.run(subject.value, formula) };
    } catch (error) {
      throw this.compiler.explain(error, file);
    }
  }

  private pushed(face: string | undefined, added: Built, subject: Built): Built {
    const type = tuple(CELL_TYPE, faced(face, added.type), subject.type);
    return {
      type,
      value: new Cell(added.value, subject.value),
      key: this.cache.key(face ?? "", added.key, subject.key),
    };
  }

  private get library(): Built {
    // The compiler folds constants, and a jet may have a say in those.
    const { noJets = false, noJet = [] } = this.host.runtime.options;
    return { ...this.kernel.library, key: `library ${noJets} ${noJet}` };
  }

  /** There are no mark files to convert by, so the common marks are known here. Any other gives `octs`. */
  private dataFile(path: string, mark: string, bytes: Uint8Array): Promise<Built> {
    const isText = mark === "txt" || mark === "json" || TEXT_MARKS.has(mark);
    const text = isText ? this.desk.source(path)!.text : "";
    const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
    const value =
      mark === "txt" ? list(lines.map(cord)) : isText ? cord(text) : new Cell(bytes.length, fromBytes(bytes));
    const conversions: Record<string, string> = {
      txt: ";;((list @t) data)",
      json: `(need (${this.kernel.version >= 140 ? "de-json" : "de:json"}:html ;;(@t data)))`,
      jam: ";;(@ +.data)",
      noun: "(cue ;;(@ +.data))",
    };
    const hoon = Object.hasOwn(conversions, mark)
      ? conversions[mark]!
      : isText
        ? ";;(@t data)"
        : ";;([p=@ud q=@] data)";
    const data = { type: NOUN_TYPE, value, key: this.cache.key(bytes) };
    return this.evaluate(snippet(path, hoon), this.pushed("data", data, this.library), false);
  }

  private async imported(
    { candidates, mark, line }: Import,
    importer: SourceFile,
    chain: SourceFile[],
  ): Promise<Built> {
    const fail = (message: string) =>
      errorAt(importer, { path: importer.path, line, column: 1, endLine: line + 1, endColumn: 1 }, inert(message));
    const path = candidates.find((candidate) => this.desk.bytes(candidate) !== undefined);
    if (path === undefined)
      throw fail(`there is no ${candidates.slice(0, 4).join(" or ")} in ${this.desk.name}; name the desk with --desk`);
    if (mark !== undefined) return this.dataFile(path, mark, this.desk.bytes(path)!);
    const file = this.desk.source(path)!;
    const start = chain.findIndex((each) => each.path === file.path);
    if (start >= 0)
      throw fail(`these imports form a cycle: ${[...chain.slice(start), file].map(({ name }) => name).join(" -> ")}`);
    if (!this.modules.has(path)) {
      const { subject, body } = await this.prelude(file, chain);
      this.modules.set(path, await this.evaluate(file, subject, this.spots, body));
    }
    return this.modules.get(path)!;
  }

  private async prelude(file: SourceFile, chain: SourceFile[]): Promise<{ subject: Built; body: string }> {
    const { imports, body } = within(inert(file.name), () => readImports(file.text));
    let subject = this.library;
    this.sources.add(file);
    for (const each of imports)
      subject = this.pushed(each.face, await this.imported(each, file, [...chain, file]), subject);
    return { subject, body };
  }

  /** Follows a stage with an expression whose subject is `[it=product args]`. */
  private async followed(stage: Stage, hoon: string, flag: string, args: Built = this.library): Promise<Stage> {
    const subject = this.pushed("it", { ...stage, value: 0 }, args);
    const next = await this.compile(snippet(flag, hoon), subject, false);
    return { ...next, formula: tuple(7, new Cell(stage.formula, new Cell(1, args.value)), next.formula) };
  }

  private async applied(stage: Stage, subject: Built, texts: readonly string[]): Promise<Stage> {
    const { type } = this.toolkit.types.resolve(stage.type);
    const head = tagOf(type) === CELL_TYPE ? this.toolkit.types.resolve(slot(6, type)!).type : 0;
    const isGenerator = slot(15, head) === cord("say");
    if (!isGenerator && texts.length === 0) return stage;
    let args = this.library;
    for (const [index, text] of texts.entries())
      args = this.pushed(`arg-${index}`, await this.evaluate(snippet("--arg", text), subject, false), args);
    const names = texts.map((_, index) => `arg-${index}`);
    if (!isGenerator) return this.followed(stage, `(it ${names.join(" ")})`, "--arg", args);
    const call = (given: string) =>
      this.followed(stage, `=/  gate  +.it  +:(gate ${GENERATOR_CONTEXT} ${given} +<+>.gate)`, "--arg", args);
    // One --arg may also hold all the arguments, with or without the ~ that ends them.
    const others = texts.length === 1 ? ["arg-0", "[-.arg-0 +.arg-0 ~]", "[-.arg-0 +<.arg-0 +>.arg-0 ~]"] : [];
    const keepingFirstError = (failure: unknown, given: string) => call(given).catch(() => Promise.reject(failure));
    return others.reduce(
      (tried, given) =>
        tried.catch((failure) =>
          failure instanceof InputError ? keepingFirstError(failure, given) : Promise.reject(failure),
        ),
      call(`[${[...names, "~"].join(" ")}]`),
    );
  }

  /** A program that is the kernel's parser and compiler at work on a file, to be profiled or debugged. */
  async compilation(file: SourceFile): Promise<Program> {
    const { subject, body } = await this.prelude(file, []);
    const gates = new Cell(this.compiler.parser(file, body, this.spots), this.toolkit.mint);
    const hoon = tuple(7, tuple(9, 2, 0, 2), 0, 14);
    const formula = tuple(7, tuple(9, 2, 10, tuple(6, new Cell(1, subject.type), hoon), 0, 3), 0, 3);
    return this.program(`compiling ${file.name}`, gates, formula, NOUN_TYPE);
  }

  private program(name: string, subject: Noun, formula: Noun, productType: Noun): Program {
    const { names, toolkit, sources: librarySources } = this.kernel;
    const hoon = { names, toolkit, scopes: this.scopes, productType, librarySources };
    return {
      name,
      subject,
      formula,
      registrations: this.host.runtime.dashboard.save(),
      sources: [...this.sources],
      hoon,
    };
  }

  /** Compiles a file. Its imports are evaluated here, so that the program's steps are all its own. */
  async build(file: SourceFile, { args = [], arm }: BuildOptions = {}): Promise<Program> {
    const { subject, body } = await this.prelude(file, []);
    let stage = await this.compile(file, subject, this.spots, body);
    if (arm !== undefined) {
      if (!/^\+?[a-z][a-z0-9:-]*$/.test(arm)) throw new InputError(`--arm: ${inert(arm)} is not the name of an arm`);
      stage = await this.followed(stage, `${arm.replace("+", "")}:it`, "--arm");
    }
    const { type, formula } = await this.applied(stage, subject, args);
    return this.program(new Source(file).shortName, subject.value, formula, type);
  }
}
