import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { withHost } from "../cli/input/host.js";
import { openInput } from "../cli/input/open.js";
import { listEvents } from "../tracer/events/list.js";
import { fixture, scratch } from "./support.js";

/** A fresh copy of the three piers. */
export function piers() {
  const folder = scratch("piers");
  mkdirSync(folder);
  execFileSync("tar", ["-xzf", fixture("piers/piers.tar.gz"), "-C", folder]);
  return (name) => join(folder, name);
}

/** A folder with these files in it. */
export function tree(files) {
  const folder = scratch("tree");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** What `nockscope events` finds, without a process of its own. */
export async function played(path, flags = {}, from = undefined) {
  const [events, warnings] = [[], []];
  const options = { from, maxSteps: 200_000, timeout: 20, warn: (message) => warnings.push(message) };
  const mismatch = await withHost(openInput(path, flags, ["program"]), flags, (host) =>
    listEvents(host, options, (row) => events.push(row)),
  );
  return { events, mismatch, warnings };
}
