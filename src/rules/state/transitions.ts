import type { AlertChange, PendingAlert, Resolution } from '../../core/model/alert.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { readableVarbinds } from '../values.ts';
import type { TrackedAlert } from './tracked-alert.ts';
import type { TrackedAlerts } from './tracked-alerts.ts';

/** Dispatch waits for no more pending alerts than this. */
const MAX_PENDING = 1000;

/** Collects what dispatch must hear of, as tracked alerts change. */
export class Transitions {
  changes: AlertChange[] = [];
  private readonly pending = new Map<string, PendingAlert>();
  private readonly store: TrackedAlerts;

  constructor(store: TrackedAlerts) {
    this.store = store;
  }

  /** Reports how a tracked alert differs from the `shown` that it had, and sees to its record and its deadline. */
  settle(
    tracked: TrackedAlert,
    shown: number,
    at: number,
    resolution: Resolution = 'cleared',
    reason?: string,
    clear?: TrapEvent,
  ): void {
    if (tracked.firing) {
      if (tracked.shown !== shown || reason)
        this.changes.push({ at, alert: tracked.alert(undefined, undefined, reason) });
    } else if (shown !== 0) {
      const clearedBy = clear && ([clear.trap ?? clear.trapOid, readableVarbinds(clear)] as const);
      this.changes.push({ at, alert: tracked.alert(resolution, at, reason, clearedBy) });
    }
    if (tracked.pending !== tracked.expected) this.expect(tracked);
    if (tracked.isSpent(at)) {
      this.store.remove(tracked);
    } else {
      this.store.changed(tracked);
      this.store.deadlines.update(tracked);
    }
  }

  /** Ends an alert that no trap could reach any more. */
  retire(tracked: TrackedAlert, at: number): void {
    if (tracked.firing) this.changes.push({ at, alert: tracked.alert('rule-removed', at) });
    tracked.dismiss();
    this.store.remove(tracked);
  }

  takeChanges(): AlertChange[] {
    const { changes } = this;
    this.changes = [];
    return changes;
  }

  takePending(): PendingAlert[] {
    if (this.pending.size === 0) return [];
    const pending = [...this.pending.values()];
    this.pending.clear();
    return pending;
  }

  private expect(tracked: TrackedAlert): void {
    const { id, pending, firing, raisedAt, timing } = tracked;
    tracked.expected = pending;
    if (firing || (this.pending.size >= MAX_PENDING && !this.pending.has(id))) return;
    this.pending.set(id, { alert: tracked.alert(), until: pending ? raisedAt + timing.for : 0 });
  }
}
