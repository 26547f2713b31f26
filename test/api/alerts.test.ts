import { expect, test } from 'vitest';
import { trapline } from '../support/cli.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, coldStart, downs, EDGE, feed, post, SITE, stream } from './support.ts';

const summaries = (alerts: { summary: string }[]) => alerts.map(({ summary }) => summary);

test('alerts are listed, filtered, grouped and paged', async () => {
  const server = await serve(SITE.config, SITE);
  expect(await server.api('/alerts?status=firing&limit=10')).toEqual({ alerts: [], total: 0 });
  await feed(server, CORE, [link('down', 3), link('down', 3), link('down', 4), link('up', 4)]);
  await feed(server, EDGE, downs(1200));

  expect(await server.api('/stats')).toEqual({
    received: 1204,
    processed: 1204,
    rejected: {},
    dropped: {},
    kernelDrops: 0,
  });
  const first = await server.api('/alerts?status=firing&limit=1');
  expect(first.total).toBe(1201);
  expect(first.alerts).toMatchObject([
    {
      rule: 'port',
      device: 'core-1',
      key: { ifIndex: '3' },
      status: 'firing',
      severity: 'major',
      count: 2,
      flapping: false,
    },
  ]);

  const all = await server.alerts('');
  expect(new Set(all.map(({ id }) => id)).size).toBe(1202);
  expect(all.at(-1)).toMatchObject({ status: 'resolved', resolution: 'cleared' });
  const pages = await Promise.all(
    [0, 500, 1000, 1500].map((offset) => server.api(`/alerts?limit=500&offset=${offset}`)),
  );
  expect(pages.flatMap(({ alerts }) => alerts)).toEqual(all);

  const found = async (query: string) => summaries(await server.alerts(query));
  expect(await found('status=resolved')).toEqual(['Port 4 on core-1 is down']);
  expect(await found('status=firing&minSeverity=major')).toEqual(['Port 3 on core-1 is down']);
  expect(await found('device=EDGE-*&match=ifIndex=77')).toEqual(['Port 77 on edge-1 is down']);
  expect(await found('text=NORTH+port&severity=major&severity=info&rule=')).toHaveLength(2);
  expect(await found('match=__proto__=x')).toEqual([]);
  expect(await found('group=constructor=&status=resolved')).toHaveLength(1);

  expect(await server.api('/alert-groups?by=site&status=firing')).toMatchObject({
    groups: [
      { value: 'north', alerts: 1, devices: 1, severity: 'major' },
      { value: 'south', alerts: 1200, devices: 1, severity: 'minor' },
    ],
    total: 2,
    alerts: 1201,
  });

  // The server's copy is then read whole, in many pieces, with counts that are stored apart from their alerts.
  await feed(server, EDGE, downs(1200));
  await feed(server, EDGE, link('down', 5000));
  await server.alerts('');
  await feed(server, EDGE, link('up', 5000));
  const read = () => Promise.all([server.alerts(''), server.api('/status').then(({ alerts }) => alerts)]);
  const followed = await read();
  await server.stop();
  await server.start();
  expect(await read()).toEqual(followed);
  expect((await server.alerts('device=edge-1&status=firing')).map(({ count }) => count)).toEqual(Array(1200).fill(2));
});

