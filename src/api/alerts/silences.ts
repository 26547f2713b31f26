import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { compileMatch } from '../../dispatch/policy/match.ts';
import { matchSchema } from '../../dispatch/policy/match-schema.ts';
import { MAX_SILENCES, type Silence, silenceSchema } from '../../dispatch/policy/silence-schema.ts';
import type { StateView } from '../../dispatch/state/records.ts';
import { optionalIso, pageFields, pageOf } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import type { Services } from '../services.ts';
import { sendCommand } from './actions.ts';
import * as answers from './responses.ts';

function coveredBySilence(view: StateView): Map<string, number> {
  const covered = new Map<string, number>();
  for (const { status, silencedBy } of view.alerts.values()) {
    if (status === 'firing' && silencedBy !== undefined) covered.set(silencedBy, (covered.get(silencedBy) ?? 0) + 1);
  }
  return covered;
}

function silenceJson(silence: Silence & { active?: boolean }, covered: Map<string, number>): answers.Silence {
  const { id, match, active = false, configured = false, comment, by, days, hours, timeZone } = silence;
  const [from, until] = [silence.from, silence.until].map(optionalIso);
  return {
    id,
    match,
    active,
    alerts: covered.get(id) ?? 0,
    configured,
    comment,
    by,
    from,
    until,
    days,
    hours,
    timeZone,
  };
}

function refuseConfigured(view: StateView, id: string): void {
  if (view.silences.get(id)?.configured) throw new HttpError(409, `the silence ${id} is in the configuration file`);
}

export async function listSilences(services: Services): Promise<answers.Silence[]> {
  const view = await services.cache.current();
  const all = [...view.silences.values()].sort((a, b) => +b.active - +a.active || a.id.localeCompare(b.id));
  const covered = coveredBySilence(view);
  return all.map((silence) => silenceJson(silence, covered));
}

const list = operation(
  {
    id: 'listSilences',
    method: 'get',
    path: '/silences',
    summary: 'Silences, the active first',
    query: z.strictObject(pageFields),
    answer: answers.silencePage,
  },
  async ({ services, query }) => {
    const all = await listSilences(services);
    return { silences: pageOf(all, query), total: all.length };
  },
);

const add = operation(
  {
    id: 'addSilence',
    method: 'post',
    path: '/silences',
    summary: 'Add a silence; it replaces one with the same id',
    body: silenceSchema,
    answer: answers.silence,
    status: 201,
    queued: true,
  },
  async ({ services, context, body }) => {
    const silence: Silence = { ...body, id: body.id ?? randomBytes(4).toString('hex') };
    if (Object.keys(silence.match).length === 0) {
      throw new HttpError(400, 'match: it is empty; to silence every alert, match the rule "*"');
    }
    if ((silence.until ?? Number.POSITIVE_INFINITY) <= services.runtime.now()) {
      throw new HttpError(400, 'until: this time has passed');
    }
    compileMatch(silence.match);
    const before = await services.cache.current();
    refuseConfigured(before, silence.id);
    if (before.silences.size >= MAX_SILENCES && !before.silences.has(silence.id)) {
      throw new HttpError(409, `there are ${MAX_SILENCES} silences, which is the limit`);
    }

    await sendCommand(services, { type: 'silence', silence });
    const wording = (some: Silence): answers.Silence => silenceJson({ ...some, active: false }, new Map());
    const shown = await services.cache.shows(({ silences }) => {
      const stored = silences.get(silence.id);
      return stored !== undefined && isDeepStrictEqual(wording(stored), wording(silence));
    });
    if (!shown) context.status(202);
    const view = await services.cache.current();
    return silenceJson((shown && view.silences.get(silence.id)) || silence, coveredBySilence(view));
  },
);

const preview = operation(
  {
    id: 'previewSilence',
    method: 'post',
    path: '/silence-preview',
    unrecorded: true,
    summary: 'How many firing alerts a silence would cover; it changes nothing',
    body: z.strictObject({ match: matchSchema }),
    answer: answers.acted,
  },
  async ({ services, body }) => ({
    count: (await services.alerts.matching({ status: 'firing' }, compileMatch(body.match))).length,
  }),
);

const remove = operation(
  {
    id: 'removeSilence',
    method: 'delete',
    path: '/silences/{id}',
    summary: 'Remove a silence',
    answer: answers.acted,
    queued: true,
  },
  async ({ services, context, param, record }) => {
    const id = param('id');
    const view = await services.cache.current();
    const silence = view.silences.get(id);
    if (!silence) throw new HttpError(404, `no silence has the id ${id}`);
    refuseConfigured(view, id);
    await record.concernsMatch(silence.match);
    await sendCommand(services, { type: 'unsilence', id });
    if (!(await services.cache.shows(({ silences }) => !silences.has(id)))) context.status(202);
    return { count: 1 };
  },
);

export const silenceOperations: Operation[] = [list, add, preview, remove];
