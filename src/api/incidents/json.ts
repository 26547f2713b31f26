import { SECOND } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { compareNames } from '../../core/sorted.ts';
import type { StateView } from '../../dispatch/state/records.ts';
import { iso, optionalIso } from '../fields.ts';
import type { Assignees } from '../history/assignments.ts';
import type { Listed } from './list.ts';
import type { Incident, IncidentDetail } from './responses.ts';

const MAX_MEMBERS = 200;
const MAX_ENTRIES = 500;
const MAX_NAMES = 100;

export const firingIn = ({ members }: Listed): DispatchedAlert[] =>
  members.filter(({ status, routine }) => status === 'firing' && !routine);

export function isAll(listed: Listed, flag: 'acknowledged' | 'silencedBy'): boolean {
  const firing = firingIn(listed);
  return firing.length > 0 && firing.every((alert) => alert[flag] !== undefined);
}

const distinct = (names: (string | undefined)[]): string[] =>
  [...new Set(names)].filter((name) => name !== undefined).slice(0, MAX_NAMES);

export function incidentJson(listed: Listed, assignees: Assignees): Incident {
  const { incident, members, cause } = listed;
  const firing = firingIn(listed);
  const acknowledged = isAll(listed, 'acknowledged') ? (cause?.acknowledged ?? firing[0]?.acknowledged) : undefined;
  return {
    ...incident,
    firing: firing.length,
    rule: cause?.rule,
    sites: distinct(members.map(({ labels }) => labels.site)),
    firstSeen: iso(incident.firstSeen),
    resolvedAt: optionalIso(incident.resolvedAt),
    unreachable: distinct(firing.filter(({ about }) => about?.kind === 'unreachable').map(({ device }) => device)),
    acknowledged: acknowledged && { ...acknowledged, at: iso(acknowledged.at) },
    silenced: isAll(listed, 'silencedBy'),
    assignee: assignees.ofIncident(incident.id, cause),
    runbook: cause?.runbook,
  };
}

export function incidentDetailJson(listed: Listed, view: StateView, assignees: Assignees): IncidentDetail {
  const { incident, members } = listed;
  const place = ({ id, status }: DispatchedAlert): number => (id === incident.cause ? 0 : status === 'firing' ? 1 : 2);
  // Of what fell at once, port 2 comes before port 10.
  const second = ({ firstSeen }: DispatchedAlert): number => Math.floor(firstSeen / SECOND);
  const shown = members
    .toSorted((a, b) => place(a) - place(b) || second(a) - second(b) || compareNames(a.summary, b.summary))
    .slice(0, MAX_MEMBERS);
  const seen = new Set<string>();
  const timeline = shown.flatMap(({ id, summary }) => {
    const own = view.alerts.get(id)?.timeline ?? [];
    return own.flatMap((entry) => {
      const shared = entry.message ?? (entry.event.endsWith('acknowledged') && `${entry.event} ${entry.at}`);
      // An alert keeps the timeline of its earlier firings too.
      if (entry.at < incident.firstSeen || (shared && seen.has(shared))) return [];
      if (shared) seen.add(shared);
      return shared ? entry : { ...entry, alert: id, summary };
    });
  });
  return {
    ...incidentJson(listed, assignees),
    members: shown.map(assignees.alertJson),
    timeline: timeline
      .sort((a, b) => a.at - b.at)
      .slice(-MAX_ENTRIES)
      .map((entry) => ({ ...entry, at: iso(entry.at) })),
  };
}
