import { type AlertChange, type AlertCount, OWN_DEVICE } from '../core/model/alert.ts';
import type { DispatchedAlert, Notice } from '../core/model/notice.ts';
import type { Records, Writes } from '../core/records.ts';
import type { DispatchCommand } from './command.ts';
import { GroupFlusher } from './grouping/group-flusher.ts';
import { GroupTable } from './grouping/group-table.ts';
import { PendingChanges } from './grouping/pending-changes.ts';
import { Router } from './grouping/router.ts';
import { Lifecycle, type Observers } from './lifecycle.ts';
import type { DispatchPolicy } from './policy/policy.ts';
import type { AlertState } from './state/alert-state.ts';
import { AlertTable } from './state/alert-table.ts';
import { DispatchContext } from './state/dispatch-context.ts';
import { StoredNetwork } from './state/stored-network.ts';
import { Aggregator } from './suppression/aggregator.ts';
import { Inhibitor } from './suppression/inhibitor.ts';
import { Silences } from './suppression/silences.ts';
import { Suppressions } from './suppression/suppressions.ts';

/**
 * Turns alert changes into notices, with no I/O and no clock of its own. A restart or a reload is a new dispatcher on
 * the records that the old one wrote.
 */
export class Dispatcher {
  private readonly policy: DispatchPolicy;
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly silences: Silences;
  private readonly network: StoredNetwork;
  private readonly groups: GroupTable;
  private readonly pending: PendingChanges;
  private readonly aggregator: Aggregator;
  private readonly router: Router;
  private readonly lifecycle: Lifecycle;
  private readonly flusher: GroupFlusher;

  /** `stored` is null for a run that keeps nothing, and so need not track its writes. */
  constructor(policy: DispatchPolicy, stored: Records | null, observers: Observers = {}) {
    const records = stored ?? new Map<string, string>();
    const context = new DispatchContext(stored);
    const table = new AlertTable(context);
    const silences = new Silences(context, records);
    const groups = new GroupTable(policy, context);
    const pending = new PendingChanges(context, table, groups);
    const aggregator = new Aggregator(policy.aggregates, context, table);
    const suppressions = new Suppressions(context, table, new Inhibitor(policy.inhibitions, table), pending);
    const router = new Router(policy.routes, context, table, pending, observers.explain);

    const restored = table.restore(records);
    pending.restore(records, restored);
    aggregator.restore(restored);
    suppressions.restore(restored);
    for (const [state] of restored) router.restore(state);

    this.policy = policy;
    this.context = context;
    this.table = table;
    this.silences = silences;
    this.network = new StoredNetwork(policy.inventory, context, records);
    this.groups = groups;
    this.pending = pending;
    this.aggregator = aggregator;
    this.router = router;
    this.lifecycle = new Lifecycle({ context, table, silences, suppressions, aggregator, router }, observers);
    this.flusher = new GroupFlusher(context, table, groups, pending);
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
    this.router.advance();
    this.flusher.advance();
    this.table.forgetOld();
  }

  nextDeadline(): number | null {
    if (this.policyIsNew) return this.context.now;
    const next = Math.min(
      this.silences.nextDeadline(),
      this.router.nextDeadline(),
      this.groups.deadlines.next,
      this.table.nextDeadline(),
    );
    return next === Infinity ? null : next;
  }

  /** How many changes wait for a notice. */
  get waiting(): number {
    return this.pending.size;
  }

  /** Oldest first. */
  firing(): DispatchedAlert[] {
    return this.table.firing().map((state) => state.view());
  }

  takeNotices(): Notice[] {
    return this.flusher.takeNotices();
  }

  takeWrites(): Writes {
    const writes: Writes = new Map();
    for (const part of [this.table, this.pending, this.context]) part.moveWritesTo(writes);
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

  private reviewSilenced(): void {
    const affected = this.table.firing(({ alert }) => this.silences.covering(alert) !== alert.silencedBy);
    for (const state of affected) this.lifecycle.review(state);
  }

  /** Holds what is firing against new channels, routes, silences, root causes and aggregates. */
  private adoptPolicy(): void {
    const { aggregates, channels, silences, fingerprint } = this.policy;
    this.context.record.policy = fingerprint;
    this.silences.configure(silences);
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
    for (const state of this.table.firing()) this.lifecycle.review(state);
    for (const group of this.groups.all()) this.groups.update(group);
  }
}
