import { InputError } from "../../core/errors.js";
import { cue } from "../../core/noun/cue.js";
import { isCell, list, listItems, type Noun } from "../../core/noun/noun.js";
import { parseNoun, parseNouns } from "../../core/noun/parse.js";
import { decodeText, withoutTitle } from "../../disk/text.js";

/** No noun starts like this. A face, `a=1`, does. */
const TITLE = /^(?![a-z][a-z0-9-]*=)[\p{L}#>`=*]|^~[a-z-]+:dojo>|^---+$/u;
const NEWT_HEADER = 5;

function cueFile(bytes: Uint8Array): Noun {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isNewt = bytes.length > NEWT_HEADER && bytes[0] === 0 && view.getUint32(1, true) === bytes.length - NEWT_HEADER;
  return cue(isNewt ? bytes.subarray(NEWT_HEADER) : bytes);
}

/** A short jam can pass for text, and so is given its turn when the text does not parse. */
function readEither(bytes: Uint8Array, parse: (text: string) => Noun): Noun {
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

/** Reads noun text, a jam, or a jam in a newt frame. */
export const readNoun = (bytes: Uint8Array): Noun => readEither(bytes, parseNoun);

const NOT_AN_ANSWER = "each answer must be a cell, [path value]";

/** Reads the answers to scries: in text, one `[path value]` after another; in a jam, a list of them. */
export function readScries(bytes: Uint8Array): Noun {
  const check = (answer: Noun) => (isCell(answer) ? undefined : NOT_AN_ANSWER);
  const answers = readEither(bytes, (text) => list(parseNouns(text, check)));
  if (!listItems(answers)?.every(isCell)) throw new InputError(NOT_AN_ANSWER);
  return answers;
}
