import { SECOND } from '../../core/duration.ts';
import type { NetworkModel } from '../../network/topology/network-model.ts';
import type { AlertState } from '../state/alert-state.ts';

// When a fault is far enough in the past that what falls next is another one.

/** After an incident has ended, even on the same link. */
const BOUNCE = 5 * SECOND;
/** After a restart, for a cable that the model knows. */
export const BOOTING = 30 * SECOND;

/** Ports that only ever fall together stay in their incident, which keeps a storm of them quiet. */
export function isOver({ incident }: AlertState, at: number): boolean {
  const endedAt = incident?.record.incident.resolvedAt;
  return endedAt !== undefined && !incident?.record.portsOnly && at - endedAt > BOUNCE;
}

/** Whether a session was lost too long after a restart to be its effect, as far as polls or its incident show. */
export function restartIsPast(restart: AlertState, { alert }: AlertState, model: NetworkModel): boolean {
  const isLate = alert.firstSeen - restart.alert.firstSeen > BOOTING && model.device(alert.device) !== undefined;
  return isLate || isOver(restart, alert.firstSeen);
}
