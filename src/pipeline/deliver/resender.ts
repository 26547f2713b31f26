import { MINUTE } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import { type ChannelStore, PersistedMap } from './persisted-map.ts';
import { NEVER } from './rate-limiter.ts';

const MAX_HELD = 200_000;
/** As Alertmanager asks of its clients. */
const RESOLVED_FOR = 5 * MINUTE;

/** Tells a service that forgets, round after round, the state in which each alert last left the backlog. */
export class Resender {
  /** After a start, at once: the service may have forgotten meanwhile. */
  private dueAt = 0;
  /** The ids that this round has still to send. */
  private round: string[] = [];
  private readonly alerts: PersistedMap<DispatchedAlert>;
  private readonly channel: string;
  private readonly every: number;

  constructor(store: ChannelStore, channel: string, every: number) {
    this.alerts = new PersistedMap(store, 'held:', MAX_HELD);
    this.channel = channel;
    this.every = every;
  }

  get held(): ReadonlyMap<string, DispatchedAlert> {
    return this.alerts.all;
  }

  nextDeadline(): number {
    return this.held.size > 0 ? this.dueAt : NEVER;
  }

  /** A resolution that was given up still counts, or the alert would be kept firing for ever. */
  left({ alerts }: MergedNotice, wasSent: boolean, now: number): void {
    if (this.held.size === 0) this.dueAt = now + this.every;
    for (const alert of alerts) if (wasSent || this.held.has(alert.id)) this.alerts.set(alert.id, alert);
  }

  /** The next page, where a round is due. A page that fails comes again in the next round. */
  next(now: number, pageSize: number): MergedNotice | undefined {
    this.dueAt = Math.min(this.dueAt, now + this.every);
    if (now < this.dueAt) return undefined;
    if (this.round.length === 0) this.round = [...this.held.keys()];
    const alerts = this.round.splice(0, pageSize).flatMap((id) => this.held.get(id) ?? []);
    if (this.round.length === 0) this.dueAt = now + this.every;
    if (alerts.length === 0) return undefined;
    const id = `resend-${now}`;
    return {
      id,
      channel: this.channel,
      at: now,
      kind: 'reminder',
      group: { id, labels: {}, firing: 0, closed: true },
      alerts,
    };
  }

  /** After a page went out. */
  resent({ alerts }: MergedNotice, now: number): void {
    for (const { id, resolvedAt = now } of alerts) if (now - resolvedAt > RESOLVED_FOR) this.alerts.delete(id);
  }
}
