import { type AlertChange, type AlertCount, OWN_DEVICE } from '../core/model/alert.ts';
import type { DispatchedAlert, Notice } from '../core/model/notice.ts';
import type { Records, Writes } from '../core/records.ts';
import type { DispatchCommand } from './command.ts';
import { Announcer } from './grouping/announcer.ts';
import { GroupTable } from './grouping/group-table.ts';
import { Outbox } from './grouping/outbox.ts';
import { Sender } from './grouping/sender.ts';
import { Lifecycle, type Observers } from './lifecycle.ts';
import type { DispatchPolicy } from './policy/policy.ts';
import { AlertTable } from './state/alert-table.ts';
import { type Entry, NONE } from './state/entry.ts';
import { Ledger } from './state/ledger.ts';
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
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly silences: Silences;
  private readonly groups: GroupTable;
  private readonly outbox: Outbox;
  private readonly aggregator: Aggregator;
  private readonly announcer: Announcer;
  private readonly lifecycle: Lifecycle;
  private readonly sender: Sender;

  /** `stored` is null for a run that keeps nothing, and so need not track its writes. */
  constructor(policy: DispatchPolicy, stored: Records | null, observers: Observers = {}) {
    const records = stored ?? new Map<string, string>();
    const ledger = new Ledger(stored);
    const table = new AlertTable(ledger);
    const silences = new Silences(ledger, records);
    const groups = new GroupTable(policy, ledger);
    const outbox = new Outbox(ledger, table, groups);
    const aggregator = new Aggregator(policy.aggregates, ledger, table);
    const suppressions = new Suppressions(ledger, table, new Inhibitor(policy.inhibitions, table), outbox);
    const announcer = new Announcer(policy.routes, ledger, table, outbox, observers.explain);

    const restored = table.restore(records);
    outbox.restore(records, restored);
    aggregator.restore(restored);
    suppressions.restore(restored);
    for (const [entry] of restored) announcer.restore(entry);

    this.policy = policy;
    this.ledger = ledger;
    this.table = table;
    this.silences = silences;
    this.groups = groups;
    this.outbox = outbox;
    this.aggregator = aggregator;
    this.announcer = announcer;
    this.lifecycle = new Lifecycle({ ledger, table, silences, suppressions, aggregator, announcer }, observers);
    this.sender = new Sender(ledger, table, groups, outbox);
  }

  apply(changes: readonly AlertChange[], now: number): void {
    this.advance(now);
    const { state } = this.ledger;
    for (const { at, alert } of changes) {
      state.eventTime = Math.min(now, Math.max(state.eventTime, at));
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
    } else {
      for (const id of command.alerts) {
        const entry = this.table.get(id);
        if (entry?.firing) this.obey(command, entry);
      }
    }
    this.advance(now);
  }

  advance(now: number): void {
    const step = now - this.ledger.now;
    this.ledger.state.now = now;
    if (step < 0) {
      this.groups.shift(step);
      this.silences.refreshAll();
    }
    if (this.policyIsNew) this.adoptPolicy();
    if (this.silences.advance()) this.reviewSilenced();
    this.announcer.advance();
    this.sender.advance();
    this.table.forgetOld();
  }

  nextDeadline(): number | null {
    if (this.policyIsNew) return this.ledger.now;
    const next = Math.min(
      this.silences.nextDeadline(),
      this.announcer.nextDeadline(),
      this.groups.deadlines.next,
      this.table.nextDeadline(),
    );
    return next === Infinity ? null : next;
  }

  /** How many changes wait for a notice. */
  get waiting(): number {
    return this.outbox.size;
  }

  /** Oldest first. */
  firing(): DispatchedAlert[] {
    return this.table.firing().map((entry) => entry.view());
  }

  takeNotices(): Notice[] {
    return this.sender.takeNotices();
  }

  takeWrites(): Writes {
    const writes: Writes = new Map();
    for (const part of [this.table, this.outbox, this.ledger]) part.moveWritesTo(writes);
    return writes;
  }

  /** Increments to `alerts_fired`, `alerts_resolved`, `suppressed` and `silenced`. */
  takeCounts(): Record<string, number> {
    return this.ledger.takeCounts();
  }

  private get policyIsNew(): boolean {
    return this.ledger.state.policy !== this.policy.fingerprint;
  }

  private obey(command: DispatchCommand, entry: Entry): void {
    if (command.type === 'acknowledge') {
      this.lifecycle.acknowledge(entry, { at: this.ledger.now, by: command.by, comment: command.comment });
    } else if (command.type === 'unacknowledge') {
      this.lifecycle.acknowledge(entry, undefined);
    } else if (command.type === 'resolve') {
      this.lifecycle.resolve(entry, 'manual');
    }
  }

  private reviewSilenced(): void {
    const affected = this.table.firing(({ alert }) => this.silences.covering(alert) !== alert.silencedBy);
    for (const entry of affected) this.lifecycle.review(entry);
  }

  /** Holds what is firing against new channels, routes, silences, root causes and aggregates. */
  private adoptPolicy(): void {
    const { aggregates, channels, silences, fingerprint } = this.policy;
    this.ledger.state.policy = fingerprint;
    this.silences.configure(silences);
    for (const entry of this.table.firing()) entry.inherited = NONE;
    for (const entry of this.table.firing(({ aggregate, members }) => aggregate && !members)) {
      this.lifecycle.resolve(entry, aggregates.some(({ id }) => id === entry.alert.rule) ? 'cleared' : 'rule-removed');
    }
    // A channel resolves the alerts about itself, which one that is gone cannot.
    for (const entry of this.table.firing(({ alert }) => alert.device === OWN_DEVICE)) {
      const { channel } = entry.alert.key;
      if (channel !== undefined && !channels.has(channel)) this.lifecycle.resolve(entry, 'rule-removed');
    }
    for (const cluster of this.aggregator.all()) this.lifecycle.shrink(cluster, 'cleared');
    for (const entry of this.table.firing()) this.lifecycle.review(entry);
    for (const group of this.groups.all()) this.groups.update(group);
  }
}
