import { amended } from '../../core/model/alert-fields.ts';
import { type DispatchedAlert, type IncidentReport, type Notice, PAGE_SIZE } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import type { IncidentTable } from '../incidents/incident-table.ts';
import { reportOf } from '../incidents/report.ts';
import type { AlertState, Group, IncidentState, PendingChange } from '../state/alert-state.ts';
import { bySerial } from '../state/alert-state.ts';
import type { AlertTable } from '../state/alert-table.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import type { PackedEvent } from '../state/records.ts';
import { recursUntil } from '../state/recurrence.ts';
import { incidentChanges, outdatedIds } from './by-incident.ts';
import type { GroupTable } from './group-table.ts';
import { calmTime, paceAfter } from './group-timing.ts';
import { toldNow, verdictOn } from './incident-news.ts';
import { MAX_WAITING, type PendingChanges } from './pending-changes.ts';
import type { Router } from './router.ts';

/** The most incidents that a digest names. */
const MAX_REPORTS = 5;

type Extras = Pick<Notice, 'incidents' | 'quiet'>;

interface Parts {
  context: DispatchContext;
  table: AlertTable;
  groups: GroupTable;
  pending: PendingChanges;
  suppressions: { eased(cause: AlertState): void };
  router: Router;
  incidents: IncidentTable;
  model: NetworkModel;
}

/** Makes the notices of the groups whose time has come. */
export class GroupFlusher {
  private readonly parts: Parts;
  private notices: Notice[] = [];

  constructor(parts: Parts) {
    this.parts = parts;
  }

  advance(): void {
    const { now } = this.parts.context;
    const { deadlines } = this.parts.groups;
    for (let group = deadlines.take(now); group; group = deadlines.take(now)) {
      const { record } = group;
      if ((record.dueAt ?? Infinity) <= now) this.flush(group);
      else if ((record.remindAt ?? Infinity) <= now) this.remind(group);
      else if (calmTime(record) <= now) record.pace = undefined;
      this.parts.groups.update(group);
    }
  }

  takeNotices(): Notice[] {
    const { notices } = this;
    this.notices = [];
    return notices;
  }

  private flush(group: Group): void {
    const { context, groups, pending, incidents, model } = this.parts;
    const { record, channel } = group;
    const incident = incidents.get(record.incident ?? '');
    // The alerts of one that was merged into a crowded one are still here too.
    if (incident ? groups.crowdsOut(group, incident) : record.incident !== undefined && !channel.byIncident) {
      if (incident) incidents.touch(incident);
      this.parts.router.disperse(group);
      if (group.waiting.size === 0) return;
    }
    if (!incident) {
      this.sendChanges(group, (alerts) => ({ incidents: this.reportsIn(group, alerts) }));
      return;
    }
    const verdict = verdictOn(group, incident, model, context.now);
    const isFirst = !record.told || (record.told.ended && [...group.waiting].some(cameAndWent));
    const about = (): Extras => ({ incidents: saysMore(incident) ? [reportOf(incident, isFirst)] : undefined });
    if (verdict === 'incident' || verdict === 'alerts') {
      this.sendChanges(group, verdict === 'incident' ? about : () => ({}));
      record.told = toldNow(incident, group);
    } else if (verdict === 'recurs') {
      this.sendRecurrence(group, incident);
    } else if (verdict === 'nothing') {
      for (const { channelState, alert } of [...group.waiting]) {
        // A fallback that had the alert is still owed its end.
        if (alert.status === 'resolved' && channel.audience === 'people') context.noteUntoldExpiry(channel.name, alert);
        pending.delivered(channelState);
      }
    } else if (pending.isFull(group) || (verdict === 'quiet' && channel.threads)) {
      this.sendChanges(group, () => ({ quiet: true }));
    } else {
      // The changes go with the incident's next message.
      record.dueAt = verdict === 'quiet' ? undefined : verdict;
    }
  }

  private sendChanges(group: Group, extras: (alerts: DispatchedAlert[]) => Extras): void {
    const { context, pending, incidents } = this.parts;
    const waiting = [...group.waiting].sort(bySerial);
    const alerts = waiting.flatMap(statesOf);
    for (const { channelState } of waiting) {
      if (channelState.state.coveredKinds.length > 0) this.parts.suppressions.eased(channelState.state);
    }
    const escalates = group.record.escalation && waiting.some(({ channelState }) => channelState.tentative);
    let sent = alerts;
    if (group.channel.byIncident) {
      sent = incidentChanges(group, waiting, alerts, this.parts, context.now);
    } else if (waiting.some(({ channelState }) => channelState.toldAs !== undefined)) {
      sent = [...outdatedIds(waiting, ({ id }) => id, incidents, context.now), ...alerts];
      for (const { channelState } of waiting) channelState.toldAs = undefined;
    }
    for (const { channelState } of waiting) if (channelState.waiting.length > 0) pending.delivered(channelState);
    this.send(
      group,
      escalates ? 'escalation' : 'update',
      sent,
      group.channel.audience === 'people' ? extras(alerts) : {},
      alerts,
    );
    const { record } = group;
    record.pace = paceAfter(group, alerts, context.now);
    const isStorm = group.tracker && !record.pace && waiting.length >= MAX_WAITING.trackerInStorm;
    record.stormUntil = isStorm ? context.now + record.timing.wait : undefined;
  }

