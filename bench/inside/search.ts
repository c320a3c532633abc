import { finish } from "../../tracer/replay/task.js";
import { Session } from "../../tracer/session/session.js";
import { Trace } from "../../traces/store/trace.js";

const session = new Session(new Trace(process.argv[2]!));
const breakpoint = session.breakpoint(process.argv[3]!);
const startedAt = performance.now();
if (finish(session.continueFrom(0, 1, [breakpoint])).breakpoint) throw new Error("the breakpoint was hit");
console.log(JSON.stringify({ ms: performance.now() - startedAt }));
