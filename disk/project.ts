import { basename, dirname, join, relative, resolve } from "node:path";
import { refuse, within } from "../core/errors.js";
import type { Rules } from "../hoon/build/imports.js";
import { readImports } from "../hoon/build/imports.js";
import { statOf } from "./desk.js";
import { shortestName } from "./files.js";
import { readText } from "./text.js";

export const SETTINGS_FILE = "nockscope.json";

/** Where a file's imports are, and what builds it. */
export interface Project {
  /** The first that has a file wins. */
  folders: string[];
  kernel?: string;
  /** Undefined where the tree does not say, and the kernel decides. */
  rules?: Rules;
}

const DESK_FOLDERS = ["lib", "sur", "gen", "app", "tests", "ted", "mar"];
const SYSTEM_FOLDERS = ["/", "/usr", "/usr/local", "/var"];

const holds = (folder: string, ...names: string[]): boolean => names.some((name) => statOf(join(folder, name)));
const isDesk = (folder: string): boolean => holds(folder, "sys.kelvin", "desk.bill");

function upwards(start: string): string[] {
  const above = [start];
  while (dirname(above.at(-1)!) !== above.at(-1)) above.push(dirname(above.at(-1)!));
  return above;
}

function readSettings(path: string): Partial<Project> {
  const text = readText(path);
  return within(shortestName(path), () => {
    let settings: Record<string, unknown>;
    try {
      settings = { ...JSON.parse(text.replace(/^[^{]*\n(?=\s*\{)/, (title) => title.replace(/[^\n]/g, " "))) };
    } catch (error) {
      const { message } = error as Error;
      const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0)).split("\n");
      return refuse(
        `${before.length}:${before.at(-1)!.length + 1}: this is not JSON: ${message.split(/ in JSON|, "/)[0]}`,
      );
    }
    const { kernel, desk = [], rules, $schema: _, ...others } = settings;
    const [unknown] = Object.keys(others);
    if (unknown !== undefined)
      refuse(`there is no setting "${unknown}"; the settings are "kernel", "desk" and "rules"`);
    if (rules !== undefined && rules !== "ford" && rules !== "hoonc") refuse('"rules" must be "ford" or "hoonc"');
    if (kernel !== undefined && typeof kernel !== "string" && typeof kernel !== "number")
      refuse('"kernel" must be a name or a path');
    const folders = [desk].flat().map((folder) => {
      const whole =
        typeof folder === "string" ? resolve(dirname(path), folder) : refuse('"desk" must be a list of folders');
      return statOf(whole)?.isDirectory() ? whole : refuse(`"desk": there is no folder ${folder}`);
    });
    const file = resolve(dirname(path), String(kernel));
    return {
      folders,
      rules,
      kernel: kernel === undefined ? undefined : statOf(file)?.isFile() ? file : String(kernel),
    };
  });
}

/** The files that a text imports, if its header can be read by either set of rules. */
function importsOf(text: string): string[][] {
  for (const rules of ["ford", "hoonc"] as const) {
    try {
      return readImports(text, rules).imports.flatMap((each) =>
        each.kind === "file" ? [each.candidates] : each.kind === "data" ? [[each.path]] : [],
      );
    } catch {
      // The build will say what is wrong with it.
    }
  }
  return [];
}

/** The top of the tree that a folder is in. `text` is that of a file in it, whose imports have to be found from there. */
function findTop(start: string, text: string): string {
  const above = upwards(start).filter((folder) => !SYSTEM_FOLDERS.includes(folder));
  const marked = above.find(isDesk);
  if (marked) return marked;
  // A desk's tests/ has a lib/ and an app/ of its own.
  const standard = above.find(
    (folder) => DESK_FOLDERS.includes(basename(folder)) && basename(dirname(folder)) !== "tests",
  );
  const holding = above.find((folder) => basename(folder) !== "tests" && holds(folder, "lib", "sur"));
  const likely = standard && (holding?.length ?? 0) < dirname(standard).length ? dirname(standard) : (holding ?? start);
  const tree = above.slice(0, 5).find((folder) => holds(folder, "common") && holds(folder, "apps", "app", "dat"));
  const imports = importsOf(text);
  const hasAll = (folder: string) => imports.every((candidates) => holds(folder, ...candidates));
  return [tree ?? likely, likely, ...above].find(hasAll) ?? tree ?? likely;
}

function rulesOf(folders: string[]): Rules | undefined {
  if (folders.some((folder) => isDesk(folder) || holds(folder, "mar", "gen", "ted"))) return "ford";
  return folders.some((folder) => holds(folder, "common", "dat")) ? "hoonc" : undefined;
}

/** Flags come before the settings file, and that before what the tree looks like. `start` is the folder of the file. */
export function findProject(start: string, text: string, flags: { desk?: string | string[]; rules?: Rules }): Project {
  const settingsPath = upwards(start)
    .map((folder) => join(folder, SETTINGS_FILE))
    .find((path) => statOf(path)?.isFile());
  const settings = settingsPath === undefined ? {} : readSettings(settingsPath);
  const given = [flags.desk ?? []]
    .flat()
    .map((folder) =>
      statOf(folder)?.isDirectory() ? resolve(folder) : refuse(`--desk: there is no folder ${folder}`),
    );
  const named = given.length > 0 ? given : (settings.folders ?? []);
  const isInside = named.some((folder) => !relative(folder, start).startsWith(".."));
  const top = isInside ? undefined : findTop(start, text);
  // A file's own tree goes under the folders that were named, unless it is plainly a desk that they are there to support.
  const folders = top === undefined ? named : isDesk(top) ? [top, ...named] : [...named, top];
  return { folders, kernel: settings.kernel, rules: flags.rules ?? settings.rules ?? rulesOf(folders) };
}
