import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { Records, Writes } from '../../core/records.ts';
import { DISPATCHER_KEY, type DispatcherRecord } from './records.ts';

/** What the parts of a dispatcher share: the time, serial numbers, counters and the writes to come. */
export class DispatchContext {
  readonly record: DispatcherRecord;
  /** False for a run with no store, which need not track its writes. */
  readonly stores: boolean;
  /** By channel, the expiries that its people are not told of. Delivery may owe them to the channel's fallback. */
  private untoldExpiries = new Map<string, DispatchedAlert[]>();
  private readonly unsaved = new Map<string, (() => unknown) | null>();
  private savedPolicy: string;
  private counts: Record<string, number> = {};

  constructor(records: Records | null) {
    this.record = { now: 0, eventTime: 0, serial: 0, policy: '', ...JSON.parse(records?.get(DISPATCHER_KEY) ?? '{}') };
    this.savedPolicy = this.record.policy;
    this.stores = records !== null;
  }

  get now(): number {
    return this.record.now;
  }

  nextSerial(): number {
    return ++this.record.serial;
  }

  /** `record` is read when the writes are taken, so many changes to one thing cost one write. */
  save(key: string, record: () => unknown): void {
    if (this.stores) this.unsaved.set(key, record);
  }

  erase(key: string): void {
    if (this.stores) this.unsaved.set(key, null);
  }

  /** After the other parts have added theirs. */
  moveWritesTo(writes: Writes): void {
    for (const [key, record] of this.unsaved) writes.set(key, record && JSON.stringify(record()));
    this.unsaved.clear();
    // The passing of time alone is not worth a write.
    if (writes.size > 0 || this.savedPolicy !== this.record.policy)
      writes.set(DISPATCHER_KEY, JSON.stringify(this.record));
    this.savedPolicy = this.record.policy;
  }

  noteUntoldExpiry(channel: string, alert: DispatchedAlert): void {
    if (!this.stores) return;
    const alerts = this.untoldExpiries.get(channel) ?? [];
    alerts.push(alert);
    this.untoldExpiries.set(channel, alerts);
  }

  takeUntoldExpiries(): Map<string, DispatchedAlert[]> {
    const { untoldExpiries } = this;
    this.untoldExpiries = new Map();
    return untoldExpiries;
  }

  count(name: 'alerts_fired' | 'alerts_resolved' | 'suppressed' | 'silenced'): void {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  takeCounts(): Record<string, number> {
    const { counts } = this;
    this.counts = {};
    return counts;
  }
}
