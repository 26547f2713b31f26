import { type Alert, type AlertChange, type AlertCount, OWN_DEVICE } from '../core/model/alert.ts';
import { type Incident, loneIncident } from '../core/model/incident.ts';
import type { DispatchedAlert, Notice } from '../core/model/notice.ts';
import type { Records, Writes } from '../core/records.ts';
import type { DispatchCommand } from './command.ts';
import { GroupFlusher } from './grouping/group-flusher.ts';
import { GroupTable } from './grouping/group-table.ts';
import { PendingChanges } from './grouping/pending-changes.ts';
import { Router } from './grouping/router.ts';
import { RoutineSummary } from './grouping/routine-summary.ts';
import { Correlator } from './incidents/correlator.ts';
import { IncidentTable } from './incidents/incident-table.ts';
import { Lifecycle, type Observers } from './lifecycle.ts';
import type { DispatchPolicy } from './policy/policy.ts';
import type { AlertState } from './state/alert-state.ts';
import { AlertTable } from './state/alert-table.ts';
import { DispatchContext } from './state/dispatch-context.ts';
import { StoredNetwork } from './state/stored-network.ts';
import { Aggregator } from './suppression/aggregator.ts';
import { ExpectedCauses } from './suppression/expected-causes.ts';
import { Inhibitor } from './suppression/inhibitor.ts';
import { Silences } from './suppression/silences.ts';
import { Suppressions } from './suppression/suppressions.ts';
import { Tunings } from './suppression/tunings.ts';

/**
 * Turns alert changes into notices, with no I/O and no clock of its own. A restart or a reload is a new dispatcher on
 * the records that the old one wrote.
 */
export class Dispatcher {
  private readonly policy: DispatchPolicy;
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly silences: Silences;
  private readonly tunings: Tunings;
  private readonly network: StoredNetwork;
  private readonly groups: GroupTable;
  private readonly pending: PendingChanges;
  private readonly aggregator: Aggregator;
  private readonly expected: ExpectedCauses;
  private readonly incidents: IncidentTable;
  private readonly correlator: Correlator;
  private readonly router: Router;
  private readonly routineSummary: RoutineSummary;
  private readonly lifecycle: Lifecycle;
  private readonly flusher: GroupFlusher;
  private summaries: Notice[] = [];

  /** `stored` is null for a run that keeps nothing, and so need not track its writes. */
  constructor(policy: DispatchPolicy, stored: Records | null, observers: Observers = {}) {
    const records = stored ?? new Map<string, string>();
    const context = new DispatchContext(stored);
    const table = new AlertTable(context);
    const silences = new Silences(context, records);
    const tunings = new Tunings(context, records, policy.routine);
    const network = new StoredNetwork(policy.inventory, context, records);
    const groups = new GroupTable(policy, context);
    const pending = new PendingChanges(context, table, groups);
    const aggregator = new Aggregator(policy.aggregates, context, table);
    const inhibitor = new Inhibitor(policy.inhibitions, table, network.model);
    const suppressions = new Suppressions(context, table, inhibitor, pending);
    const expected = new ExpectedCauses(policy.inhibitions, context, records);
    const incidents = new IncidentTable(context, observers.onIncident);
    const correlator = new Correlator(policy, context, network.model, incidents, (state, evidence) =>
      this.lifecycle.moved(state, evidence),
    );
    const router = new Router(policy, context, table, pending, observers.explain);
    const routineSummary = new RoutineSummary(policy.routineSummary, context, records);

    const restored = table.restore(records);
    pending.restore(records, restored);
    aggregator.restore(restored);
    suppressions.restore(restored);
    incidents.restore(records, restored);
    correlator.restore(restored);
    for (const [state] of restored) router.restore(state);

    this.policy = policy;
    this.context = context;
    this.table = table;
    this.silences = silences;
    this.tunings = tunings;
    this.network = network;
    this.groups = groups;
    this.pending = pending;
    this.aggregator = aggregator;
    this.expected = expected;
    this.incidents = incidents;
    this.correlator = correlator;
    this.router = router;
    this.routineSummary = routineSummary;
    const grouping = { router, pending, routineSummary };
    const suppression = { silences, tunings, suppressions, aggregator, expected };
    this.lifecycle = new Lifecycle({ context, table, incidents, correlator, ...grouping, ...suppression }, observers);
    this.flusher = new GroupFlusher({
      context,
      table,
      groups,
      pending,
      router,
      suppressions,
      incidents,
      model: network.model,
    });
  }

  apply(changes: readonly AlertChange[], now: number): void {
    this.advance(now);
    const { record } = this.context;
    for (const { at, alert } of changes) {
      record.eventTime = Math.min(now, Math.max(record.eventTime, at));
      this.lifecycle.take(alert);
    }
    this.advance(now);
  }

  /** Alerts that wait out their rule's `for` until then, or with 0 no longer do. Their effects wait with them. */
  expect(causes: readonly { alert: Alert; until: number }[], now: number): void {
    if (causes.length === 0) return;
    this.advance(now);
    if (causes.filter(({ alert, until }) => this.expected.expect(alert, until)).length === 0) return;
    const held = this.table.firing(({ heldUntil }) => heldUntil !== undefined);
    for (const state of [...held, ...this.pending.untold()]) this.lifecycle.review(state);
    this.advance(now);
  }

  /** A count alone sends nothing. */
  count(counts: readonly AlertCount[]): void {
    for (const [id, count, lastSeen] of counts) this.table.count(id, count, lastSeen);
  }

