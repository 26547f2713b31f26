import { chunks } from '../../core/chunks.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import { TimeSlice } from '../../core/time-slice.ts';
import type { AlertTest } from '../../dispatch/policy/match.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import type { AlertCache } from '../alert-cache.ts';
import type { AlertCounts } from '../system/responses.ts';
import { noAlerts, tally } from './counts.ts';
import { type AlertFilter, compileAlertFilter } from './filter.ts';

/** Among alerts of the same millisecond: a shorter text first puts port 2 before port 10. */
function byWords(a: DispatchedAlert, b: DispatchedAlert): number {
  if (a.device !== b.device) return a.device < b.device ? -1 : 1;
  if (a.summary !== b.summary) return a.summary.length - b.summary.length || (a.summary < b.summary ? -1 : 1);
  return a.id < b.id ? -1 : 1;
}

/** The firing by severity and newest first, then the routine, then the resolved. A count that moves leaves the order alone. */
function compare(a: DispatchedAlert, b: DispatchedAlert): number {
  if (a.status !== b.status) return a.status === 'firing' ? -1 : 1;
  if (a.status === 'resolved') return (b.resolvedAt ?? 0) - (a.resolvedAt ?? 0) || byWords(a, b);
  if (a.routine !== b.routine) return a.routine ? 1 : -1;
  if (a.severity !== b.severity) return severityRank(b.severity) - severityRank(a.severity);
  return b.firstSeen - a.firstSeen || byWords(a, b);
}

/** Of two sorted lists. It searches the long one, and so compares little of it. */
function merged(long: DispatchedAlert[], short: DispatchedAlert[]): DispatchedAlert[] {
  const all: DispatchedAlert[] = [];
  let copied = 0;
  const copyTo = (end: number): void => {
    for (; copied < end; copied++) all.push(long[copied] as DispatchedAlert);
  };
  for (const alert of short) {
    let [low, high] = [copied, long.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(long[middle] ?? alert, alert) < 0) low = middle + 1;
      else high = middle;
    }
    copyTo(low);
    all.push(alert);
  }
  copyTo(long.length);
  return all;
}

/** The alerts in the order that people want them, and their counts. Only those that changed are sorted and counted. */
export class AlertList {
  private readonly cache: AlertCache;
  private readonly inventory: () => Inventory;
  private sorted: readonly DispatchedAlert[] = [];
  private counted = noAlerts();

  constructor(cache: AlertCache, inventory: () => Inventory) {
    this.inventory = inventory;
    this.cache = cache;
  }

  async counts(): Promise<AlertCounts> {
    await this.update();
    return structuredClone(this.counted);
  }

  async matching(filter: AlertFilter, also: AlertTest = () => true): Promise<DispatchedAlert[]> {
    const test = compileAlertFilter(filter, this.inventory());
    const found: DispatchedAlert[] = [];
    await this.update();
    const slice = new TimeSlice();
    for (const some of chunks(this.sorted, 250)) {
      found.push(...some.filter((alert) => test(alert) && also(alert)));
      if (slice.due) await slice.rest();
    }
    return found;
  }

  private async update(): Promise<void> {
    await this.cache.current();
    const { alerts, changed } = this.cache.takeChanges();
    if (changed?.size === 0) return;
    const kept: DispatchedAlert[] = [];
    if (changed) {
      for (const alert of this.sorted) {
        if (changed.has(alert.id)) tally(this.counted, alert, -1);
        else kept.push(alert);
      }
    } else {
      this.counted = noAlerts();
    }
    const fresh = changed ? [...changed].flatMap((id) => alerts.get(id) ?? []) : [...alerts.values()];
    for (const alert of fresh) tally(this.counted, alert, 1);
    this.sorted = merged(kept, fresh.sort(compare));
  }
}
