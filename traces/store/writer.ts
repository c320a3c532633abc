import { closeSync } from "node:fs";
import type { Noun } from "../../core/noun/noun.js";
import { createFile, onFile, writeAll } from "../../disk/files.js";
import { NounTableWriter } from "../../disk/noun-table.js";
import { ChunkKind, encodeChunk, type Progress, preamble } from "./chunks.js";
import { encodeRecipe, type Recipe, type Summary } from "./header.js";

const START: Progress = { steps: 0, calls: 1, depth: 0 };
/** Starting a new table bounds both what a recording holds on to and what a seek must read. */
const MOST_ADDED_NOUNS = 400_000;

/** Appends to a `.ntrace` file. Every chunk goes to the system as soon as it is whole. */
export class TraceWriter {
  bytes = 0;
  private readonly descriptor: number;
  private table = new NounTableWriter();
  private firstBlockSize = 0;

  constructor(
    readonly path: string,
    recipe: Recipe,
  ) {
    const { header, input } = encodeRecipe(recipe);
    const start = Buffer.concat([
      preamble(),
      encodeChunk(ChunkKind.Header, START, header),
      encodeChunk(ChunkKind.Input, START, input),
    ]);
    this.descriptor = createFile(path, start, recipe.program.event?.isSecret);
    this.bytes = start.length;
  }

  private append(kind: string, progress: Progress, content: Uint8Array): void {
    const chunk = encodeChunk(kind, progress, content);
    onFile("write", this.path, () => writeAll(this.descriptor, chunk));
    this.bytes += chunk.length;
  }

  events(progress: Progress, content: Uint8Array): void {
    this.append(ChunkKind.Events, progress, content);
  }

  checkpoint(progress: Progress, state: Noun): void {
    if (this.table.size - this.firstBlockSize > Math.max(MOST_ADDED_NOUNS, this.firstBlockSize))
      this.table = new NounTableWriter();
    const isFirst = this.table.size === 0;
    this.append(ChunkKind.Checkpoint, progress, this.table.block(state));
    if (isFirst) this.firstBlockSize = this.table.size;
  }

  finish(progress: Progress, summary: Summary): void {
    this.append(ChunkKind.Outcome, progress, Buffer.from(JSON.stringify(summary)));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
