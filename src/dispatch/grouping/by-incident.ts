import { resolved } from '../../core/model/alert.ts';
import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { IncidentTable } from '../incidents/incident-table.ts';
import { asAlert, reportOf } from '../incidents/report.ts';
import { believesFiring, type Group, type PendingChange } from '../state/alert-state.ts';
import type { AlertTable } from '../state/alert-table.ts';

interface Parts {
  incidents: IncidentTable;
  table: AlertTable;
}

type Change = Pick<PendingChange, 'channelState' | 'alert'>;

/**
 * For a tracker that goes by incident: the changes of some alerts as changes of their incidents. Call it before the
 * changes are marked as delivered.
 */
export function incidentChanges(
  group: Group,
  waiting: readonly PendingChange[],
  alerts: readonly DispatchedAlert[],
  parts: Parts,
  now: number,
): DispatchedAlert[] {
  const { incidents, table } = parts;
  const incident = incidents.get(group.record.incident ?? '');
  const idOf = (alert: DispatchedAlert): string => incident?.id ?? alert.incident ?? alert.id;
  if (incident && !mayPage(group, waiting, incident.id)) return withoutNewPage(waiting, parts, now);
  const isHeld = ({ alert, channelState: { state, toldAs } }: PendingChange): boolean => {
    // The alert may have been silenced or made routine while this change waited.
    const latest = state.firing ? state.alert : alert;
    return !incident && alert.status === 'firing' && isMuted(latest) && toldAs !== idOf(latest);
  };
  const held = waiting.filter(isHeld);
  const rest = [...waiting.filter((change) => !isHeld(change)), ...(incident ? underOtherIds(group, incident.id) : [])];
  const outdated = [...withoutNewPage(held, parts, now), ...outdatedIds(rest, idOf, incidents, now)];
  for (const { channelState, alert } of rest) {
    channelState.toldAs = idOf(alert.status === 'firing' ? channelState.state.alert : alert);
    table.save(channelState.state);
  }
  const [first] = alerts;
  if (!incident || !first) {
    const sent = new Set(rest.map(({ alert }) => alert.id));
    return [
      ...outdated,
      ...alerts.filter(({ id }) => sent.has(id)).map((alert) => amended(alert, { id: idOf(alert) })),
    ];
  }
  const report = reportOf(incident);
  const cause = [...incident.members].find(({ id }) => id === report.cause)?.alert ?? first;
  const firing = asAlert({ ...report, status: 'firing', resolvedAt: undefined }, cause);
  if (report.status === 'firing' && [...group.channelStates].some(believesFiring)) return [...outdated, firing];
  const ended = resolved(firing, cause.resolution ?? 'cleared', report.resolvedAt ?? now);
  return group.record.told ? [...outdated, ended] : [...outdated, firing, ended];
}

/** The alerts that joined while they were silenced, and still have their earlier pages. */
function underOtherIds({ channelStates }: Group, id: string): Change[] {
  return [...channelStates]
    .filter(({ told, toldAs, waiting }) => told && toldAs !== id && waiting.length === 0)
    .map((channelState) => ({ channelState, alert: channelState.state.alert }));
}

const isMuted = ({ silencedBy, routine }: DispatchedAlert): boolean => silencedBy !== undefined || routine === true;

/** False where the incident has no page yet, and nothing in it may open one. */
function mayPage(group: Group, waiting: readonly PendingChange[], id: string): boolean {
  return (
    waiting.some(
      ({ alert, channelState }) =>
        !isMuted(alert) && (alert.status === 'firing' || !(channelState.told || channelState.state.firing)),
    ) ||
    [...group.channelStates].some(
      ({ told, toldAs, state }) => (told && toldAs === id) || (state.audible && !isMuted(state.alert)),
    )
  );
}

/** Acknowledges or ends the pages that the alerts had before they joined. The rest waits for the end of the silence. */
function withoutNewPage(
  waiting: readonly PendingChange[],
  { incidents, table }: Parts,
  now: number,
): DispatchedAlert[] {
  for (const { channelState } of waiting) {
    channelState.stale = true;
    table.save(channelState.state);
  }
  const ended = waiting.filter(({ alert }) => alert.status === 'resolved');
  const acknowledged = waiting.filter(
    ({ alert, channelState }) => alert.status === 'firing' && alert.acknowledged && channelState.toldAs,
  );
  return [
    ...acknowledged.map(({ alert, channelState }) => amended(alert, { id: channelState.toldAs ?? alert.id })),
    ...outdatedIds(ended, () => '', incidents, now),
  ];
}

/** Ends what the tracker knows under another id: an incident that was merged, or what it got before a reload. */
export function outdatedIds(
  waiting: readonly Change[],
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
