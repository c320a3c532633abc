import { tankLines } from "../../core/hints/tank.js";
import { isCell } from "../../core/noun/noun.js";
import { printNoun } from "../../core/noun/print.js";
import { shapeOf } from "../../hoon/shape.js";
import { printLines } from "../../hoon/values.js";
import type { Task } from "../../tracer/replay/task.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import { childrenOf, nodeLabel, typedParts } from "../../tracer/session/noun-tree.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Scopes } from "../../tracer/session/scope.js";

const TEXT_ROOM = 4_000_000;
const ROWS_IN_A_TURN = 5000;

/** The rows of a value on the whole screen: its parts, or else the lines of its text. They are made as they are reached. */
export class ValueRows {
  private readonly rows: (TreeNode | string)[] = [];
  private rest: Iterator<TreeNode | string> | undefined;

  constructor(
    readonly whole: TreeNode,
    private readonly scopes: Scopes,
    width: number,
  ) {
    const { type, value } = whole;
    const kind = type === undefined ? "noun" : shapeOf(scopes.types, { type, value }).kind;
    const wrapped = (lines: string[]) =>
      lines.flatMap((line) => line.match(new RegExp(`.{1,${width}}`, "gsu")) ?? [""]);
    if (["list", "tree", "tuple", "vase"].includes(kind))
      this.rest = typedParts(whole, () => scopes)![Symbol.iterator]();
    else if (kind === "tank") this.rest = tankLines(value, width).values();
    else if (kind === "noun" && isCell(value)) this.rest = spineOf(whole);
    else if (kind === "core") this.rest = childrenOf(whole, () => scopes).values();
    else
      this.rest = wrapped(
        type === undefined
          ? [printNoun(value, TEXT_ROOM, "auto")]
          : printLines(scopes.types, { type, value }, width, TEXT_ROOM).lines,
      ).values();
  }

  get isComplete(): boolean {
    return this.rest === undefined;
  }

  /** How many rows there are, or `most` if there are more. */
  count(most = 0): number {
    while (this.rest && this.rows.length < most) {
      const { done, value } = this.rest.next();
      if (done) this.rest = undefined;
      else this.rows.push(value);
    }
    return this.rows.length;
  }

  at(index: number): TreeNode | string | undefined {
    this.count(index + 1);
    return this.rows[index];
  }

  text(index: number, limit: number): [label: string, value: string] {
    const row = this.at(index) ?? "";
    return typeof row === "string" ? ["", row] : [nodeLabel(row), this.scopes.print(row, limit)];
  }

  /** The first row past `from` that passes a test, or with none, the last row. */
  *find(from: number, direction: Direction, test?: (index: number) => boolean): Task<number | undefined> {
    let index = from + direction;
    for (; index >= 0 && this.at(index) !== undefined; index += direction) {
      if (test?.(index)) return index;
      if (index % ROWS_IN_A_TURN === 0) yield index;
    }
    return test ? undefined : index - direction;
  }
}

function* spineOf({ value }: TreeNode): Generator<TreeNode> {
  let [rest, index] = [value, 0];
  for (; isCell(rest); rest = rest.tail) yield { value: rest.head, name: String(index++), isItem: true, path: "" };
  yield { value: rest, name: "end", isItem: true, path: "" };
}
