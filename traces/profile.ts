/** `miss` is a gate with a `%fast` hint whose Nock ran. */
export type FrameKind = "own" | "library" | "jet" | "miss" | "bout" | "spin";

export const KIND_NAMES: Record<FrameKind, string> = {
  own: "your arm",
  library: "library",
  jet: "jet",
  miss: "jet miss",
  bout: "%bout",
  spin: "%spin",
};

export interface ProfileFrame {
  name: string;
  kind: FrameKind;
  /** Where it is written. */
  file?: string;
  line?: number;
}

export const isSpan = ({ kind }: ProfileFrame): boolean => kind === "bout" || kind === "spin";

export type Metric = "steps" | "ms";
export type Cost = Record<Metric, number>;

/** One distinct stack. */
export interface ProfileNode {
  frame: ProfileFrame;
  parent: ProfileNode | undefined;
  children: Map<ProfileFrame, ProfileNode>;
  depth: number;
  calls: number;
  self: Cost;
  total: Cost;
  /** The longest single call, for a run that can be replayed. */
  costliest?: Cost & { step: number };
  /** The first line of the user's that led here: `gen/hello.hoon:7`. */
  calledAt?: string;
}

/** The cost since the sample before, all put down to one stack. */
export interface Sample extends Cost {
  node: ProfileNode;
  /** Jet hits. */
  hits: number;
}

export interface FrameStats {
  frame: ProfileFrame;
  calls: number;
  self: Cost;
  /** Recursion is counted once. */
  total: Cost;
}

/** A call tree with costs. Our own profiles and imported ones are the same thing. */
export class Profile {
  /** Parents come before their children. */
  readonly nodes: ProfileNode[] = [];
  readonly root: ProfileNode;
  samples: Sample[] = [];
  /** An imported profile has only one. */
  metrics: Metric[] = ["ms", "steps"];
  private readonly frames = new Map<string, ProfileFrame>();

  constructor(readonly name: string) {
    this.root = this.add(undefined, this.frame("(top level)", "own"));
  }

  frame(name: string, kind: FrameKind, place?: Pick<ProfileFrame, "file" | "line">): ProfileFrame {
    const key = `${kind} ${name}`;
    return this.frames.get(key) ?? this.frames.set(key, { ...place, name, kind }).get(key)!;
  }

  private add(parent: ProfileNode | undefined, frame: ProfileFrame): ProfileNode {
    const depth = parent ? parent.depth + 1 : 0;
    const node = {
      frame,
      parent,
      children: new Map(),
      depth,
      calls: 0,
      self: { steps: 0, ms: 0 },
      total: { steps: 0, ms: 0 },
    };
    parent?.children.set(frame, node);
    this.nodes.push(node);
    return node;
  }

  child(parent: ProfileNode, frame: ProfileFrame): ProfileNode {
    return parent.children.get(frame) ?? this.add(parent, frame);
  }

  /** Works out the totals, once every self cost is in. */
  finish(): this {
    for (const node of this.nodes) node.total = { ...node.self };
    for (const node of this.nodes.toReversed()) if (node.parent) addCost(node.parent.total, node.total);
    return this;
  }

  /**
   * A copy with the stacks rearranged. `place` says where a node goes, given where its parent went;
   * undefined leaves it out.
   */
  rearranged(
    place: (copy: Profile, node: ProfileNode, parent: ProfileNode | undefined) => ProfileNode | undefined,
  ): Profile {
    const copy = Object.assign(new Profile(this.name), { metrics: this.metrics });
    const placed = new Map<ProfileNode | undefined, ProfileNode | undefined>();
    for (const node of this.nodes) {
      const target = place(copy, node, placed.get(node.parent));
      if (target === undefined) continue;
      placed.set(node, target);
      absorb(target, node);
    }
    copy.samples = this.samples.flatMap((sample) =>
      placed.has(sample.node) ? [{ ...sample, node: placed.get(sample.node)! }] : [],
    );
    return copy.finish();
  }

  /** Each frame stands at most once in a stack. */
  withoutRecursion(): Profile {
    return this.rearranged((copy, node, parent) => {
      if (parent === undefined) return copy.root;
      const frame = copy.frame(node.frame.name, node.frame.kind, node.frame);
      return ancestry(parent).find((above) => above.frame === frame) ?? copy.child(parent, frame);
    });
  }

