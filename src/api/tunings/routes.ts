import { stringify } from 'yaml';
import { z } from 'zod';
import { shortHash } from '../../core/short-hash.ts';
import { compileMatch } from '../../dispatch/policy/match.ts';
import { withDevicesNamed } from '../../dispatch/policy/match-devices.ts';
import { MAX_TUNINGS, type Tuning, tuningSchema } from '../../dispatch/policy/tuning-schema.ts';
import { untuned } from '../../dispatch/suppression/tunings.ts';
import { sendCommand } from '../alerts/actions.ts';
import { acted } from '../alerts/responses.ts';
import { iso, pageFields, pageOf } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import type { Services } from '../services.ts';
import * as answers from './responses.ts';

const TITLES = { routine: 'Make routine', important: 'Make important', ignore: 'Ignore' };

/** The one that outranks the others first. */
export async function allTunings({ cache }: Services): Promise<Tuning[]> {
  return [...(await cache.current()).tunings.values()].sort((a, b) => (b.at ?? 0) - (a.at ?? 0));
}

async function tuningJson(services: Services, tuning: Tuning): Promise<answers.Tuning> {
  const { id, match, treat, severity, comment, by, at, configured = false } = tuning;
  const fits = compileMatch(match);
  const { length } = await services.alerts.matching({ status: 'firing' }, (alert) => fits(untuned(alert)));
  const made = configured || at === undefined ? undefined : iso(at);
  return { id, match, treat, severity, comment, by, at: made, configured, alerts: length };
}

async function refuseConfigured({ cache }: Services, id: string): Promise<Tuning | undefined> {
  const tuning = (await cache.current()).tunings.get(id);
  if (tuning?.configured) throw new HttpError(409, `the tuning ${id} is in the configuration file`);
  return tuning;
}

const list = operation(
  {
    id: 'listTunings',
    method: 'get',
    path: '/tunings',
    summary: 'What people have made routine, ignored or given another severity; the first that matches counts',
    query: z.strictObject(pageFields),
    answer: answers.tuningPage,
  },
  async ({ services, query }) => {
    const all = await allTunings(services);
    const tunings: answers.Tuning[] = [];
    for (const tuning of pageOf(all, query)) tunings.push(await tuningJson(services, tuning));
    return { tunings, total: all.length };
  },
);

const exported = operation(
  {
    id: 'exportTunings',
    method: 'get',
    path: '/tunings.yaml',
    summary: 'The tunings, as the configuration file takes them',
    media: ['application/yaml'],
  },
  async ({ services, context }) => {
    const tunings = (await allTunings(services)).map(({ at: _, configured: __, ...written }) => written);
    // The configuration would read `${NAME}` as a variable.
    return context.body(stringify({ tunings }).replaceAll('${', '$$${'), 200, {
      'content-type': 'application/yaml; charset=utf-8',
      'content-disposition': 'attachment; filename="tunings.yaml"',
    });
  },
);

const add = operation(
  {
    id: 'addTuning',
    method: 'post',
    path: '/tunings',
    summary: 'Add a tuning; it replaces one with the same id, and applies to what is firing too',
    body: tuningSchema,
    answer: answers.tuning,
    status: 201,
    queued: true,
  },
  async ({ services, context, body, record }) => {
    const { treat, severity } = body;
    const match = withDevicesNamed(body.match, services.runtime.loaded().inventory);
    if (Object.keys(match).length === 0) throw new HttpError(400, 'match: it is empty, and would take every alert');
    compileMatch(match);
    // A second decision on the same alerts takes the place of the first.
    const tuning = { ...body, match, id: body.id ?? shortHash([match, treat === undefined]).slice(0, 8) };
    const before = await refuseConfigured(services, tuning.id);
    if (!before && (await services.cache.current()).tunings.size >= MAX_TUNINGS) {
      throw new HttpError(409, `there are ${MAX_TUNINGS} tunings, which is the limit`);
    }
    record.title = treat ? TITLES[treat] : `Set the severity to ${severity}`;
    await sendCommand(services, { type: 'tune', tuning });
    if (!(await services.cache.shows(({ tunings }) => tunings.get(tuning.id)?.at !== before?.at))) context.status(202);
    return tuningJson(services, { ...tuning, at: services.runtime.now() });
  },
);

const remove = operation(
  {
    id: 'removeTuning',
    method: 'delete',
    path: '/tunings/{id}',
    summary: 'Undo a tuning',
    answer: acted,
    queued: true,
  },
  async ({ services, context, param, record }) => {
    const id = param('id');
    const tuning = await refuseConfigured(services, id);
    if (!tuning) throw new HttpError(404, `no tuning has the id ${id}`);
    await record.concernsMatch(tuning.match);
    await sendCommand(services, { type: 'untune', id });
    if (!(await services.cache.shows(({ tunings }) => !tunings.has(id)))) context.status(202);
    return { count: 1 };
  },
);

export const tuningOperations: Operation[] = [list, exported, add, remove];
