import { randomUUID } from "node:crypto";

/*
 * Ink takes every coloured character apart and puts it together again, which for a flame graph takes
 * longer than a frame may. A line that fills the terminal's width needs no layout, so Ink is given
 * a short ticket for it, and the line is put back as the frame is written.
 */
const PREFIX = randomUUID().slice(0, 8);
const TICKET = new RegExp(`${PREFIX}(\\d+);`, "g");
const MOST_KEPT = 4096;

const lines = new Map<number, string>();
let issued = 0;
let isRedeemed = false;

export function ticketFor(line: string): string {
  if (!isRedeemed) return line;
  lines.set(++issued, line);
  lines.delete(issued - MOST_KEPT);
  return `${PREFIX}${issued};`;
}

/** The stream for Ink to write to. */
export function redeeming<Stream extends NodeJS.WritableStream>(stream: Stream): Stream {
  isRedeemed = true;
  const write = (text: string, ...rest: never[]) =>
    stream.write(
      text.replace(TICKET, (_ticket, number) => lines.get(Number(number)) ?? ""),
      ...rest,
    );
  return new Proxy(stream, { get: (target, name) => (name === "write" ? write : Reflect.get(target, name)) });
}
