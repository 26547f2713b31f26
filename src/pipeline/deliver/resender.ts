import { MINUTE } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { Digest } from '../../notify/channel.ts';
import { NEVER } from './pace.ts';
import { type ChannelStore, Shelf } from './shelf.ts';

const MAX_HELD = 200_000;
/** As Alertmanager asks of its clients. */
const RESOLVED_FOR = 5 * MINUTE;

/** Tells a service that forgets, round after round, the state in which each alert last left the backlog. */
export class Resender {
  /** After a start, at once: the service may have forgotten meanwhile. */
  private dueAt = 0;
  /** The ids that this round has still to send. */
  private round: string[] = [];
  private readonly alerts: Shelf<DispatchedAlert>;
  private readonly channel: string;
  private readonly every: number;

  constructor(store: ChannelStore, channel: string, every: number) {
    this.alerts = new Shelf(store, 'held:', MAX_HELD);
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
  left({ alerts }: Digest, wasSent: boolean, now: number): void {
    if (this.held.size === 0) this.dueAt = now + this.every;
    for (const alert of alerts) if (wasSent || this.held.has(alert.id)) this.alerts.set(alert.id, alert);
  }

  /** The next page, where a round is due. A page that fails comes again in the next round. */
  next(now: number, pageSize: number): Digest | undefined {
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
  resent({ alerts }: Digest, now: number): void {
    for (const { id, resolvedAt = now } of alerts) if (now - resolvedAt > RESOLVED_FOR) this.alerts.delete(id);
  }
}
