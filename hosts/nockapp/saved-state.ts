import { blake3 } from "@noble/hashes/blake3.js";
import { refuse } from "../../core/errors.js";
import { grouped, plural } from "../../core/format.js";
import { fromBytes } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { cue } from "../../core/noun/cue.js";
import type { Noun } from "../../core/noun/noun.js";

/** A NockApp's state after some event. */
export interface AppState {
  event: number;
  state: Noun;
  /** Of the kernel that wrote it. */
  kernelHash?: Buffer;
}

const CHECKPOINT = Buffer.from("\xfdCHKJAM\0\0", "latin1");
const EXPORT = Buffer.from("\xfdEXPJAM\0\0", "latin1");
const CHECKPOINT_OF_2024 = Buffer.from("\xfcJAM\0", "latin1");
const HASH_BYTES = 32;
const WIDTHS: Record<number, number | undefined> = { 251: 2, 252: 4, 253: 8 };

/** Reads bincode 2 in its standard setting. */
export class Bincode {
  constructor(
    private readonly content: Buffer,
    public at = 0,
  ) {}

  bytes(length: number): Buffer {
    if (this.at + length > this.content.length)
      refuse(
        `it is cut short or damaged: it has ${plural(this.content.length, "byte")}, and needs ${grouped(this.at + length)}`,
      );
    this.at += length;
    return this.content.subarray(this.at - length, this.at);
  }

  wide(): bigint {
    const marker = this.bytes(1)[0]!;
    const width =
      marker < 251 ? 0 : (WIDTHS[marker] ?? refuse(`it is damaged: byte ${grouped(this.at - 1)} starts no number`));
    return BigInt(width === 0 ? marker : fromBytes(this.bytes(width)));
  }

  int(): number {
    return Number(this.wide());
  }

  blob(): Buffer {
    return this.bytes(this.int());
  }
}

const startsWith = (bytes: Buffer, magic: Buffer): boolean => bytes.subarray(0, magic.length).equals(magic);

export const isSavedState = (bytes: Buffer): boolean =>
  [CHECKPOINT, EXPORT, CHECKPOINT_OF_2024].some((magic) => startsWith(bytes, magic));

function littleEndian(count: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(count)));
  return bytes;
}

export function checksumOfJams(event: number, jams: Uint8Array[]): Buffer {
  const hash = blake3.create().update(littleEndian(event));
  for (const jam of jams) hash.update(littleEndian(jam.length)).update(jam);
  return Buffer.from(hash.digest());
}

/** A state that is checked, and yet to be cued. */
export interface UnreadState extends Omit<AppState, "state"> {
  read(): Noun;
}

/** A checkpoint of any version, or an exported state. */
export function readSavedState(bytes: Buffer): UnreadState {
  const magic =
    [CHECKPOINT, EXPORT, CHECKPOINT_OF_2024].find((each) => startsWith(bytes, each)) ??
    refuse("it is neither a checkpoint nor an exported state");
  let fields = new Bincode(bytes, magic.length);
  const version = fields.int();
  if (version > (magic === CHECKPOINT ? 2 : 0)) refuse(`it has version ${grouped(version)}, which is not known here`);
  if (version === 2) fields = new Bincode(fields.blob());
  else if (version === 0 && magic !== EXPORT) fields.bytes(1);
  const kernelHash = fields.bytes(HASH_BYTES);
  const checksum = magic === EXPORT ? undefined : fields.bytes(HASH_BYTES);
  const event = fields.int();
  const jams = version === 2 ? [fields.blob(), fields.blob()] : [fields.blob()];
  if (checksum && !checksum.equals(checksumOfJams(event, jams))) refuse("it is damaged: its checksum is wrong");
  const hasColdBeside = magic !== EXPORT && version < 2;
  function read(): Noun {
    const noun = cue(jams.at(-1)!);
    return hasColdBeside ? (slot(2, noun) ?? refuse("it is damaged: its jam is not [state cold]")) : noun;
  }
  return { event, kernelHash, read };
}
