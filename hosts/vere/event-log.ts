import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { refuse, within } from "../../core/errors.js";
import { grouped, plural } from "../../core/format.js";
import { cue } from "../../core/noun/cue.js";
import type { Noun } from "../../core/noun/noun.js";
import { onFile } from "../../disk/files.js";
import { Lmdb } from "./lmdb.js";

export interface LoggedEvent {
  number: number;
  /** Of the Arvo core after it. 0 is not checked. */
  mug: number;
  bytes: Buffer;
  noun(): Noun;
}

interface Epoch {
  database: Lmdb;
  first: number;
  last: number;
}

const numberIn = ({ file }: Lmdb, key: Buffer): number =>
  key.length === 8 ? Number(key.readBigUInt64LE(0)) : file.damaged("the key of an event is not a number");

/** The folders of a pier's epochs, oldest first. */
export function epochFolders(log: string): string[] {
  const names = onFile("read", log, () => readdirSync(log)).filter((name) => /^0i\d+$/.test(name));
  return names.sort((a, b) => Number(a.slice(2)) - Number(b.slice(2))).map((name) => join(log, name));
}

/** The events of a pier: in one file, or since Vere 3, in one for each epoch. */
export class EventLog {
  /** How many events the lifecycle takes. */
  readonly life: number;
  private readonly epochs: Epoch[] = [];

  constructor(
    private readonly folder: string,
    maxInput: number,
  ) {
    const paths = [folder, ...epochFolders(folder)].map((each) => join(each, "data.mdb"));
    let life: Buffer | undefined;
    for (const path of paths.filter((each, index) => index > 0 || existsSync(each))) {
      const database = new Lmdb(path, maxInput);
      life ??= [...database.database("META").entries()].find(({ key }) => key.toString() === "life")?.value();
      const { count, entries } = database.database("EVENTS");
      const [start] = entries();
      if (start === undefined) {
        if (count > 0 || (life === undefined && path !== paths[0])) database.file.damaged("its events cannot be found");
        continue;
      }
      const first = numberIn(database, start.key);
      const epoch = { database, first, last: first + count - 1 };
      const ending = [...entries((key) => numberIn(database, key) < epoch.last)].slice(0, 2);
      if (ending.length !== 1)
        database.file.damaged(`it should hold ${plural(count, "event")} from number ${grouped(first)}, and does not`);
      this.epochs.push(epoch);
    }
    this.life =
      life?.length === 4
        ? life.readUInt32LE(0)
        : refuse(`the log in ${folder} does not say how many events its lifecycle has`);
  }

  /** The first of the events that run without a gap to the last. */
  get first(): number | undefined {
    return this.epochs.findLast(({ first }, index) => first !== (this.epochs[index - 1]?.last ?? Number.NaN) + 1)
      ?.first;
  }

  get last(): number | undefined {
    return this.epochs.at(-1)?.last;
  }

  *events(from: number, to = this.last ?? 0): Generator<LoggedEvent> {
    let next = from;
    for (const { database, first, last } of this.epochs) {
      if (next > to || next > last || next < first) continue;
      const start = next;
      for (const { key, value } of database.database("EVENTS").entries((each) => numberIn(database, each) < start)) {
        const [number, bytes] = [numberIn(database, key), value()];
        if (number !== next++) database.file.damaged(`event ${grouped(next - 1)} is missing`);
        if (bytes.length < 5) database.file.damaged(`event ${grouped(number)} is empty`);
        const noun = () => within(`${database.file.path}: event ${grouped(number)}`, () => cue(bytes.subarray(4)));
        yield { number, mug: bytes.readUInt32LE(0), bytes, noun };
        if (next > to) return;
      }
    }
    if (next <= to) refuse(`the log in ${this.folder} has no event ${grouped(next)}`);
  }

  event(number: number): LoggedEvent | undefined {
    const [event] = this.epochs.some(({ first, last }) => number >= first && number <= last)
      ? this.events(number, number)
      : [];
    return event;
  }

  close(): void {
    for (const { database } of this.epochs) database.file.close();
  }
}
