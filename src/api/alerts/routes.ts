import { z } from 'zod';
import { chunks } from '../../core/chunks.ts';
import { text } from '../../core/input/fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import type { SortKey } from '../../core/sorted.ts';
import { iso, pageFields, pageOf } from '../fields.ts';
import type { Assignees } from '../history/assignments.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { streamOf } from '../pacing.ts';
import { sorted, sortFields } from '../sorting.ts';
import { alertFilterFields, groupValue } from './filter.ts';
import { alertDetail, alertGroups, alertPage } from './responses.ts';

const ALERTS_PER_PIECE = 500;

const ALERT_COLUMNS = {
  severity: ({ severity }) => severityRank(severity),
  summary: ({ summary }) => summary,
  device: ({ device }) => device,
  count: ({ count }) => count,
  firstSeen: ({ firstSeen }) => firstSeen,
  lastSeen: ({ lastSeen }) => lastSeen,
} satisfies Record<string, SortKey<DispatchedAlert>>;

async function* pageInPieces(alerts: DispatchedAlert[], total: number, assignees: Assignees): AsyncGenerator<string> {
  let opening = '{"alerts":[';
  for (const some of chunks(alerts, ALERTS_PER_PIECE)) {
    yield opening + JSON.stringify(some.map(assignees.alertJson)).slice(1, -1);
    opening = ',';
  }
  yield `],"total":${total}}`;
}

const list = operation(
  {
    id: 'listAlerts',
    method: 'get',
    path: '/alerts',
    summary: 'Alerts: the firing by severity and newest first, then the resolved',
    query: z.strictObject({ ...alertFilterFields, ...sortFields(ALERT_COLUMNS), ...pageFields }),
    answer: alertPage,
  },
  async ({ services, context, query }) => {
    const found = await services.alerts.matching(query);
    const page = pageOf(sorted(found, ALERT_COLUMNS, query), query);
    const assignees = await services.assignments.current();
    if (page.length <= ALERTS_PER_PIECE) return { alerts: page.map(assignees.alertJson), total: found.length };
    return context.body(streamOf(pageInPieces(page, found.length, assignees)), 200, {
      'content-type': 'application/json',
    });
  },
);

const show = operation(
  { id: 'getAlert', method: 'get', path: '/alerts/{id}', summary: 'One alert, with its timeline', answer: alertDetail },
  async ({ services, param }) => {
    const alert = (await services.cache.current()).alerts.get(param('id'));
    if (!alert) throw new HttpError(404, `no alert has the id ${param('id')}`);
    const { alertJson } = await services.assignments.current();
    return { ...alertJson(alert), timeline: alert.timeline.map((entry) => ({ ...entry, at: iso(entry.at) })) };
  },
);

interface Group {
  value: string;
  alerts: number;
  devices: Set<string>;
  severity: Severity;
  summary: string;
  lastSeen: number;
}

const GROUP_COLUMNS = {
  severity: ({ severity }) => severityRank(severity),
  value: ({ value }) => value,
  alerts: ({ alerts }) => alerts,
  devices: ({ devices }) => devices.size,
  lastSeen: ({ lastSeen }) => lastSeen,
} satisfies Record<string, SortKey<Group>>;

function grouped(alerts: DispatchedAlert[], by: string): Group[] {
  const groups = new Map<string, Group>();
  for (const alert of alerts) {
    const { severity, summary, lastSeen } = alert;
    const value = groupValue(alert, by);
    const group = groups.get(value) ?? { value, alerts: 0, devices: new Set(), severity, summary, lastSeen };
    if (group.alerts++ === 0) groups.set(value, group);
    group.devices.add(alert.device);
    group.lastSeen = Math.max(group.lastSeen, lastSeen);
    if (severityRank(severity) > severityRank(group.severity)) group.severity = severity;
  }
  return [...groups.values()].sort(
    (a, b) => severityRank(b.severity) - severityRank(a.severity) || b.alerts - a.alerts,
  );
}

const groups = operation(
  {
    id: 'groupAlerts',
    method: 'get',
    path: '/alert-groups',
    summary: 'Alerts counted by one field, the most severe and largest groups first',
    query: z.strictObject({
      by: text.describe('rule, device, severity, trap or a label'),
      ...alertFilterFields,
      ...sortFields(GROUP_COLUMNS),
      ...pageFields,
    }),
    answer: alertGroups,
  },
  async ({ services, query }) => {
    const alerts = await services.alerts.matching(query);
    const all = sorted(grouped(alerts, query.by), GROUP_COLUMNS, query);
    const page = pageOf(all, query).map((one) => ({ ...one, devices: one.devices.size, lastSeen: iso(one.lastSeen) }));
    return { groups: page, total: all.length, alerts: alerts.length };
  },
);

export const alertOperations: Operation[] = [list, groups, show];
