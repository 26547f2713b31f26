import { HOUR, MINUTE } from '../../core/duration.ts';
import type { Records, Writes } from '../../core/records.ts';

const PREFIX = '~activity:';
const TOTALS_KEPT = 24 * HOUR;
const NAMES_KEPT = HOUR;
/** Of each kind, in each minute: how many names are counted, and how many of the highest are stored. */
const MAX_COUNTED = 5000;
const MAX_STORED = 20;

/** What one stage did in one minute, for the console. It is advisory: a crash can cost its last second. */
export interface ActivityMinute {
  /** The start of the minute. */
  at: number;
  /** `traps`, `rejected` and `dropped` in a partition; `alerts` (fired) and `messages` in dispatch. */
  totals: Record<string, number>;
  /**
   * For the last hour, the most frequent names of each kind: `device`, `trap`, `unknown` (trap OIDs), and
   * `sender` ("rejected:REASON ADDRESS" or "dropped:REASON ADDRESS").
   */
  top?: Record<string, [name: string, count: number][]>;
}

export function readActivity(records: Records): ActivityMinute[] {
  const minutes: ActivityMinute[] = [];
  for (const [key, value] of records) if (key.startsWith(PREFIX)) minutes.push(JSON.parse(value));
  return minutes.sort((a, b) => a.at - b.at);
}

export function activityKey(minute: ActivityMinute): string {
  return PREFIX + minute.at;
}

export class Activity {
  private readonly minutes: ActivityMinute[];
  private names = new Map<string, Map<string, number>>();
  private readonly writes: Writes = new Map();
  private changed = false;

  constructor(records: Records) {
    this.minutes = readActivity(records);
    for (const [kind, top] of Object.entries(this.minutes.at(-1)?.top ?? {})) this.names.set(kind, new Map(top));
  }

  /** What is counted from here on belongs to the minute of `now`. */
  begin(now: number): void {
    const at = now - (now % MINUTE);
    if (at <= (this.minutes.at(-1)?.at ?? 0)) return;
    this.storeCurrent();
    this.forgetOld(at);
    this.names = new Map();
    this.minutes.push({ at, totals: {} });
  }

  add(total: string, count: number): void {
    const totals = this.minutes.at(-1)?.totals;
    if (!totals || count === 0) return;
    totals[total] = (totals[total] ?? 0) + count;
    this.changed = true;
  }

  name(kind: string, name: string, count = 1): void {
    let counts = this.names.get(kind);
    if (!counts) {
      counts = new Map();
      this.names.set(kind, counts);
    }
    const before = counts.get(name);
    if (before !== undefined || counts.size < MAX_COUNTED) counts.set(name, (before ?? 0) + count);
  }

  moveWritesTo(writes: Writes): void {
    this.storeCurrent();
    for (const [key, value] of this.writes) writes.set(key, value);
    this.writes.clear();
  }

  private storeCurrent(): void {
    const current = this.minutes.at(-1);
    if (!current || !this.changed) return;
    this.changed = false;
    current.top = {};
    for (const [kind, counts] of this.names) {
      current.top[kind] = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MAX_STORED);
    }
    this.writes.set(activityKey(current), JSON.stringify(current));
  }

  private forgetOld(now: number): void {
    for (const minute of this.minutes) {
      if (!minute.top || now - minute.at <= NAMES_KEPT) continue;
      minute.top = undefined;
      this.writes.set(activityKey(minute), JSON.stringify(minute));
    }
    const firstKept = this.minutes.findIndex((minute) => now - minute.at <= TOTALS_KEPT);
    for (const minute of this.minutes.splice(0, firstKept < 0 ? this.minutes.length : firstKept)) {
      this.writes.set(activityKey(minute), null);
    }
  }
}
