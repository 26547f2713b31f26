import type { Alert, Resolution } from '../core/model/alert.ts';
import { amended } from '../core/model/alert-fields.ts';
import { incidentIdOf } from '../core/model/incident.ts';
import type { DispatchedAlert } from '../core/model/notice.ts';
import { severityRank } from '../core/model/severity.ts';
import type { PendingChanges } from './grouping/pending-changes.ts';
import type { Explain, Router } from './grouping/router.ts';
import type { RoutineSummary } from './grouping/routine-summary.ts';
import type { Correlator } from './incidents/correlator.ts';
import type { IncidentObserver, IncidentTable } from './incidents/incident-table.ts';
import type { AggregateBucket } from './state/alert-state.ts';
import { type AlertState, bySerial } from './state/alert-state.ts';
import type { AlertTable } from './state/alert-table.ts';
import type { DispatchContext } from './state/dispatch-context.ts';
import type { Aggregator } from './suppression/aggregator.ts';
import type { ExpectedCauses } from './suppression/expected-causes.ts';
import { maySuppress } from './suppression/inhibitor.ts';
import type { Silences } from './suppression/silences.ts';
import type { Suppressions } from './suppression/suppressions.ts';
import type { Tunings } from './suppression/tunings.ts';

export interface Observers {
  /** Told why an alert is suppressed, silenced or routed as it is. */
  explain?: Explain | undefined;
  /** Told of each change of an alert's status, severity or flags. */
  onChange?: ((alert: DispatchedAlert, at: number) => void) | undefined;
  /** Told of each change of an incident of several alerts, with the ids of the incidents that it has just taken in. */
  onIncident?: IncidentObserver | undefined;
}

interface Parts {
  context: DispatchContext;
  table: AlertTable;
  silences: Silences;
  suppressions: Suppressions;
  aggregator: Aggregator;
  router: Router;
  pending: PendingChanges;
  tunings: Tunings;
  expected: ExpectedCauses;
  incidents: IncidentTable;
  correlator: Correlator;
  routineSummary: RoutineSummary;
}

/** Takes an alert from firing to resolved, with all that this means for the alerts above and below it. */
export class Lifecycle {
  private readonly parts: Parts;
  private readonly observers: Observers;
  /** The alert that is being placed, and will be published when that is done. */
  private placing: AlertState | undefined;

  constructor(parts: Parts, observers: Observers) {
    this.parts = parts;
    this.observers = observers;
  }

  take(given: Alert): void {
    const { table, tunings, correlator, router } = this.parts;
    const state = table.get(given.id);
    if (given.status === 'firing') {
      if (state?.firing) {
        this.change(state, tunings.apply(given), given.reason);
        return;
      }
      if (state?.incident) correlator.reopen(state, state.alert.resolvedAt ?? 0);
      this.begin(table.open(tunings.apply(given), false));
    } else if (state?.firing) {
      // Its cause never fired, so it is told after all.
      if (state.heldUntil !== undefined) router.route(state, true);
      const { firstSeen, suppressedBy, silencedBy, acknowledged, incident } = state.alert;
      state.alert = amended(tunings.apply(given), { firstSeen, suppressedBy, silencedBy, acknowledged, incident });
      this.resolve(state, given.resolution ?? 'cleared', given.resolvedAt);
    }
  }

  /** Holds a firing alert against the tunings as they are now. */
  retune(state: AlertState): void {
    const { alert } = state;
    const tuned = this.parts.tunings.apply(alert);
    const fields = ['severity', 'routine', 'judgement', 'ignored'] as const;
    if (fields.some((field) => tuned[field] !== alert[field])) this.change(state, tuned);
  }

  /** Follows an alert into another incident, or out of one. */
  moved(state: AlertState, evidence: string | undefined): void {
    const { context, table, silences, pending } = this.parts;
    if (evidence) {
      table.note(state, { event: 'joined', detail: evidence });
      this.observers.explain?.(`joins the incident ${state.incident?.id}: ${evidence}`, state.alert);
    }
    if (state !== this.placing && state.alert.incident !== incidentOf(state)) {
      state.alert = amended(state.alert, { incident: incidentOf(state) });
      table.save(state);
      this.observers.onChange?.(state.view(), context.now);
      if (state.firing && silences.covering(state.alert) !== state.alert.silencedBy) this.publish(state, false);
    }
    pending.regroup(state);
  }

