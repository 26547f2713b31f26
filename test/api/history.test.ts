import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { compress } from '../../src/core/compress.ts';
import { DAY } from '../../src/core/duration.ts';
import { ownAlert, resolved } from '../../src/core/model/alert.ts';
import { packAlert } from '../../src/core/model/packed.ts';
import { openDatabase } from '../../src/pipeline/history/sql/open.ts';
import * as reads from '../../src/pipeline/history/sql/reads.ts';
import * as writes from '../../src/pipeline/history/sql/writes.ts';
import { historyTarget } from '../../src/pipeline/history/target.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { PostgresServer } from '../support/postgres.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, coldStart, downs, EDGE, feed, post, SITE } from './support.ts';

const postgres = new PostgresServer();
beforeAll(() => postgres.start(), 120_000);
afterAll(() => postgres.remove());

let databases = 0;
async function inPostgres() {
  const name = `history${++databases}`;
  await postgres.query(`CREATE DATABASE ${name}`);
  return { url: postgres.url(name) };
}

const site = (config: object) => serve({ ...SITE.config, ...config }, { files: SITE.files });

describe.each([
  ['a file', async () => ({})],
  ['PostgreSQL', inPostgres],
])('in %s', (_, setting) => {
  test('history has each firing, and who dealt with it', async () => {
    const server = await site({ history: await setting() });
    await feed(server, CORE, [link('down', 1), link('up', 1)]);
    const between = new Date().toISOString();
    await until('the clock to move', () => new Date().toISOString() > between);
    await feed(server, CORE, [link('down', 1), link('down', 1)]);
    await feed(server, EDGE, link('down', 2));
    const [{ id }] = await server.alerts('device=core-1');
    await server.api(`/alerts/${id}/acknowledge`, { by: 'ann', comment: '=cmd()' });
    await server.api(`/alerts/${id}/notes`, { by: 'ann', text: 'Ticket 88_213 with ZÜRICH Fibre\0' });
    await server.api(`/alerts/${id}/notes`, { by: 'bob', text: 'crew on site' });
    await server.api(`/alerts/${id}/assign`, { by: 'ann', to: 'bob' });

    const summary = 'Port 1 on core-1 is down';
    const common = { alert: id, rule: 'port', device: 'core-1', severity: 'major', summary };
    const core = await server.api('/history?device=core-1');
    expect(core).toMatchObject({
      total: 2,
      episodes: [
        { ...common, resolvedAt: null, count: 2, acknowledged: { by: 'ann' }, assignee: 'bob' },
        { ...common, resolvedAt: expect.any(String), resolution: 'cleared', firstTrap: { trap: 'linkDown' } },
      ],
    });
    const [open, cleared] = core.episodes;
    expect(open.lastTrap).toEqual({ at: open.lastSeen, trap: 'linkDown' });
    expect(cleared.lastTrap).toMatchObject({ at: cleared.resolvedAt, trap: 'linkUp', varbinds: { ifIndex: '1' } });
    expect(cleared.assignee).toBeUndefined();
    expect((await server.alerts()).map((alert: { assignee?: string }) => alert.assignee)).toEqual(['bob', undefined]);
    const totals = {
      [`/history?from=${between}`]: 2,
      [`/history?until=${between}`]: 1,
      '/history?from=2999-01-01': 0,
      '/history?from=2999-01-01&when=firing': 2,
      '/history?device=EDGE*&limit=0': 1,
      '/history?device=Core-1&rule=PORT': 2,
      '/history?minSeverity=major&limit=1': 2,
      '/history?device=core-1&sort=duration&order=desc': 2,
      '/history?device=core-1&sort=summary': 2,
      '/history?text=PORT+south': 1,
      '/history?text=zürich+port': 1,
      '/history?text=%25': 0,
      [`/history?alert=${id}`]: 2,
      '/notes?text=88_213': 1,
      '/notes?text=88_21_': 0,
      '/notes?device=CORE-1': 2,
      '/history/actions?device=core-1&by=ann': 3,
      '/history/actions?device=core': 0,
    };
    for (const [path, total] of Object.entries(totals))
      expect([path, (await server.api(path)).total]).toEqual([path, total]);
    expect((await server.api('/history/noisiest')).alerts[0]).toMatchObject({
      ...common,
      episodes: 2,
      traps: expect.any(Number),
    });
    expect((await server.api('/history/rules')).rules).toMatchObject([{ rule: 'port', episodes: 3, devices: 2 }]);
    const sent = async () => (await server.api('/history/messages?device=edge-1')).messages[0];
    await until('the outcome of a message', async () => (await sent())?.outcome === 'sent');
    expect((await sent()).text).toContain('Port 2 on edge-1 is down');

    const handover = await server.api('/handover?since=1h');
    expect(handover.open[0]).toMatchObject({ summary, assignee: 'bob', lastNote: { text: 'crew on site' } });
    expect(handover.totals).toMatchObject({ open: 2, actions: 4 });
    const rows = parse((await call(server, '/api/v1/history/export?device=core-1')).text, { bom: true, columns: true });
    expect(rows).toMatchObject([{ resolution: 'cleared' }, { comment: "'=cmd()", assignee: 'bob' }]);
    expect((await post(server, '/alerts/0000/notes', { text: 'a' })).status).toBe(404);
    expect((await post(server, `/alerts/${id}/notes`, { text: ' ' })).json.error).toBe('text: it is empty');
    expect(await server.stop()).toBe(0);
  });

  test('an incident is kept with its episodes, and takes over the notes and assignee of an alert that joins it', async () => {
    const server = await site({ history: await setting() });
    await feed(server, CORE, downs(2));
    const [{ id, incident: earlier }] = await server.alerts('match=ifIndex=2');
    await server.api(`/incidents/${earlier}/notes`, { by: 'ann', text: 'calling the site' });
    await server.api(`/incidents/${earlier}/assign`, { to: 'bob' });
    await feed(server, CORE, coldStart());

    const { open } = await server.api('/handover');
    const whole = { summary: expect.stringContaining('core-1 restarted'), alerts: 3, assignee: 'bob' };
    expect(open).toMatchObject([{ ...whole, lastNote: { text: 'calling the site' } }]);
    expect((await server.api(`/alerts/${id}`)).assignee).toBe('bob');
    await server.api('/alerts/resolve', { filter: {} });
    const { incidents } = await server.api('/history/incidents?device=core-1&text=calling');
    expect(incidents).toMatchObject([{ ...whole, id: open[0].id, status: 'resolved' }]);
    expect((await server.api('/history/incidents')).total).toBe(1);
    expect((await server.api(`/history?incident=${open[0].id}`)).total).toBe(3);
    expect(await server.api('/handover')).toMatchObject({ open: [], resolved: [whole], totals: { began: 1 } });
  });

  test('entries that are written again change nothing, and old ones are deleted', async () => {
    const history = { keep: DAY, backlogMiB: 1, ...(await setting()) };
    const database = await openDatabase(historyTarget({ history, data: scratch() }) ?? expect.fail());
    const fired = (port: number, at: number) => {
      const alert = ownAlert(
        { rule: 'port', key: { port: String(port) }, severity: 'minor', summary: `Port ${port}` },
        at,
      );
      return { ...alert, trap: 'linkDown', incident: alert.id.slice(0, 12) + at.toString(36) };
    };
    const [a, b, blink] = [fired(1, 1000), fired(2, 2000), fired(3, 3000)];
    const many = Array.from({ length: 300 }, (_, at) => resolved(fired(10 + at, 500), 'cleared', 600));
    const worse = { ...a, severity: 'critical', trap: 'worse' } as const;
    const incident = { ...a, id: a.incident, summary: 'A cable', cause: a.id, devices: ['x'], alerts: 2, evidence: [] };
    const entries = [
      { alerts: [a, b, blink, ...many] },
      { alerts: [worse, resolved(blink, 'cleared', 3000), blink, resolved(blink, 'cleared', 3000), blink] },
      { alerts: [resolved({ ...worse, severity: 'minor' }, 'cleared', 5000)], incidents: [[incident, [b.incident]]] },
    ].map((entry, salt) => compress(JSON.stringify({ ...entry, salt, alerts: entry.alerts.map(packAlert) })));
    const page = { limit: 1000, offset: 0 };
    await writes.assign(database, b.incident, [], 'bob', 9000);
    expect(await writes.writeJournal(database, [...entries, Buffer.from('?')])).toMatchObject({
      taken: 4,
      unreadable: 1,
    });
    const once = await reads.episodes(database, {}, page);
    expect(once.total).toBe(305);
    expect(once.rows.slice(0, 5)).toMatchObject([
      { alert: blink.id, resolved_at: null },
      { alert: blink.id, resolved_at: 3000 },
      { alert: blink.id, resolved_at: 3000 },
      { alert: b.id, incident: a.incident },
      { alert: a.id, severity: 4, resolved_at: 5000, first_trap: '["linkDown",{}]', last_trap: '["worse",{}]' },
    ]);
    for (const from of [0, 1, 2]) {
      await writes.writeJournal(database, entries.slice(from));
      expect(await reads.episodes(database, {}, page)).toEqual(once);
    }
    expect((await reads.episodes(database, { incident: a.incident }, page)).total).toBe(2);
    const incidents = await reads.incidents(database, { from: 1000, until: 3000 }, { limit: 1, offset: 0 });
    expect(incidents).toMatchObject({ total: 1, rows: [{ summary: 'A cable', alerts: 2 }] });
    expect(await reads.assignments(database)).toContainEqual({ subject: a.incident, assignee: 'bob' });
    const first = await reads.episodesAfter(database, {}, undefined, 200);
    expect([...first, ...(await reads.episodesAfter(database, {}, first.at(-1), 200))].reverse()).toEqual(once.rows);

    await writes.prune(database, 4000);
    expect((await reads.episodes(database, {}, page)).rows.map(({ alert }) => alert)).toEqual([blink.id, b.id, a.id]);
    await database.script('INSERT INTO migrations VALUES (99)');
    await expect((await import('../../src/pipeline/history/sql/migrations.ts')).migrate(database)).rejects.toThrow(
      'later Trapline',
    );
    await database.close();
  });
});

