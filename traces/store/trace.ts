import { InputError, within } from "../../core/errors.js";
import { requireEdition } from "../../core/jets/catalog.js";
import type { Noun } from "../../core/noun/noun.js";
import { readBlock, startsTable } from "../../disk/noun-table.js";
import { type Chunk, ChunkFile, ChunkKind } from "./chunks.js";
import { type EventColumns, readColumns } from "./event-codec.js";
import { decodeHeader, decodeRecipe, type Header, type Recipe, type Summary } from "./header.js";

/** An open `.ntrace` file. It holds the index, and pages in chunks as they are asked for. */
export class Trace {
  readonly file: ChunkFile;
  readonly header: Header;
  readonly summary: Summary;
  readonly eventChunks: Chunk[];
  readonly checkpoints: Chunk[];
  /** The first step that the trace covers. Only `--tail` makes it more than 0. */
  readonly firstStep: number;
  private readonly input: Chunk;
  private decoded: Recipe | undefined;
  private table = { nouns: [] as Noun[], first: 0, roots: [] as Noun[] };

  constructor(readonly path: string) {
    const file = new ChunkFile(path);
    try {
      const ofKind = (kind: string) => file.chunks.filter((chunk) => chunk.kind === kind);
      const [[header], [input], [outcome]] = [
        ofKind(ChunkKind.Header),
        ofKind(ChunkKind.Input),
        ofKind(ChunkKind.Outcome),
      ];
      if (!header || !input) throw new InputError(file.damage ?? `${path}: nothing has been written to this trace yet`);
      this.file = file;
      this.input = input;
      this.header = file.read(header, (content) => decodeHeader(content, file.version));
      this.eventChunks = ofKind(ChunkKind.Events);
      this.checkpoints = ofKind(ChunkKind.Checkpoint);
      this.firstStep = this.header.level === "tail" ? (this.checkpoints[0]?.steps ?? 0) : 0;
      this.summary = outcome
        ? file.read(outcome, (content) => JSON.parse(content.toString()) as Summary)
        : this.cutShort();
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private cutShort(): Summary {
    const { steps, calls } = this.file.chunks.at(-1)!;
    const reason = `the trace is incomplete: ${this.file.damage ? "it is damaged" : "its recording stopped"} after this step`;
    return { outcome: "limit", limit: { kind: "incomplete", reason, call: calls - 1, stack: [] }, steps, calls, ms: 0 };
  }

  get isComplete(): boolean {
    return this.summary.limit?.kind !== "incomplete";
  }

  /** The step at which the stored events end. Later ones come back by replay. */
  get eventsEnd(): number {
    return this.eventChunks.at(-1)?.steps ?? this.firstStep;
  }

  get recipe(): Recipe {
    if (this.decoded === undefined) within(this.path, () => requireEdition(this.header.edition));
    this.decoded ??= this.file.read(this.input, (content) => decodeRecipe(this.header, content, this.file.version));
    return this.decoded;
  }

  events(chunk: Chunk): EventColumns {
    return this.file.read(chunk, readColumns);
  }

  /** Decodes a checkpoint, reading the earlier blocks of its table of nouns if they are not yet in. */
  checkpoint<T>(index: number, decode: (state: Noun) => T): T {
    const pending: number[] = [];
    for (let at = index; at < this.table.first || at >= this.table.first + this.table.roots.length; at--) {
      pending.push(at);
      if (at > 0 && !this.file.read(this.checkpoints[at]!, startsTable)) continue;
      this.table = { nouns: [], first: at, roots: [] };
      break;
    }
    const { nouns, first, roots } = this.table;
    for (const at of pending.reverse())
      roots.push(this.file.read(this.checkpoints[at]!, (block) => readBlock(block, nouns)));
    return this.file.read(this.checkpoints[index]!, () => decode(roots[index - first]!));
  }

  close(): void {
    this.file.close();
  }
}
