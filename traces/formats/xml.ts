import { inert } from "../../core/format.js";

export const xml = (text: string): string =>
  inert(text.toWellFormed()).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