test('what fired before history began is in it, a kill loses and repeats nothing, and a backup restores', async () => {
  const server = await site({ history: { keep: 0 } });
  const cli = (...args: string[]) => trapline([...args, '--config', server.configFile]);
  await feed(server, EDGE, link('down', 1));
  expect((await call(server, '/api/v1/history')).json.error).toBe('history is off: history.keep is 0');
  await server.stop();
  const file = join(server.folder, 'data/history/history.db');
  expect(existsSync(file)).toBe(false);
  server.config = SITE.config;
  await server.start();
  expect((await server.api('/history')).episodes).toMatchObject([{ device: 'edge-1', status: 'firing' }]);

  await feed(server, CORE, downs(1200));
  await server.stop('SIGKILL');
  await server.start();
  await until('history to catch up', async () => !(await server.api('/history?limit=0')).behind);
  const csv = (await cli('history', '--device', 'core-1', '--csv')).stdout;
  const ids = parse<{ alert: string }>(csv, { bom: true, columns: true }).map(({ alert }) => alert);
  expect([ids.length, new Set(ids).size]).toEqual([1200, 1200]);

  const [{ id }] = await server.alerts('device=edge-1');
  await cli('note', id.slice(0, 8), 'ticket', '42', '--by', 'ann');
  await cli('assign', id, 'bob');
  expect((await cli('alerts', 'show', id)).stdout).toMatch(/given to +bob.*ann +ticket 42/s);
  expect((await cli('history', 'handover', '--since', '1h')).stdout).toMatch(
    /ann +Add a note.*edge-1 is down \("ticket 42"\)/,
  );
  const copy = join(server.folder, 'copy.db');
  expect((await cli('history', 'backup', copy)).code).toBe(0);
  await server.stop();
  for (const end of ['', '-wal', '-shm']) rmSync(file + end, { force: true });
  copyFileSync(copy, file);
  await server.start();
  expect(jsonLines((await cli('history', '--text', 'ticket', '--json')).stdout)).toMatchObject([
    { alert: id, assignee: 'bob' },
  ]);
});

