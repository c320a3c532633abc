import type { Stats } from "node:fs";
import { readdirSync, readlinkSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { refuse, within } from "../core/errors.js";
import type { SourceFile } from "../core/program.js";
import type { Desk } from "../hoon/build/desk.js";
import { digest } from "./cache-files.js";
import { onFile, readBytes, shortestName } from "./files.js";
import { readText, requireText, withoutTitle } from "./text.js";

/** A heading, a code fence, or a sentence: Hoon has no capitals outside its strings and auras. */
const TITLE = /^(#+ |```|\p{Lu})/u;
const MOST_NAMED = 4;

export function sourceFile(inDesk: string, name: string, text: string): SourceFile {
  const path = `/${inDesk
    .replaceAll("\\", "/")
    .replace(/^(\.\.\/)+/, "")
    .replace(/\.([\w-]+)$/, "/$1")}`;
  return { path, name, text: inDesk.endsWith(".hoon") ? withoutTitle(text, TITLE) : text };
}

/** Follows links. Undefined for a broken one, a loop of them, or a path through a file. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Names the broken link that a path runs into, if there is one. */
export function brokenLink(path: string): string | undefined {
  for (let part = path; statOf(part) === undefined && dirname(part) !== part; part = dirname(part)) {
    try {
      return `${shortestName(part)} is a broken symbolic link, to ${readlinkSync(part)}`;
    } catch {
      // This part is not a link.
    }
  }
  return undefined;
}

/** Folders laid one over another: the first that has a file wins. Each file is read once, so a build sees one state. */
export class DiskDesk implements Desk {
  readonly name: string;
  private readonly places = new Map<string, string | undefined>();
  private readonly contents = new Map<string, Uint8Array>();
  private readonly sources = new Map<string, SourceFile>();
  private readonly listings = new Map<string, string[] | undefined>();
  private readonly fingerprints = new Map<string, string>();

  constructor(
    readonly folders: readonly string[],
    private readonly maxInput?: number,
  ) {
    this.name = folders.map((folder) => shortestName(folder) || ".").join(" or ");
  }

  /** Where a file is on disk. */
  locate(path: string): string | undefined {
    if (!this.places.has(path))
      this.places.set(
        path,
        this.folders.map((folder) => join(folder, path)).find((each) => statOf(each)?.isFile()),
      );
    return this.places.get(path);
  }

  has(path: string): boolean {
    return this.locate(path) !== undefined;
  }

  bytes(path: string): Uint8Array {
    if (!this.contents.has(path))
      this.contents.set(path, readBytes(this.locate(path) ?? refuse(this.whyMissing([path])), this.maxInput));
    return this.contents.get(path)!;
  }

  source(path: string): SourceFile {
    if (!this.sources.has(path)) {
      const [bytes, name] = [this.bytes(path), shortestName(this.locate(path)!)];
      this.sources.set(
        path,
        sourceFile(
          path,
          name,
          within(name, () => requireText(bytes)),
        ),
      );
    }
    return this.sources.get(path)!;
  }

  /** A file that the user has named. It may lie outside the desk, or under another of its path. */
  sourceAt(file: string, text?: string): SourceFile {
    const inside = this.folders.map((folder) => relative(folder, file).replaceAll(sep, "/"));
    const path = inside.find((each) => !each.startsWith("../")) ?? inside[0]!;
    const isDesks = !path.startsWith("../") && this.locate(path) === resolve(file);
    return isDesks ? this.source(path) : sourceFile(path, shortestName(file), text ?? readText(file, this.maxInput));
  }

  list(folder: string): string[] | undefined {
    if (!this.listings.has(folder)) {
      const present = this.folders.map((top) => join(top, folder)).filter((each) => statOf(each)?.isDirectory());
      const names = present
        .flatMap((each) => onFile("read", each, () => readdirSync(each)))
        .filter((name) => /^[^.].*\.hoon$/.test(name));
      this.listings.set(
        folder,
        present.length > 0 ? [...new Set(names.map((name) => name.slice(0, -5)))].sort() : undefined,
      );
    }
    return this.listings.get(folder);
  }

  under(path: string[]): string[] {
    const namesIn = (knots: string[]) =>
      this.folders
        .map((top) => join(top, ...knots))
        .flatMap((each) => (statOf(each)?.isDirectory() ? onFile("read", each, () => readdirSync(each)) : []))
        .filter((name) => !name.startsWith("."))
        .map((name) => name.split(/\.(?=[^.]*$)/));
    const endings = namesIn(path.slice(0, -1)).flatMap(([stem, ending]) =>
      stem === path.at(-1) && ending ? ending : [],
    );
    return [...new Set([...namesIn(path).map(([stem]) => stem!), ...endings])];
  }

  whyMissing(paths: string[]): string {
    const [broken] = paths.flatMap((path) => this.folders.flatMap((folder) => brokenLink(join(folder, path)) ?? []));
    return broken ?? `there is no ${paths.slice(0, MOST_NAMED).join(" or ")} in ${this.name}; add a folder with --desk`;
  }

  /** All that has been looked for so far, as `reads`. */
  get seen(): string[] {
    return [...this.places.keys(), ...[...this.listings.keys()].map((folder) => `${folder}/`)];
  }

  /** Changes whenever one of a result's `reads` does. Of `mar/`, only its being there matters. */
  fingerprint(read: string): string {
    if (!this.fingerprints.has(read)) {
      const listing = read.endsWith("/") ? this.list(read.slice(0, -1)) : undefined;
      const print = listing
        ? read === "mar/"
          ? "there"
          : digest(...listing)
        : this.has(read)
          ? digest(this.bytes(read))
          : "";
      this.fingerprints.set(read, print);
    }
    return this.fingerprints.get(read)!;
  }
}
