import { resolved } from '../../core/model/alert.ts';
import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { IncidentTable } from '../incidents/incident-table.ts';
import { asAlert, reportOf } from '../incidents/report.ts';
import type { Group, PendingChange } from '../state/alert-state.ts';

/**
 * For a tracker that goes by incident: the changes of some alerts as changes of their incidents. Call it before the
 * changes are marked as delivered.
 */
export function incidentChanges(
  group: Group,
  waiting: readonly PendingChange[],
  alerts: readonly DispatchedAlert[],
  incidents: IncidentTable,
  now: number,
): DispatchedAlert[] {
  const incident = incidents.get(group.record.incident ?? '');
  const idOf = (alert: DispatchedAlert): string => incident?.id ?? alert.incident ?? alert.id;
  const outdated = outdatedIds(waiting, idOf, incidents, now);
  for (const { channelState, alert } of waiting)
    channelState.toldAs = idOf(alert.status === 'firing' ? channelState.state.alert : alert);
  const [first] = alerts;
  if (!incident || !first) return [...outdated, ...alerts.map((alert) => amended(alert, { id: idOf(alert) }))];
  const report = reportOf(incident);
  const cause = [...incident.members].find(({ id }) => id === report.cause)?.alert ?? first;
  const firing = asAlert({ ...report, status: 'firing', resolvedAt: undefined }, cause);
  if (report.status === 'firing' && [...group.channelStates].some(({ state }) => state.firing))
    return [...outdated, firing];
  const ended = resolved(firing, cause.resolution ?? 'cleared', report.resolvedAt ?? now);
  return group.record.told ? [...outdated, ended] : [...outdated, firing, ended];
}

/** Ends what the tracker knows under another id: an incident that was merged, or what it got before a reload. */
export function outdatedIds(
  waiting: readonly PendingChange[],
  idOf: (alert: DispatchedAlert) => string,
  incidents: IncidentTable,
  now: number,
): DispatchedAlert[] {
  const ended = new Map<string, DispatchedAlert>();
  for (const { channelState, alert } of waiting) {
    const { told, toldAs = alert.id, state } = channelState;
    const stays = incidents.get(toldAs)?.record.incident.status === 'firing' && channelState.group.channel.byIncident;
    if (!told || stays || toldAs === idOf(alert.status === 'firing' ? state.alert : alert)) continue;
    ended.set(toldAs, resolved(amended(alert, { id: toldAs }), 'cleared', now));
  }
  return [...ended.values()];
}
