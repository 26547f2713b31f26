import { expect, test } from 'vitest';
import { configure } from '../dispatch/incidents/network.ts';
import { trapline } from '../support/cli.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, EDGE, feed, post, SITE } from './support.ts';

const card = (state) => Array.from({ length: 8 }, (_, at) => link(state, 2001 + at));

test('an incident is listed, shown, acknowledged, silenced and ends', async () => {
  const server = await serve({ devices: 'devices.csv' }, { files: { 'devices.csv': SITE.files['devices.csv'] } });
  await feed(server, CORE, card('down'));
  await feed(server, EDGE, [link('down', 1)]);
  const { incidents, total } = await server.api('/incidents?status=firing');
  expect(total).toBe(2);
  expect(incidents).toMatchObject([
    { status: 'firing', severity: 'major', devices: ['core-1'], alerts: 8, summary: expect.stringMatching(/^8 ports/) },
    { devices: ['edge-1'], alerts: 1 },
  ]);
  const [{ id }] = incidents;
  const members = await server.alerts(`incident=${id}`);
  expect(members).toHaveLength(8);
  const found = async (query: string) => (await server.api(`/incidents?${query}`)).incidents.map((one) => one.alerts);
  expect(await found('device=EDGE-*')).toEqual([1]);
  expect(await found('text=together')).toEqual([8]);
  expect(await found('minSeverity=critical')).toEqual([]);

  // Each alert began as an incident of its own, which a message may have linked to.
  const shown = await server.api(`/incidents/${members[5].id.slice(0, 12)}gone`);
  expect(shown).toMatchObject({ id, evidence: ['many ports of one device fell at once'] });
  expect(shown.members[0].id).toBe(shown.cause);
  expect((await call(server, '/api/v1/incidents/0123456789abcdef')).status).toBe(404);

  const cli = async (...args: string[]) => (await trapline(['incidents', ...args, '--url', server.url])).stdout;
  expect(await cli('ack', id, '-m', 'spare card ordered')).toBe('8 alerts acknowledged.\n');
  expect(await found('acknowledged=true')).toEqual([8]);
  expect((await cli('show', id)).match(/spare card ordered/g)).toHaveLength(1);
  expect(await cli('silence', id, '--for', '2h')).toContain('covers 8 firing alerts');
  expect(await cli()).toMatch(/acked,silenced .* 8 ports in slot 2 of core-1/);

  await feed(server, CORE, card('up'));
  await until('its end', async () => (await found('status=resolved')).length === 1);
  expect(await found('status=firing')).toEqual([1]);
});

test('a tuning acts on what is firing, is listed with its author, exports and can be undone', async () => {
  const server = await serve(SITE.config, SITE);
  await feed(server, EDGE, [link('down', 1)]);
  const before = (await server.alerts(''))[0];
  const match = { rule: 'port', device: 'edge-1' };
  const comment = 'costs $' + '{PRICE}';
  const { json: routine } = await post(server, '/tunings', { match, treat: 'routine', by: 'noc', comment });
  await post(server, '/tunings', { match, severity: 'info' });
  expect(await server.alerts('routine=true')).toMatchObject([
    { severity: 'info', judgement: `made routine by noc: ${comment}` },
  ]);
  expect(await server.api('/incidents')).toEqual({ incidents: [], total: 0 });
  expect((await server.api('/status')).alerts).toMatchObject({ firing: 1, active: 0, routine: 1 });
  const { tunings } = await server.api('/tunings');
  expect(tunings).toMatchObject([{ severity: 'info' }, { id: routine.id, by: 'noc', alerts: 1 }]);

  const yaml = await (await fetch(`${server.url}/api/v1/tunings.yaml`)).text();
  expect(configure({}, yaml).policy.tunings).toMatchObject([{ severity: 'info' }, { treat: 'routine', comment }]);

  expect((await post(server, '/tunings', { match: {}, treat: 'ignore' })).status).toBe(400);
  for (const { id } of tunings) await call(server, `/api/v1/tunings/${id}`, 'DELETE');
  expect(await server.alerts('')).toEqual([before]);
});