  /** Only what ran inside the spans with this label. */
  insideSpan(label: string): Profile {
    return this.rearranged((copy, { frame }, parent) => {
      const starts = isSpan(frame) && frame.name === label;
      return parent || starts ? copy.child(parent ?? copy.root, copy.frame(frame.name, frame.kind, frame)) : undefined;
    });
  }

  /** The cost of each frame. What a span spends outside any arm counts as the self cost of the arm around it. */
  stats(): FrameStats[] {
    const stats = new Map<ProfileFrame, FrameStats>();
    const of = (frame: ProfileFrame) =>
      stats.get(frame) ??
      stats.set(frame, { frame, calls: 0, self: { steps: 0, ms: 0 }, total: { steps: 0, ms: 0 } }).get(frame)!;
    for (const node of this.nodes) {
      of(node.frame).calls += node.calls;
      let owner = node;
      while (isSpan(owner.frame)) owner = owner.parent!;
      addCost(of(owner.frame).self, node.self);
    }
    for (const node of outermost(this.root, (each) => each.frame)) addCost(of(node.frame).total, node.total);
    return [...stats.values()];
  }
}

export function addCost(sum: Cost, more: Cost): void {
  sum.steps += more.steps;
  sum.ms += more.ms;
}

export function absorb(
  target: ProfileNode,
  { calls, self, costliest, calledAt }: Pick<ProfileNode, "calls" | "self" | "costliest" | "calledAt">,
): void {
  target.calls += calls;
  addCost(target.self, self);
  target.calledAt ??= calledAt;
  if (costliest && (!target.costliest || byCost(costliest, target.costliest) < 0)) target.costliest = costliest;
}

/** The costliest first. A jet takes no steps, and goes by its time. */
export const byCost = (a: Cost, b: Cost): number => b.steps - a.steps || b.ms - a.ms;

/** A node and those above it, the root first. */
export function ancestry(node: ProfileNode): ProfileNode[] {
  const path: ProfileNode[] = [];
  for (let above: ProfileNode | undefined = node; above; above = above.parent) path.push(above);
  return path.reverse();
}

/** The nodes that have no ancestor with the same key. */
export function outermost<Node extends { children: { values(): Iterable<Node> } }>(
  root: Node,
  keyOf: (node: Node) => unknown,
): Node[] {
  const found: Node[] = [];
  const open = new Set<unknown>();
  for (const waiting: [Node, boolean][] = [[root, true]]; waiting.length > 0; ) {
    const [node, entering] = waiting.pop()!;
    const key = keyOf(node);
    if (!entering) {
      open.delete(key);
      continue;
    }
    if (!open.has(key)) {
      open.add(key);
      found.push(node);
      waiting.push([node, false]);
    }
    for (const child of node.children.values()) waiting.push([child, true]);
  }
  return found;
}

export interface Span {
  node: ProfileNode;
  start: number;
  end: number;
}

/** The samples as nested spans in time order. A span comes after those inside it. */
export function spansInOrder({ samples }: Profile, metric: Metric): Span[] {
  const spans: Span[] = [];
  const open: Span[] = [];
  let now = 0;
  const closeTo = (depth: number) => {
    while (open.length > depth) spans.push(Object.assign(open.pop()!, { end: now }));
  };
  for (const sample of samples) {
    if (sample[metric] <= 0) continue;
    const fresh: ProfileNode[] = [];
    let node: ProfileNode | undefined = sample.node;
    for (; node && open[node.depth]?.node !== node; node = node.parent) fresh.push(node);
    closeTo(node ? node.depth + 1 : 0);
    for (const each of fresh.reverse()) open.push({ node: each, start: now, end: now });
    now += sample[metric];
  }
  closeTo(0);
  return spans;
}

/** A frame's name as it stands in an export, where there is no colour to tell its kind. */
export const markedName = ({ name, kind }: ProfileFrame): string =>
  isSpan({ name, kind })
    ? `%${kind} ${name}`.trim()
    : kind === "jet"
      ? `${name} [jet]`
      : kind === "miss"
        ? `${name} [no jet]`
        : name;

export function frameFromMarked(profile: Profile, text: string): ProfileFrame {
  const [, name, mark] = /^(.*) \[(jet|no jet)\]$/s.exec(text) ?? [];
  if (name !== undefined) return profile.frame(name, mark === "jet" ? "jet" : "miss");
  const span = /^%(bout|spin)( |$)/.exec(text)?.[1] as FrameKind | undefined;
  return span ? profile.frame(text.slice(6), span) : profile.frame(text, "own");
}
