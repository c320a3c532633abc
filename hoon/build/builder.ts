import { InputError, refuse } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { maps } from "../../core/jets/treap.js";
import { cord } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, tuple } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import { ATOM_TYPE } from "../types.js";
import type { Desk, Reads } from "./desk.js";
import { findFile, importError, pathInDesk } from "./desk.js";
import type { ImportGraph } from "./graph.js";
import type { Import, Rules } from "./imports.js";
import type { Modules } from "./marks.js";
import { Marks } from "./marks.js";
import type { Built, Made } from "./workshop.js";
import { once, snippet, type Workshop } from "./workshop.js";

const NULL_TYPE = tuple(ATOM_TYPE, cord("n"), 0, 0);

/** Builds Hoon files and their imports, by Ford's rules or by hoonc's. */
export class Builder implements Modules {
  readonly desk: Desk;
  readonly rules: Rules;
  readonly marks: Marks = new Marks(this);
  private readonly modules = new Map<SourceFile, () => Promise<Made>>();
  private readonly open: SourceFile[] = [];

  constructor(
    readonly shop: Workshop,
    readonly graph: ImportGraph,
  ) {
    this.desk = graph.desk;
    this.rules = graph.rules;
  }

  module(path: string): Promise<Made> {
    return this.file(this.desk.source(path));
  }

  file(file: SourceFile): Promise<Made> {
    // The graph finds most cycles, but not those that pass through a mark that another one names.
    if (this.open.includes(file))
      refuse(
        `these imports form a cycle: ${[...this.open.slice(this.open.indexOf(file)), file].map(({ name }) => name).join(" -> ")}`,
      );
    if (!this.modules.has(file))
      this.modules.set(
        file,
        once(() => this.compile(file)),
      );
    return this.modules.get(file)!();
  }

  private async compile(file: SourceFile): Promise<Made> {
    this.open.push(file);
    try {
      const made = await this.shop.compile(file, await this.subject(file), this.graph.node(file).header.body);
      const built = { ...made, reads: new Set([...made.reads, pathInDesk(file)]) };
      return this.rules === "hoonc" && file.path.startsWith("/dat/") ? await this.kept(built) : built;
    } finally {
      this.open.pop();
    }
  }

  /** hoonc evaluates what is under `dat/` as it builds, and keeps the value. */
  private async kept(built: Made): Promise<Made> {
    const { cache } = this.shop;
    const data = [...built.reads]
      .filter((path) => !path.endsWith(".hoon") && this.desk.has(path))
      .map((path) => this.desk.bytes(path));
    const key = cache.key(built.key, "value", ...data);
    const under = built.units.map(({ stored }) => stored);
    const { noun } = cache.get(key, under) ?? cache.put(key, await built.value(), under);
    return { ...built, value: async () => noun };
  }

  /** What a file is compiled against. With Ford the last import wins a clash of names, and with hoonc the first. */
  async subject(file: SourceFile): Promise<Built> {
    const { shop, rules } = this;
    const { header, errors } = this.graph.node(file);
    if (errors.length > 0) throw errors[0];
    let subject = rules === "ford" ? shop.library : shop.constant(NULL_TYPE, 0, "null");
    for (const each of header.imports) {
      const imported = await this.imported(each, subject).catch((error) => {
        throw error instanceof InputError && !this.isPlaced(error) ? this.placed(error, file, each) : error;
      });
      const added = shop.faced(each.face, imported);
      subject = rules === "ford" ? shop.pair(added, subject) : shop.pair(subject, added);
    }
    return rules === "ford" ? subject : shop.pair(subject, shop.library);
  }

  private isPlaced({ message }: InputError): boolean {
    return [...this.modules.keys()].some(({ name }) => message.startsWith(`${inert(name)}:`));
  }

  /** Puts an error in text of ours at the import that called for it. */
  private placed({ message }: InputError, file: SourceFile, at: Import): InputError {
    const [first, ...rest] = message.replace(/^(.*):\d+:\d+: (.*)\n\d+ \|.*\n.*/, "$1: $2").split("\n");
    return new InputError([importError(file, at, first!).message, ...rest].join("\n"));
  }

  private async imported(wanted: Import, subject: Built): Promise<Built> {
    const { marks, shop } = this;
    switch (wanted.kind) {
      case "file": {
        const reads: Reads = new Set();
        const built = await this.module(findFile(this.desk, wanted.candidates, reads)!);
        return { ...built, reads: new Set([...reads, ...built.reads]) };
      }
      case "folder":
        return this.folder(wanted.path, wanted.mold, subject);
      case "mark":
        return marks.core(wanted.mark);
      case "cast":
        return marks.cast(wanted.from, wanted.to);
      case "data": {
        const { path, mark } = wanted;
        const data = await (this.rules === "hoonc"
          ? marks.bytes(path)
          : this.graph.hasMarks
            ? marks.data(path, mark)
            : marks.plainData(path, mark));
        // A file that its mark cannot read fails the build, as it fails a commit.
        const value = await data.value();
        return shop.from([data], data.type, "data", async () => value);
      }
    }
  }

  /** The files of a folder, as a map from their names. Each must fit the mold. */
  private async folder(path: string, mold: string, subject: Built): Promise<Built> {
    const { shop } = this;
    const empty = await shop.compile(snippet(`/~ ${path}`, `*(map @ta ${mold})`), subject);
    const files: [string, Built][] = [];
    for (const name of this.desk.list(path) ?? []) {
      const file = await this.module(`${path}/${name}.hoon`);
      await shop.compile(
        snippet(`${name}.hoon, as ${mold}`, `^-(${mold} in-folder)`),
        shop.with({ "in-folder": file }, subject),
      );
      files.push([name, file]);
    }
    const value = async () => {
      let map: Noun = 0;
      for (const [name, file] of files) map = maps.put(map, new Cell(cord(name), await file.value()));
      return map;
    };
    return shop.from([empty, ...files.map(([, file]) => file)], empty.type, "folder", value, [`${path}/`]);
  }
}
