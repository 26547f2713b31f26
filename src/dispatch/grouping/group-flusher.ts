import { amended } from '../../core/model/alert-fields.ts';
import { type DispatchedAlert, type Notice, PAGE_SIZE } from '../../core/model/notice.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { Group, PendingChange } from '../state/alert-state.ts';
import { bySerial } from '../state/alert-state.ts';
import type { AlertTable } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import type { PackedEvent } from '../state/records.ts';
import type { GroupTable } from './group-table.ts';
import { calmTime, paceAfter } from './group-timing.ts';
import type { PendingChanges } from './pending-changes.ts';

/** Makes the notices of the groups whose time has come. */
export class GroupFlusher {
  private readonly context: DispatchContext;
  private readonly table: AlertTable;
  private readonly groups: GroupTable;
  private readonly pending: PendingChanges;
  private notices: Notice[] = [];

  constructor(context: DispatchContext, table: AlertTable, groups: GroupTable, pending: PendingChanges) {
    this.context = context;
    this.table = table;
    this.groups = groups;
    this.pending = pending;
  }

  advance(): void {
    const { now } = this.context;
    const { deadlines } = this.groups;
    for (let group = deadlines.take(now); group; group = deadlines.take(now)) {
      const { record } = group;
      if ((record.dueAt ?? Infinity) <= now) this.sendChanges(group);
      else if ((record.remindAt ?? Infinity) <= now) this.remind(group);
      else if (calmTime(record) <= now) record.pace = undefined;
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
    const escalates = group.record.escalation && waiting.some(({ channelState }) => channelState.tentative);
    for (const channelState of new Set(waiting.map((change) => change.channelState)))
      this.pending.delivered(channelState);
    this.send(group, escalates ? 'escalation' : 'update', alerts);
    group.record.pace = paceAfter(group, alerts, this.context.now);
  }

  private remind(group: Group): void {
    const open = [...group.channelStates]
      .filter(({ told, waiting, state }) => told && waiting.length === 0 && state.audible && !state.alert.acknowledged)
      .map(({ state }) => state)
      .sort(bySerial)
      .map((state) => state.view());
    this.send(group, 'reminder', open);
    group.record.remindAt = undefined;
  }

  private send(group: Group, kind: Notice['kind'], alerts: DispatchedAlert[]): void {
    const { now } = this.context;
    const { record } = group;
    const { channel, labels } = record;
    const pageSize = group.tracker ? PAGE_SIZE : alerts.length;
    const firing =
      kind === 'reminder'
        ? [...group.channelStates].filter(({ state }) => state.firing).length
        : group.channelStates.size;
    for (let start = 0; start < alerts.length; start += pageSize) {
      const page = alerts.slice(start, start + pageSize);
      // The time keeps ids apart when the state is wiped and serial numbers start again.
      const id = shortHash([now, this.context.nextSerial(), group.name, page[0]?.id]);
      const opens = record.thread === undefined;
      const closed = group.channelStates.size === 0 && start + pageSize >= alerts.length;
      record.thread ??= id;
      this.notices.push({
        id,
        channel,
        at: now,
        kind: opens && kind === 'update' ? 'first' : kind,
        group: { id: record.thread, labels, firing, closed },
        alerts: page,
      });
      const sent: PackedEvent = [now, 'sent', kind === 'update' ? null : kind, channel, id];
      for (const alertId of new Set(page.map((alert) => alert.id))) {
        const state = this.table.get(alertId);
        if (state) this.table.append(state, sent);
      }
    }
  }
}

/** What a notice says of a change that waited. */
function statesOf(change: PendingChange): DispatchedAlert | DispatchedAlert[] {
  const { channelState, alert } = change;
  // The alert as it is now has a later count, and knows what it covers.
  if (alert.status === 'firing') return change === channelState.waiting.at(-1) ? channelState.state.view() : alert;
  if (channelState.told || change !== channelState.waiting[0]) return alert;
  // It came and went between two messages, and a resolution never goes without its firing.
  return [amended(alert, { status: 'firing', resolution: undefined, resolvedAt: undefined }), alert];
}
