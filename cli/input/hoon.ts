import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError, within } from "../../core/errors.js";
import type { Program, SourceFile } from "../../core/program.js";
import { Runtime } from "../../core/runtime.js";
import { readBytes, shortestName } from "../../disk/files.js";
import { requireText, withoutTitle } from "../../disk/text.js";
import { Builder, type Desk } from "../../hoon/build.js";
import { hostOn } from "../../tracer/record/host.js";
import type { Flags } from "../flags.js";
import { limitsOf, settingsOf } from "../flags.js";
import { watched } from "../process.js";
import { chooseKernel } from "./kernels.js";

const DESK_FOLDERS = ["lib", "sur", "gen", "app", "tests", "ted", "mar"];
const DEEPEST_TEST = 4;
/** A heading, a code fence, or a sentence: Hoon has no capitals outside its strings and auras. */
const TITLE = /^(#+ |```|\p{Lu})/u;

/** The nearest folder above that holds `lib/` or `sur/`, or else that holds the file's `gen/` or the like. */
function findDesk(start: string): string {
  const above = [start];
  while (dirname(above.at(-1)!) !== above.at(-1)) above.push(dirname(above.at(-1)!));
  // The root and /usr have a lib/ of another kind.
  const folders = above.filter((folder) => !["/", "/usr", "/usr/local", "/var"].includes(folder));
  const tests = folders.findLast((folder) => basename(folder) === "tests" && folders.indexOf(folder) <= DEEPEST_TEST);
  if (tests && DESK_FOLDERS.includes(relative(tests, start).split(sep)[0]!)) return dirname(tests);
  const standard = folders.find((folder) => DESK_FOLDERS.includes(basename(folder)));
  const holding = folders.find((folder) => existsSync(join(folder, "lib")) || existsSync(join(folder, "sur")));
  return standard && (holding?.length ?? 0) < dirname(standard).length ? dirname(standard) : (holding ?? start);
}

export const deskOf = (path: string | undefined, { desk }: Flags): string =>
  resolve(desk ?? findDesk(path === undefined ? resolve(".") : dirname(resolve(path))));

function sourceFile(inDesk: string, name: string, text: string): SourceFile {
  const path = `/${inDesk
    .replaceAll("\\", "/")
    .replace(/^(\.\.\/)+/, "")
    .replace(/\.(\w+)$/, "/$1")}`;
  return { path, name, text: inDesk.endsWith(".hoon") ? withoutTitle(text, TITLE) : text };
}

function deskAt(folder: string, { maxInput }: Flags): Desk {
  const bytes = (path: string) =>
    statSync(join(folder, path), { throwIfNoEntry: false })?.isFile()
      ? readBytes(join(folder, path), maxInput)
      : undefined;
  const source = (path: string) => {
    const [name, content] = [shortestName(join(folder, path)), bytes(path)];
    return (
      content &&
      sourceFile(
        path,
        name,
        within(name, () => requireText(content)),
      )
    );
  };
  return { name: shortestName(folder) || ".", bytes, source };
}

/** Compiles Hoon. `path` is undefined for text that is in no file. */
export async function buildHoon(path: string | undefined, text: string, flags: Flags): Promise<Program> {
  if (flags.subject !== undefined)
    throw new InputError("--subject is for Nock; Hoon's subject is the kernel, and --arg gives a sample");
  if (flags.desk !== undefined && !existsSync(flags.desk))
    throw new InputError(`--desk: there is no folder ${flags.desk}`);
  const folder = deskOf(path, flags);
  const { kernel, cache } = await chooseKernel(flags, folder);
  const file =
    path === undefined
      ? sourceFile("hoon", "--hoon", text)
      : sourceFile(relative(folder, path), shortestName(path), text);
  return watched(`compiling ${file.name}`, limitsOf(flags), (options) => {
    const { registrations } = kernel;
    const runtime = new Runtime({
      ...settingsOf(flags),
      noMemo: false,
      strictJets: true,
      sparesCompiler: true,
      registrations,
      lean: true,
    });
    const host = hostOn(runtime, { ...options, maxDepth: undefined, stopsLoops: true });
    const builder = new Builder(kernel, host, deskAt(folder, flags), cache, !flags.noSpots);
    return flags.compiling ? builder.compilation(file) : builder.build(file, { args: flags.arg, arm: flags.arm });
  });
}
