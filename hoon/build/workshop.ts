import { InputError } from "../../core/errors.js";
import { installedKey } from "../../core/jets/catalog.js";
import { cord } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, tuple } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { CompileCache, Stored } from "../cache.js";
import { HoonCompiler } from "../compiler.js";
import type { Host } from "../host.js";
import type { Kernel } from "../kernel.js";
import { runPlanOn } from "../plan.js";
import { Toolkit, warmRuntimes } from "../toolkit.js";
import { armsOf, CELL_TYPE, CORE_TYPE, FACE_TYPE, tagOf } from "../types.js";

/** A piece of text that has been compiled. */
export interface Unit {
  file: SourceFile;
  /** Whether it is a file of the user's, as against text of ours or a flag's. */
  isFile: boolean;
  formula: Noun;
  stored: Stored;
  /** A list of `[spot type]`. Only a debugger needs it, and it is large. */
  scopes(): Noun;
}

/** A vase whose value is worked out when it is first wanted. Compiling needs only types. */
export interface Built {
  type: Noun;
  /** Stands for all that went into it. */
  key: string;
  value(): Promise<Noun>;
  /** All that was compiled for it, each after what it needs. */
  units: readonly Unit[];
  reads: ReadonlySet<string>;
}

/** What a formula gives on a subject. */
export interface Made extends Built {
  subject: Built;
  formula: Noun;
}

export interface WorkshopOptions {
  /** Whether files are compiled with `%spot` hints. */
  spots?: boolean;
  /** False leaves doc comments unread, in the kernels that have the choice. */
  readsDocs?: boolean;
  /** Told of each file that is about to be compiled, not being in the cache. */
  onCompile?(file: SourceFile): void;
}

export const snippet = (name: string, text: string): SourceFile => ({ path: `/${name}`, name, text });

export function once<Value>(work: () => Promise<Value>): () => Promise<Value> {
  let result: Promise<Value> | undefined;
  return () => {
    // A limit may not be met the next time.
    result ??= work().catch((error) => {
      if (!(error instanceof InputError)) result = undefined;
      throw error;
    });
    return result;
  };
}

/** Compiles text against vases, through the cache, and puts vases together. */
export class Workshop {
  readonly toolkit: Toolkit;
  readonly library: Built;
  readonly compiler: HoonCompiler;
  private hasCompiled = false;
  /** Compiles the last file that came from the cache. */
  private recompile: ((host: Host) => Promise<unknown>) | undefined;

  constructor(
    readonly kernel: Kernel,
    /** It may be replaced by another on the same runtime, to start the limits afresh. */
    public host: Host,
    readonly cache: CompileCache,
    readonly options: WorkshopOptions = {},
  ) {
    this.toolkit = new Toolkit(kernel.toolkit, host.runtime);
    const choosesDocs = kernel.version === 138 || kernel.version === 137;
    this.compiler = new HoonCompiler(host.runtime, this.toolkit, choosesDocs && options.readsDocs === false);
    // The compiler folds constants, and a jet may have a say in those.
    const { noJets = false, noJet = [] } = host.runtime.options;
    const { type, value } = kernel.library;
    if (!noJets && noJet.length === 0 && !host.runtime.spots) warmRuntimes.set(kernel.toolkit as Cell, host.runtime);
    this.library = this.constant(
      type,
      value,
      `library ${noJets} ${noJet} ${options.readsDocs !== false}${installedKey()}`,
    );
  }

  /** `key` must stand for the type. */
  constant(type: Noun, value: Noun, key: string): Built {
    return { type, key, value: async () => value, units: [], reads: new Set() };
  }

  /** A vase that depends on all of `parts`, and on `reads`. */
  from(
    parts: readonly Built[],
    type: Noun,
    how: string,
    value: () => Promise<Noun>,
    reads: Iterable<string> = [],
  ): Built {
    return {
      type,
      key: this.cache.key(how, ...parts.map(({ key }) => key)),
      value: once(value),
      units: [...new Set(parts.flatMap(({ units }) => units))],
      reads: new Set([...reads, ...parts.flatMap((part) => [...part.reads])]),
    };
  }

  faced(face: string | undefined, built: Built): Built {
    return face === undefined
      ? built
      : this.from([built], tuple(FACE_TYPE, cord(face), built.type), `${face}=`, built.value);
  }

  pair(head: Built, tail: Built): Built {
    const value = async () => new Cell(await head.value(), await tail.value());
    return this.from([tail, head], tuple(CELL_TYPE, head.type, tail.type), "pair", value);
  }

  /** A subject with these faces in front of `context`. */
  with(faces: Record<string, Built>, context = this.library): Built {
    return Object.entries(faces).reduce(
      (subject, [face, built]) => this.pair(this.faced(face, built), subject),
      context,
    );
  }

  /** `body` is given for a file of the user's: it is the text without its imports. */
  async compile(file: SourceFile, subject: Built, body?: string): Promise<Made> {
    const { cache, compiler } = this;
    const spots = body !== undefined && this.options.spots !== false;
    const key = cache.key(subject.key, file.path, file.text, String(spots));
    const under = subject.units.map(({ stored }) => stored);
    let stored = cache.get(key, under);
    let scopes: Noun | undefined = spots ? undefined : 0;
    compiler.files.set(file.path, file);
    const compileOn = (host: Host) =>
      runPlanOn(host, compiler.compile(file, subject.type, spots, body), file.text.length);
    if (body !== undefined) {
      this.hasCompiled ||= stored === undefined;
      this.recompile = this.hasCompiled ? undefined : compileOn;
    }
    if (stored === undefined) {
      if (body !== undefined) this.options.onCompile?.(file);
      const compiled = await compileOn(this.host);
      stored = cache.put(key, new Cell(compiled.type, compiled.formula), under);
      if (spots && !cache.put(`${key}-scopes`, compiled.scopes, [...under, stored]).isSaved) scopes = compiled.scopes;
    }
    const all = [...under, stored];
    const { head: type, tail: formula } = stored.noun as Cell;
    const unit: Unit = {
      file,
      isFile: body !== undefined,
      formula,
      stored,
      scopes: () => (scopes ??= cache.get(`${key}-scopes`, all)?.noun ?? 0),
    };
    const value = once(async () => {
      const context = await subject.value();
      return this.host.run(context, formula).catch((error) => Promise.reject(compiler.explain(error, file)));
    });
    return { type, key, value, units: [...subject.units, unit], reads: subject.reads, subject, formula };
  }

  /** If every file came from the cache, compiles one for nothing, so that the next compile finds the compiler warm. */
  async warmUp(host: Host): Promise<void> {
    await this.recompile?.(host);
    this.hasCompiled ||= this.recompile !== undefined;
    this.recompile = undefined;
  }

  /** Undefined where the text does not compile. */
  tryCompile(file: SourceFile, subject: Built): Promise<Made | undefined> {
    return this.compile(file, subject).catch((error) =>
      error instanceof InputError ? undefined : Promise.reject(error),
    );
  }

  /** The names of a core's arms. */
  armNames({ type }: Pick<Built, "type">): string[] {
    const resolved = this.toolkit.types.resolve(type).type;
    return tagOf(resolved) === CORE_TYPE ? armsOf(resolved).map(({ name }) => name) : [];
  }
}
