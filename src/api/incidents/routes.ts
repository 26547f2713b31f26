import { z } from 'zod';
import { duration } from '../../core/input/fields.ts';
import { severityRank } from '../../core/model/severity.ts';
import type { SortKey } from '../../core/sorted.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { ACTIONS, perform } from '../alerts/actions.ts';
import { type AlertFilter, alertFilterFields, compileAlertFilter } from '../alerts/filter.ts';
import { acted, silence } from '../alerts/responses.ts';
import { storeSilence } from '../alerts/silences.ts';
import { authorFields, pageFields, pageOf, searchWords, shortText } from '../fields.ts';
import { type Operation, operation } from '../operation.ts';
import { sorted, sortFields } from '../sorting.ts';
import { countsOf } from './counts.ts';
import { incidentDetailJson, incidentJson, isAll } from './json.ts';
import type { Listed } from './list.ts';
import { incidentCounts, incidentDetail, incidentPage } from './responses.ts';

const { status, rule, device, severity, minSeverity, match, text, acknowledged, silenced } = alertFilterFields;

/** Status, severity and flags are the incident's own. The rest is asked of any one of its alerts. */
function compileFilter(filter: AlertFilter, inventory: Inventory): (listed: Listed) => boolean {
  const words = searchWords(filter.text);
  const ofAlerts = { rule: filter.rule, match: filter.match };
  const [fits, onDevice, hasWords] = [ofAlerts, { device: filter.device }, { text: filter.text }].map((part) =>
    compileAlertFilter(part, inventory),
  );
  const wanted = new Set(filter.device?.map((name) => name.toLowerCase()));
  return (listed) => {
    const { incident, members } = listed;
    const some = (test: typeof fits): boolean => members.some((alert) => test?.(alert));
    const own = `${incident.id} ${incident.summary}`.toLowerCase();
    return (
      (filter.status === undefined || filter.status === 'all' || filter.status === incident.status) &&
      (filter.severity?.includes(incident.severity) ?? true) &&
      severityRank(incident.severity) >= severityRank(filter.minSeverity ?? 'info') &&
      (filter.acknowledged === undefined || filter.acknowledged === isAll(listed, 'acknowledged')) &&
      (filter.silenced === undefined || filter.silenced === isAll(listed, 'silencedBy')) &&
      (!(filter.rule ?? filter.match) || some(fits)) &&
      (!filter.device || incident.devices.some((name) => wanted.has(name.toLowerCase())) || some(onDevice)) &&
      (words.every((word) => own.includes(word)) || some(hasWords))
    );
  };
}

const COLUMNS = {
  severity: ({ incident }) => severityRank(incident.severity),
  summary: ({ incident }) => incident.summary,
  device: ({ incident }) => incident.devices[0],
  alerts: ({ incident }) => incident.alerts,
  firstSeen: ({ incident }) => incident.firstSeen,
} satisfies Record<string, SortKey<Listed>>;

const list = operation(
  {
    id: 'listIncidents',
    method: 'get',
    path: '/incidents',
    summary: 'Incidents: the firing, with the gravest and most unusual first, then the resolved',
    query: z.strictObject({
      status,
      rule,
      device,
      severity,
      minSeverity,
      match,
      text,
      acknowledged,
      silenced,
      assignee: shortText.optional().describe('To whom it was given'),
      ...sortFields(COLUMNS),
      ...pageFields,
    }),
    answer: incidentPage,
  },
  async ({ services, query }) => {
    const assignees = await services.assignments.current();
    const isGiven = ({ incident, cause }: Listed): boolean =>
      query.assignee === undefined || assignees.ofIncident(incident.id, cause) === query.assignee;
    const found = (await services.incidents.all())
      .filter(compileFilter(query, services.runtime.loaded().inventory))
      .filter(isGiven);
    const page = pageOf(sorted(found, COLUMNS, query), query);
    return { incidents: page.map((one) => incidentJson(one, assignees)), total: found.length };
  },
);

const count = operation(
  {
    id: 'countIncidents',
    method: 'get',
    path: '/incident-counts',
    summary: 'How many incidents there are in each state',
    answer: incidentCounts,
  },
  async ({ services }) => countsOf(await services.incidents.all()),
);

const show = operation(
  {
    id: 'getIncident',
    method: 'get',
    path: '/incidents/{id}',
    summary: 'One incident, with its alerts and its timeline',
    answer: incidentDetail,
  },
  async ({ services, param }) => {
    const listed = await services.incidents.find(param('id'));
    return incidentDetailJson(listed, await services.cache.current(), await services.assignments.current());
  },
);

const actions = ACTIONS.map((action) =>
  operation(
    {
      id: `${action.name}Incident`,
      method: 'post',
      path: `/incidents/{id}/${action.name}`,
      summary: `${action.summary} an incident; it applies to each of its firing alerts`,
      body: z.strictObject(authorFields),
      answer: acted,
      queued: true,
    },
    async ({ services, context, body, param, record }) => {
      const { members } = await services.incidents.find(param('id'));
      const alerts = members.filter((alert) => alert.status === 'firing');
      record.concerns(alerts);
      if (!(await perform(services, action, alerts, body))) context.status(202);
      return { count: alerts.length };
    },
  ),
);

const quiet = operation(
  {
    id: 'silenceIncident',
    method: 'post',
    path: '/incidents/{id}/silence',
    summary: 'Silence an incident; it applies to the alerts that join it too',
    body: z.strictObject({ for: duration.prefault('1h').describe('How long; 1h if left out'), ...authorFields }),
    answer: silence,
    status: 201,
    queued: true,
  },
  async ({ services, context, body, param }) => {
    const { id } = (await services.incidents.find(param('id'))).incident;
    const { by, comment } = body;
    const until = services.runtime.now() + body.for;
    return storeSilence(services, context, { id: `incident-${id}`, match: { incident: [id] }, until, by, comment });
  },
);

export const incidentOperations: Operation[] = [list, count, show, ...actions, quiet];
