import type { Alert, Resolution } from '../core/model/alert.ts';
import { amended } from '../core/model/amended.ts';
import type { DispatchedAlert } from '../core/model/notice.ts';
import { severityRank } from '../core/model/severity.ts';
import type { Announcer, Explain } from './grouping/announcer.ts';
import type { AlertTable } from './state/alert-table.ts';
import type { Cluster } from './state/entry.ts';
import { bySerial, type Entry } from './state/entry.ts';
import type { Ledger } from './state/ledger.ts';
import type { Aggregator } from './suppression/aggregator.ts';
import { maySuppress } from './suppression/inhibitor.ts';
import type { Silences } from './suppression/silences.ts';
import type { Suppressions } from './suppression/suppressions.ts';

export interface Observers {
  /** Told why an alert is suppressed, silenced or routed as it is. */
  explain?: Explain | undefined;
  /** Told of each change of an alert's status, severity or flags. */
  onChange?: ((alert: DispatchedAlert, at: number) => void) | undefined;
}

interface Parts {
  ledger: Ledger;
  table: AlertTable;
  silences: Silences;
  suppressions: Suppressions;
  aggregator: Aggregator;
  announcer: Announcer;
}

/** Takes an alert from firing to resolved, with all that this means for the alerts above and below it. */
export class Lifecycle {
  private readonly parts: Parts;
  private readonly observers: Observers;

  constructor(parts: Parts, observers: Observers) {
    this.parts = parts;
    this.observers = observers;
  }

  take(alert: Alert): void {
    const entry = this.parts.table.get(alert.id);
    if (alert.status === 'firing') {
      if (entry?.firing) this.change(entry, alert);
      else this.begin(this.parts.table.open(alert, false));
    } else if (entry?.firing) {
      const { suppressedBy, silencedBy, acknowledged } = entry.alert;
      entry.alert = amended(alert, { suppressedBy, silencedBy, acknowledged });
      this.resolve(entry, alert.resolution ?? 'cleared', alert.resolvedAt);
    }
  }

  resolve(entry: Entry, resolution: Resolution, at: number = this.parts.ledger.now): void {
    const { ledger, table, suppressions, aggregator, announcer } = this.parts;
    // It keeps its flags, which say why nobody may have heard of it.
    entry.alert = amended(entry.alert, { status: 'resolved', flapping: false, resolution, resolvedAt: at });
    const freed = suppressions.remove(entry);
    const { left } = aggregator.update(entry);
    entry.members = undefined;
    entry.covered = 0;
    ledger.count('alerts_resolved');
    table.note(entry, { event: 'resolved', detail: resolution });
    this.observers.onChange?.(entry.alert, ledger.now);
    announcer.resolve(entry);
    for (const effect of freed) this.review(effect);
    for (const cluster of left) this.shrink(cluster, resolution === 'expired' ? 'expired' : 'cleared');
  }

  acknowledge(entry: Entry, acknowledged: DispatchedAlert['acknowledged']): void {
    if (Boolean(acknowledged) === Boolean(entry.alert.acknowledged)) return;
    entry.alert = amended(entry.alert, { acknowledged });
    const detail = [acknowledged?.by, acknowledged?.comment].filter(Boolean).join(': ') || undefined;
    this.parts.table.note(entry, { event: acknowledged ? 'acknowledged' : 'unacknowledged', detail });
    this.observers.onChange?.(entry.view(), this.parts.ledger.now);
    this.parts.announcer.acknowledgementChanged(entry);
  }

  /** Looks again at what suppresses, silences and routes an alert that has not itself changed. */
  review(entry: Entry): void {
    this.parts.suppressions.findCause(entry);
    this.publish(entry, false);
  }

  /** Updates or resolves the aggregate of a cluster that may have lost members. */
  shrink(cluster: Cluster, resolution: Resolution): void {
    const above = this.parts.aggregator.firingAlertOf(cluster);
    if (!above) return;
    if (cluster.subsided) this.resolve(above, resolution);
    else this.change(above, cluster.updated(above.alert, above.alert.lastSeen));
  }

  /** Fires or updates the aggregate of a cluster that has a new member. */
  private grow(cluster: Cluster): void {
    const { ledger, table, aggregator, suppressions } = this.parts;
    const { eventTime } = ledger.state;
    const above = aggregator.firingAlertOf(cluster);
    const reached = cluster.reached(eventTime);
    if (above) {
      const gathering = this.isGathering(cluster, above);
      this.change(above, cluster.updated(above.alert, gathering || reached ? eventTime : above.alert.lastSeen));
      if (reached && !gathering) this.gather(cluster, above);
      if (above.audible) suppressions.coverGrew(above);
    } else if (reached) {
      const entry = table.open(cluster.alert(eventTime, eventTime), true);
      entry.members = cluster.members;
      entry.covered = cluster.members.size;
      this.begin(entry);
      this.gather(cluster, entry);
    }
  }

