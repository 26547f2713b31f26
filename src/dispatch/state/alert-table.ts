import { Deadlines } from '../../core/deadlines.ts';
import { DAY, MINUTE } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import { amended } from '../../core/model/amended.ts';
import { trimmed, unpackAlert } from '../../core/model/packed.ts';
import type { Records, Writes } from '../../core/records.ts';
import { bySerial, Entry } from './entry.ts';
import type { Ledger } from './ledger.ts';
import {
  ALERT,
  type AlertRecord,
  COUNT,
  type PackedEvent,
  readRecords,
  type TimelineEntry,
  withCount,
} from './records.ts';

export const MAX_RESOLVED = 20_000;
const KEEP_RESOLVED = 7 * DAY;
const MAX_TIMELINE = 20;
const RESTLESS_WITHIN = 15 * MINUTE;

export type Restored = readonly (readonly [Entry, AlertRecord])[];

/** Every firing alert, and a bounded history of resolved ones. */
export class AlertTable {
  private readonly ledger: Ledger;
  private readonly entries = new Map<string, Entry>();
  private readonly history = new Deadlines<Entry>();
  private unsaved: Entry[] = [];

  constructor(ledger: Ledger) {
    this.ledger = ledger;
  }

  /** Returns each entry with its record, oldest first, for the other parts to restore what is theirs. */
  restore(records: Records): Restored {
    return readRecords<AlertRecord>(records, ALERT)
      .sort(bySerial)
      .map((record) => {
        const alert = unpackAlert(record.alert);
        const count = records.get(COUNT + alert.id);
        const entry = new Entry(withCount(alert, count), record);
        entry.countStored = count !== undefined;
        this.entries.set(entry.id, entry);
        if (!record.ties) this.retire(entry);
        return [entry, record];
      });
  }

  get(id: string): Entry | undefined {
    return this.entries.get(id);
  }

  /** Oldest first. */
  firing(wanted: (entry: Entry) => boolean = () => true): Entry[] {
    const found: Entry[] = [];
    for (const entry of this.entries.values()) if (entry.firing && wanted(entry)) found.push(entry);
    return found.sort(bySerial);
  }

  /** The entry of an alert that starts to fire. One that has fired before keeps its timeline and its ties. */
  open(alert: Alert, aggregate: boolean): Entry {
    const earlier = this.entries.get(alert.id);
    const entry = earlier ?? new Entry(alert, { timeline: [], serial: 0, aggregate });
    entry.restless = this.ledger.now - (earlier?.alert.resolvedAt ?? -Infinity) < RESTLESS_WITHIN;
    entry.alert = amended(alert, {});
    if (earlier) this.history.delete(entry);
    else this.entries.set(entry.id, entry);
    return entry;
  }

  count(id: string, count: number, lastSeen: number): void {
    const entry = this.entries.get(id);
    if (entry?.firing && entry.recount(count, lastSeen) && !entry.unsaved) this.mark(entry, 'count');
  }

  save(entry: Entry): void {
    if (entry.unsaved !== 'removal') this.mark(entry, 'record');
  }

  note(entry: Entry, { event, detail }: Pick<TimelineEntry, 'event' | 'detail'>): void {
    this.append(entry, trimmed([this.ledger.now, event, detail]));
  }

  /** Alerts of one message share the event. */
  append(entry: Entry, event: PackedEvent): void {
    if (entry.timeline.push(event) > MAX_TIMELINE) entry.timeline.shift();
    this.save(entry);
  }

  /** An alert that was forgotten and came back has two entries here, in that order. */
  moveWritesTo(writes: Writes): void {
    for (const entry of this.unsaved) {
      const { id, unsaved, countStored } = entry;
      if (unsaved === 'count') writes.set(COUNT + id, entry.countRecord());
      else writes.set(ALERT + id, unsaved === 'record' ? JSON.stringify(entry.toRecord()) : null);
      if (unsaved !== 'count' && countStored) writes.set(COUNT + id, null);
      entry.countStored = unsaved === 'count';
      if (unsaved !== 'removal') entry.unsaved = undefined;
    }
    this.unsaved = [];
  }

  /** A resolved alert becomes history, which may be forgotten, only when no channel is left to tell. */
  retire(entry: Entry): void {
    if (entry.firing || entry.ties.length > 0) return;
    this.history.set(entry, (entry.alert.resolvedAt ?? entry.alert.lastSeen) + KEEP_RESOLVED);
  }

  nextDeadline(): number {
    return this.history.next;
  }

  forgetOld(): void {
    for (;;) {
      const entry = this.history.take(this.history.size > MAX_RESOLVED ? Infinity : this.ledger.now);
      if (!entry) return;
      this.entries.delete(entry.id);
      this.mark(entry, 'removal');
    }
  }

  private mark(entry: Entry, unsaved: Entry['unsaved']): void {
    if (!entry.unsaved && this.ledger.stores) this.unsaved.push(entry);
    entry.unsaved = unsaved;
  }
}