  private sendRecurrence(group: Group, incident: IncidentState): void {
    const waiting = [...group.waiting].sort(bySerial);
    const alerts = waiting.map(({ channelState }) => asFiring(channelState.state.view()));
    for (const { channelState } of waiting) this.parts.pending.deliveredAsFiring(channelState);
    const report: IncidentReport = { ...reportOf(incident), status: 'firing', resolvedAt: undefined };
    this.send(group, 'update', alerts, { incidents: [report] });
    group.record.told = { ...toldNow(incident, group), ended: undefined };
    group.record.dueAt = recursUntil(incident.record);
  }

  /** Of a group that several incidents share. */
  private reportsIn({ record }: Group, alerts: DispatchedAlert[]): IncidentReport[] | undefined {
    const found = new Set<IncidentState>();
    for (const { incident: id = '', status } of alerts) {
      const incident = this.parts.incidents.get(id);
      if (incident?.record.incident.status === status && saysMore(incident)) found.add(incident);
    }
    const weight = ({ record: { incident, portsOnly } }: IncidentState): number =>
      (incident.status === 'firing' ? 20 : 0) + 2 * severityRank(incident.severity) + (portsOnly ? 0 : 1);
    const chosen = [...found].sort((a, b) => weight(b) - weight(a)).slice(0, MAX_REPORTS);
    return chosen.length > 0 && record.incident === undefined ? chosen.map((one) => reportOf(one)) : undefined;
  }

  private remind(group: Group): void {
    const { record } = group;
    const incident = this.parts.incidents.get(record.incident ?? '');
    const open = [...group.channelStates]
      .filter(({ told, waiting }) => told && (waiting.length === 0 || incident !== undefined))
      .map(({ state }) => state)
      .filter((state) => state.firing && state.audible && !state.alert.acknowledged)
      .sort(bySerial)
      .map((state) => state.view());
    const incidents = incident && saysMore(incident) ? [reportOf(incident)] : undefined;
    // A tracker that goes by incident knows these alerts under other ids, and reminds people itself.
    if (!group.channel.byIncident && !record.told?.ended) this.send(group, 'reminder', open, { incidents });
    record.remindAt = undefined;
  }

  private send(group: Group, kind: Notice['kind'], alerts: DispatchedAlert[], extras: Extras, about = alerts): void {
    const { now } = this.parts.context;
    const { record } = group;
    const { channel, labels } = record;
    const pageSize = group.channel.audience === 'tracker' ? PAGE_SIZE : alerts.length;
    const firing =
      kind === 'reminder'
        ? [...group.channelStates].filter(({ state }) => state.firing).length
        : group.channelStates.size;
    for (let start = 0; start < alerts.length; start += pageSize) {
      const page = alerts.slice(start, start + pageSize);
      // The time keeps ids apart when the state is wiped and serial numbers start again.
      const id = shortHash([now, this.parts.context.nextSerial(), group.name, page[0]?.id]);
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
        ...extras,
      });
      const sent: PackedEvent = [now, 'sent', kind === 'update' ? null : kind, channel, id];
      for (const alertId of new Set((about === alerts ? page : about).map((alert) => alert.id))) {
        const state = this.parts.table.get(alertId);
        if (!state) continue;
        this.parts.table.append(state, sent);
        if (!group.tracker) this.parts.incidents.told(state);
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
  return [asFiring(alert), alert];
}

function cameAndWent({ alert, channelState }: PendingChange): boolean {
  return alert.status === 'resolved' && !channelState.told;
}

function asFiring(alert: DispatchedAlert): DispatchedAlert {
  return amended(alert, { status: 'firing', resolution: undefined, resolvedAt: undefined });
}

/** False for one that is no more than its only alert. */
function saysMore({ record }: IncidentState): boolean {
  const { joined, incident, recurrence } = record;
  return joined === true && (incident.alerts > 1 || incident.links.length > 0 || recurrence !== undefined);
}
