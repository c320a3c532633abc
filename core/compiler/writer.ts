import { isCell } from "../noun/noun.js";
import { type Count, exampleOf, type Pair, type Part, pair, part, partKey, side, type Value } from "./value.js";

/** What holds at one point of the generated code. Each branch works on a copy. */
interface Scope {
  steps: Count;
  calls: Count;
  /** Steps and variables on the way here, which bound both the native frame and the run between two checks. */
  weight: number;
  /** Parts known to be cells, and guards already passed. */
  facts: Set<string>;
  /** Parts and pairs that a variable already holds. */
  held: Map<string | Pair, number>;
}

/** Emits the statement that leaves compiled code. It is called only if the check is needed. */
export type Leave = () => string;

/** A pair can share its parts, and so stand for a tree of any size. */
const LARGEST_PAIR = 64;

export const SUBJECT = 0;
export const CALL = 1;
export const STEPS = 2;
export const CALLS = 3;

/** Writes one function. Nouns reach it only as entries of `constants`, never as text. */
export class Writer {
  private readonly lines: string[] = [];
  readonly constants = new Map<unknown, string>();
  private heaviest = 0;
  scope: Scope = {
    steps: { variable: STEPS, offset: 0 },
    calls: { variable: CALLS, offset: 0 },
    weight: 0,
    facts: new Set(),
    held: new Map(),
  };
  private exitValues = 0;
  private variables = CALLS + 1;

  line(text: string): void {
    this.lines.push(text);
  }

  constant(value: unknown): string {
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value)!;
  }

  weigh(): void {
    this.heaviest = Math.max(this.heaviest, ++this.scope.weight);
  }

  /** A new variable. With no expression, or as `let`, it can be assigned. */
  declare(expression?: string, keyword = "const"): number {
    this.weigh();
    this.line(expression ? `${keyword} v${this.variables} = ${expression};` : `let v${this.variables};`);
    return this.variables++;
  }

  count({ variable, offset }: Count): string {
    return offset === 0 ? `v${variable}` : `v${variable} + ${offset}`;
  }

  storeCounts(): void {
    this.line(`clock.steps = ${this.count(this.scope.steps)}; clock.calls = ${this.count(this.scope.calls)};`);
  }

  loadCounts(): void {
    this.scope.steps = { variable: this.declare("clock.steps"), offset: 0 };
    this.scope.calls = { variable: this.declare("clock.calls"), offset: 0 };
  }

  /** Whether this is the first time, on the way here, that `fact` is established. */
  learn(fact: string): boolean {
    return this.scope.facts.size < this.scope.facts.add(fact).size;
  }

  inBranch(body: () => void): number {
    const outer = this.scope;
    this.scope = { ...outer, facts: new Set(outer.facts), held: new Map(outer.held) };
    body();
    const { weight } = this.scope;
    this.scope = outer;
    return weight;
  }

  private access({ variable, path }: Part): string {
    const { held, facts } = this.scope;
    let from = path.length;
    while (from > 0 && !held.has(`${variable}:${path.slice(0, from)}`)) from--;
    let text = `v${from === 0 ? variable : held.get(`${variable}:${path.slice(0, from)}`)}`;
    for (let at = from; at < path.length; at++) {
      // An atom has no head or tail, so a bad path gives undefined.
      const exists = at === from || facts.has(`${variable}:${path.slice(0, at - 1)}`);
      text += `${exists ? "." : "?."}${path[at] === "0" ? "head" : "tail"}`;
    }
    return text;
  }

  /** An expression for the value, allocating it if need be. */
  code(value: Value): string {
    if (value.kind === "constant") return this.constant(value.noun);
    if (value.kind === "part") return this.access(value);
    if (!this.scope.held.has(value)) {
      this.scope.held.set(value, this.declare(`new Cell(${this.code(value.head)}, ${this.code(value.tail)})`));
    }
    return `v${this.scope.held.get(value)}`;
  }

  pair(head: Value, tail: Value, copiedFrom?: string): Value {
    const made = pair(head, tail, copiedFrom);
    return made.size > LARGEST_PAIR ? part(this.declare(this.code(made)), exampleOf(made)) : made;
  }

  /** Nock's `/`. Undefined if it is sure to fail. */
  slot(whole: Value, path: string, leave: Leave): Value | undefined {
    let value = whole;
    let at = 0;
    for (; at < path.length; at++) {
      if (value.kind === "part" && !this.scope.facts.has(partKey(value))) break;
      if (value.kind === "constant" && !isCell(value.noun)) return this.giveUp(leave);
      value = side(value, path[at]!);
    }
    if (at === path.length) return value;
    const passed: string[] = [];
    for (; at < path.length; at++) {
      passed.push(partKey(value as Part));
      value = side(value, path[at]!);
    }
    const variable = this.declare(this.access(value as Part));
    this.line(`if (v${variable} === undefined) ${leave()}`);
    this.scope.held.set(partKey(value as Part), variable);
    for (const key of passed) this.learn(key);
    return value;
  }

  /**
   * An exit that any run may take, at the end of a slice or of the native stack. V8 drops optimised code at each call
   * that it has not seen made, so these all go through one.
   */
  routineExit(exit: unknown, values: string[]): string {
    this.exitValues = Math.max(this.exitValues, values.length);
    const assignments = values.map((value, index) => `x${index} = ${value}; `);
    return `{ exit = ${this.constant(exit)}; ${assignments.join("")}break leaving; }`;
  }

  /** The words of native stack that the function takes. */
  get frameSize(): number {
    return this.heaviest + this.exitValues;
  }

  /** The lines so far, after `opening`, with the end that their routine exits go to. */
  body(opening: string[] = []): string[] {
    const names = ["exit", ...Array.from({ length: this.exitValues }, (_, index) => `x${index}`)].join(", ");
    return [`var ${names};`, "leaving: {", ...opening, ...this.lines, "}", `return leave(${names});`];
  }

  giveUp(leave: Leave): undefined {
    this.line(leave());
    return undefined;
  }
}
