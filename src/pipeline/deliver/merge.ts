import type { DispatchedAlert, IncidentReport, Notice } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import { latestStates, urgency } from '../../notify/problems.ts';

const MAX_GROUPS = 1000;
const MAX_INCIDENTS = 20;

const weight = ({ status, severity }: IncidentReport): number =>
  (status === 'firing' ? 10 : 0) + severityRank(severity);

export function groupsOf(notice: MergedNotice): Notice['group'][] {
  return notice.merged?.groups ?? [notice.group];
}

/** What is true now, of all that these notices said. Past `room` alerts, the least urgent are only counted. */
export function digestOf(first: MergedNotice, rest: MergedNotice[], room: number): MergedNotice {
  const notices = [first, ...rest];
  const last = rest.at(-1) ?? first;
  const latest = latestStates(notices.flatMap((notice) => notice.alerts));
  const alerts = latest.length > room ? latest.sort((a, b) => urgency(b) - urgency(a)).slice(0, room) : latest;
  const groups = [...new Map(notices.flatMap(groupsOf).map((group) => [group.id, group])).values()];
  const reports = new Map(notices.flatMap(({ incidents = [] }) => incidents).map((report) => [report.id, report]));
  // A restart goes on firing after its incident has ended.
  const isCurrent = ({ id, status }: IncidentReport): boolean =>
    latest.some(
      (alert) =>
        alert.incident === id &&
        (alert.status === status || (alert.about?.kind === 'restart' && status === 'resolved')),
    );
  const incidents = [...reports.values()]
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_INCIDENTS)
    .filter(isCurrent);
  // The service may have seen an earlier id, on a try that seemed to fail.
  const id = `${last.id}-d`;
  const firing = groups.reduce((sum, group) => sum + group.firing, 0);
  const [only] = groups;
  const urgent = notices.some(({ kind }) => kind === 'escalation') && alerts.some(({ status }) => status === 'firing');
  return {
    id,
    channel: last.channel,
    at: last.at,
    kind: urgent ? 'escalation' : 'backlog',
    group: only && groups.length === 1 ? only : { id, labels: {}, firing, closed: true },
    alerts,
    incidents: incidents.length > 0 ? incidents : undefined,
    quiet: notices.every(({ quiet }) => quiet) && groups.length === 1 ? true : undefined,
    merged: {
      messages: notices.reduce((sum, { merged }) => sum + (merged?.messages ?? 1), 0),
      since: notices.reduce((since, { merged, at }) => Math.min(since, merged?.since ?? at), last.at),
      omitted: notices.reduce((sum, { merged }) => sum + (merged?.omitted ?? 0), latest.length - alerts.length),
      groups: groups.slice(-MAX_GROUPS),
    },
  };
}

/** Every change of these notices, in order. The first one's id is free: it has not been tried on its own. */
export function pageOf(first: MergedNotice, rest: MergedNotice[]): MergedNotice {
  if (rest.length === 0) return first;
  const group = { id: first.id, labels: {}, firing: 0, closed: true };
  return { ...first, kind: 'update', group, alerts: [first, ...rest].flatMap((notice) => notice.alerts) };
}

/** The changes that a tracker cannot do without: each alert's last, and where there is room its first too. */
export function essentialChanges(changes: DispatchedAlert[], room: number): Set<DispatchedAlert> {
  const last = latestStates(changes);
  const withFirst = new Set([...last, ...latestStates(changes.toReversed())]);
  return withFirst.size <= room ? withFirst : new Set(last);
}
