import { expect, it } from "vitest";
import { wholeNumber } from "./format.js";

it.each([
  ["1000", 1000],
  [" #1,204 ", 1204],
  ["1.000.000", 1e6],
  ["1_000", 1000],
  ["1e6", 1e6],
  ["0", 0],
  ["1.5", undefined],
  ["1,2", undefined],
  ["-1", undefined],
  ["", undefined],
  ["#", undefined],
  ["1e30", undefined],
])("reads %j as the whole number %s", (text, value) => expect(wholeNumber(text)).toBe(value));
