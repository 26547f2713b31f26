import { MINUTE } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import type { Commit } from '../../core/stage.ts';
import type { Outcome } from '../../notify/configured-channel.ts';
import { clip } from '../../notify/cut.ts';
import type { Sealed } from './backlog.ts';
import type { DeliveryLogEntry } from './records.ts';

const COUNTERS = { sent: 'sent', retrying: 'retried', dead: 'dead' };
const TEXT_LENGTH = 4000;
const LISTED_ALERTS = 20;

/** What a delivery stage tells of its work: counters, the stored log of messages, and the process's log at a bounded rate. */
export class DeliveryLog {
  private readonly channel: string;
  private readonly log: Log;
  private readonly warnedAt = new Map<string, number>();
  private counts: Record<string, number> = {};
  private entries: NonNullable<Commit['log']> = [];

  constructor(channel: string, log: Log) {
    this.channel = channel;
    this.log = log;
  }

  record(
    outcome: DeliveryLogEntry['outcome'],
    { notice, attempts }: Sealed,
    result: Outcome,
    now: number,
  ): DeliveryLogEntry {
    const { text, error, templateFailure } = result;
    const entry = {
      id: notice.id,
      channel: this.channel,
      at: now,
      outcome,
      error,
      attempts: attempts + 1,
      text: clip(text, TEXT_LENGTH),
      alerts: notice.alerts.length,
      alertIds: notice.alerts.slice(0, LISTED_ALERTS).map(({ id }) => id),
    };
    this.entries.push({ data: JSON.stringify(entry), weight: 1 });
    this.count(COUNTERS[outcome], 1);
    if (outcome === 'retrying') this.warn('a message was not delivered and will be tried again', error, now);
    if (outcome === 'dead') this.warn('a message was given up; see "trapline channel dead-letters"', error, now);
    if (templateFailure) this.warn('a message was written as plain text', templateFailure, now);
    return entry;
  }

  recovered(): void {
    this.log.info('the channel delivers again', { channel: this.channel });
  }

  thinned(changes: number): void {
    this.count('thinned', changes);
    this.log.warn('the backlog is full; changes that later ones overrule were dropped', {
      channel: this.channel,
      changes,
    });
  }

  evicted(letters: number): void {
    if (letters > 0) this.count('evicted', letters);
  }

  crashed(cause: string): void {
    this.log.error('the outcome of a message could not be stored', { channel: this.channel, cause });
  }

  take(): Pick<Commit, 'counts' | 'log'> {
    const taken = { counts: this.counts, log: this.entries };
    this.counts = {};
    this.entries = [];
    return taken;
  }

  private count(name: string, increment: number): void {
    this.counts[name] = (this.counts[name] ?? 0) + increment;
  }

  private warn(message: string, cause: string | undefined, now: number): void {
    if (Math.abs(now - (this.warnedAt.get(message) ?? 0)) < MINUTE) return;
    this.warnedAt.set(message, now);
    this.log.warn(message, { channel: this.channel, cause });
  }
}
