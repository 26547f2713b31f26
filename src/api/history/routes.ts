import { z } from 'zod';
import { DAY } from '../../core/duration.ts';
import { whole } from '../../core/input/fields.ts';
import { ownAlert } from '../../core/model/alert.ts';
import { compileMatch } from '../../dispatch/policy/match.ts';
import { EPISODE_COLUMNS, type Filter } from '../../pipeline/history/sql/conditions.ts';
import type { EpisodeRow } from '../../pipeline/history/sql/rows.ts';
import { iso, shortText } from '../fields.ts';
import { type Operation, operation } from '../operation.ts';
import { streamOf } from '../pacing.ts';
import type { Services } from '../services.ts';
import { isDescending, sortFields } from '../sorting.ts';
import { allTunings } from '../tunings/routes.ts';
import { currentHistory } from './access.ts';
import { Assignees } from './assignments.ts';
import { exportEpisodes } from './export.ts';
import {
  alertField,
  authoredQuery,
  commonFields,
  episodeFields,
  filterOf,
  historyPage,
  incidentFields,
} from './filter.ts';
import { actionJson, episodeJson, incidentJson, messageJson } from './json.ts';
import * as answers from './responses.ts';

async function shown(services: Services, rows: EpisodeRow[]): Promise<answers.Episode[]> {
  const someOpen = rows.some(({ resolved_at }) => resolved_at === null);
  const view = someOpen ? await services.cache.current().catch(() => undefined) : undefined;
  const present = { assignees: await services.assignments.current(), alerts: view?.alerts };
  return rows.map((row) => episodeJson(row, present));
}

/** An alert's device leads to it through an index. */
async function narrowed(services: Services, filter: Filter): Promise<Filter> {
  if (filter.alert === undefined || filter.device) return filter;
  const known = (await services.cache.current().catch(() => undefined))?.alerts.get(filter.alert);
  return known ? { ...filter, device: [known.device] } : filter;
}

const episodes = operation(
  {
    id: 'listEpisodes',
    method: 'get',
    path: '/history',
    summary: 'Each time that an alert fired, newest first',
    query: z.strictObject({ ...episodeFields, ...sortFields(EPISODE_COLUMNS), ...historyPage }),
    answer: answers.episodePage,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const filter = await narrowed(services, filterOf(query));
    const order = query.sort && { by: query.sort, descending: isDescending(query) };
    // No index has these orders, so they wait with the other long reads.
    const reader = order ? history.scans : history.readerFor(filter);
    const { rows, total } = await reader.run('episodes', filter, query, order);
    return { episodes: await shown(services, rows), total, behind };
  },
);

const exported = operation(
  {
    id: 'exportEpisodes',
    method: 'get',
    path: '/history/export',
    summary: 'Every matching episode as CSV, oldest first',
    query: z.strictObject(episodeFields),
    media: ['text/csv'],
  },
  async ({ services, context, query }) => {
    const { history } = await currentHistory(services);
    const pieces = await exportEpisodes(history, filterOf(query), (rows) => shown(services, rows));
    return context.body(streamOf(pieces), 200, {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="history.csv"',
    });
  },
);

const incidents = operation(
  {
    id: 'listPastIncidents',
    method: 'get',
    path: '/history/incidents',
    summary: 'Incidents, past and present, newest first',
    query: z.strictObject({ ...incidentFields, ...historyPage }),
    answer: answers.pastIncidentPage,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const filter = filterOf(query);
    const { rows, total } = await history.readerFor(filter).run('incidents', filter, query);
    const assignees = await services.assignments.current();
    return { incidents: rows.map((row) => incidentJson(row, assignees)), total, behind };
  },
);

const actions = operation(
  {
    id: 'listActions',
    method: 'get',
    path: '/history/actions',
    summary: 'Who did what, when and why, newest first',
    query: authoredQuery,
    answer: answers.actionPage,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const { rows, total } = await history.reads.run('actions', filterOf(query), query);
    return { actions: rows.map(actionJson), total, behind };
  },
);

const messages = operation(
  {
    id: 'listPastMessages',
    method: 'get',
    path: '/history/messages',
    summary: 'Messages and what became of them, newest first',
    query: z.strictObject({ ...commonFields, alert: alertField, channel: shortText.optional(), ...historyPage }),
    answer: answers.pastMessagePage,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const { rows, total } = await history.reads.run('messages', filterOf(query), query);
    return { messages: rows.map(messageJson), total, behind };
  },
);

function lastWeek({ runtime }: Services, filter: Filter): Filter & { from: number } {
  return { ...filter, from: filter.from ?? Math.round(filter.until ?? runtime.now()) - 7 * DAY };
}

const noisiest = operation(
  {
    id: 'listNoisiest',
    method: 'get',
    path: '/history/noisiest',
    summary: 'The alerts that fired most often, by default in the last week',
    query: z.strictObject({ ...episodeFields, limit: whole(1, 200).default(20).describe('20 if left out') }),
    answer: answers.noisiest,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const filter = lastWeek(services, filterOf(query));
    const tunings = (await allTunings(services)).map((tuning) => ({ ...tuning, fits: compileMatch(tuning.match) }));
    const alerts = (await history.scans.run('noisiest', filter, query.limit)).map(
      ({ last, last_fired_at, ...tally }) => {
        const episode = episodeJson(last, { assignees: new Assignees() });
        const { alert, device, key, labels, severity, summary, address, firstTrap } = episode;
        const asRaised = { ...ownAlert(episode, 0), id: alert, device, address, labels, ...firstTrap };
        const tuning = tunings.find(({ fits }) => fits(asRaised));
        const tuned = tuning?.treat ?? tuning?.severity;
        return { alert, device, key, labels, severity, summary, ...tally, lastFiredAt: iso(last_fired_at), tuned };
      },
    );
    return { from: iso(filter.from), alerts, behind };
  },
);

const rules = operation(
  {
    id: 'countRules',
    method: 'get',
    path: '/history/rules',
    summary: 'How often each rule fired, by default in the last week',
    query: z.strictObject(episodeFields),
    answer: answers.ruleCounts,
  },
  async ({ services, query }) => {
    const { history, behind } = await currentHistory(services);
    const filter = lastWeek(services, filterOf(query));
    const counts = await history.scans.run('ruleCounts', filter);
    const rules = counts.map(({ last_fired_at, ...tally }) => ({ ...tally, lastFiredAt: iso(last_fired_at) }));
    return { from: iso(filter.from), rules, behind };
  },
);

export const historyOperations: Operation[] = [episodes, exported, incidents, actions, messages, noisiest, rules];
