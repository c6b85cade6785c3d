/** A first-in, first-out queue that allocates only to grow. Its user states the bound. */
export class Fifo<Item> {
  private ring: (Item | undefined)[] = [undefined, undefined, undefined, undefined];
  private head = 0;
  private count = 0;

  get length(): number {
    return this.count;
  }

  /** The item that `shift` would take. */
  get first(): Item | undefined {
    return this.ring[this.head];
  }

  push(item: Item): void {
    if (this.count === this.ring.length) this.grow();
    this.ring[(this.head + this.count++) & (this.ring.length - 1)] = item;
  }

  /** Puts an item back at the front. */
  unshift(item: Item): void {
    if (this.count === this.ring.length) this.grow();
    this.head = (this.head - 1) & (this.ring.length - 1);
    this.ring[this.head] = item;
    this.count++;
  }

  shift(): Item | undefined {
    if (this.count === 0) return undefined;
    const item = this.ring[this.head];
    this.ring[this.head] = undefined;
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.count--;
    return item;
  }

  /** Takes out the items that match, or all of them, and returns them in order. */
  extract(matches: (item: Item) => boolean = () => true): Item[] {
    const taken: Item[] = [];
    for (let left = this.count; left > 0; left--) {
      const item = this.shift();
      if (item === undefined) break;
      if (matches(item)) taken.push(item);
      else this.push(item);
    }
    return taken;
  }

  private grow(): void {
    const { ring, head } = this;
    this.ring = [...ring.slice(head), ...ring.slice(0, head), ...ring.map(() => undefined)];
    this.head = 0;
  }
}
