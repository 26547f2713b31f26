import { resolved } from '../../core/model/alert.ts';
import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { IncidentTable } from '../incidents/incident-table.ts';
import { asAlert, reportOf } from '../incidents/report.ts';
import { believesFiring, type Group, type PendingChange } from '../state/alert-state.ts';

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
  if (incident && isSilenced(group, waiting, incident.id)) return withoutNewPage(waiting, incidents, now);
  const idOf = (alert: DispatchedAlert): string => incident?.id ?? alert.incident ?? alert.id;
  const outdated = outdatedIds(waiting, idOf, incidents, now);
  for (const { channelState, alert } of waiting)
    channelState.toldAs = idOf(alert.status === 'firing' ? channelState.state.alert : alert);
  const [first] = alerts;
  if (!incident || !first) return [...outdated, ...alerts.map((alert) => amended(alert, { id: idOf(alert) }))];
  const report = reportOf(incident);
  const cause = [...incident.members].find(({ id }) => id === report.cause)?.alert ?? first;
  const firing = asAlert({ ...report, status: 'firing', resolvedAt: undefined }, cause);
  if (report.status === 'firing' && [...group.channelStates].some(believesFiring)) return [...outdated, firing];
  const ended = resolved(firing, cause.resolution ?? 'cleared', report.resolvedAt ?? now);
  return group.record.told ? [...outdated, ended] : [...outdated, firing, ended];
}

/** Whether the incident has no page yet, and nothing in it may open one. */
function isSilenced(group: Group, waiting: readonly PendingChange[], id: string): boolean {
  const isNews = ({ alert, channelState }: PendingChange): boolean =>
    alert.silencedBy === undefined && (alert.status === 'firing' || !channelState.told);
  if (waiting.some(isNews)) return false;
  return ![...group.channelStates].some(({ told, toldAs, state }) => (told && toldAs === id) || state.audible);
}

/** Acknowledges or ends the pages that the alerts had before they joined. The rest waits for the end of the silence. */
function withoutNewPage(waiting: readonly PendingChange[], incidents: IncidentTable, now: number): DispatchedAlert[] {
  for (const { channelState } of waiting) channelState.stale = true;
  const ended = waiting.filter(({ alert }) => alert.status === 'resolved');
  const acknowledged = waiting.filter(({ alert }) => alert.status === 'firing' && alert.acknowledged);
  return [
    ...acknowledged.map(({ alert, channelState }) => amended(alert, { id: channelState.toldAs ?? alert.id })),
    ...outdatedIds(ended, () => '', incidents, now),
  ];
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
