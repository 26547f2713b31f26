import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Context } from 'hono';
import { z } from 'zod';
import { warningsAboutMatch } from '../../config/match-check.ts';
import { formatDuration } from '../../core/duration.ts';
import { duration, listOf } from '../../core/input/fields.ts';
import { ownAlert } from '../../core/model/alert.ts';
import type { Device } from '../../core/model/device.ts';
import { compileMatch } from '../../dispatch/policy/match.ts';
import { withDevicesNamed } from '../../dispatch/policy/match-devices.ts';
import { matchSchema } from '../../dispatch/policy/match-schema.ts';
import { MAX_SILENCES, type Silence, silenceSchema } from '../../dispatch/policy/silence-schema.ts';
import type { StateView } from '../../dispatch/state/records.ts';
import { authorFields, optionalIso, pageFields, pageOf, shortText } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { checked } from '../request.ts';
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

async function changeable(services: Services, id: string): Promise<Silence> {
  const view = await services.cache.current();
  const silence = view.silences.get(id);
  if (!silence) throw new HttpError(404, `no silence has the id ${id}`);
  refuseConfigured(view, id);
  return silence;
}

/** Adds a silence, or replaces the one with its id in a single step, so that no message slips out between. */
export async function storeSilence(services: Services, context: Context, given: Silence): Promise<answers.Silence> {
  const loaded = services.runtime.loaded();
  const silence = { ...given, match: withDevicesNamed(given.match, loaded.inventory) };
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
  const json = silenceJson((shown && view.silences.get(silence.id)) || silence, coveredBySilence(view));
  const warnings = warningsAboutMatch(silence.match, loaded, [...view.alerts.values()]);
  return warnings.length > 0 ? { ...json, warnings } : json;
}

function coversDevice(match: answers.Silence['match'], { name, address, labels }: Device): boolean {
  const isOfDevice = (field: string): boolean =>
    field === 'device' || field === 'address' || Object.hasOwn(labels, field);
  const blank = ownAlert({ rule: '', key: {}, severity: 'info', summary: '' }, 0);
  return Object.keys(match).every(isOfDevice) && compileMatch(match)({ ...blank, device: name, address, labels });
}

const list = operation(
  {
    id: 'listSilences',
    method: 'get',
    path: '/silences',
    summary: 'Silences, the active first',
    query: z.strictObject({
      device: shortText.optional().describe('Only those that cover every alert of this device, as maintenance does'),
      ...pageFields,
    }),
    answer: answers.silencePage,
  },
  async ({ services, query }) => {
    const device = query.device === undefined ? undefined : services.runtime.loaded().inventory.lookUp(query.device);
    const all = (await listSilences(services)).filter(({ match }) => !device || coversDevice(match, device));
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
  ({ services, context, body }) =>
    storeSilence(services, context, { ...body, id: body.id ?? randomBytes(4).toString('hex') }),
);

const written = silenceSchema.in.shape;

/** The silence's own schema reads these, once they are put together with what stays. */
const changes = z.strictObject({
  match: written.match.optional(),
  from: shortText.nullish().describe('When it starts; null for at once'),
  until: shortText.nullish().describe('When it ends; null for never'),
  days: listOf(shortText).nullish().describe('The days on which it recurs'),
  hours: shortText.nullish().describe('The hours in which it recurs'),
  timeZone: written.timeZone,
  extend: duration.optional().describe('Moves its end later by this much'),
  ...authorFields,
});

function edited(silence: Silence, { extend, by, comment, match, ...times }: z.output<typeof changes>): Silence {
  const { id, from, until, days, hours, timeZone } = silence;
  if (extend !== undefined && times.until !== undefined) throw new HttpError(400, 'give "extend" or "until", not both');
  if (extend !== undefined && until === undefined) throw new HttpError(400, 'extend: this silence has no end');
  const kept = { from: optionalIso(from), until: optionalIso(until && until + (extend ?? 0)), days, hours, timeZone };
  const given = Object.entries(times).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value ?? undefined]],
  );
  // A comment is shown with its author's name, so the two change together.
  const author = comment === undefined || comment === silence.comment ? silence : { by, comment };
  const when = checked(silenceSchema, { ...kept, ...Object.fromEntries(given), match: {} });
  return { ...when, id, match: match ?? silence.match, by: author.by, comment: author.comment };
}

const edit = operation(
  {
    id: 'editSilence',
    method: 'patch',
    path: '/silences/{id}',
    summary: 'Change a silence; what is left out stays',
    body: changes,
    answer: answers.silence,
    queued: true,
  },
  async ({ services, context, body, param, record }) => {
    const silence = edited(await changeable(services, param('id')), body);
    const answer = await storeSilence(services, context, silence);
    await record.concernsMatch(silence.match);
    if (body.extend !== undefined) record.title = `Extend a silence by ${formatDuration(body.extend)}`;
    return answer;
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
    answer: answers.reach,
  },
  async ({ services, body }) => {
    const loaded = services.runtime.loaded();
    const match = withDevicesNamed(body.match, loaded.inventory);
    const { length: count } = await services.alerts.matching({ status: 'firing' }, compileMatch(match));
    const warnings = count > 0 ? [] : warningsAboutMatch(match, loaded, await services.alerts.matching({}));
    return warnings.length > 0 ? { count, warnings } : { count };
  },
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
    await record.concernsMatch((await changeable(services, id)).match);
    await sendCommand(services, { type: 'unsilence', id });
    if (!(await services.cache.shows(({ silences }) => !silences.has(id)))) context.status(202);
    return { count: 1 };
  },
);

export const silenceOperations: Operation[] = [list, add, edit, preview, remove];
