import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { stripVTControlCharacters, TextDecoder } from "node:util";
import { constants, createGunzip, gunzipSync } from "node:zlib";
import { InputError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { readStart } from "../../disk/files.js";
import { sniffEncoding } from "../../disk/text.js";
import { CELL_OPCODE, type EventSink, NO_OPCODE } from "../events.js";
import { PlainLines } from "./log-line.js";

const NOUN = String.raw`(?:(c)ell|atom)\[mug=(?:0x)?([\da-f]{1,8})\]`;
const WHERE = String.raw`[ \t]+call[ \t]*#(\d+)[ \t]+depth=(\d+)[ \t]+`;
/** The last choice catches a line that starts as an event and then goes wrong. */
const EVENT = new RegExp(
  String.raw`>>> +ENTER${WHERE}opcode=(\S+)[ \t]+bus=${NOUN}|<<< +EXIT${WHERE}returns=${NOUN}|(!!! CRASH)|>>> +ENTER|<<< +EXIT`,
  "gi",
);
const SOUNDS_LIKE_A_CRASH = /bail|crash|panic|abort|error|fail|exception|segmentation/i;
const LONGEST_LINE = 1 << 20;
/** A log may have this much other output before its first event. */
export const SNIFFED_BYTES = 1 << 20;

export const isGzip = (start: Uint8Array): boolean => start[0] === 0x1f && start[1] === 0x8b;
const TOLERANT = { finishFlush: constants.Z_SYNC_FLUSH };

export function looksLikeLog(start: Uint8Array): boolean {
  try {
    const bytes = isGzip(start) ? gunzipSync(start.subarray(0, 1 << 15), TOLERANT) : start;
    return /(>>> +ENTER|<<< +EXIT)\s+call/i.test(
      stripVTControlCharacters(new TextDecoder(sniffEncoding(bytes)).decode(bytes)),
    );
  } catch {
    return false;
  }
}

export interface LogFacts {
  /** It stops in mid-line. */
  isCut: boolean;
  warnings: string[];
}

/** Takes a log's text in pieces of any size. Lines that are not events are passed over. */
export class LogParser {
  private rest = "";
  private unreadable = 0;
  /** What follows the last event. */
  private trailer = "";

  constructor(private readonly sink: EventSink) {}

  private parse(lines: string): void {
    const text = lines.includes("\x1b") ? stripVTControlCharacters(lines) : lines;
    const { sink } = this;
    let end = 0;
    EVENT.lastIndex = 0;
    for (let found = EVENT.exec(text); found !== null; found = EVENT.exec(text)) {
      if (found[1] !== undefined) {
        const opcode = Number(found[3]);
        const known = opcode >= 0 ? opcode : found[3]!.toUpperCase() === "CELL" ? CELL_OPCODE : NO_OPCODE;
        sink.enter(
          Number(found[1]),
          Number(found[2]),
          known,
          (Number.parseInt(found[5]!, 16) << 1) | (found[4] ? 1 : 0),
        );
      } else if (found[6] !== undefined) {
        sink.exit(Number(found[6]), Number(found[7]), (Number.parseInt(found[9]!, 16) << 1) | (found[8] ? 1 : 0));
      } else if (found[10] !== undefined) sink.note(0, 0, "CRASH", "");
      else this.unreadable++;
      end = EVENT.lastIndex;
    }
    this.trailer = ((end > 0 ? "" : this.trailer) + text.slice(end, end + 2000)).slice(0, 2000);
  }

  write(piece: string): void {
    const text = this.rest + piece;
    const end = text.lastIndexOf("\n") + 1 || text.lastIndexOf("\r") + 1;
    this.parse(text.slice(0, end));
    this.rest = text.slice(Math.max(end, text.length - LONGEST_LINE));
  }

  /** For ASCII or UTF-8. Lines in our own form are read as bytes, and the others as text. */
  writeBytes(bytes: Buffer): void {
    const plain = new PlainLines(bytes);
    for (let at = 0, stride = 0; at < bytes.length; ) {
      const reached = this.rest === "" ? plain.play(at, this.sink) : at;
      if (reached > at) this.trailer = "";
      // Where few lines are plain, ever more of them go to the pattern at once.
      stride = reached > at ? 0 : Math.min(stride * 2 + 1, 1 << 16);
      at = bytes.indexOf("\n", reached + stride) + 1 || bytes.length;
      this.write(bytes.toString("latin1", reached, at));
    }
  }

  end(name: string): LogFacts {
    const unreadable = this.unreadable;
    this.parse(this.rest);
    const isCut =
      this.unreadable > unreadable || /(^|\s)(>{1,3}( E[NTER]*)?|<{1,3}( E[XIT]*)?|>>> |<<< )$|^ +$/i.test(this.rest);
    if (!isCut && SOUNDS_LIKE_A_CRASH.test(this.trailer)) this.sink.note(0, 0, "CRASH", "");
    return {
      isCut,
      warnings: unreadable > 0 ? [`${name}: ${grouped(unreadable)} ENTER or EXIT lines could not be read`] : [],
    };
  }
}

/** Streams a log, plain or gzipped, from a file or from bytes already read. */
export async function readLog(
  name: string,
  sink: EventSink,
  bytes?: Uint8Array,
  progress?: (bytes: number) => void,
): Promise<LogFacts> {
  const source = bytes ? Readable.from([bytes]) : createReadStream(name, { highWaterMark: 1 << 18 });
  const stream = isGzip(bytes ?? readStart(name, 2))
    ? source.pipe(createGunzip({ ...TOLERANT, chunkSize: 1 << 18 }))
    : source;
  const parser = new LogParser(sink);
  let decoder: TextDecoder | undefined;
  let read = 0;
  try {
    for await (const piece of stream as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(sniffEncoding(piece));
      if (decoder.encoding === "utf-8") parser.writeBytes(Buffer.from(piece.buffer, piece.byteOffset, piece.length));
      else parser.write(decoder.decode(piece, { stream: true }));
      read += piece.length;
      progress?.(read);
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
    throw new InputError(`${name}: the gzip stream is corrupt after ${grouped(read)} bytes of text`);
  }
  return parser.end(name);
}
