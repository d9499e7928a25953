/** Makes one thing for each list of numbers that it is shown. */
export class Catalogue<Item> {
  size: number = 0;
  private readonly buckets: Map<number, { readonly key: Float64Array; readonly item: Item }[]> = new Map();
  private numbers: Float64Array = new Float64Array(64);
  private words: Int32Array = new Int32Array(this.numbers.buffer);

  /** `make` is given the number of the new item. */
  find(key: readonly number[], make: (id: number) => Item): Item {
    const hash = this.hashOf(key);
    const bucket = this.buckets.get(hash) ?? [];
    const known = bucket.find((entry) => entry.key.length === key.length && key.every((value, k) => value === entry.key[k]));
    if (known) return known.item;
    const entry = { key: Float64Array.from(key), item: make(this.size++) };
    this.buckets.set(hash, [...bucket, entry]);
    return entry.item;
  }

  private hashOf(key: readonly number[]): number {
    if (key.length > this.numbers.length) this.words = new Int32Array((this.numbers = new Float64Array(2 * key.length)).buffer);
    const { numbers, words } = this;
    let hash = 0;
    // Adding zero turns -0 into 0.
    for (let k = 0; k < key.length; k++) numbers[k] = key[k] + 0;
    for (let k = 0; k < 2 * key.length; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[k], 0x2c1b3c6d);
    return hash >> 2;
  }
}
