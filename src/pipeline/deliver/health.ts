import { MINUTE, SECOND } from '../../core/duration.ts';
import { type Alert, type AlertChange, OWN_DEVICE, ownAlert, resolved } from '../../core/model/alert.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import type { Backlog } from './backlog.ts';
import { type ChannelStore, PersistedMap } from './persisted-map.ts';
import { NEVER } from './rate-limiter.ts';
import { type ChannelStatus, IDLE, STATUS_KEY } from './records.ts';

const FAILING_RULE = 'trapline-channel-failing';
const BACKLOG_RULE = 'trapline-channel-backlog';

/** A blip that a few retries get over wakes nobody. */
const GRACE = 30 * SECOND;
const SLOW = 5 * MINUTE;

/** How a channel is doing: its status record, and Trapline's own alerts about it. */
export class Health {
  private readonly channel: string;
  private readonly backlog: Backlog;
  private readonly maxBacklog: number;
  private readonly status: ChannelStatus;
  private readonly save: (status: ChannelStatus) => void;
  private readonly firing: PersistedMap<Alert>;
  private changes: AlertChange[] = [];
  /** Time that a message spent waiting for an outage or a restart to end does not show that the channel is slow. */
  private workingSince: number;
  /** What fired before this start. Dispatch has resolved it if the channel was out of the configuration meanwhile. */
  private inherited: Alert | undefined;
  /** After a person has resolved an alert, it takes a new failure or some more time to fire it again. */
  private awaitsFailure = false;
  private backlogQuietUntil = 0;

  constructor(store: ChannelStore, channel: string, backlog: Backlog, maxBacklog: number, now: number) {
    this.channel = channel;
    this.backlog = backlog;
    this.maxBacklog = maxBacklog;
    this.workingSince = now;
    [this.status, this.save] = store.single(STATUS_KEY, IDLE);
    if (this.status.state === 'removed') this.status.state = 'ok';
    this.firing = new PersistedMap(store, 'own:');
    this.inherited = this.firing.all.get(FAILING_RULE);
  }

  get isFailing(): boolean {
    return this.status.state === 'failing';
  }

  sent(now: number): void {
    if (this.isFailing) this.workingSince = now;
    Object.assign(this.status, { state: 'ok', lastSentAt: now, failingSince: undefined });
    this.resolve(FAILING_RULE, now);
    this.inherited = undefined;
  }

  failed(error: string, now: number): void {
    const failingSince = this.status.failingSince ?? now;
    Object.assign(this.status, { state: 'failing', failingSince, lastError: error, lastErrorAt: now });
    this.awaitsFailure = false;
    if (this.inherited) this.changes.push({ at: now, alert: this.inherited });
    this.inherited = undefined;
  }

  gaveUp({ alerts }: MergedNotice, now: number): void {
    // A service that refused only the news of its own recovery would otherwise be told of it for ever.
    const isEcho = alerts.every(({ device, rule }) => device === OWN_DEVICE && rule === FAILING_RULE);
    if (isEcho) this.status.failingSince = undefined;
    else this.raiseFailing(now);
  }

  /** A person has resolved these. */
  forget(ids: string[], now: number): void {
    for (const [rule, { id }] of this.firing.all) {
      if (!ids.includes(id)) continue;
      this.firing.delete(rule);
      if (rule === BACKLOG_RULE) this.backlogQuietUntil = now + GRACE;
      else [this.awaitsFailure, this.inherited] = [true, undefined];
    }
  }

  nextDeadline(): number {
    return Math.min(this.failingAlertAt(), this.backlogAlertAt());
  }

  private failingAlertAt(): number {
    const { failingSince = NEVER } = this.status;
    return this.awaitsFailure || this.firing.all.has(FAILING_RULE) ? NEVER : failingSince + GRACE;
  }

  private backlogAlertAt(): number {
    const { oldestAt, weight } = this.backlog;
    if (oldestAt === undefined || this.firing.all.has(BACKLOG_RULE)) return NEVER;
    const slowAt = this.isFailing ? NEVER : Math.max(oldestAt, this.workingSince) + SLOW;
    return Math.max(weight > this.maxBacklog / 2 ? oldestAt + GRACE : slowAt, this.backlogQuietUntil);
  }

  /** Saves the status, and returns the changes to the own alerts. */
  report(now: number, more: Pick<ChannelStatus, 'deadLetters' | 'nextAttemptAt'>): AlertChange[] {
    const { length, weight, oldestAt } = this.backlog;
    if (now >= this.failingAlertAt()) this.raiseFailing(now);
    if (now >= this.backlogAlertAt()) {
      const summary = `Channel ${this.channel} is falling behind: ${weight - length} alert changes wait`;
      this.raise(BACKLOG_RULE, 'minor', summary, now);
    } else if (now - (oldestAt ?? now) < GRACE) {
      this.resolve(BACKLOG_RULE, now);
    }
    this.save(Object.assign(this.status, more, { pending: length, oldestPendingAt: oldestAt }));
    const { changes } = this;
    this.changes = [];
    return changes;
  }

  private raiseFailing(now: number): void {
    this.raise(FAILING_RULE, 'major', `Channel ${this.channel} cannot deliver: ${this.status.lastError}`, now);
  }

  private raise(rule: string, severity: Alert['severity'], summary: string, now: number): void {
    if (this.firing.all.has(rule)) return;
    const alert = ownAlert({ rule, key: { channel: this.channel }, severity, summary }, now);
    this.firing.set(rule, alert);
    this.changes.push({ at: now, alert });
  }

  private resolve(rule: string, now: number): void {
    const alert = this.firing.all.get(rule);
    if (!alert) return;
    this.firing.delete(rule);
    this.changes.push({ at: now, alert: resolved(alert, 'cleared', now) });
  }
}
