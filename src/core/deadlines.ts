interface Slot<Item> {
  item: Item;
  at: number;
  place: number;
}

/** Items by time, in a heap that can move or drop any of them. Ties go by `id`, so no order depends on history. */
export class Deadlines<Item extends { readonly id: string | number }> {
  private readonly heap: Slot<Item>[] = [];
  private readonly slots = new Map<Item, Slot<Item>>();

  get size(): number {
    return this.heap.length;
  }

  /** The earliest time; Infinity if there is none. */
  get next(): number {
    return this.heap[0]?.at ?? Infinity;
  }

  items(): Iterable<Item> {
    return this.slots.keys();
  }

  /** Infinity removes the item. */
  set(item: Item, at: number): void {
    if (at === Infinity) {
      this.delete(item);
      return;
    }
    let slot = this.slots.get(item);
    if (!slot) {
      slot = { item, at, place: this.heap.length };
      this.slots.set(item, slot);
      this.heap.push(slot);
    }
    slot.at = at;
    this.settle(slot);
  }

  delete(item: Item): boolean {
    const slot = this.slots.get(item);
    if (!slot) return false;
    this.slots.delete(item);
    const last = this.heap.pop();
    if (last && last !== slot) {
      this.put(last, slot.place);
      this.settle(last);
    }
    return true;
  }

  /** Removes and returns the earliest item, if its time is not after `limit`. */
  take(limit: number): Item | undefined {
    const first = this.heap[0];
    if (!first || first.at > limit) return undefined;
    this.delete(first.item);
    return first.item;
  }

  private settle(slot: Slot<Item>): void {
    for (;;) {
      const parent = slot.place > 0 ? this.heap[(slot.place - 1) >> 1] : undefined;
      const left = this.heap[2 * slot.place + 1];
      const right = this.heap[2 * slot.place + 2];
      const child = left && right && before(right, left) ? right : left;
      if (parent && before(slot, parent)) this.swap(slot, parent);
      else if (child && before(child, slot)) this.swap(slot, child);
      else return;
    }
  }

  private swap(one: Slot<Item>, other: Slot<Item>): void {
    const { place } = one;
    this.put(one, other.place);
    this.put(other, place);
  }

  private put(slot: Slot<Item>, place: number): void {
    this.heap[place] = slot;
    slot.place = place;
  }
}

function before(one: Slot<{ id: string | number }>, other: Slot<{ id: string | number }>): boolean {
  return one.at < other.at || (one.at === other.at && one.item.id < other.item.id);
}
