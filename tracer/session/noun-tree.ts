import { inert } from "../../core/format.js";
import { wasArm } from "../../core/machine/arm.js";
import { isWellFormed } from "../../core/machine/formula.js";
import { pathAxis } from "../../core/noun/axis.js";
import { isCell, type Noun } from "../../core/noun/noun.js";
import { printAtom } from "../../core/noun/print.js";
import { entryOf, shapeOf } from "../../hoon/shape.js";
import { CORE_TYPE, tagOf } from "../../hoon/types.js";
import { printValue } from "../../hoon/values.js";
import type { Scopes, Typed } from "./scope.js";

export interface TreeNode extends Typed {
  path: string;
  /** A face, or the part's role in a core. */
  name?: string;
  /** It is an item of a list, a set or a map, and its name is its index or its key. */
  isItem?: boolean;
}

const MOST_CHILDREN = 24;
const SMALLEST_BATTERY_DEPTH = 3;

export const axisLabel = (path: string): string => `+${path.length > 60 ? "…" : printAtom(pathAxis(path), "plain")}`;

/** Without a type, a core is known by a head that has been run as a formula, or that holds one. */
function looksLikeCore(noun: Noun): boolean {
  let battery = isCell(noun) ? noun.head : 0;
  for (let depth = 0; isCell(battery) && depth < SMALLEST_BATTERY_DEPTH; depth++, battery = battery.head) {
    if (wasArm(battery) && isWellFormed(battery)) return true;
  }
  return false;
}

const KEY_ROOM = 40;

/** The parts of a typed value as the dojo has them: items by index, entries by key, and the value in a vase. */
export function typedParts({ type, value, path }: TreeNode, scopes: () => Scopes): Iterable<TreeNode> | undefined {
  const { types } = type === undefined ? { types: undefined } : scopes();
  const shape = types && shapeOf(types, { type: type!, value });
  if (!shape || shape.kind === "core" || shape.kind === "noun") return undefined;
  function* parts(): Iterable<TreeNode> {
    let index = 0;
    for (const part of shape!.parts()) {
      const [key, item = part] = (shape!.kind === "tree" && entryOf(types!, part)) || [];
      const isItem = !["tuple", "vase", "tank", "json", "type"].includes(shape!.kind);
      const number = String(index++);
      yield {
        type: item.type,
        value: item.value,
        isItem,
        get name() {
          return key ? printValue(types!, key.type, key.value, KEY_ROOM) : isItem ? number : part.face;
        },
        get path() {
          return path + item.path();
        },
      };
    }
  }
  return parts();
}

/** At most `count` of a value's parts, from the one at `start`. */
export function partsOf(node: TreeNode, scopes: () => Scopes, start: number, count: number): TreeNode[] {
  const parts: TreeNode[] = [];
  let index = 0;
  for (const part of typedParts(node, scopes) ?? childrenOf(node, scopes)) {
    if (index++ >= start) parts.push(part);
    if (parts.length >= count) break;
  }
  return parts;
}

/** A cell's parts, with its tail spread out as the items of a tuple or list. */
export function childrenOf({ value, type, path }: TreeNode, scopes: () => Scopes): TreeNode[] {
  const types = type === undefined ? undefined : scopes().types;
  const node = (part: Noun, partType: Noun | undefined, partPath: string, role?: string): TreeNode => {
    const resolved = partType === undefined ? undefined : types?.resolve(partType, part);
    return {
      value: part,
      path: partPath,
      type: isCell(resolved?.type) ? partType : undefined,
      name: resolved?.face ?? role,
    };
  };
  const sides = (whole: TreeNode) =>
    whole.type === undefined ? [] : types!.sides(types!.resolve(whole.type, whole.value).type);
  const isCore = (whole: TreeNode) =>
    whole.type === undefined
      ? looksLikeCore(whole.value)
      : tagOf(types!.resolve(whole.type, whole.value).type) === CORE_TYPE;
  const children: TreeNode[] = [];
  let rest: TreeNode = { value, type, path };
  const roles = isCore(rest) ? ["battery", "sample"] : undefined;
  while (isCell(rest.value)) {
    const [headType, tailType] = sides(rest);
    children.push(node(rest.value.head, headType, `${rest.path}0`, roles?.[children.length]));
    rest = node(rest.value.tail, tailType, `${rest.path}1`);
    const isWhole = isCore(rest) || (rest.name !== undefined && rest.name !== "t");
    if (isWhole || children.length >= (roles?.length ?? MOST_CHILDREN)) break;
  }
  return children.length === 0 ? [] : [...children, { ...rest, name: rest.name ?? (roles && "context") }];
}

/** What a pane lists for a subject: its faces if it has a type, and otherwise its parts. */
export function topOf(subject: Typed, scopes: () => Scopes): TreeNode[] {
  const root = { ...subject, path: "" };
  const variables = subject.type === undefined ? [] : scopes().types.variables(subject.type, subject.value);
  return variables.length > 0
    ? variables
    : isCell(subject.value)
      ? partsOf(root, scopes, 0, MOST_CHILDREN * 2)
      : [root];
}

/** What stands before a value in a list of parts: `total=`, `3: ` or `+6 sample `. */
export function nodeLabel(node: TreeNode): string {
  const { name, type, isItem } = node;
  if (isItem) return `${name}: `;
  return type === undefined ? `${axisLabel(node.path)} ${name ? `${name} ` : ""}` : name ? `${inert(name)}=` : "";
}
