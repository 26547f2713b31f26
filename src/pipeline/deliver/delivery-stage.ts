import { SECOND } from '../../core/duration.ts';
import type { Log } from '../../core/log.ts';
import { type DispatchedAlert, PAGE_SIZE } from '../../core/model/notice.ts';
import { packChanges, unpackNotice } from '../../core/model/packed.ts';
import { errorMessage } from '../../core/problem.ts';
import type { Records } from '../../core/records.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { Commit, StageHost, StageLogic } from '../../core/stage.ts';
import type { MergedNotice, SendState } from '../../notify/channel.ts';
import { UNLIMITED } from '../../notify/channel-fields.ts';
import type { Channel, Outcome } from '../../notify/configured-channel.ts';
import type { Channels } from '../../notify/load-channels.ts';
import type { AlertsInput, ChannelInput } from '../format/jobs.ts';
import { ALERTS_QUEUE } from '../format/queues.ts';
import { Backlog, type Sealed } from './backlog.ts';
import { DeadLetters } from './dead-letters.ts';
import { DeliveryLog } from './delivery-log.ts';
import { Fallback } from './fallback.ts';
import { Health } from './health.ts';
import { groupsOf } from './merge.ts';
import { ChannelStore, PersistedMap } from './persisted-map.ts';
import { NEVER, RateLimiter } from './rate-limiter.ts';
import { Resender } from './resender.ts';

const MAX_THREADS = 10_000;
const MAX_REMEMBERED = 100_000;
/** People get a digest once the last of the waiting messages would be this late, */
const PATIENCE = 15 * SECOND;
/** or once more than this many wait. */
const MOST_APART = { working: 20, failing: 5 };
const STOP_GRACE = 4 * SECOND;

export interface DeliveryOptions {
  channel: string;
  channels: Channels;
  records: Records;
  host: StageHost;
  log: Log;
}

/**
 * Delivers one channel's notices, one message at a time and in order. A message is sealed in one commit and sent once
 * that is stored; the next commit holds its outcome and seals the next. So every try of it, after a crash too, is alike.
 */
export class DeliveryStage implements StageLogic<ChannelInput> {
  private readonly channel: Channel;
  private readonly host: StageHost;
  private readonly store: ChannelStore;
  private readonly backlog: Backlog;
  private readonly deadLetters: DeadLetters;
  private readonly threads: PersistedMap<string>;
  /** The firing alerts as they were last sent. */
  private readonly remembered: PersistedMap<DispatchedAlert> | undefined;
  private readonly limiter: RateLimiter;
  private readonly health: Health;
  private readonly deliveryLog: DeliveryLog;
  private readonly fallback: Fallback | undefined;
  private readonly resender: Resender | undefined;
  /** From the commit that seals a message until the outcome of its try. */
  private busy = false;
  private stopped = false;
  private underWay: { abort: AbortController; done: Promise<void> } | undefined;

  constructor({ channel: name, channels, records, host, log }: DeliveryOptions) {
    this.channel = channels.get(name);
    const { settings, transport } = this.channel;
    this.host = host;
    this.store = new ChannelStore(records);
    this.backlog = new Backlog(this.store);
    this.deadLetters = new DeadLetters(this.store);
    this.threads = new PersistedMap(this.store, 'thread:', MAX_THREADS);
    this.remembered = transport.remembers ? new PersistedMap(this.store, 'sent:', MAX_REMEMBERED) : undefined;
    this.limiter = new RateLimiter(this.store, settings.rate ?? transport.rate ?? UNLIMITED);
    this.health = new Health(this.store, name, this.backlog, settings.maxBacklog, host.now());
    this.deliveryLog = new DeliveryLog(name, log);
    this.fallback =
      settings.fallback === undefined ? undefined : new Fallback(this.store, channels.get(settings.fallback));
    this.resender = transport.resend === undefined ? undefined : new Resender(this.store, name, transport.resend);
    // A failure here comes again in the first send, which reports it.
    this.channel.prepare().catch(() => {});
  }

