import { gzipSync } from "node:zlib";
import * as pprof from "pprof-format";
import { ancestry, type Metric, markedName, type Profile } from "../profile.js";

/** A gzipped `profile.proto`, with a value for each metric. */
export function writePprof(profile: Profile, first: Metric): Uint8Array {
  const stringTable = new pprof.StringTable();
  const ids = new Map([...new Set(profile.nodes.map(({ frame }) => frame))].map((frame, index) => [frame, index + 1]));
  const typeOf = (metric: Metric) => stringTable.dedup(metric === "ms" ? "time" : "steps");
  const encoded = new pprof.Profile({
    stringTable,
    defaultSampleType: typeOf(first),
    sampleType: profile.metrics.map(
      (metric) =>
        new pprof.ValueType({
          type: typeOf(metric),
          unit: stringTable.dedup(metric === "ms" ? "nanoseconds" : "count"),
        }),
    ),
    function: [...ids].map(
      ([frame, id]) =>
        new pprof.Function({
          id,
          name: stringTable.dedup(markedName(frame)),
          filename: stringTable.dedup(frame.file ?? ""),
          startLine: frame.line,
        }),
    ),
    location: [...ids].map(
      ([{ line }, id]) => new pprof.Location({ id, line: [new pprof.Line({ functionId: id, line })] }),
    ),
    sample: profile.nodes
      .filter(({ self }) => self.ms > 0 || self.steps > 0)
      .map((node) => {
        const value = profile.metrics.map((metric) =>
          BigInt(Math.round(node.self[metric] * (metric === "ms" ? 1e6 : 1))),
        );
        return new pprof.Sample({
          value,
          locationId: ancestry(node)
            .reverse()
            .map(({ frame }) => ids.get(frame)!),
        });
      }),
  }).encode();
  return gzipSync(encoded);
}
