import { SECOND } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import type { AlertState } from '../state/alert-state.ts';
import type { IncidentRecord } from '../state/records.ts';
import { RETURNS_WITHIN, recurs } from '../state/recurrence.ts';

// When a fault is far enough in the past that what falls next is another one.

/** After an incident has ended, even on the same link. */
const BOUNCE = 5 * SECOND;
/** After a restart, for a cable that the model knows. */
export const BOOTING = 30 * SECOND;
/** A larger incident is not searched, so that a storm costs a bounded time for each alert. */
const MAX_SESSIONS = 48;

/** Ports that only ever fall together stay in their incident, which keeps a storm of them quiet. */
export function isOver({ incident }: AlertState, at: number): boolean {
  const endedAt = incident?.record.incident.resolvedAt;
  if (!incident || endedAt === undefined || incident.record.portsOnly) return false;
  return at - endedAt > (recurs(incident.record) ? RETURNS_WITHIN : BOUNCE);
}

/** Whether it is a session that goes down and up with the incident's link. */
export function isEcho({ worst }: IncidentRecord, { about, clearable }: Alert): boolean {
  return about?.kind === 'session' && clearable === true && Boolean(worst.links?.length);
}

/** Whether a session in its incident still flaps from its earlier falls. That session begins no new incident with it. */
export function carriesFlapping({ incident, returns }: AlertState): boolean {
  if (!incident || returns === 0 || incident.firing.size > MAX_SESSIONS) return false;
  return [...incident.firing].some(({ alert }) => alert.flapping && isEcho(incident.record, alert));
}

/** Whether a session was lost too long after a restart to be its effect, as far as polls or its incident show. */
export function restartIsPast(restart: AlertState, { alert }: AlertState, model: NetworkModel): boolean {
  const isLate = alert.firstSeen - restart.alert.firstSeen > BOOTING && model.device(alert.device) !== undefined;
  return isLate || isOver(restart, alert.firstSeen);
}