  command(command: DispatchCommand, now: number): void {
    this.advance(now);
    if (command.type === 'silence') {
      if (this.silences.add(command.silence)) this.reviewSilenced();
    } else if (command.type === 'unsilence') {
      if (this.silences.remove(command.id)) this.reviewSilenced();
    } else if (command.type === 'tune') {
      if (this.tunings.add(command.tuning)) this.retune();
    } else if (command.type === 'untune') {
      if (this.tunings.remove(command.id)) this.retune();
    } else if (command.type === 'learn') {
      this.network.learn(command.devices, command.forget ?? []);
    } else {
      for (const id of command.alerts) {
        const state = this.table.get(id);
        if (state?.firing) this.obey(command, state);
      }
    }
    this.advance(now);
  }

  advance(now: number): void {
    const step = now - this.context.now;
    this.context.record.now = now;
    if (step < 0) {
      this.groups.shift(step);
      this.silences.refreshAll();
    }
    if (this.policyIsNew) this.adoptPolicy();
    if (this.silences.advance()) this.reviewSilenced();
    this.expected.advance();
    this.router.advance();
    this.settleIncidents();
    this.correlator.advance();
    this.settleIncidents();
    this.flusher.advance();
    this.summaries.push(...this.routineSummary.advance());
    this.table.forgetOld((state) => this.incidents.remove(state));
    this.settleIncidents();
  }

  nextDeadline(): number | null {
    if (this.policyIsNew) return this.context.now;
    const next = Math.min(
      this.silences.nextDeadline(),
      this.router.nextDeadline(),
      this.groups.deadlines.next,
      this.table.nextDeadline(),
      this.expected.nextDeadline(),
      this.incidents.nextDeadline(),
      this.routineSummary.nextDeadline(),
    );
    return next === Infinity ? null : next;
  }

  /** How many changes wait for a notice. */
  get waiting(): number {
    return this.pending.size;
  }

  /** How many alerts `takeWrites` would give records of. */
  get unsaved(): number {
    return this.table.unsavedStates.length;
  }

  /** Whether a message is on its way. The quiet changes of an incident wait for none. */
  get sending(): boolean {
    return this.pending.size > 0 && this.groups.all().some(({ record }) => record.dueAt !== undefined);
  }

  /** Those that have not ended, oldest first. */
  firingIncidents(): Incident[] {
    const all = this.table
      .firing(({ alert }) => !alert.routine)
      .map(({ incident, alert }) => incident?.record.incident ?? loneIncident(alert));
    return [...new Set(all)].filter(({ status }) => status === 'firing');
  }

  /** Oldest first. */
  firing(): DispatchedAlert[] {
    return this.table.firing().map((state) => state.view());
  }

  takeNotices(): Notice[] {
    return [...this.flusher.takeNotices(), ...this.summaries.splice(0)];
  }

  takeUntoldExpiries(): Map<string, DispatchedAlert[]> {
    return this.context.takeUntoldExpiries();
  }

  takeWrites(): Writes {
    const writes: Writes = new Map();
    for (const part of [this.pending, this.table, this.context]) part.moveWritesTo(writes);
    return writes;
  }

  /** Increments to `alerts_fired`, `alerts_resolved`, `suppressed` and `silenced`. */
  takeCounts(): Record<string, number> {
    return this.context.takeCounts();
  }

  private get policyIsNew(): boolean {
    return this.context.record.policy !== this.policy.fingerprint;
  }

  private obey(command: DispatchCommand, state: AlertState): void {
    if (command.type === 'acknowledge') {
      this.lifecycle.acknowledge(state, { at: this.context.now, by: command.by, comment: command.comment });
    } else if (command.type === 'unacknowledge') {
      this.lifecycle.acknowledge(state, undefined);
    } else if (command.type === 'resolve') {
      this.lifecycle.resolve(state, 'manual');
    }
  }

  private settleIncidents(): void {
    for (const incident of this.incidents.settle()) this.pending.wake(incident);
  }

  private retune(): void {
    for (const state of this.table.firing()) if (state.firing) this.lifecycle.retune(state);
  }

  private reviewSilenced(): void {
    const affected = this.table.firing(({ alert }) => this.silences.covering(alert) !== alert.silencedBy);
    for (const state of affected) this.lifecycle.review(state);
  }

  /** Holds what is firing against new channels, routes, silences, root causes and aggregates. */
  private adoptPolicy(): void {
    const { aggregates, channels, silences, tunings, fingerprint } = this.policy;
    this.context.record.policy = fingerprint;
    this.silences.configure(silences);
    this.tunings.configure(tunings);
    for (const state of this.table.firing()) this.router.forgetInherited(state);
    for (const state of this.table.firing(({ aggregate, members }) => aggregate && !members)) {
      this.lifecycle.resolve(state, aggregates.some(({ id }) => id === state.alert.rule) ? 'cleared' : 'rule-removed');
    }
    // A channel resolves the alerts about itself, which one that is gone cannot.
    for (const state of this.table.firing(({ alert }) => alert.device === OWN_DEVICE)) {
      const { channel } = state.alert.key;
      if (channel !== undefined && !channels.has(channel)) this.lifecycle.resolve(state, 'rule-removed');
    }
    for (const bucket of this.aggregator.all()) this.lifecycle.shrink(bucket, 'cleared');
    this.retune();
    for (const state of this.table.firing()) this.lifecycle.review(state);
    for (const group of this.groups.all()) this.groups.update(group);
  }
}
