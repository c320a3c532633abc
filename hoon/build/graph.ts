import { InputError, refuse, within } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import type { SourceFile } from "../../core/program.js";
import type { Desk } from "./desk.js";
import { extensionOf, findFile, importError, missingMark } from "./desk.js";
import type { Header, Import, Rules } from "./imports.js";
import { readImports, spellings } from "./imports.js";

export interface FileNode {
  file: SourceFile;
  header: Header;
  /** The paths of the Hoon files that it is sure to need. */
  needs: string[];
  errors: InputError[];
}

/** Reads the imports of files, and of all that they import, without compiling any. */
export class ImportGraph {
  private readonly nodes = new Map<SourceFile, FileNode>();

  constructor(
    readonly desk: Desk,
    readonly rules: Rules,
  ) {}

  /** Without marks to convert by, the common ones are known by name. */
  get hasMarks(): boolean {
    return this.desk.list("mar") !== undefined;
  }

  /** The files that an import is sure to need. Throws InputError. */
  private filesOf(wanted: Import): string[] {
    const { desk } = this;
    const markFile = (mark: string) => findFile(desk, spellings("mar", mark));
    const required = (mark: string) => markFile(mark) ?? refuse(missingMark(desk, mark));
    switch (wanted.kind) {
      case "file":
        return [findFile(desk, wanted.candidates) ?? refuse(desk.whyMissing(wanted.candidates))];
      case "folder":
        return (desk.list(wanted.path) ?? []).map((name) => `${wanted.path}/${name}.hoon`);
      case "mark":
        return [required(wanted.mark)];
      case "cast": {
        const { from, to } = wanted;
        if (from === to || to === "noun" || to === "hoon") return [];
        return [markFile(from) ?? markFile(to) ?? required(from)];
      }
      case "data": {
        const extension = extensionOf(wanted.path);
        if (!desk.has(wanted.path)) refuse(desk.whyMissing([wanted.path]));
        return this.rules === "hoonc" || !this.hasMarks || extension === "hoon" || extension === "mime"
          ? []
          : [required(extension)];
      }
    }
  }

  node(file: SourceFile): FileNode {
    const known = this.nodes.get(file);
    if (known) return known;
    const node: FileNode = { file, header: { imports: [], body: file.text, flaw: undefined }, needs: [], errors: [] };
    const noting = (work: () => void, word = (error: InputError) => error) => {
      try {
        work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        node.errors.push(word(error));
      }
    };
    noting(() => (node.header = within(inert(file.name), () => readImports(file.text, this.rules))));
    for (const each of node.header.imports) {
      noting(
        () => node.needs.push(...this.filesOf(each).filter((path) => this.desk.source(path))),
        ({ message }) => importError(file, each, message),
      );
    }
    return this.nodes.set(file, node).get(file)!;
  }

  /** A file and all under it, each after what it imports. Throws one InputError that lists every fault among them. */
  check(target: SourceFile): FileNode[] {
    const done = new Set<FileNode>();
    const errors = new Set<string>();
    const chain = [{ node: this.node(target), next: 0 }];
    while (chain.length > 0) {
      const link = chain.at(-1)!;
      const path = link.node.needs[link.next++];
      if (path === undefined) {
        for (const { message } of link.node.errors) errors.add(message);
        done.add(chain.pop()!.node);
        continue;
      }
      const node = this.node(this.desk.source(path));
      const start = chain.findIndex((each) => each.node.file.name === node.file.name);
      if (start >= 0) {
        const { file, header } = link.node;
        const names = [...chain.slice(start).map((each) => each.node.file.name), node.file.name];
        const place =
          header.imports.find((each) => each.kind === "file" && each.candidates.includes(path)) ?? header.imports[0]!;
        errors.add(importError(file, place, `these imports form a cycle: ${names.join(" -> ")}`).message);
      } else if (!done.has(node)) chain.push({ node, next: 0 });
    }
    return errors.size > 0 ? refuse([...errors].join("\n")) : [...done];
  }
}