  resolve(state: AlertState, resolution: Resolution, at: number = this.parts.context.now): void {
    const { context, table, suppressions, aggregator, router } = this.parts;
    // It keeps its flags, which say why nobody may have heard of it.
    state.alert = amended(state.alert, { status: 'resolved', flapping: false, resolution, resolvedAt: at });
    const freed = suppressions.remove(state);
    const { left } = aggregator.update(state);
    this.parts.incidents.update(state);
    context.count('alerts_resolved');
    table.note(state, {
      event: 'resolved',
      detail: state.alert.reason ? `${resolution}: ${state.alert.reason}` : resolution,
    });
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
    const { suppressions } = this.parts;
    const { silencedBy } = state.alert;
    suppressions.findCause(state);
    this.publish(state, false);
    if (silencedBy === state.alert.silencedBy || state.asCause.length === 0) return;
    // A silenced cause covers less.
    const affected = [...suppressions.freeVoidEffects(state), ...suppressions.findEffects(state)];
    for (const effect of affected.sort(bySerial)) this.review(effect);
  }

  /** Updates or resolves the aggregate of a bucket that may have lost members. */
  shrink(bucket: AggregateBucket, resolution: Resolution): void {
    const above = this.parts.aggregator.firingAlertOf(bucket);
    if (!above) return;
    if (bucket.subsided) this.resolve(above, resolution);
    else this.change(above, this.parts.tunings.apply(bucket.updated(above.alert, above.alert.lastSeen)));
  }

  /** Fires or updates the aggregate of a bucket that has a new member. */
  private grow(bucket: AggregateBucket): void {
    const { context, table, aggregator, suppressions } = this.parts;
    const { eventTime } = context.record;
    const above = aggregator.firingAlertOf(bucket);
    const reached = bucket.reached(eventTime);
    if (above) {
      const gathering = this.isGathering(bucket, above);
      const lastSeen = gathering || reached ? eventTime : above.alert.lastSeen;
      this.change(above, this.parts.tunings.apply(bucket.updated(above.alert, lastSeen)));
      if (reached && !gathering) this.gather(bucket, above);
      if (above.audible) suppressions.coverGrew(above);
    } else if (reached) {
      const alert = bucket.alert(eventTime, eventTime);
      const earlier = table.get(alert.id);
      if (earlier?.incident) this.parts.correlator.reopen(earlier, earlier.alert.resolvedAt ?? 0);
      const state = table.open(this.parts.tunings.apply(alert), true);
      aggregator.fired(bucket, state);
      suppressions.coverTold(state);
      this.begin(state);
      this.gather(bucket, state);
    }
  }

  private begin(state: AlertState): void {
    this.parts.context.count('alerts_fired');
    this.parts.table.note(state, { event: 'fired', detail: state.alert.reason });
    if (state.alert.routine) this.parts.routineSummary.count(state.alert);
    this.place(state, true, true);
    this.inheritAcknowledgement(state);
  }

  /** Whoever has taken on an incident has taken on its further effects, unless they are graver than it. */
  private inheritAcknowledgement(state: AlertState): void {
    const incident = state.incident?.record.incident;
    const cause = incident && this.parts.table.get(incident.cause);
    if (!cause?.firing || !cause.alert.acknowledged || !state.firing) return;
    const graver = severityRank(state.alert.severity) > severityRank(incident?.severity ?? 'info');
    if (!graver && state.subject?.kind !== 'unreachable') this.acknowledge(state, cause.alert.acknowledged);
  }

  private change(state: AlertState, alert: DispatchedAlert, reason?: string): void {
    const { severity, flapping, firstSeen, suppressedBy, silencedBy, incident, routine } = state.alert;
    // Whoever took on the lesser problem has not taken on this one, nor one that has come anew.
    const worse = severityRank(alert.severity) > severityRank(severity);
    const acknowledged = worse || reason ? undefined : state.alert.acknowledged;
    if (state.alert.acknowledged && !acknowledged) {
      this.parts.table.note(state, { event: 'unacknowledged', detail: worse ? 'the severity rose' : reason });
      this.parts.router.restartEscalation(state);
    }
    if (worse) this.parts.pending.worsened(state);
    state.alert = amended(alert, { firstSeen, suppressedBy, silencedBy, acknowledged, incident });
    const matters = routine && !alert.routine;
    const news = [
      reason,
      alert.severity !== severity && `from ${severity} to ${alert.severity}`,
      alert.flapping !== flapping && (alert.flapping ? 'flapping' : 'no longer flapping'),
    ].filter(Boolean);
    if (routine !== alert.routine) {
      const detail = [alert.routine ? 'now routine' : 'no longer routine', alert.judgement].filter(Boolean).join(': ');
      this.parts.table.note(state, { event: 'changed', detail });
    }
    if (news.length > 0) this.parts.table.note(state, { event: 'changed', detail: news.join(', ') });
    else this.parts.table.save(state);
    // An aggregate's numbers move with every member, and placing it would visit them all each time.
    if (news.length > 0 || !state.aggregate || routine !== alert.routine) {
      this.place(state, news.length > 0, Boolean(matters || reason), routine !== alert.routine);
    } else {
      this.parts.incidents.update(state);
    }
    if (!worse && alert.severity !== severity) this.parts.suppressions.eased(state);
  }

