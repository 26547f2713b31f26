import type { Entry } from './entry.ts';

/**
 * A heap of entries by deadline, then by id. Most raises only put a deadline off, so an entry keeps its earlier place
 * until it comes to the top, and a storm does not stir the heap. Entries know their position, which libraries' heaps
 * do not offer, so that one can leave or move up without a search.
 */
export class Deadlines {
  private readonly heap: Entry[] = [];

  get earliest(): number | undefined {
    return this.heap[0]?.due;
  }

  /** Call after each change to the entry. */
  update(entry: Entry): void {
    const deadline = entry.deadline();
    if (deadline >= entry.due) return;
    entry.due = deadline;
    if (entry.slot < 0) entry.slot = this.heap.push(entry) - 1;
    this.rise(entry);
  }

  remove(entry: Entry): void {
    if (entry.slot < 0) return;
    const last = this.heap.pop();
    if (last && last !== entry) {
      this.put(last, entry.slot);
      this.rise(last);
      this.sink(last);
    }
    entry.slot = -1;
    entry.due = Number.POSITIVE_INFINITY;
  }

  /** The entry with the first deadline, if that is no later than `limit`. */
  first(limit: number): Entry | undefined {
    for (let top = this.heap[0]; top && top.due <= limit; top = this.heap[0]) {
      const deadline = top.deadline();
      if (deadline <= top.due) return top;
      top.due = deadline;
      if (deadline === Number.POSITIVE_INFINITY) this.remove(top);
      else this.sink(top);
    }
    return undefined;
  }

  private rise(entry: Entry): void {
    while (entry.slot > 0) {
      const parent = this.heap[(entry.slot - 1) >> 1];
      if (!parent || !precedes(entry, parent)) return;
      this.swap(entry, parent);
    }
  }

  private sink(entry: Entry): void {
    for (;;) {
      const left = this.heap[2 * entry.slot + 1];
      const right = this.heap[2 * entry.slot + 2];
      const child = left && right && precedes(right, left) ? right : left;
      if (!child || !precedes(child, entry)) return;
      this.swap(entry, child);
    }
  }

  private swap(one: Entry, other: Entry): void {
    const { slot } = one;
    this.put(one, other.slot);
    this.put(other, slot);
  }

  private put(entry: Entry, slot: number): void {
    this.heap[slot] = entry;
    entry.slot = slot;
  }
}

function precedes(one: Entry, other: Entry): boolean {
  return one.due < other.due || (one.due === other.due && one.id < other.id);
}
