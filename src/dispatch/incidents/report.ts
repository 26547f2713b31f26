import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert, IncidentReport } from '../../core/model/notice.ts';
import { AlertSet } from '../state/alert-set.ts';
import { type AlertState, bySerial, type IncidentState } from '../state/alert-state.ts';
import { describe } from './describe.ts';

/** What a message says of the incident now. */
export function reportOf(state: IncidentState): IncidentReport {
  const { record, firing, members } = state;
  const { incident } = record;
  const ended = incident.status === 'resolved';
  const described = describe(state);
  const named = described?.named();
  const restarts = [...members].filter(({ alert }) => alert.about?.kind === 'restart');
  const rest = new AlertSet<AlertState>();
  for (const member of [...firing].sort(bySerial)) {
    if (ended ? !member.isRestart : !named?.has(member)) rest.add(member);
  }
  const cause = (ended ? [...members].find(({ id }) => id === incident.cause) : described?.cause)?.alert;
  // A large incident's record can be a few seconds behind.
  const { summary, severity, links, cutOff } = (!ended && described) || incident;
  return {
    ...incident,
    summary,
    severity,
    links,
    cutOff,
    covers: rest.describe(severity),
    earlier: record.recededAt === undefined ? undefined : record.worst.summary,
    restarted:
      ended && cause?.about?.kind !== 'restart'
        ? [...new Set(restarts.map(({ alert }) => alert.device))].slice(0, 100)
        : [],
    acknowledged: isAcknowledged(state) ? cause?.acknowledged : undefined,
    runbook: cause?.runbook,
    reason: cause?.reason,
  };
}

export function isAcknowledged({ firing }: IncidentState): boolean {
  for (const { alert } of firing) if (!alert.acknowledged) return false;
  return firing.size > 0;
}

/** An incident in the shape of an alert, for a tracker that goes by incident. `member` lends the rest of the fields. */
export function asAlert(report: IncidentReport, member: DispatchedAlert): DispatchedAlert {
  const { id, status, severity, summary, firstSeen, resolvedAt, covers, acknowledged, runbook } = report;
  const resolution = status === 'resolved' ? (member.resolution ?? 'cleared') : undefined;
  return amended(member, {
    id,
    status,
    severity,
    summary,
    firstSeen,
    resolvedAt,
    resolution,
    covers,
    acknowledged,
    runbook,
  });
}