  /** Puts a new or changed alert among the others. `begins` is whether it is to be taken as a fault that begins now. */
  private place(state: AlertState, changed: boolean, begins: boolean, rejudged = false): void {
    const { suppressions, aggregator, correlator, incidents } = this.parts;
    const { joined, left } = aggregator.update(state);
    const freed = suppressions.place(state);
    suppressions.findCause(state);
    for (const bucket of joined) {
      const above = aggregator.firingAlertOf(bucket);
      if (above && this.isGathering(bucket, above)) this.putUnder(bucket, above, state);
    }
    this.placing = state;
    if (begins) correlator.place(state);
    for (const bucket of joined) this.joinRestarts(aggregator.firingAlertOf(bucket), state);
    this.placing = undefined;
    incidents.update(state);
    this.publish(state, changed, rejudged);
    for (const effect of [...freed, ...suppressions.findEffects(state)].sort(bySerial)) this.review(effect);
    for (const bucket of left) this.shrink(bucket, 'cleared');
    for (const bucket of joined) this.grow(bucket);
  }

  /** An aggregate takes in new members until none has come for its `within`. Later ones are news of their own. */
  private isGathering(bucket: AggregateBucket, above: AlertState): boolean {
    return this.parts.context.record.eventTime - above.alert.lastSeen <= bucket.aggregate.within;
  }

  private gather(bucket: AggregateBucket, above: AlertState): void {
    for (const member of bucket.recentMembers()) {
      if (this.putUnder(bucket, above, member)) this.publish(member, false);
      this.joinRestarts(above, member);
    }
  }

  /** Devices that restart together have one cause, even where their aggregate lets trackers hear of each. */
  private joinRestarts(above: AlertState | undefined, member: AlertState): void {
    if (above && member.alert.about?.kind === 'restart')
      this.parts.correlator.join(member, above, 'devices that restarted together');
  }

  private putUnder({ aggregate }: AggregateBucket, cause: AlertState, effect: AlertState): boolean {
    if (!aggregate.suppress || cause.alert.routine || effect.suppression || !maySuppress(cause, effect)) return false;
    this.parts.suppressions.attach({ cause, effect, by: aggregate.id });
    return true;
  }

  /** Sets the alert's flags from its suppression and the silences, and passes it on to be routed. */
  private publish(state: AlertState, changed: boolean, rejudged = false): void {
    const { context, table, silences, aggregator, router } = this.parts;
    const { suppression } = state;
    const suppressedBy = suppression?.cause.id;
    if (suppressedBy !== state.alert.suppressedBy) this.followCause(state);
    const relabelled = state.alert.incident !== incidentOf(state);
    if (relabelled) state.alert = amended(state.alert, { incident: incidentOf(state) });
    const before = state.alert;
    const silencedBy = silences.covering(before);
    const flagged = suppressedBy !== before.suppressedBy || silencedBy !== before.silencedBy;
    if (flagged) state.alert = amended(before, { suppressedBy, silencedBy });
    if (changed || flagged || relabelled || rejudged) this.observers.onChange?.(state.view(), context.now);
    if (suppressedBy !== before.suppressedBy) {
      const detail = suppression && `${suppression.cause.alert.summary} (${suppression.by})`;
      this.noteFlag(state, 'suppressed', before.suppressedBy, detail);
    }
    if (silencedBy !== before.silencedBy) this.noteFlag(state, 'silenced', before.silencedBy, silencedBy);
    if (silencedBy !== undefined || (suppression && !suppression.cause.aggregate)) aggregator.discount(state);
    const hold = state.channelStates.some(({ told }) => told) ? undefined : this.parts.expected.holdFor(state.alert);
    const wasAudible = state.audible;
    router.route(state, changed, hold);
    if (!wasAudible && state.audible) this.parts.suppressions.coverGrew(state);
    table.save(state);
  }

  private followCause(state: AlertState): void {
    const { suppression } = state;
    this.placing = state;
    if (suppression) this.parts.correlator.follow(state, suppression.cause, suppression.by);
    this.placing = undefined;
    this.parts.incidents.update(state);
  }

  private noteFlag(state: AlertState, flag: 'suppressed' | 'silenced', before?: string, detail?: string): void {
    if (before === undefined) this.parts.context.count(flag);
    this.parts.table.note(state, { event: detail === undefined ? `un${flag}` : flag, detail });
    this.observers.explain?.(detail === undefined ? `no longer ${flag}` : `${flag} by ${detail}`, state.alert);
  }
}

function incidentOf({ incident, alert }: AlertState): string | undefined {
  return incident?.id ?? (alert.routine ? undefined : incidentIdOf(alert));
}
