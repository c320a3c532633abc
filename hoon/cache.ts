import type { Noun } from "../core/noun/noun.js";

/** A noun in a cache. Others can be stored on top of it, and then hold no copy of its parts. */
export interface Stored {
  noun: Noun;
}

export interface CompileCache {
  /** A short key for a list of inputs. */
  key(...inputs: (string | Uint8Array)[]): string;
  get(key: string, under?: readonly Stored[]): Stored | undefined;
  put(key: string, noun: Noun, under?: readonly Stored[]): Stored & { isSaved: boolean };
}