  consume(input: ChannelInput, now: number): void {
    if (input.type === 'notices') {
      for (const notice of input.notices.map(unpackNotice)) this.queue(notice, now);
    } else if (input.type === 'expired') {
      this.expired(input.alerts, now);
    } else if (input.type === 'resolve') {
      this.health.forget(input.alerts, now);
    } else if (input.type === 'retry') {
      for (const pending of this.deadLetters.revive(input.ids, this.backlog.notices(), now)) this.backlog.add(pending);
    } else {
      this.deadLetters.discard(input.ids);
    }
  }

  /** What has come due starts in `takeCommit`, so that it is stored first. */
  advance(): void {}

  nextDeadline(): number | null {
    const work = this.backlog.length > 0 ? 0 : (this.resender?.nextDeadline() ?? NEVER);
    const send = this.busy || this.stopped ? NEVER : Math.max(work, this.limiter.readyAt(this.host.now()));
    const next = Math.min(send, this.health.nextDeadline());
    return next === NEVER ? null : next;
  }

  takeCommit(): Commit {
    const now = this.host.now();
    const afterwards = this.busy || this.stopped ? undefined : this.plan(now);
    const nextAttemptAt = this.health.isFailing && this.backlog.length > 0 ? this.limiter.readyAt(now) : undefined;
    const changes = this.health.report(now, { deadLetters: this.deadLetters.size, nextAttemptAt });
    const outputs = this.fallback?.takeOutputs(this.backlog.length === 0) ?? [];
    if (changes.length > 0)
      outputs.push({
        queue: ALERTS_QUEUE,
        input: { type: 'changes', changes: packChanges(changes) } satisfies AlertsInput,
      });
    return { writes: this.store.takeWrites(), outputs, afterwards, ...this.deliveryLog.take() };
  }

  async stop(): Promise<void> {
    this.stopped = true;
    const timer = setTimeout(() => this.underWay?.abort.abort(new Error('stopped before the answer came')), STOP_GRACE);
    await this.underWay?.done;
    clearTimeout(timer);
    await this.channel.transport.close?.();
  }

  private queue(notice: MergedNotice, now: number): void {
    if (notice.alerts.length > 0) this.backlog.add({ notice, queuedAt: now });
    this.fallback?.queued(notice);
  }

  /** A tracker gets these only as another channel's fallback. */
  private expired(alerts: DispatchedAlert[], now: number): void {
    const id = `${shortHash([this.channel.name, alerts.map((alert) => [alert.id, alert.resolvedAt])])}-x`;
    const group = { id, labels: {}, firing: 0, closed: true };
    const notice: MergedNotice = { id, channel: this.channel.name, at: now, kind: 'update', group, alerts };
    if (this.channel.audience === 'tracker') {
      this.queue(notice, now);
    } else {
      this.deadLetters.supersede(notice, false);
      this.fallback?.expired(alerts);
    }
  }

  /** Returns the try to start once this commit is stored, if one is due. */
  private plan(now: number): (() => void) | undefined {
    const { backlog, channel, resender } = this;
    this.keepWithinBounds(now);
    if (now < this.limiter.readyAt(now)) return undefined;
    const pageSize = channel.audience === 'tracker' ? (channel.transport.pageSize ?? PAGE_SIZE) : undefined;
    const resend = resender?.next(now, pageSize ?? PAGE_SIZE);
    if (resend) return this.tryLater(resend, {}, (outcome, at) => this.settleResend(resend, outcome, at));
    if (channel.audience === 'people' && this.wantsDigest(now)) backlog.fold(this.room);
    const message = backlog.seal(pageSize);
    if (!message) return undefined;
    const memory = {
      thread: this.threads.all.get(message.notice.group.id),
      resume: message.resume,
      held: resender?.held ?? this.remembered?.all,
    };
    return this.tryLater(message.notice, memory, (outcome, at) => this.settle(message, outcome, at));
  }

  private wantsDigest(now: number): boolean {
    const { length, oldestAt = now } = this.backlog;
    const lateness = now - oldestAt + (length - 1) * this.limiter.rate.every;
    return length > 1 && (lateness > PATIENCE || length > MOST_APART[this.health.isFailing ? 'failing' : 'working']);
  }

  /** What a full backlog is cut back to, far enough that it is not cut again at once. */
  private get room(): number {
    return Math.floor(this.channel.settings.maxBacklog * 0.75);
  }

