import type { Alert, Resolution } from '../core/model/alert.ts';
import { amended } from '../core/model/alert-fields.ts';
import type { DispatchedAlert } from '../core/model/notice.ts';
import { severityRank } from '../core/model/severity.ts';
import type { Explain, Router } from './grouping/router.ts';
import type { AggregateBucket } from './state/alert-state.ts';
import { type AlertState, bySerial } from './state/alert-state.ts';
import type { AlertTable } from './state/alert-table.ts';
import type { DispatchContext } from './state/dispatch-context.ts';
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
  context: DispatchContext;
  table: AlertTable;
  silences: Silences;
  suppressions: Suppressions;
  aggregator: Aggregator;
  router: Router;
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
    const state = this.parts.table.get(alert.id);
    if (alert.status === 'firing') {
      if (state?.firing) this.change(state, alert);
      else this.begin(this.parts.table.open(alert, false));
    } else if (state?.firing) {
      const { suppressedBy, silencedBy, acknowledged } = state.alert;
      state.alert = amended(alert, { suppressedBy, silencedBy, acknowledged });
      this.resolve(state, alert.resolution ?? 'cleared', alert.resolvedAt);
    }
  }

  resolve(state: AlertState, resolution: Resolution, at: number = this.parts.context.now): void {
    const { context, table, suppressions, aggregator, router } = this.parts;
    // It keeps its flags, which say why nobody may have heard of it.
    state.alert = amended(state.alert, { status: 'resolved', flapping: false, resolution, resolvedAt: at });
    const freed = suppressions.remove(state);
    const { left } = aggregator.update(state);
    context.count('alerts_resolved');
    table.note(state, { event: 'resolved', detail: resolution });
    this.observers.onChange?.(state.alert, context.now);
    router.resolve(state);
    for (const effect of freed) this.review(effect);
    for (const bucket of left) this.shrink(bucket, resolution === 'expired' ? 'expired' : 'cleared');
  }

  acknowledge(state: AlertState, acknowledged: DispatchedAlert['acknowledged']): void {
    if (Boolean(acknowledged) === Boolean(state.alert.acknowledged)) return;
    state.alert = amended(state.alert, { acknowledged });
    const detail = [acknowledged?.by, acknowledged?.comment].filter(Boolean).join(': ') || undefined;
    this.parts.table.note(state, { event: acknowledged ? 'acknowledged' : 'unacknowledged', detail });
    this.observers.onChange?.(state.view(), this.parts.context.now);
    this.parts.router.acknowledgementChanged(state);
  }

  /** Looks again at what suppresses, silences and routes an alert that has not itself changed. */
  review(state: AlertState): void {
    this.parts.suppressions.findCause(state);
    this.publish(state, false);
  }

  /** Updates or resolves the aggregate of a bucket that may have lost members. */
  shrink(bucket: AggregateBucket, resolution: Resolution): void {
    const above = this.parts.aggregator.firingAlertOf(bucket);
    if (!above) return;
    if (bucket.subsided) this.resolve(above, resolution);
    else this.change(above, bucket.updated(above.alert, above.alert.lastSeen));
  }

  /** Fires or updates the aggregate of a bucket that has a new member. */
  private grow(bucket: AggregateBucket): void {
    const { context, table, aggregator, suppressions } = this.parts;
    const { eventTime } = context.record;
    const above = aggregator.firingAlertOf(bucket);
    const reached = bucket.reached(eventTime);
    if (above) {
      const gathering = this.isGathering(bucket, above);
      this.change(above, bucket.updated(above.alert, gathering || reached ? eventTime : above.alert.lastSeen));
      if (reached && !gathering) this.gather(bucket, above);
      if (above.audible) suppressions.coverGrew(above);
    } else if (reached) {
      const state = table.open(bucket.alert(eventTime, eventTime), true);
      aggregator.fired(bucket, state);
      suppressions.coverTold(state);
      this.begin(state);
      this.gather(bucket, state);
    }
  }

  private begin(state: AlertState): void {
    this.parts.context.count('alerts_fired');
    this.parts.table.note(state, { event: 'fired' });
    this.place(state, true);
  }

  private change(state: AlertState, alert: Alert): void {
    const { severity, flapping, firstSeen, suppressedBy, silencedBy } = state.alert;
    // Whoever took on the lesser problem has not taken on this one.
    const worse = severityRank(alert.severity) > severityRank(severity);
    const acknowledged = worse ? undefined : state.alert.acknowledged;
    if (state.alert.acknowledged && !acknowledged) {
      this.parts.table.note(state, { event: 'unacknowledged', detail: 'the severity rose' });
      this.parts.router.restartEscalation(state);
    }
    state.alert = amended(alert, { firstSeen, suppressedBy, silencedBy, acknowledged });
    const news = [
      alert.severity !== severity && `from ${severity} to ${alert.severity}`,
      alert.flapping !== flapping && (alert.flapping ? 'flapping' : 'no longer flapping'),
    ].filter(Boolean);
    if (news.length > 0) this.parts.table.note(state, { event: 'changed', detail: news.join(', ') });
    else this.parts.table.save(state);
    // An aggregate's numbers move with every member, and placing it would visit them all each time.
    if (news.length > 0 || !state.aggregate) this.place(state, news.length > 0);
  }

  /** Puts a new or changed alert among the others. */
  private place(state: AlertState, changed: boolean): void {
    const { suppressions, aggregator } = this.parts;
    const { joined, left } = aggregator.update(state);
    const freed = suppressions.place(state);
    suppressions.findCause(state);
    for (const bucket of joined) {
      const above = aggregator.firingAlertOf(bucket);
      if (above && this.isGathering(bucket, above)) this.putUnder(bucket, above, state);
    }
    this.publish(state, changed);
    for (const effect of [...freed, ...suppressions.findEffects(state)].sort(bySerial)) this.review(effect);
    for (const bucket of left) this.shrink(bucket, 'cleared');
    for (const bucket of joined) this.grow(bucket);
  }

  /** An aggregate takes in new members until none has come for its `within`. Later ones are news of their own. */
  private isGathering(bucket: AggregateBucket, above: AlertState): boolean {
    return this.parts.context.record.eventTime - above.alert.lastSeen <= bucket.aggregate.within;
  }

  private gather(bucket: AggregateBucket, above: AlertState): void {
    for (const member of bucket.recentMembers()) if (this.putUnder(bucket, above, member)) this.publish(member, false);
  }

  private putUnder({ aggregate }: AggregateBucket, cause: AlertState, effect: AlertState): boolean {
    if (!aggregate.suppress || effect.suppression || !maySuppress(cause, effect)) return false;
    this.parts.suppressions.attach({ cause, effect, by: aggregate.id });
    return true;
  }

  /** Sets the alert's flags from its suppression and the silences, and passes it on to be routed. */
  private publish(state: AlertState, changed: boolean): void {
    const { context, table, silences, aggregator, router } = this.parts;
    const before = state.alert;
    const { suppression } = state;
    const suppressedBy = suppression?.cause.id;
    const silencedBy = silences.covering(before);
    const flagged = suppressedBy !== before.suppressedBy || silencedBy !== before.silencedBy;
    if (flagged) state.alert = amended(before, { suppressedBy, silencedBy });
    if (changed || flagged) this.observers.onChange?.(state.view(), context.now);
    if (suppressedBy !== before.suppressedBy) {
      const detail = suppression && `${suppression.cause.alert.summary} (${suppression.by})`;
      this.noteFlag(state, 'suppressed', before.suppressedBy, detail);
    }
    if (silencedBy !== before.silencedBy) this.noteFlag(state, 'silenced', before.silencedBy, silencedBy);
    if (silencedBy !== undefined || (suppression && !suppression.cause.aggregate)) aggregator.discount(state);
    router.route(state, changed);
    table.save(state);
  }

  private noteFlag(state: AlertState, flag: 'suppressed' | 'silenced', before?: string, detail?: string): void {
    if (before === undefined) this.parts.context.count(flag);
    this.parts.table.note(state, { event: detail === undefined ? `un${flag}` : flag, detail });
    this.observers.explain?.(detail === undefined ? `no longer ${flag}` : `${flag} by ${detail}`, state.alert);
  }
}
