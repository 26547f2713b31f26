import { z } from 'zod';
import { oneOf, parsed, whole } from '../../core/input/fields.ts';
import type { MibNode } from '../../mib/node.ts';
import { enterpriseOf } from '../../mib/query/enterprise.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { streamOf } from '../pacing.ts';
import type { Services } from '../services.ts';
import { trapFilterFields, trapJson, trapTimeFields } from './filter.ts';
import type { LoggedTrap } from './partition-cursor.ts';
import { ruleDraft, trapDetail, trapPage } from './responses.ts';
import { searchBack } from './search.ts';

/** One request covers a log of the default size. */
const MAX_SEARCHED = 250_000;
const MEDIA = { jsonl: 'application/jsonl', csv: 'text/csv' };

const cursorField = parsed('the "next" of an earlier page', (written) =>
  /^\d{1,15}(\.\d{1,15}){0,511}$/.test(written) ? written.split('.').map(Number) : null,
);

const list = operation(
  {
    id: 'listTraps',
    method: 'get',
    path: '/traps',
    summary: 'Search the trap log, newest first',
    query: z.strictObject({
      ...trapFilterFields,
      ...trapTimeFields,
      limit: whole(1, 1_000_000_000).default(100).describe('The most to return; 100 if left out'),
      cursor: cursorField.optional().describe('The "next" of the page before'),
    }),
    answer: trapPage,
  },
  async ({ services, context, query }) => {
    const budget = { limit: query.limit, reach: MAX_SEARCHED, signal: context.req.raw.signal };
    const end = await services.traps.end();
    const from = end.map((position, partition) => Math.min(position, query.cursor?.[partition] ?? position));
    const { traps, cursor, exhausted, scanned } = await searchBack(services, query, from, budget);
    return { traps, next: exhausted || !cursor.some(Boolean) ? null : cursor.join('.'), scanned };
  },
);

const download = operation(
  {
    id: 'exportTraps',
    method: 'get',
    path: '/trap-export',
    summary: 'Every matching trap, oldest first, as JSON Lines that replay takes or as CSV',
    query: z.strictObject({
      format: oneOf(['jsonl', 'csv']).default('jsonl'),
      ...trapFilterFields,
      ...trapTimeFields,
    }),
    media: Object.values(MEDIA),
  },
  async ({ services, context, query }) => {
    const { exportTraps } = await import('./export.ts');
    return context.body(streamOf(exportTraps(services, query, query.format, await services.traps.end())), 200, {
      'content-type': `${MEDIA[query.format]}; charset=utf-8`,
      'content-disposition': `attachment; filename="traps.${query.format}"`,
    });
  },
);

async function logged(services: Services, id: string): Promise<LoggedTrap> {
  const trap = await services.traps.find(id);
  if (!trap) throw new HttpError(404, `the log has no trap ${id}; it keeps only the newest`);
  return trap;
}

const show = operation(
  {
    id: 'getTrap',
    method: 'get',
    path: '/traps/{id}',
    summary: 'One trap, with what its MIB says',
    answer: trapDetail,
  },
  async ({ services, param }) => {
    const loaded = services.runtime.loaded();
    const trap = await logged(services, param('id'));
    const event = services.traps.event(trap);
    const json = trapJson(trap, event, loaded);
    const described = (node: MibNode | null | undefined): string | undefined =>
      node ? loaded.mibs.description(node) : undefined;
    return {
      ...json,
      description: described(event.notification),
      enterprise: event.notification ? undefined : (enterpriseOf(event.trapOid, loaded.mibs) ?? undefined),
      varbinds: json.varbinds.map((varbind, at) => ({ ...varbind, description: described(event.varbinds[at]?.node) })),
    };
  },
);

const rule = operation(
  {
    id: 'draftRule',
    method: 'get',
    path: '/traps/{id}/rule',
    summary: 'A rule for this trap, with a test, to edit and save',
    answer: ruleDraft,
  },
  async ({ services, param }) => {
    const event = services.traps.event(await logged(services, param('id')));
    const { draftRule } = await import('./rule-draft.ts');
    return { yaml: draftRule(event, services.runtime.loaded()) };
  },
);

export const trapOperations: Operation[] = [list, download, show, rule];
