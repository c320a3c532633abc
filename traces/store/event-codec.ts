import { CELL_OPCODE, type EventSink, type Fingerprint, NO_OPCODE, NOTE_KINDS, type NoteKind } from "../events.js";

/*
 * Events as columns: a byte for each event, a column of fingerprints, and a table of texts.
 * docs/formats.md gives the layout.
 */
const ENTER = 0x00;
const TAIL = 0x10;
const EXIT = 0x20;
const NOTE = 0x30;
/** A caught crash ends calls with no EXIT. Its word is the number of calls left open. */
const UNWIND = 0x40;
const TYPE = 0x70;
/** The subject is that of the step before, and takes no word. */
const SAME_SUBJECT = 0x80;
const CELL_CODE = 13;
const ATOM_CODE = 14;
const OTHER_CODE = 15;

const HEADER_BYTES = 8;

export class EventEncoder implements EventSink {
  count = 0;
  private kinds = new Uint8Array(1 << 16);
  private words = new Int32Array(1 << 17);
  private wordCount = 0;
  private texts = new Map<string, number>();
  private lastSubject = 0;

  /** `open` is the number of calls that entered before the first event. */
  constructor(private open = 0) {}

  private add(kind: number): void {
    if (this.count === this.kinds.length) {
      const { kinds, words } = this;
      this.kinds = new Uint8Array(kinds.length * 2);
      this.words = new Int32Array(words.length * 2);
      this.kinds.set(kinds);
      this.words.set(words);
    }
    this.kinds[this.count++] = kind;
  }

  private text(text: string): void {
    if (!this.texts.has(text)) this.texts.set(text, this.texts.size);
    this.words[this.wordCount++] = this.texts.get(text)!;
  }

  private unwindTo(open: number): void {
    this.add(UNWIND);
    this.words[this.wordCount++] = open;
    this.open = open;
  }

  private step(type: number, opcode: number, subject: Fingerprint): void {
    const code = opcode > 12 ? OTHER_CODE : opcode >= 0 ? opcode : opcode === CELL_OPCODE ? CELL_CODE : ATOM_CODE;
    const same = subject === this.lastSubject;
    this.add(type | code | (same ? SAME_SUBJECT : 0));
    if (!same) this.words[this.wordCount++] = this.lastSubject = subject;
    if (code === OTHER_CODE) this.text(String(opcode));
  }

  enter(_call: number, depth: number, opcode: number, subject: Fingerprint): void {
    if (depth !== this.open) this.unwindTo(depth);
    this.open++;
    this.step(ENTER, opcode, subject);
  }

  tail(_call: number, depth: number, opcode: number, subject: Fingerprint): void {
    if (depth + 1 !== this.open) this.unwindTo(depth + 1);
    this.step(TAIL, opcode, subject);
  }

  exit(_call: number, depth: number, product: Fingerprint): void {
    if (depth + 1 !== this.open) this.unwindTo(depth + 1);
    this.open--;
    this.add(EXIT);
    this.words[this.wordCount++] = product;
  }

  note(_call: number, depth: number, kind: NoteKind, text: string): void {
    if (depth + 1 !== this.open) this.unwindTo(depth + 1);
    this.add(NOTE | NOTE_KINDS.indexOf(kind));
    this.text(text);
  }

  /** The content of one chunk. */
  take(): Buffer {
    const content = Buffer.concat([
      new Uint8Array(Uint32Array.of(this.count, this.wordCount).buffer),
      new Uint8Array(this.words.buffer, 0, this.wordCount * 4),
      this.kinds.subarray(0, this.count),
      Buffer.from(JSON.stringify([...this.texts.keys()])),
    ]);
    this.count = this.wordCount = this.lastSubject = 0;
    this.texts = new Map();
    return content;
  }
}

export interface EventColumns {
  kinds: Uint8Array;
  words: Int32Array;
  texts: string[];
}

export function readColumns(content: Buffer): EventColumns {
  const kindsAt = HEADER_BYTES + content.readUInt32LE(4) * 4;
  const textsAt = kindsAt + content.readUInt32LE(0);
  const texts = (JSON.parse(content.toString("utf8", textsAt)) as unknown[]).map(String);
  const words = new Int32Array(content.buffer.slice(content.byteOffset + HEADER_BYTES, content.byteOffset + kindsAt));
  return { kinds: content.subarray(kindsAt, textsAt), words, texts };
}

/** Call numbers and depths are not stored: they follow from the order of events. */
export class EventDecoder {
  constructor(
    private readonly openCalls: number[] = [],
    private nextCall = 0,
  ) {}

  play({ kinds, words, texts }: EventColumns, sink: EventSink): void {
    const { openCalls } = this;
    let at = 0;
    let subject = 0;
    for (const kind of kinds) {
      const type = kind & TYPE;
      const code = kind & 15;
      const depth = openCalls.length - 1;
      if (type === EXIT) sink.exit(openCalls.pop()!, depth, words[at++]!);
      else if (type === NOTE) sink.note(openCalls[depth]!, depth, NOTE_KINDS[code]!, texts[words[at++]!] ?? "");
      else if (type === UNWIND) openCalls.splice(words[at++]!);
      else {
        if ((kind & SAME_SUBJECT) === 0) subject = words[at++]!;
        const opcode =
          code < CELL_CODE
            ? code
            : code === OTHER_CODE
              ? Number(texts[words[at++]!])
              : code === CELL_CODE
                ? CELL_OPCODE
                : NO_OPCODE;
        if (type === TAIL) sink.tail(openCalls[depth]!, depth, opcode, subject);
        else {
          openCalls.push(this.nextCall);
          sink.enter(this.nextCall++, depth + 1, opcode, subject);
        }
      }
    }
  }
}
