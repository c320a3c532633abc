import { InputError, within } from "../../core/errors.js";
import { cue } from "../../core/noun/cue.js";
import { list, type Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { decodeText, withoutTitle } from "../../disk/text.js";

/** No noun starts like this. A face, `a=1`, does. */
const TITLE = /^(?![a-z][a-z0-9-]*=)[\p{L}#>`=*]|^~[a-z-]+:dojo>|^---+$/u;
const NEWT_HEADER = 5;

/** The payloads of a file that is all newt frames. Line ends may stand between them and after them. */
function newtFrames(bytes: Uint8Array): Uint8Array[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const frames: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; ) {
    const end =
      bytes[at] === 0 && at + NEWT_HEADER < bytes.length ? at + NEWT_HEADER + view.getUint32(at + 1, true) : at;
    if (end <= at + NEWT_HEADER || end > bytes.length) return undefined;
    frames.push(bytes.subarray(at + NEWT_HEADER, end));
    for (at = end; bytes[at] === 10 || bytes[at] === 13; ) at++;
  }
  return frames;
}

/** Several frames are read as a list of their nouns. */
function cueFile(bytes: Uint8Array): Noun {
  const frames = newtFrames(bytes) ?? [bytes];
  return frames.length === 1
    ? cue(frames[0]!)
    : list(frames.map((frame, index) => within(`frame ${index + 1}`, () => cue(frame))));
}

/** A short jam can pass for text, and so is given its turn when the text does not parse. */
export function readEither(bytes: Uint8Array, parse: (text: string) => Noun): Noun {
  if (bytes.length === 0) throw new InputError("1:1: the file is empty");
  try {
    const text = decodeText(bytes);
    if (text !== undefined) return parse(withoutTitle(text, TITLE));
  } catch (textError) {
    if (!(textError instanceof InputError)) throw textError;
    try {
      return cueFile(bytes);
    } catch (jamError) {
      const isText = !new TextDecoder().decode(bytes.subarray(2, 64)).includes("\ufffd") || bytes.length > 4096;
      throw isText || bytes[0]! >= 0xfe ? textError : jamError;
    }
  }
  return cueFile(bytes);
}

/** Reads noun text, a jam, or jams in newt frames. */
export const readNoun = (bytes: Uint8Array): Noun => readEither(bytes, parseNoun);
