import "../../disk/atom-bytes.js";
import { parentPort, workerData } from "node:worker_threads";
import { applySizeLimits } from "../flags.js";
import { loadOwnJets } from "../input/own-jets.js";
import { sendProgressTo } from "../output.js";
import { interrupt } from "../process.js";
import type { BatchFlags, Job } from "./jobs.js";
import { doJob } from "./jobs.js";

const { flags, interruptFlag } = workerData as { flags: BatchFlags; interruptFlag: Int32Array };

interrupt.flag = interruptFlag;
sendProgressTo((progress) => parentPort!.postMessage({ progress }));
applySizeLimits(flags);
await loadOwnJets(flags);
parentPort!.on("message", async (job: Job) => parentPort!.postMessage({ result: await doJob(job, flags) }));
