import { InputError, LimitError, refuse } from "../../core/errors.js";
import type { SourceFile } from "../../core/program.js";
import { brokenLink } from "../../disk/desk.js";
import { readText } from "../../disk/text.js";
import { Coverage } from "../../tracer/profile/coverage.js";
import { asLimit } from "../../tracer/record/drive.js";
import type { Flags } from "../flags.js";
import { Workspace } from "../input/workspace.js";
import type { TestedFile, TestResult } from "./test-file.js";
import { testFile } from "./test-file.js";

export interface BatchFlags extends Flags {
  jobs?: number;
  filter?: string[];
  verifyJets?: boolean;
  coverage?: boolean;
  testTimeout?: number;
}

/** `import` compiles a file that several others need, so that each finds it in the cache. `file` is then one of those. */
export type Job = { kind: "build" | "test"; file: string } | { kind: "import"; file: string; path: string };

export interface JobResult {
  error?: string;
  isLimit?: boolean;
  ms: number;
  /** The names of the files that were not in the cache. */
  compiled: string[];
  tested?: TestedFile;
}

const probe = new Coverage();

/** The workspace of a file, and the file as it has it. */
export async function openFile(path: string, flags: BatchFlags): Promise<{ workspace: Workspace; file: SourceFile }> {
  const broken = brokenLink(path);
  const text = broken === undefined ? readText(path, flags.maxInput) : refuse(broken);
  const workspace = await Workspace.of(path, text, flags, flags.coverage ? probe : undefined);
  return { workspace, file: workspace.desk.sourceAt(path, text) };
}

async function buildOnly(workspace: Workspace, file: SourceFile): Promise<void> {
  try {
    const { reads } = await workspace.build(file.name, (builder) => builder.file(file));
    workspace.stamps.remember(file, reads);
  } catch (error) {
    // A failure does not say which marks it had come to, so it depends on all that were looked at.
    if (error instanceof InputError) {
      const nodes = workspace.graph.check(file);
      const usesMarks = nodes.some(({ header }) => header.imports.some(({ kind }) => kind !== "file"));
      const imported = nodes.flatMap(({ header }) =>
        header.imports.flatMap((each) => (each.kind === "file" ? each.candidates : [])),
      );
      workspace.stamps.remember(file, usesMarks ? workspace.desk.seen : imported, error.message);
    }
    throw error;
  }
}

/** Does one job, in this thread. A file that fails is a result like any other. */
export async function doJob(job: Job, flags: BatchFlags, onTest?: (test: TestResult) => void): Promise<JobResult> {
  const startedAt = performance.now();
  const result: JobResult = { ms: 0, compiled: [] };
  try {
    const { workspace, file } = await openFile(job.file, flags);
    workspace.compiled = result.compiled;
    if (job.kind === "import") await workspace.build(job.path, (builder) => builder.module(job.path));
    else if (job.kind === "build") await buildOnly(workspace, file);
    else result.tested = await testFile(workspace, file, job.file, flags, probe, onTest);
  } catch (error) {
    const known = error instanceof InputError ? error : asLimit(error);
    Object.assign(result, { error: known.message, isLimit: known instanceof LimitError });
  }
  return { ...result, ms: performance.now() - startedAt };
}
