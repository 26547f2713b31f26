import { SEVERITIES, severityRank } from '../../core/severity.ts';
import type { AlertTest } from '../../dispatch/match.ts';
import type { DispatchedAlert } from '../../dispatch/notice.ts';
import type { Mirror } from '../mirror.ts';
import { chunks, Pace } from '../pacing.ts';
import { type AlertFilter, compileAlertFilter } from './filter.ts';

/** Among alerts of the same millisecond: a shorter text first puts port 2 before port 10. */
function byWords(a: DispatchedAlert, b: DispatchedAlert): number {
  if (a.device !== b.device) return a.device < b.device ? -1 : 1;
  if (a.summary !== b.summary) return a.summary.length - b.summary.length || (a.summary < b.summary ? -1 : 1);
  return a.id < b.id ? -1 : 1;
}

/** Firing before resolved; the firing by severity, then newest first. A count that moves leaves the order alone. */
function inOrder(alerts: Iterable<DispatchedAlert>): DispatchedAlert[] {
  const firing = SEVERITIES.map((): DispatchedAlert[] => []);
  const resolved: DispatchedAlert[] = [];
  for (const alert of alerts)
    (alert.status === 'firing' ? firing[severityRank(alert.severity)] : resolved)?.push(alert);
  for (const some of firing) some.sort((a, b) => b.firstSeen - a.firstSeen || byWords(a, b));
  resolved.sort((a, b) => (b.resolvedAt ?? 0) - (a.resolvedAt ?? 0) || byWords(a, b));
  return ([] as DispatchedAlert[]).concat(...firing.reverse(), resolved);
}

/** The alerts in the order that people want them, sorted again only after a change. */
export class AlertList {
  private readonly mirror: Mirror;
  private sorted: readonly DispatchedAlert[] = [];
  private revision = -1;

  constructor(mirror: Mirror) {
    this.mirror = mirror;
  }

  async all(): Promise<readonly DispatchedAlert[]> {
    const view = await this.mirror.current();
    if (this.revision !== this.mirror.revision) {
      this.revision = this.mirror.revision;
      this.sorted = inOrder(view.alerts.values());
    }
    return this.sorted;
  }

  async matching(filter: AlertFilter, also: AlertTest = () => true): Promise<DispatchedAlert[]> {
    const test = compileAlertFilter(filter);
    const found: DispatchedAlert[] = [];
    const all = await this.all();
    const pace = new Pace();
    for (const some of chunks(all, 250)) {
      found.push(...some.filter((alert) => test(alert) && also(alert)));
      if (pace.due) await pace.rest();
    }
    return found;
  }
}
