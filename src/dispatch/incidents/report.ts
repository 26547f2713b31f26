import { amended } from '../../core/model/alert-fields.ts';
import type { DispatchedAlert, IncidentReport } from '../../core/model/notice.ts';
import { AlertSet } from '../state/alert-set.ts';
import { type AlertState, bySerial, type IncidentState } from '../state/alert-state.ts';
import type { IncidentRecord } from '../state/records.ts';
import { asRecurring, recurs } from '../state/recurrence.ts';
import { describe } from './describe.ts';

const IS_DOWN = / is down\b/;

/** What a message says of the incident now. `isFirst`: its readers do not know what began it. */
export function reportOf(state: IncidentState, isFirst = false): IncidentReport {
  const { record, firing, members } = state;
  const { incident } = record;
  const ended = incident.status === 'resolved';
  const described = describe(state);
  const passed = ended ? undefined : passedCause(record, described?.rank ?? 0, isFirst);
  const named = passed === undefined ? described?.named() : undefined;
  const restarts = [...members].filter(({ alert }) => alert.about?.kind === 'restart');
  const rest = new AlertSet<AlertState>();
  for (const member of [...firing].sort(bySerial)) {
    if (ended ? !member.isRestart && !member.alert.inLull : !named?.has(member)) rest.add(member);
  }
  const cause = (ended ? [...members].find(({ id }) => id === incident.cause) : described?.cause)?.alert;
  // A large incident's record can be a few seconds behind.
  const { summary, severity, links, cutOff } = (!ended && described) || incident;
  return {
    ...incident,
    summary: passed ?? (recurs(record) ? asRecurring(summary) : summary),
    severity,
    links,
    cutOff,
    covers: rest.describe(severity),
    earlier: record.recededAt === undefined || passed ? undefined : record.worst.summary,
    times: record.recurrence?.times,
    stayedSince: record.recurrence?.stays && record.recurrence.since,
    restarted:
      ended && cause?.about?.kind !== 'restart'
        ? [...new Set(restarts.map(({ alert }) => alert.device))].slice(0, 100)
        : [],
    acknowledged: isAcknowledged(state) ? cause?.acknowledged : undefined,
    runbook: cause?.runbook,
    reason: cause?.reason,
  };
}

/** The first line where the cause is over already and its effects are not, as after a link's bounce. */
function passedCause(record: IncidentRecord, rank: number, isFirst: boolean): string | undefined {
  const { summary, rank: worst } = record.worst;
  if (rank >= worst) return undefined;
  if (recurs(record)) return asRecurring(summary);
  return isFirst && IS_DOWN.test(summary) ? summary.replace(IS_DOWN, ' went down and is back') : undefined;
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