  private begin(entry: Entry): void {
    this.parts.ledger.count('alerts_fired');
    this.parts.table.note(entry, { event: 'fired' });
    this.place(entry, true);
  }

  private change(entry: Entry, alert: Alert): void {
    const { severity, flapping, firstSeen, suppressedBy, silencedBy } = entry.alert;
    // Whoever took on the lesser problem has not taken on this one.
    const worse = severityRank(alert.severity) > severityRank(severity);
    const acknowledged = worse ? undefined : entry.alert.acknowledged;
    if (entry.alert.acknowledged && !acknowledged) {
      this.parts.table.note(entry, { event: 'unacknowledged', detail: 'the severity rose' });
      if (entry.audible) entry.audibleSince = this.parts.ledger.now;
    }
    entry.alert = amended(alert, { firstSeen, suppressedBy, silencedBy, acknowledged });
    const news = [
      alert.severity !== severity && `from ${severity} to ${alert.severity}`,
      alert.flapping !== flapping && (alert.flapping ? 'flapping' : 'no longer flapping'),
    ].filter(Boolean);
    if (news.length > 0) this.parts.table.note(entry, { event: 'changed', detail: news.join(', ') });
    else this.parts.table.save(entry);
    // An aggregate's numbers move with every member, and placing it would visit them all each time.
    if (news.length > 0 || !entry.aggregate) this.place(entry, news.length > 0);
  }

  /** Puts a new or changed alert among the others. */
  private place(entry: Entry, changed: boolean): void {
    const { suppressions, aggregator } = this.parts;
    const { joined, left } = aggregator.update(entry);
    const freed = suppressions.place(entry);
    suppressions.findCause(entry);
    for (const cluster of joined) {
      const above = aggregator.firingAlertOf(cluster);
      if (above && this.isGathering(cluster, above)) this.putUnder(cluster, above, entry);
    }
    this.publish(entry, changed);
    for (const effect of [...freed, ...suppressions.findEffects(entry)].sort(bySerial)) this.review(effect);
    for (const cluster of left) this.shrink(cluster, 'cleared');
    for (const cluster of joined) this.grow(cluster);
  }

  /** An aggregate takes in new members until none has come for its `within`. Later ones are news of their own. */
  private isGathering(cluster: Cluster, above: Entry): boolean {
    return this.parts.ledger.state.eventTime - above.alert.lastSeen <= cluster.aggregate.within;
  }

  private gather(cluster: Cluster, above: Entry): void {
    for (const member of cluster.recentMembers())
      if (this.putUnder(cluster, above, member)) this.publish(member, false);
  }

  private putUnder({ aggregate }: Cluster, cause: Entry, effect: Entry): boolean {
    if (!aggregate.suppress || effect.suppression || !maySuppress(cause, effect)) return false;
    this.parts.suppressions.attach({ cause, effect, by: aggregate.id });
    return true;
  }

  /** Sets the alert's flags from its suppression and the silences, and passes it on to be routed. */
  private publish(entry: Entry, changed: boolean): void {
    const { ledger, table, silences, aggregator, announcer } = this.parts;
    const before = entry.alert;
    const { suppression } = entry;
    const suppressedBy = suppression?.cause.id;
    const silencedBy = silences.covering(before);
    const flagged = suppressedBy !== before.suppressedBy || silencedBy !== before.silencedBy;
    if (flagged) entry.alert = amended(before, { suppressedBy, silencedBy });
    if (changed || flagged) this.observers.onChange?.(entry.view(), ledger.now);
    if (suppressedBy !== before.suppressedBy) {
      const detail = suppression && `${suppression.cause.alert.summary} (${suppression.by})`;
      this.noteFlag(entry, 'suppressed', before.suppressedBy, detail);
    }
    if (silencedBy !== before.silencedBy) this.noteFlag(entry, 'silenced', before.silencedBy, silencedBy);
    if (silencedBy !== undefined || (suppression && !suppression.cause.aggregate)) aggregator.discount(entry);
    announcer.route(entry, changed);
    table.save(entry);
  }

  private noteFlag(entry: Entry, flag: 'suppressed' | 'silenced', before?: string, detail?: string): void {
    if (before === undefined) this.parts.ledger.count(flag);
    this.parts.table.note(entry, { event: detail === undefined ? `un${flag}` : flag, detail });
    this.observers.explain?.(detail === undefined ? `no longer ${flag}` : `${flag} by ${detail}`, entry.alert);
  }
}
