import { endianness } from "node:os";
import { Deserializer, Serializer } from "node:v8";
import { HEADER_ROOM, useAtomCopier } from "../core/noun/atom.js";

/*
 * JavaScript turns a bigint into bytes only by way of text. V8's serialiser copies its digits as they lie, after a tag
 * and twice their length in groups of seven bits.
 */
const BIGINT_TAG = 0x5a;
const VERSION = [0xff, 13];

function toBytes(value: bigint): Uint8Array {
  const serializer = new Serializer();
  serializer.writeValue(value);
  const { buffer, byteOffset, length } = serializer.releaseBuffer();
  const bytes = new Uint8Array(buffer, byteOffset, length);
  const start = bytes.findIndex((byte, index) => index > 0 && byte < 0x80) + 1;
  let end = length;
  while (end > start && bytes[end - 1] === 0) end--;
  return bytes.subarray(start, end);
}

function fromWords(buffer: Uint8Array, length: number): bigint {
  const header = [...VERSION, BIGINT_TAG];
  for (let rest = length * 2; rest > 0; rest >>>= 7) header.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  buffer.set(header, HEADER_ROOM - header.length);
  const deserializer = new Deserializer(buffer.subarray(HEADER_ROOM - header.length, HEADER_ROOM + length));
  deserializer.readHeader();
  return deserializer.readValue();
}

if (endianness() === "LE") useAtomCopier({ toBytes, fromWords });
