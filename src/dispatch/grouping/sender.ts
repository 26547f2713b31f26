import { digest } from '../../core/digest.ts';
import { amended } from '../../core/model/amended.ts';
import { type DispatchedAlert, type Notice, PAGE_SIZE } from '../../core/model/notice.ts';
import type { AlertTable } from '../state/alert-table.ts';
import type { Group, Waiting } from '../state/entry.ts';
import { bySerial } from '../state/entry.ts';
import type { Ledger } from '../state/ledger.ts';
import type { PackedEvent } from '../state/records.ts';
import type { GroupTable } from './group-table.ts';
import type { Outbox } from './outbox.ts';
import { calmTime, paceAfter } from './pace.ts';

/** Makes the notices of the groups whose time has come. */
export class Sender {
  private readonly ledger: Ledger;
  private readonly table: AlertTable;
  private readonly groups: GroupTable;
  private readonly outbox: Outbox;
  private notices: Notice[] = [];

  constructor(ledger: Ledger, table: AlertTable, groups: GroupTable, outbox: Outbox) {
    this.ledger = ledger;
    this.table = table;
    this.groups = groups;
    this.outbox = outbox;
  }

  advance(): void {
    const { now } = this.ledger;
    const { deadlines } = this.groups;
    for (let group = deadlines.take(now); group; group = deadlines.take(now)) {
      const { state } = group;
      if ((state.dueAt ?? Infinity) <= now) this.sendChanges(group);
      else if ((state.remindAt ?? Infinity) <= now) this.remind(group);
      else if (calmTime(state) <= now) state.pace = undefined;
      this.groups.update(group);
    }
  }

  takeNotices(): Notice[] {
    const { notices } = this;
    this.notices = [];
    return notices;
  }

  private sendChanges(group: Group): void {
    const waiting = [...group.waiting].sort(bySerial);
    const alerts = waiting.flatMap(statesOf);
    const escalates = group.state.escalation && waiting.some(({ tie }) => tie.tentative);
    for (const tie of new Set(waiting.map((change) => change.tie))) this.outbox.delivered(tie);
    this.send(group, escalates ? 'escalation' : 'update', alerts);
    group.state.pace = paceAfter(group, alerts, this.ledger.now);
  }

  private remind(group: Group): void {
    const open = [...group.ties]
      .filter(({ told, waiting, entry }) => told && waiting.length === 0 && entry.audible && !entry.alert.acknowledged)
      .map(({ entry }) => entry)
      .sort(bySerial)
      .map((entry) => entry.view());
    this.send(group, 'reminder', open);
    group.state.remindAt = undefined;
  }

  private send(group: Group, kind: Notice['kind'], alerts: DispatchedAlert[]): void {
    const { now } = this.ledger;
    const { state } = group;
    const { channel, labels } = state;
    const pageSize = group.tracker ? PAGE_SIZE : alerts.length;
    const firing = kind === 'reminder' ? [...group.ties].filter(({ entry }) => entry.firing).length : group.ties.size;
    for (let start = 0; start < alerts.length; start += pageSize) {
      const page = alerts.slice(start, start + pageSize);
      // The time keeps ids apart when the state is wiped and serial numbers start again.
      const id = digest([now, this.ledger.nextSerial(), group.name, page[0]?.id]);
      const opens = state.thread === undefined;
      const closed = group.ties.size === 0 && start + pageSize >= alerts.length;
      state.thread ??= id;
      this.notices.push({
        id,
        channel,
        at: now,
        kind: opens && kind === 'update' ? 'first' : kind,
        group: { id: state.thread, labels, firing, closed },
        alerts: page,
      });
      const sent: PackedEvent = [now, 'sent', kind === 'update' ? null : kind, channel, id];
      for (const alertId of new Set(page.map((alert) => alert.id))) {
        const entry = this.table.get(alertId);
        if (entry) this.table.append(entry, sent);
      }
    }
  }
}

/** What a notice says of a change that waited. */
function statesOf(change: Waiting): DispatchedAlert | DispatchedAlert[] {
  const { tie, alert } = change;
  // The alert as it is now has a later count, and knows what it covers.
  if (alert.status === 'firing') return change === tie.waiting.at(-1) ? tie.entry.view() : alert;
  if (tie.told || change !== tie.waiting[0]) return alert;
  // It came and went between two messages, and a resolution never goes without its firing.
  return [amended(alert, { status: 'firing', resolution: undefined, resolvedAt: undefined }), alert];
}
