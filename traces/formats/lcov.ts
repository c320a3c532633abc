import { inert } from "../../core/format.js";

/** An lcov tracefile, from each file's lines and whether they ran. */
export function writeLcov(files: Record<string, Record<number, boolean>>): string {
  const records = Object.entries(files).map(([name, lines]) => {
    const entries = Object.entries(lines);
    const data = entries.map(([line, hasRun]) => `DA:${line},${hasRun ? 1 : 0}`);
    const counts = [`LF:${entries.length}`, `LH:${entries.filter(([, hasRun]) => hasRun).length}`];
    return ["TN:", `SF:${inert(name)}`, ...data, ...counts, "end_of_record", ""].join("\n");
  });
  return records.join("");
}