test('acknowledging, resolving and silencing show in the next read and in the stream', async () => {
  const server = await serve({ ...SITE.config, silences: [{ id: 'fixed', match: { site: 'lab' } }] }, SITE);
  const events = await stream(server, 'topic=alerts&topic=stats');
  await feed(server, CORE, downs(3));
  await feed(server, EDGE, downs(2));
  const [{ id }] = await server.alerts('device=core-1&match=ifIndex=1');
  const done = async (path: string, body: unknown) => {
    const { status, json } = await post(server, path, body);
    expect([200, 201]).toContain(status);
    return json;
  };

  expect(await done(`/alerts/${id}/acknowledge`, { by: 'noc', comment: 'on it' })).toEqual({ count: 1 });
  expect((await server.api(`/alerts/${id}`)).acknowledged).toMatchObject({ by: 'noc', comment: 'on it' });
  await until('the stream to tell', () => events.of('alert').some((alert) => alert.id === id && alert.acknowledged));
  expect(await done('/alerts/acknowledge', { filter: { device: 'edge-1' } })).toEqual({ count: 2 });
  await done('/alerts/unacknowledge', { ids: [id] });
  expect((await server.alerts('acknowledged=true')).map(({ device }) => device)).toEqual(['edge-1', 'edge-1']);

  await done(`/alerts/${id}/resolve`, {});
  const resolved = await server.api(`/alerts/${id}`);
  expect(resolved).toMatchObject({ status: 'resolved', resolution: 'manual' });
  expect(resolved.timeline.map(({ event }) => event)).toEqual(
    expect.arrayContaining(['fired', 'acknowledged', 'resolved']),
  );
  expect(await done(`/alerts/${id}/acknowledge`, {})).toEqual({ count: 0 });
  await feed(server, CORE, link('down', 1));
  expect(await server.api(`/alerts/${id}`)).toMatchObject({ status: 'firing', count: 1 });

  expect(await done('/silence-preview', { match: { site: 'south' } })).toEqual({ count: 2 });
  const silence = await done('/silences', { match: { site: ['south'] }, until: '2999-01-01T00:00:00Z' });
  expect(silence).toMatchObject({ active: true, alerts: 2, until: '2999-01-01T00:00:00.000Z' });
  expect(await server.alerts(`silencedBy=${silence.id}`)).toHaveLength(2);
  expect(await done('/silences', { id: silence.id, match: { device: { matches: '^core' } } })).toMatchObject({
    alerts: 3,
  });
  expect((await call(server, `/api/v1/silences/${silence.id}`, 'DELETE')).status).toBe(200);
  expect(await server.alerts('silenced=true')).toEqual([]);
  expect((await call(server, '/api/v1/silences/fixed', 'DELETE')).status).toBe(409);

  await feed(server, CORE, coldStart());
  const [cause] = await server.alerts('rule=restart');
  expect(await server.alerts(`status=firing&suppressedBy=${cause.id}`)).toHaveLength(3);
  expect((await server.api('/status')).alerts).toMatchObject({
    ...{ firing: 6, active: 3, suppressed: 3, acknowledged: 2 },
    open: { critical: 1, major: 0, minor: 0 },
  });
  await until('the stream to give the counters', () => events.of('stats').at(-1).processed === 7);

  const refusals: [string, unknown, number, string][] = [
    ['/alerts/resolve', {}, 400, 'give either "ids" or "filter"'],
    ['/alerts/resolve', { filter: { devise: 'x' } }, 400, 'did you mean "device"'],
    ['/alerts/resolve', { filter: { device: '' } }, 200, ''],
    ['/alerts/resolve', { ids: [id, 'nope'] }, 404, 'no alert has the id nope'],
    ['/silences', { match: {} }, 400, 'it is empty'],
    ['/silences', { match: { device: { matches: '(' } } }, 400, 'not a regular expression'],
    ['/silences', { match: { rule: 'port' }, until: '2001-01-01T00:00:00Z' }, 400, 'has passed'],
    ['/silences', { id: 'fixed', match: { rule: 'port' } }, 409, 'configuration file'],
  ];
  for (const [path, body, status, cause] of refusals) {
    expect(await post(server, path, body)).toMatchObject({
      status,
      text: expect.stringContaining(JSON.stringify(cause).slice(1, -1)),
    });
  }
  expect(await server.alerts()).toHaveLength(6);
  expect(await done('/alerts/resolve', { filter: {} })).toEqual({ count: 6 });
  expect(await server.alerts()).toEqual([]);
});

test('a silence is edited and extended in place', async () => {
  const server = await serve(SITE.config, SITE);
  const cli = (...args: string[]) => trapline(['silence', ...args, '--config', server.configFile]);
  const edit = async (changes: object, id = 'work') =>
    (
      await call(
        server,
        `/api/v1/silences/${id}`,
        'PATCH',
        { 'content-type': 'application/json' },
        JSON.stringify(changes),
      )
    ).json;
  const first = {
    id: 'work',
    match: { site: ['south'] },
    until: '2999-01-01T10:00:00.000Z',
    by: 'ann',
    comment: 'UPS',
  };
  await post(server, '/silences', first);
  await feed(server, CORE, link('down', 1));
  await feed(server, EDGE, link('down', 1));

  const extended = JSON.parse((await cli('edit', 'work', '--extend', '90m', '--by', 'bob', '--json')).stdout);
  expect(extended).toMatchObject({ ...first, until: '2999-01-01T11:30:00.000Z', alerts: 1 });
  const wider = { match: { device: ['core-1', 'edge-1'] }, by: 'bob', comment: 'both' };
  expect(await edit({ ...wider, until: null })).toEqual({
    ...wider,
    id: 'work',
    active: true,
    alerts: 2,
    configured: false,
  });
  expect((await edit({ extend: '1h' })).error).toBe('extend: this silence has no end');
  expect((await edit({ until: '2001-01-01T00:00:00Z' })).error).toBe('until: this time has passed');
  expect((await edit({ days: 'sat' })).error).toContain('needs a timeZone');
  expect((await edit({ match: {} })).error).toContain('match: it is empty');
  expect((await edit({}, 'other')).error).toBe('no silence has the id other');

  await cli('remove', 'work', '--by', 'cy', '-m', 'done');
  expect((await server.api('/history/actions?device=edge-1')).actions).toMatchObject([
    { action: 'removeSilence', by: 'cy', comment: 'done' },
    { action: 'editSilence', by: 'bob', alerts: 2 },
    { summary: 'Extend a silence by 1h 30m: site=south', by: 'bob' },
    { action: 'addSilence', by: 'ann' },
  ]);
});
