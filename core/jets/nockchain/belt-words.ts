const HALF = 2 ** 32;
const QUARTER = 2 ** 16;

/** Belts in place, for a loop that is too hot to make a bigint at each step. Each is two halves, the low one first. */
export class BeltWords {
  readonly words: BigUint64Array;
  readonly halves: Uint32Array;
  readonly bytes: Uint8Array;
  private readonly quarters: Uint16Array;

  constructor(count: number) {
    this.words = new BigUint64Array(count);
    this.halves = new Uint32Array(this.words.buffer);
    this.quarters = new Uint16Array(this.words.buffer);
    this.bytes = new Uint8Array(this.words.buffer);
  }

  /** Stores `low + high * 2^32`, modulo the prime. Both are whole, of either sign, and well within 2^53. */
  store(index: number, givenLow: number, givenHigh: number): void {
    let low = givenLow;
    let high = givenHigh;
    for (let over = 1; over !== 0; ) {
      const carry = Math.floor(low / HALF);
      over = Math.floor((high + carry) / HALF);
      // 2^64 is 2^32 - 1 in this field.
      low -= carry * HALF + over;
      high += carry - over * (HALF - 1);
    }
    const isPastPrime = high === HALF - 1 && low > 0;
    this.halves[index * 2] = isPastPrime ? low - 1 : low;
    this.halves[index * 2 + 1] = isPastPrime ? 0 : high;
  }

  /** All three are indexes. */
  multiply(product: number, a: number, b: number): void {
    const { quarters } = this;
    const a0 = quarters[a * 4]!;
    const a1 = quarters[a * 4 + 1]!;
    const a2 = quarters[a * 4 + 2]!;
    const a3 = quarters[a * 4 + 3]!;
    const b0 = quarters[b * 4]!;
    const b1 = quarters[b * 4 + 1]!;
    const b2 = quarters[b * 4 + 2]!;
    const b3 = quarters[b * 4 + 3]!;
    const first = a0 * b0 + (a0 * b1 + a1 * b0) * QUARTER;
    const second = a0 * b2 + a1 * b1 + a2 * b0 + (a0 * b3 + a1 * b2 + a2 * b1 + a3 * b0) * QUARTER;
    const third = a1 * b3 + a2 * b2 + a3 * b1 + (a2 * b3 + a3 * b2) * QUARTER;
    // The fourth half counts in 2^96, which is -1.
    this.store(product, first - third - a3 * b3, second + third);
  }
}
