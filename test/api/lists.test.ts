import { expect, test } from 'vitest';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { CORE, call, EDGE, feed, SITE } from './support.ts';

test('lists sort by a column, and give the counts and choices that stand above them', async () => {
  const files = { ...SITE.files, 'devices.csv': `${SITE.files['devices.csv']}127.0.0.9,spare,south\n` };
  const server = await serve(SITE.config, { files });
  await feed(server, EDGE, [link('down', 10), link('down', 10)]);
  await feed(server, CORE, link('down', 9));
  const [nine, ten] = ['Port 9 on core-1 is down', 'Port 10 on edge-1 is down'];
  const column = async (path: string, field = 'summary') =>
    Object.values<Record<string, unknown>[]>(await server.api(path))[0].map((row) => row[field]);

  for (const list of ['/alerts', '/incidents', '/history']) {
    expect([list, await column(`${list}?sort=severity`)]).toEqual([list, [nine, ten]]);
    expect([list, await column(`${list}?sort=severity&order=asc&limit=1`)]).toEqual([list, [ten]]);
    expect([list, await column(`${list}?sort=device&order=desc`)]).toEqual([list, [ten, nine]]);
    expect((await call(server, `/api/v1${list}?sort=colour`)).json.error).toMatch(/^sort: .*severity/);
  }
  expect(await column('/alerts?sort=summary')).toEqual([nine, ten]);
  expect(await column('/alerts?sort=count&order=desc')).toEqual([ten, nine]);
  expect(await column('/history?sort=duration&order=desc')).toEqual([ten, nine]);
  expect(await column('/history?sort=firedAt')).toEqual([ten, nine]);
  expect(await column('/alert-groups?by=site&sort=value&order=desc', 'value')).toEqual(['south', 'north']);
  expect(await column('/devices?sort=address', 'name')).toEqual(['spare', 'core-1', 'edge-1']);
  expect(await server.api('/devices?heard=false')).toMatchObject({
    devices: [{ name: 'spare' }],
    sites: { north: 1, south: 2 },
    states: { heard: 2, 'never-heard': 1 },
    unheard: 1,
  });

  const [core, edge] = await column('/incidents', 'id');
  await server.api(`/incidents/${core}/assign`, { to: 'noc' });
  expect(await column('/incidents?assignee=noc')).toEqual([nine]);
  expect(await server.api('/incident-counts')).toMatchObject({ active: 2, open: { major: 1, minor: 1 } });
  await server.api(`/incidents/${core}/acknowledge`, {});
  await server.api(`/incidents/${edge}/silence`, {});
  expect(await server.api('/incident-counts')).toMatchObject({ active: 1, open: { major: 0, minor: 0 }, silenced: 1 });

  for (const match of [{ site: 'south' }, { device: 'core-*' }, { site: 'south', rule: 'restart' }]) {
    await server.api('/silences', { match });
  }
  expect(await column('/silences?device=spare', 'match')).toEqual([{ site: ['south'] }]);
  expect(await server.api('/silence-preview', { match: { site: 'suoth' } })).toEqual({
    count: 0,
    warnings: [expect.stringContaining('no site is known as "suoth"')],
  });

  await server.api('/tunings', { match: { trap: 'linkDown', site: 'south' }, treat: 'routine' });
  const { alerts } = await server.api('/history/noisiest');
  expect(Object.fromEntries(alerts.map(({ device, tuned }) => [device, tuned]))).toEqual({ 'edge-1': 'routine' });
  expect((await server.api('/rules')).rules).toContainEqual(
    expect.objectContaining({ id: 'port', status: 'on', origin: 'user', file: 'rules.yaml', raise: ['linkDown'] }),
  );
});
