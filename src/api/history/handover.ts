import { z } from 'zod';
import { HOUR } from '../../core/duration.ts';
import { whole } from '../../core/input/fields.ts';
import { type Incident, loneIncident } from '../../core/model/incident.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { History } from '../../pipeline/history/history.ts';
import { listSilences } from '../alerts/silences.ts';
import { iso } from '../fields.ts';
import { type Operation, operation } from '../operation.ts';
import type { Services } from '../services.ts';
import { currentHistory } from './access.ts';
import type { Assignees } from './assignments.ts';
import { historyTime } from './filter.ts';
import { actionJson, incidentJson, noteJson } from './json.ts';
import { type Handover, handover } from './responses.ts';

const SHIFT = 12 * HOUR;
const NEWEST = { limit: 1, offset: 0 };
const NONE = { limit: 0, offset: 0 };

type Members = [DispatchedAlert, ...DispatchedAlert[]];

interface Open {
  incident: Incident;
  /** Those that fire and are not routine. */
  alerts: Members;
}

/** From dispatch and not from history, which may be behind. The gravest come first. */
async function openIncidents(services: Services): Promise<Open[]> {
  const firing = await services.alerts.matching({ status: 'firing' }, ({ routine }) => !routine);
  const { incidents } = await services.cache.current();
  const open = new Map<string, Open>();
  for (const alert of firing) {
    const incident = incidents.get(alert.incident ?? '')?.incident ?? loneIncident(alert);
    if (incident.status !== 'firing') continue;
    if (!open.get(incident.id)?.alerts.push(alert)) open.set(incident.id, { incident, alerts: [alert] });
  }
  return [...open.values()];
}

async function openJson(history: History, open: Open, assignees: Assignees): Promise<Handover['open'][number]> {
  const { incident, alerts } = open;
  const { id, severity, summary } = incident;
  const cause = alerts.find((alert) => alert.id === incident.cause) ?? alerts[0];
  const [note] = (await history.reads.run('notes', { incident: id }, NEWEST)).rows;
  const acknowledged = cause.acknowledged ?? alerts.find((alert) => alert.acknowledged)?.acknowledged;
  return {
    id,
    severity,
    summary,
    devices: [...incident.devices],
    alerts: incident.alerts,
    firedAt: iso(incident.firstSeen),
    cause: incident.cause,
    assignee: assignees.ofIncident(id, cause),
    acknowledged: acknowledged && { ...acknowledged, at: iso(acknowledged.at) },
    silenced: alerts.every(({ silencedBy }) => silencedBy !== undefined),
    lastNote: note && noteJson(note),
  };
}

export const handoverOperations: Operation[] = [
  operation(
    {
      id: 'getHandover',
      method: 'get',
      path: '/handover',
      summary: 'What is open, what ended and who did what since a time',
      query: z.strictObject({
        since: historyTime.optional().describe('12h if left out'),
        limit: whole(1, 1000).default(100).describe('The most in each list; 100 if left out'),
      }),
      answer: handover,
    },
    async ({ services, query: { since, limit } }) => {
      const { history, behind } = await currentHistory(services);
      const { reads } = history;
      const now = services.runtime.now();
      const from = since ?? Math.round(now) - SHIFT;
      const page = { limit, offset: 0 };
      const [firing, assignees, silences, began, resolved, actions, routine] = await Promise.all([
        openIncidents(services),
        services.assignments.current(),
        listSilences(services),
        reads.run('incidents', { from }, NONE),
        reads.run('incidents', { from, when: 'resolved' }, page),
        reads.run('actions', { from }, page),
        reads.run('episodes', { from, routine: true }, NONE),
      ]);
      const open: Handover['open'] = [];
      for (const one of firing.slice(0, limit)) open.push(await openJson(history, one, assignees));
      return {
        since: iso(from),
        until: iso(now),
        open,
        resolved: resolved.rows.map((row) => incidentJson(row, assignees)),
        actions: actions.rows.map(actionJson),
        silences,
        totals: {
          open: firing.length,
          began: began.total,
          resolved: resolved.total,
          actions: actions.total,
          routine: routine.total,
        },
        behind,
      };
    },
  ),
];