test('a damaged file is reported and left alone, and alerts go on', async () => {
  const files = { ...SITE.files, 'data/history/history.db': 'not a database, and longer than its header'.repeat(9) };
  const server = await serve(SITE.config, { files });
  await feed(server, CORE, link('down', 1));
  await until('the message', () => server.stdout.includes('Port 1 on core-1 is down'));
  await until('the warning', async () => /history\.db.*not a database/.test((await server.api('/status')).problems));
  const file = join(server.folder, 'data/history/history.db');
  expect(readFileSync(file, 'utf8')).toBe(files['data/history/history.db']);
  rmSync(file);
  await until('the warning to go', async () => (await server.api('/status')).problems.length === 0);
  expect((await server.api('/history')).total).toBe(1);
});

test('while the database is away alerts go on, and history catches up afterwards', async () => {
  const server = await site({ history: await inPostgres() });
  await feed(server, CORE, link('down', 1));
  const [{ id }] = await server.alerts();
  await server.api(`/alerts/${id}/assign`, { to: 'bob' });
  await server.alerts();
  await postgres.stop();

  await feed(server, EDGE, link('down', 2));
  await server.api(`/alerts/${id}/acknowledge`, { by: 'ann' });
  await until('the message', () => server.stdout.includes('Port 2 on edge-1 is down'));
  expect((await server.alerts())[0].assignee).toBe('bob');
  await until('the warning', async () => /history waits in Redis/.test((await server.api('/status')).problems));
  const refused = await call(server, '/api/v1/history');
  expect(refused).toMatchObject({ status: 503, json: { error: expect.stringContaining('PostgreSQL at 127.0.0.1') } });
  expect(refused.text + server.stderr).not.toContain('db-secret');

  await postgres.start();
  await until('the warning to go', async () => (await server.api('/status')).problems.length === 0);
  expect((await server.api('/history')).episodes).toMatchObject([
    { device: 'edge-1' },
    { acknowledged: { by: 'ann' } },
  ]);
  expect((await server.api('/history/actions')).total).toBe(2);
});
