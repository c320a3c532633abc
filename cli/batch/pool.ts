import { availableParallelism } from "node:os";
import { getHeapStatistics } from "node:v8";
import { Worker } from "node:worker_threads";
import { InputError } from "../../core/errors.js";
import { duration } from "../../core/format.js";
import { pathInDesk } from "../../hoon/build/desk.js";
import type { FileNode } from "../../hoon/build/graph.js";
import type { Workspace } from "../input/workspace.js";
import { progress } from "../output.js";
import { interrupt, watched } from "../process.js";
import type { BatchFlags, Job, JobResult } from "./jobs.js";
import { doJob, openFile } from "./jobs.js";
import type { TestResult } from "./test-file.js";

/** A file to build or test, with its imports checked. */
export interface Target {
  path: string;
  workspace: Workspace;
  /** The file and all under it, each after what it imports. */
  nodes: FileNode[];
}

interface Planned {
  job: Job;
  after: Planned[];
  /** The bytes of source that wait for it. */
  weight: number;
  state: "waiting" | "running" | "done";
}

const MOST_WORKERS = 4;
/** A worker takes this many bytes of source to pay for starting. */
const BYTES_FOR_A_WORKER = 4000;

/** An import that two targets share is a job of its own, so that two workers do not both compile it. */
function plan(kind: "build" | "test", targets: Target[], sharesImports: boolean): Planned[] {
  const users = new Map<FileNode, number>();
  for (const node of targets.flatMap(({ nodes }) => nodes)) users.set(node, (users.get(node) ?? 0) + 1);
  const planned = new Map<FileNode | Target, Planned>();
  for (const target of targets) {
    const { path: file, workspace, nodes } = target;
    const sharedUnder = (node: FileNode) => workspace.graph.check(node.file).flatMap((each) => planned.get(each) ?? []);
    for (const node of sharesImports ? nodes : []) {
      if (users.get(node) === 1 || planned.has(node)) continue;
      const job = { kind: "import", file, path: pathInDesk(node.file) } as const;
      planned.set(node, { job, after: sharedUnder(node), weight: node.file.text.length, state: "waiting" });
    }
    const own = nodes.at(-1)!;
    planned.set(target, {
      job: { kind, file },
      after: sharedUnder(own),
      weight: own.file.text.length,
      state: "waiting",
    });
  }
  for (const { after, weight } of [...planned.values()].reverse())
    for (const earlier of after) earlier.weight = Math.max(earlier.weight, weight + 1);
  return sharesImports ? [...planned.values()].sort((a, b) => b.weight - a.weight) : [...planned.values()];
}

interface Runner {
  run(job: Job): Promise<JobResult>;
  stop(): void;
}

/** A worker that V8 stops for its memory fails its file, and another takes its place. */
function startWorker(flags: BatchFlags): Runner {
  const start = () =>
    new Worker(new URL("./batch-worker.js", import.meta.url), {
      workerData: { flags, interruptFlag: interrupt.flag },
      resourceLimits: { maxOldGenerationSizeMb: getHeapStatistics().heap_size_limit / 2 ** 20 },
    });
  let worker = start();
  return {
    run: (job) =>
      new Promise((resolve, reject) => {
        worker.removeAllListeners("message").removeAllListeners("error");
        worker.on("error", (error: NodeJS.ErrnoException) => {
          if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") return reject(error);
          worker = start();
          resolve({
            error: `${job.file}: it ran out of memory; raise --max-memory`,
            isLimit: true,
            compiled: [],
            ms: 0,
          });
        });
        worker.on("message", ({ result }: { result?: JobResult }) => result && resolve(result));
        worker.postMessage(job);
      }),
    stop: () => void worker.terminate(),
  };
}

/**
 * Does a job for each target, on workers where that is quicker. `onResult` hears of each as it ends, imports included.
 * `onTest` hears of each test as it ends, unless workers would mix up the tests of several files.
 */
export async function runBatch(
  kind: "build" | "test",
  targets: Target[],
  flags: BatchFlags,
  onResult: (job: Job, result: JobResult) => void,
  onTest?: (test: TestResult) => void,
): Promise<void> {
  const bytes = [...new Set(targets.flatMap(({ nodes }) => nodes))].reduce(
    (sum, { file }) => sum + file.text.length,
    0,
  );
  const wanted = flags.jobs ?? Math.min(availableParallelism(), MOST_WORKERS, Math.ceil(bytes / BYTES_FOR_A_WORKER));
  const count = Math.max(1, Math.min(wanted, targets.length));
  const jobs = plan(kind, targets, count > 1);
  for (const workspace of new Set(targets.map((target) => target.workspace))) await workspace.prepare();
  const startedAt = performance.now();
  const show = () =>
    progress(() => {
      const running = jobs
        .filter(({ state }) => state === "running")
        .map(({ job }) => (job.kind === "import" ? job.path : job.file));
      const done = jobs.filter(({ state, job }) => state === "done" && job.kind === kind).length;
      return `${done} of ${targets.length}, ${duration(performance.now() - startedAt)}: ${running.join(", ")}`;
    });
  const ticker = count > 1 ? setInterval(show, 200) : undefined;
  let wakers: (() => void)[] = [];

  async function work(runner: Runner): Promise<void> {
    while (!interrupt.flag[0] && jobs.some(({ state }) => state === "waiting")) {
      const next = jobs.find(({ state, after }) => state === "waiting" && after.every((each) => each.state === "done"));
      if (next === undefined) {
        await new Promise<void>((wake) => wakers.push(wake));
        continue;
      }
      next.state = "running";
      onResult(next.job, await runner.run(next.job));
      next.state = "done";
      for (const wake of wakers) wake();
      wakers = [];
    }
    runner.stop();
  }

  const here: Runner = { run: (job) => doJob(job, flags, onTest), stop() {} };
  try {
    await watched(kind, {}, () =>
      Promise.all(Array.from({ length: count }, () => work(count > 1 ? startWorker(flags) : here))),
    );
  } finally {
    clearInterval(ticker);
  }
}

/** Checks the imports of every file before any is compiled. Those that fail go to `onError`. */
export async function findTargets(
  paths: string[],
  flags: BatchFlags,
  onError: (path: string, message: string) => void,
): Promise<Target[]> {
  const targets: Target[] = [];
  for (const path of paths) {
    try {
      const { workspace, file } = await openFile(path, flags);
      targets.push({ path, workspace, nodes: workspace.graph.check(file) });
    } catch (error) {
      // A fault that is not the file's own, such as a missing kernel, would be the same for all.
      const isOwn = error instanceof InputError && /^[^\n]*\.hoon[: ]/.test(error.message);
      if (!isOwn) throw error;
      onError(path, error.message);
    }
  }
  return targets;
}
