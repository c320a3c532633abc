import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, constants, crc32 } from "node:zlib";
import { InputError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { onFile } from "../../disk/files.js";

export const FORMAT_VERSION = 2;
const MAGIC = Buffer.from("\x89NTRACE\n", "latin1");
const PREAMBLE_BYTES = 16;
const HEAD_BYTES = 36;
/** A larger file has each chunk checked as it is read, instead of all of them on opening. */
const CHECKED_ON_OPENING = 256 * 2 ** 20;

export const ChunkKind = {
  Header: "HEAD",
  Input: "INPT",
  Events: "EVNT",
  Checkpoint: "CKPT",
  Outcome: "DONE",
} as const;

/** How far the run had come when a chunk was written. The chunk heads together are the file's index. */
export interface Progress {
  steps: number;
  calls: number;
  depth: number;
}

export interface Chunk extends Progress {
  kind: string;
  offset: number;
  length: number;
  checksum: number;
}

export function preamble(): Buffer {
  const bytes = Buffer.alloc(PREAMBLE_BYTES);
  MAGIC.copy(bytes);
  bytes.writeUInt32LE(FORMAT_VERSION, 8);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12);
  return bytes;
}

/** One wrong byte in the magic is taken for damage to a trace, not for some other kind of file. */
export const looksLikeTrace = (start: Uint8Array): boolean =>
  MAGIC.filter((byte, index) => start[index] === byte).length >= MAGIC.length - 1;

export function encodeChunk(kind: string, { steps, calls, depth }: Progress, content: Uint8Array): Buffer {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 0, [constants.BROTLI_PARAM_SIZE_HINT]: content.length };
  const payload = brotliCompressSync(content, { params, chunkSize: 1 << 18 });
  const head = Buffer.alloc(HEAD_BYTES);
  head.write(kind, "latin1");
  head.writeUInt32LE(payload.length, 4);
  head.writeDoubleLE(steps, 8);
  head.writeDoubleLE(calls, 16);
  head.writeUInt32LE(depth, 24);
  head.writeUInt32LE(crc32(payload), 28);
  head.writeUInt32LE(crc32(head.subarray(0, 32)), 32);
  return Buffer.concat([head, payload]);
}

/** A file of chunks, read up to the first that is cut short or damaged. */
export class ChunkFile {
  readonly chunks: Chunk[] = [];
  readonly size: number;
  readonly version: number;
  /** Where the file is damaged, if it is. */
  damage: string | undefined;
  private readonly descriptor: number;

  constructor(readonly path: string) {
    this.descriptor = onFile("read", path, () => openSync(path, "r"));
    try {
      this.size = fstatSync(this.descriptor).size;
      this.version = this.readVersion();
      this.scan();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private bytes(offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    onFile("read", this.path, () => readSync(this.descriptor, bytes, 0, length, offset));
    return bytes;
  }

  private readVersion(): number {
    if (this.size < PREAMBLE_BYTES) throw new InputError(`${this.path}: nothing has been written to this trace yet`);
    const start = this.bytes(0, PREAMBLE_BYTES);
    if (!looksLikeTrace(start)) throw new InputError(`${this.path}: this is not a trace`);
    const version = start.readUInt32LE(8);
    const isSound = crc32(start.subarray(0, 12)) === start.readUInt32LE(12);
    if (isSound && version >= 1 && version <= FORMAT_VERSION) return version;
    const later = `it has format version ${version}, and this nockscope reads only up to ${FORMAT_VERSION}; upgrade nockscope`;
    if (isSound) throw new InputError(`${this.path}: byte 8: ${later}`);
    throw new InputError(
      `${this.path}: the first 16 bytes are damaged${version > FORMAT_VERSION ? `, or else ${later}` : ""}`,
    );
  }

  private damageAt(offset: number, index: number): string {
    return `${this.path}: chunk ${index} at byte ${grouped(offset)} is damaged: its checksum does not match`;
  }

  private scan(): void {
    for (let offset = PREAMBLE_BYTES; offset + HEAD_BYTES <= this.size; ) {
      const head = this.bytes(offset, HEAD_BYTES);
      const chunk = {
        kind: head.toString("latin1", 0, 4),
        offset,
        length: head.readUInt32LE(4),
        steps: head.readDoubleLE(8),
        calls: head.readDoubleLE(16),
        depth: head.readUInt32LE(24),
        checksum: head.readUInt32LE(28),
      };
      const headIsSound = crc32(head.subarray(0, 32)) === head.readUInt32LE(32);
      if (headIsSound && offset + HEAD_BYTES + chunk.length > this.size) return;
      if (!headIsSound || (this.size <= CHECKED_ON_OPENING && this.payload(chunk) === undefined)) {
        this.damage = this.damageAt(offset, this.chunks.length);
        return;
      }
      this.chunks.push(chunk);
      offset += HEAD_BYTES + chunk.length;
    }
  }

  private payload({ offset, length, checksum }: Chunk): Buffer | undefined {
    const payload = this.bytes(offset + HEAD_BYTES, length);
    return crc32(payload) === checksum ? payload : undefined;
  }

  /** Decodes one chunk. Whatever goes wrong in doing so is put down to the file. */
  read<T>(chunk: Chunk, decode: (content: Buffer) => T): T {
    const payload = this.payload(chunk);
    if (payload === undefined) throw new InputError(this.damageAt(chunk.offset, this.chunks.indexOf(chunk)));
    try {
      return decode(brotliDecompressSync(payload, { maxOutputLength: 2 ** 31, chunkSize: 1 << 18 }));
    } catch (error) {
      if ((error as Error).name === "LimitError") throw error;
      throw new InputError(
        `${this.path}: the chunk at byte ${grouped(chunk.offset)} does not hold what its kind should`,
      );
    }
  }
}
