/// <reference types="node" preserve="true" />
import "./disk/atom-bytes.js";

export * from "./core/index.js";
export { profileProgram } from "./tracer/profile/run.js";
export { record } from "./tracer/record/record.js";
export { Replay } from "./tracer/replay/replay.js";
export type { Summary } from "./traces/store/header.js";
export { Trace } from "./traces/store/trace.js";
