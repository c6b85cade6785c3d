import { invariant } from "./invariant.js";

/** Up to `capacity` reusable objects, each made when first needed. The last one back is the first out: it is in cache. */
export class Pool<Item> {
  private readonly free: Item[] = [];
  private created = 0;

  constructor(
    readonly capacity: number,
    private readonly create: (index: number) => Item,
  ) {}

  get inUse(): number {
    return this.created - this.free.length;
  }

  /** Returns undefined when all are in use. */
  take(): Item | undefined {
    return this.free.pop() ?? (this.created < this.capacity ? this.create(this.created++) : undefined);
  }

  /** Takes back an item that `take` gave out. */
  give(item: Item): void {
    invariant(this.free.length < this.created, "a pool got back more than it gave out");
    this.free.push(item);
  }
}
