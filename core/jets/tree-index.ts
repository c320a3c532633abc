import type { Noun } from "../noun/noun.js";
import { SortedItems } from "./sorted-items.js";

const FEWEST_SEARCHES = 512;
/** A search reads more nodes than this, so laying out the tree costs less than the searches so far. */
const ITEMS_PER_SEARCH = 16;

/** A tree that is searched over and over is laid out in a row, since each node on a path misses the processor's cache. */
export class TreeIndex {
  /** The last large tree that was searched. */
  root: Noun = 0;
  row: SortedItems | undefined = undefined;
  private searches = 0;
  private nextTry = FEWEST_SEARCHES;

  constructor(private readonly hasValues: boolean) {}

  searched(root: Noun): void {
    if (root !== this.root) {
      this.root = root;
      this.row = undefined;
      this.searches = 0;
      this.nextTry = FEWEST_SEARCHES;
    }
    if (++this.searches < this.nextTry) return;
    this.nextTry *= 4;
    const row = new SortedItems(this.hasValues);
    if (row.read(root, this.searches * ITEMS_PER_SEARCH)) this.row = row;
  }
}
