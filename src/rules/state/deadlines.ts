import type { TrackedAlert } from './tracked-alert.ts';

/**
 * A heap of tracked alerts by deadline, then by id. Most raises only put a deadline off, so a tracked alert keeps its earlier place
 * until it comes to the top, and a storm does not stir the heap. Entries know their position, which libraries' heaps
 * do not offer, so that one can leave or move up without a search.
 */
export class Deadlines {
  private readonly heap: TrackedAlert[] = [];

  get earliest(): number | undefined {
    return this.heap[0]?.due;
  }

  /** Call after each change to the tracked alert. */
  update(tracked: TrackedAlert): void {
    const deadline = tracked.deadline();
    if (deadline >= tracked.due) return;
    tracked.due = deadline;
    if (tracked.slot < 0) tracked.slot = this.heap.push(tracked) - 1;
    this.rise(tracked);
  }

  remove(tracked: TrackedAlert): void {
    if (tracked.slot < 0) return;
    const last = this.heap.pop();
    if (last && last !== tracked) {
      this.put(last, tracked.slot);
      this.rise(last);
      this.sink(last);
    }
    tracked.slot = -1;
    tracked.due = Number.POSITIVE_INFINITY;
  }

  /** The tracked alert with the first deadline, if that is no later than `limit`. */
  first(limit: number): TrackedAlert | undefined {
    for (let top = this.heap[0]; top && top.due <= limit; top = this.heap[0]) {
      const deadline = top.deadline();
      if (deadline <= top.due) return top;
      top.due = deadline;
      if (deadline === Number.POSITIVE_INFINITY) this.remove(top);
      else this.sink(top);
    }
    return undefined;
  }

  private rise(tracked: TrackedAlert): void {
    while (tracked.slot > 0) {
      const parent = this.heap[(tracked.slot - 1) >> 1];
      if (!parent || !precedes(tracked, parent)) return;
      this.swap(tracked, parent);
    }
  }

  private sink(tracked: TrackedAlert): void {
    for (;;) {
      const left = this.heap[2 * tracked.slot + 1];
      const right = this.heap[2 * tracked.slot + 2];
      const child = left && right && precedes(right, left) ? right : left;
      if (!child || !precedes(child, tracked)) return;
      this.swap(tracked, child);
    }
  }

  private swap(one: TrackedAlert, other: TrackedAlert): void {
    const { slot } = one;
    this.put(one, other.slot);
    this.put(other, slot);
  }

  private put(tracked: TrackedAlert, slot: number): void {
    this.heap[slot] = tracked;
    tracked.slot = slot;
  }
}

function precedes(one: TrackedAlert, other: TrackedAlert): boolean {
  return one.due < other.due || (one.due === other.due && one.id < other.id);
}