  private keepWithinBounds(now: number): void {
    const { backlog, channel } = this;
    const isFull = backlog.weight > channel.settings.maxBacklog;
    if (channel.audience === 'people') {
      if (isFull || (backlog.length > MOST_APART.working && backlog.outgrewFirst)) backlog.fold(this.room);
    } else if (isFull) {
      this.deliveryLog.thinned(backlog.thin(this.room));
      const error = `the backlog passed maxBacklog, ${channel.settings.maxBacklog} changes`;
      while (backlog.weight > this.room) {
        const oldest = backlog.seal(PAGE_SIZE);
        if (!oldest) break;
        this.health.failed(error, now);
        this.giveUp(oldest, { error, text: channel.message(oldest.notice).render() }, now);
      }
    }
  }

  private tryLater(
    notice: MergedNotice,
    memory: SendState,
    settle: (outcome: Outcome, now: number) => void,
  ): () => void {
    this.busy = true;
    const attempt = async (abort: AbortController): Promise<void> => {
      if (this.stopped || !this.host.owns()) this.limiter.hold(this.host.now() + SECOND);
      else settle(await this.channel.send(notice, memory, abort), this.host.now());
      this.busy = false;
    };
    return () => {
      const abort = new AbortController();
      // The first wait lets the commit that called this end before another is asked for.
      const done = Promise.resolve(abort).then(attempt);
      this.underWay = { abort, done };
      done
        .then(() => this.stopped || this.host.commit())
        .catch((error) => this.deliveryLog.crashed(errorMessage(error)));
    };
  }

  private settle(message: Sealed, outcome: Outcome, now: number): void {
    const { error, permanent, pause, thread, resume = message.resume } = outcome;
    const { notice } = message;
    this.noteTry(error, now);
    for (const { id, closed } of thread === undefined ? [] : groupsOf(notice)) {
      if (thread !== undefined && !closed && !this.threads.all.has(id)) this.threads.set(id, thread);
    }
    // With nowhere else to go, a digest is kept for as long as its newest part deserves.
    const since = notice.merged && !this.fallback ? Math.max(message.queuedAt, notice.at) : message.queuedAt;
    const willRetry =
      error !== undefined && !permanent && (this.stopped || now - since < this.channel.settings.retryFor);
    this.limiter.tried(now, willRetry, pause);
    if (error === undefined) {
      this.deliveryLog.record('sent', message, outcome, now);
      this.fallback?.sent(notice);
      this.finish(notice, true, now);
    } else if (willRetry) {
      this.deliveryLog.record('retrying', message, outcome, now);
      this.backlog.failed(resume);
    } else {
      this.giveUp(message, { ...outcome, error, resume }, now);
    }
  }

  private settleResend(notice: MergedNotice, { error, pause }: Outcome, now: number): void {
    this.noteTry(error, now);
    this.limiter.tried(now, error !== undefined, pause);
    if (error === undefined) this.resender?.resent(notice, now);
  }

  private noteTry(error: string | undefined, now: number): void {
    if (error === undefined && this.health.isFailing) this.deliveryLog.recovered();
    if (error === undefined) this.health.sent(now);
    else this.health.failed(error, now);
  }

  private giveUp(message: Sealed, outcome: Outcome & { error: string }, now: number): void {
    const { notice } = message;
    const { outcome: _, ...entry } = this.deliveryLog.record('dead', message, outcome, now);
    this.finish(notice, false, now);
    const letter = { ...entry, error: outcome.error, fallback: this.channel.settings.fallback };
    this.deliveryLog.evicted(this.deadLetters.add(letter, notice, outcome.resume));
    this.fallback?.gaveUp(notice);
    this.health.gaveUp(notice, now);
  }

  private finish(notice: MergedNotice, wasSent: boolean, now: number): void {
    this.backlog.finish();
    this.deadLetters.supersede(notice, wasSent);
    this.resender?.left(notice, wasSent, now);
    for (const alert of wasSent && this.remembered ? notice.alerts : []) {
      if (alert.status === 'firing') this.remembered?.set(alert.id, alert);
      else this.remembered?.delete(alert.id);
    }
    for (const { id, closed } of groupsOf(notice)) if (closed) this.threads.delete(id);
  }
}
