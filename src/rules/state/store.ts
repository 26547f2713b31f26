import type { AlertCount } from '../../core/model/alert.ts';
import type { Writes } from '../../core/records.ts';
import { Deadlines } from './deadlines.ts';
import type { Entry } from './entry.ts';
import { OVERFLOW_RULE } from './limits.ts';
import { DETAILS, encodeState } from './records.ts';

interface Home {
  /** By rule, then by key. */
  entries: Map<string, Map<string, Entry>>;
  size: number;
}

/** The tracked keys, by device and by id, with what has changed in them since it was last taken. */
export class EntryStore {
  readonly deadlines = new Deadlines();
  /** Overflow alerts take none of the room. */
  size = 0;
  private readonly homes = new Map<string, Home>();
  private readonly byId = new Map<string, Entry>();
  private unsaved: Entry[] = [];
  private untold: Entry[] = [];

  find(device: string, rule: string, keyText: string): Entry | undefined {
    return this.homes.get(device)?.entries.get(rule)?.get(keyText);
  }

  all(device: string, rule: string): Entry[] {
    return [...(this.homes.get(device)?.entries.get(rule)?.values() ?? [])];
  }

  withId(id: string): Entry | undefined {
    return this.byId.get(id);
  }

  sizeOf(device: string): number {
    return this.homes.get(device)?.size ?? 0;
  }

  add(entry: Entry): void {
    const { rule } = entry.details;
    const home = this.homes.get(entry.home) ?? { entries: new Map(), size: 0 };
    const keys = home.entries.get(rule) ?? new Map();
    this.homes.set(entry.home, home);
    home.entries.set(rule, keys.set(entry.keyText, entry));
    this.byId.set(entry.id, entry);
    if (rule === OVERFLOW_RULE) return;
    home.size++;
    this.size++;
  }

  /** Also for a stored entry that was never added. */
  remove(entry: Entry): void {
    entry.removed = true;
    this.changed(entry);
    this.deadlines.remove(entry);
    const { rule } = entry.details;
    const home = this.homes.get(entry.home);
    const keys = home?.entries.get(rule);
    if (!home || keys?.get(entry.keyText) !== entry) return;
    keys.delete(entry.keyText);
    this.byId.delete(entry.id);
    if (keys.size === 0) home.entries.delete(rule);
    if (home.entries.size === 0) this.homes.delete(entry.home);
    if (rule === OVERFLOW_RULE) return;
    home.size--;
    this.size--;
  }

  changed(entry: Entry): void {
    if (entry.stateUnsaved) return;
    entry.stateUnsaved = true;
    this.unsaved.push(entry);
  }

  counted(entry: Entry): void {
    if (entry.countUntold) return;
    entry.countUntold = true;
    this.untold.push(entry);
  }

  takeCounts(): AlertCount[] {
    const counts: AlertCount[] = [];
    for (const entry of this.untold) {
      entry.countUntold = false;
      if (entry.firing) counts.push([entry.id, entry.count, entry.lastSeen]);
    }
    this.untold = [];
    return counts;
  }

  /** A key that was removed and came back has two entries here, in that order. */
  takeWrites(): Writes {
    const writes: Writes = new Map();
    for (const entry of this.unsaved) {
      entry.stateUnsaved = false;
      if (entry.removed) {
        if (entry.stored) writes.set(entry.stateKey, null).set(DETAILS + entry.id, null);
        continue;
      }
      writes.set(entry.stateKey, encodeState(entry));
      if (entry.detailsUnsaved || !entry.stored) writes.set(DETAILS + entry.id, JSON.stringify(entry.details));
      entry.detailsUnsaved = false;
      entry.stored = true;
    }
    this.unsaved = [];
    return writes;
  }
}
