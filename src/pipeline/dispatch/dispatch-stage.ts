import { chunks } from '../../core/chunks.ts';
import { type Notice, PAGE_SIZE } from '../../core/model/notice.ts';
import { packNotice, unpackChanges } from '../../core/model/packed.ts';
import type { Records } from '../../core/records.ts';
import type { Commit, Output, StageLogic } from '../../core/stage.ts';
import { Dispatcher } from '../../dispatch/dispatcher.ts';
import type { DispatchPolicy } from '../../dispatch/policy/policy.ts';
import { StateView } from '../../dispatch/state/records.ts';
import type { AlertsInput, ChannelInput } from '../format/jobs.ts';
import { channelQueue } from '../format/queues.ts';
import { HistoryRecorder } from '../history/recorder.ts';
import type { HistoryTarget } from '../history/target.ts';
import { Activity } from '../runtime/activity.ts';
import { IntakeWatch } from './intake-watch.ts';

/** The stage of the alerts queue: alert changes and operators' commands in, notices out. */
export class DispatchStage implements StageLogic<AlertsInput> {
  private readonly dispatcher: Dispatcher;
  private readonly intake: IntakeWatch;
  private readonly activity: Activity;
  private readonly history: HistoryRecorder;
  private processed = 0;
  private changes = 0;

  constructor(policy: DispatchPolicy, records: Records, target?: HistoryTarget) {
    const history = new HistoryRecorder(target, records);
    this.history = history;
    this.dispatcher = new Dispatcher(policy, records, target && history.observers);
    if (history.lacksFiring) history.startWith(this.dispatcher.firing(), this.dispatcher.firingIncidents());
    this.intake = new IntakeWatch(records);
    this.activity = new Activity(records);
  }

  consume(input: AlertsInput, now: number): void {
    if (input.type === 'command') {
      this.dispatcher.command(input.command, now);
      if (input.command.type === 'resolve') this.intake.forget(input.command.alerts);
    } else {
      const pending = unpackChanges(input.pending ?? []);
      this.dispatcher.expect(
        pending.map(({ at, alert }) => ({ alert, until: at })),
        now,
      );
      this.dispatcher.apply(unpackChanges(input.changes), now);
      this.changes += input.changes.length;
      this.dispatcher.count(input.counts ?? []);
      this.processed += input.processed ?? 0;
      for (const problem of input.troubles ?? []) {
        const { alert, isNew } = this.intake.report(problem, now);
        if (isNew) this.dispatcher.apply([{ at: now, alert }], now);
        else this.dispatcher.count([[alert.id, alert.count, alert.lastSeen]]);
      }
    }
    this.advance(now);
  }

  advance(now: number): void {
    this.activity.begin(now);
    const calmed = this.intake.advance(now);
    if (calmed.length > 0) this.dispatcher.apply(calmed, now);
    this.dispatcher.advance(now);
  }

  nextDeadline(): number | null {
    const deadline = Math.min(this.dispatcher.nextDeadline() ?? Number.POSITIVE_INFINITY, this.intake.nextDeadline());
    return Number.isFinite(deadline) ? deadline : null;
  }

  get uncommitted(): { changes: number; alerts: number } {
    return { changes: this.changes, alerts: this.dispatcher.unsaved };
  }

  takeCommit(): Commit {
    const notices = this.dispatcher.takeNotices();
    const writes = this.dispatcher.takeWrites();
    const counts = this.dispatcher.takeCounts();
    // The API follows this log to learn which records to read again.
    const shown = [...writes.keys()].filter(StateView.shows);
    const log = shown.length === 0 ? [] : [{ data: JSON.stringify(shown), weight: shown.length }];
    this.activity.add('alerts', counts.alerts_fired ?? 0);
    this.activity.add('messages', notices.length);
    this.activity.moveWritesTo(writes);
    this.intake.moveWritesTo(writes);
    const journal = this.history.take(notices, writes);
    const outputs = [...notices.map(toOutput), ...this.takeExpiries()];
    const { processed } = this;
    this.processed = this.changes = 0;
    return { writes, log, journal, counts: { ...counts, processed }, outputs };
  }

  private takeExpiries(): Output[] {
    return [...this.dispatcher.takeUntoldExpiries()].flatMap(([channel, all]) =>
      Array.from(chunks(all, PAGE_SIZE), (alerts) => ({
        queue: channelQueue(channel),
        input: { type: 'expired', alerts } satisfies ChannelInput,
      })),
    );
  }
}

function toOutput({ alerts, ...rest }: Notice): Output {
  // Alerts are replaced when they change, but the records of incidents are changed in place.
  const notice = { ...structuredClone(rest), alerts };
  return {
    queue: channelQueue(notice.channel),
    input: { type: 'notices', notices: [packNotice(notice)] } satisfies ChannelInput,
    unchanging: true,
  };
}
