// Reports a process's peak memory, in kilobytes, on descriptor 3.
import { existsSync, readFileSync, writeSync } from "node:fs";

// On Linux, maxRSS starts from that of the parent.
const STATUS = "/proc/self/status";
const peak = () =>
  existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1] : process.resourceUsage().maxRSS;
process.on("exit", () => writeSync(3, String(peak())));
