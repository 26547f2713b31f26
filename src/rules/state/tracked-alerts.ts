import type { AlertCount } from '../../core/model/alert.ts';
import type { Writes } from '../../core/records.ts';
import { Deadlines } from './deadlines.ts';
import { OVERFLOW_RULE } from './limits.ts';
import { DETAILS, encodeDetails, encodeState, STATE } from './records.ts';
import type { TrackedAlert } from './tracked-alert.ts';

interface Home {
  /** By rule, then by key. */
  entries: Map<string, Map<string, TrackedAlert>>;
  size: number;
}

/** The tracked keys, by device and by id, with what has changed in them since it was last taken. */
export class TrackedAlerts {
  readonly deadlines = new Deadlines();
  /** Overflow alerts take none of the room. */
  size = 0;
  private readonly homes = new Map<string, Home>();
  private readonly byId = new Map<string, TrackedAlert>();
  private unsaved: TrackedAlert[] = [];
  private untold: TrackedAlert[] = [];

  find(device: string, rule: string, keyText: string): TrackedAlert | undefined {
    return this.homes.get(device)?.entries.get(rule)?.get(keyText);
  }

  all(device: string, rule: string): TrackedAlert[] {
    return [...(this.homes.get(device)?.entries.get(rule)?.values() ?? [])];
  }

  onDevice(device: string, wanted: (tracked: TrackedAlert) => boolean = () => true): TrackedAlert[] {
    const all: TrackedAlert[] = [];
    for (const keys of this.homes.get(device)?.entries.values() ?? [])
      for (const tracked of keys.values()) if (wanted(tracked)) all.push(tracked);
    return all.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  withId(id: string): TrackedAlert | undefined {
    return this.byId.get(id);
  }

  firing(): TrackedAlert[] {
    return [...this.byId.values()].filter(({ firing }) => firing);
  }

  get unsavedCount(): number {
    return this.unsaved.length;
  }

  sizeOf(device: string): number {
    return this.homes.get(device)?.size ?? 0;
  }

  add(tracked: TrackedAlert): void {
    const { rule } = tracked.details;
    const currentDevice = this.homes.get(tracked.currentDevice) ?? { entries: new Map(), size: 0 };
    const keys = currentDevice.entries.get(rule) ?? new Map();
    this.homes.set(tracked.currentDevice, currentDevice);
    currentDevice.entries.set(rule, keys.set(tracked.keyText, tracked));
    this.byId.set(tracked.id, tracked);
    if (rule === OVERFLOW_RULE) return;
    currentDevice.size++;
    this.size++;
  }

  /** Also for a stored tracked alert that was never added. */
  remove(tracked: TrackedAlert): void {
    tracked.removed = true;
    this.changed(tracked);
    this.deadlines.remove(tracked);
    const { rule } = tracked.details;
    const currentDevice = this.homes.get(tracked.currentDevice);
    const keys = currentDevice?.entries.get(rule);
    if (!currentDevice || keys?.get(tracked.keyText) !== tracked) return;
    keys.delete(tracked.keyText);
    this.byId.delete(tracked.id);
    if (keys.size === 0) currentDevice.entries.delete(rule);
    if (currentDevice.entries.size === 0) this.homes.delete(tracked.currentDevice);
    if (rule === OVERFLOW_RULE) return;
    currentDevice.size--;
    this.size--;
  }

  changed(tracked: TrackedAlert): void {
    if (tracked.stateUnsaved) return;
    tracked.stateUnsaved = true;
    this.unsaved.push(tracked);
  }

  counted(tracked: TrackedAlert): void {
    if (tracked.countUntold) return;
    tracked.countUntold = true;
    this.untold.push(tracked);
  }

  takeCounts(): AlertCount[] {
    const counts: AlertCount[] = [];
    for (const tracked of this.untold) {
      tracked.countUntold = false;
      if (tracked.firing) counts.push([tracked.id, tracked.count, tracked.lastSeen]);
    }
    this.untold = [];
    return counts;
  }

  /** A key that was removed and came back has two tracked alerts here, in that order. */
  takeWrites(): Writes {
    const writes: Writes = new Map();
    for (const tracked of this.unsaved) {
      tracked.stateUnsaved = false;
      if (tracked.removed) {
        if (tracked.stored) writes.set(STATE + tracked.id, null).set(DETAILS + tracked.id, null);
        continue;
      }
      writes.set(STATE + tracked.id, encodeState(tracked));
      if (tracked.detailsUnsaved || !tracked.stored) writes.set(DETAILS + tracked.id, encodeDetails(tracked.details));
      tracked.detailsUnsaved = false;
      tracked.stored = true;
    }
    this.unsaved = [];
    return writes;
  }
}
