import { copyFileSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError, refuse, within } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { cue } from "../../core/noun/cue.js";
import type { Noun } from "../../core/noun/noun.js";
import { onFile, readBytes, readStart } from "../../disk/files.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import { requireRoom } from "../heap.js";
import { readArena } from "./arena.js";
import type { UnreadState } from "./saved-state.js";
import { isSavedState, readSavedState } from "./saved-state.js";

const LOG_NAME = "event-log.sqlite3";
const EVENTS_AT_ONCE = 500;
const GROWTH_OF_A_JAM = 20;

export interface SavedStart extends UnreadState {
  path: string;
}

/** What a NockApp has left on disk. */
export interface AppData {
  /** Earliest first. */
  states: SavedStart[];
  log?: AppLog;
}

export interface AppLog {
  first: number;
  last: number;
  /** Each is what the kernel was poked with. */
  jobs(from: number): Generator<{ number: number; job: Noun }>;
}

export interface DataLimits {
  maxMemory: number;
  maxInput: number;
  warn(message: string): void;
}

function stateFile(path: string, { maxMemory, maxInput }: DataLimits, mayBeNoun: boolean): SavedStart {
  requireRoom(path, onFile("read", path, () => statSync(path)).size * GROWTH_OF_A_JAM, maxMemory);
  const bytes = readBytes(path, maxInput);
  const saved = within(path, () =>
    isSavedState(bytes) || !mayBeNoun ? readSavedState(bytes) : { event: 0, read: () => readNoun(bytes) },
  );
  return { ...saved, path, read: () => within(path, saved.read) };
}

/** SQLite writes beside a database even to read it, so it is given a copy. */
async function openCopy(path: string): Promise<(query: string, values?: number[]) => Record<string, unknown>[]> {
  const { Database } = (await import("node-sqlite3-wasm")).default;
  const folder = onFile("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "nockscope-")));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const ending of ["", "-wal"].filter((each) => existsSync(path + each)))
    onFile("read", path + ending, () => copyFileSync(path + ending, join(folder, LOG_NAME + ending)));
  let database: InstanceType<typeof Database> | undefined;
  return (query, values) => {
    try {
      if (database === undefined) {
        database = new Database(join(folder, LOG_NAME));
        // Without shared memory, a write-ahead log can be read only under this lock.
        database.exec("PRAGMA locking_mode = EXCLUSIVE");
      }
      return database.all(query, values);
    } catch (error) {
      return refuse(`${path} cannot be read as a NockApp's event log: ${(error as Error).message}`);
    }
  };
}

async function readLog(path: string, { maxMemory }: DataLimits): Promise<AppData> {
  const rows = await openCopy(path);
  const { first, last } = rows("SELECT min(event_num) AS first, max(event_num) AS last FROM events")[0]!;
  const hasSnapshots = rows("SELECT name FROM sqlite_master WHERE name = 'snapshots'").length > 0;
  const states = (hasSnapshots ? rows("SELECT * FROM snapshots WHERE state = 'ready'") : []).flatMap((row) => {
    // The folder may have been copied from where it was written.
    const name = basename(String(row.pma_path));
    const arena = [join(dirname(path), "pma", name), join(dirname(path), name)].find(existsSync);
    const root = BigInt.asUintN(64, BigInt(row.kernel_root_raw as bigint));
    const hash = row.used_blake3 instanceof Uint8Array ? row.used_blake3 : undefined;
    const read = () => readArena({ path: arena!, root, usedWords: Number(row.alloc_words), hash }, maxMemory);
    return arena === undefined ? [] : { event: Number(row.event_num), path: arena, read };
  });
  function* jobs(from: number): Generator<{ number: number; job: Noun }> {
    for (let next = from; next <= Number(last); ) {
      const batch = rows("SELECT event_num, job_jam FROM events WHERE event_num >= ? ORDER BY event_num LIMIT ?", [
        next,
        EVENTS_AT_ONCE,
      ]);
      for (const { event_num: number, job_jam: jam } of batch.length > 0 ? batch : [{ event_num: 0, job_jam: 0 }]) {
        if (Number(number) !== next || !(jam instanceof Uint8Array)) refuse(`${path} has no event ${grouped(next)}`);
        yield { number: next, job: within(`${path}: event ${grouped(next++)}`, () => cue(jam as Uint8Array)) };
      }
    }
  }
  return { states, log: first === null ? undefined : { first: Number(first), last: Number(last), jobs } };
}

/** A checkpoint, an exported state, a noun, an event log, or a data folder that holds some of those. */
export async function readAppData(path: string, limits: DataLimits): Promise<AppData> {
  if (!onFile("read", path, () => statSync(path)).isDirectory())
    return readStart(path, 15).toString() === "SQLite format 3"
      ? readLog(path, limits)
      : { states: [stateFile(path, limits, true)] };
  const files = [path, join(path, "checkpoints"), join(path, "jams")]
    .filter(existsSync)
    .flatMap((folder) => onFile("read", folder, () => readdirSync(folder)).map((name) => join(folder, name)))
    .filter((file) => /^[01]\.(chk)?jam$/.test(basename(file)));
  const faults: string[] = [];
  const checkpoints = files.flatMap((file) => {
    try {
      return stateFile(file, limits, false);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
      return [];
    }
  });
  const { states, log } = existsSync(join(path, LOG_NAME))
    ? await readLog(join(path, LOG_NAME), limits)
    : ({ states: [] } as AppData);
  if (checkpoints.length + states.length === 0 && !log)
    refuse(faults.join("\n") || `${path} has no checkpoint and no ${LOG_NAME}`);
  for (const fault of faults) limits.warn(`${fault}; it is left out`);
  return { states: [...checkpoints, ...states].sort((a, b) => a.event - b.event), log };
}
