import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { run } from '../support/cli.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import {
  CORE,
  call,
  coldStart,
  downs,
  EDGE,
  feed,
  post,
  refusingHook,
  SITE,
  saying,
  trap,
  UNKNOWN_TRAP,
} from './support.ts';

const MANUAL = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');

test('activity, MIBs and metrics tell what came in; every answer fits the OpenAPI document and the manual', async () => {
  const receiver = await refusingHook();
  const server = await serve({ ...SITE.config, channels: { hook: { type: 'webhook', url: receiver.url } } }, SITE);
  await feed(server, CORE, [...downs(5), link('up', 1), coldStart()]);
  await feed(server, EDGE, [saying('hello'), trap(UNKNOWN_TRAP, [], 'wrong'), trap(UNKNOWN_TRAP, [], 'wrong')]);
  await until('a dead letter', async () => (await server.api('/dead-letters')).total);

  const activity = await until('the activity', async () => {
    const found = await server.api('/activity?window=15m');
    return found.senders[0]?.count === 2 && found.unknown.length > 0 && found.devices.length > 1 && found;
  });
  expect(activity).toMatchObject({
    step: 60,
    devices: [
      { name: 'core-1', count: 7 },
      { name: 'edge-1', count: 1 },
    ],
    unknown: [{ oid: UNKNOWN_TRAP, count: 1, enterprise: { number: 9, name: 'Cisco' } }],
    senders: [{ outcome: 'rejected', reason: 'wrong_community', address: EDGE, count: 2 }],
  });
  const total = (name: string) => activity.series.reduce((sum, point) => sum + point[name], 0);
  expect([activity.series.length, total('traps'), total('rejected')]).toEqual([15, 8, 2]);

  expect(await server.api('/mib/nodes/1.3.6.1.2.1.2.2.1.8.3')).toMatchObject({
    name: 'ifOperStatus',
    rest: '3',
    indexes: [{ name: 'ifIndex' }],
    values: expect.arrayContaining([{ number: 2, label: 'down' }]),
  });
  expect((await server.api('/mib/nodes/IF-MIB::ifTable')).children).toMatchObject([{ name: 'ifEntry' }]);
  expect((await server.api('/mib/nodes/IF-MIB::linkDown')).reading).toContainEqual({
    label: 'ended by',
    text: 'linkUp',
  });
  const { nodes } = await server.api('/mib/nodes?module=IF-MIB&limit=2');
  expect(nodes.map(({ name }) => name).sort()).toEqual(['linkDown', 'linkUp']);

  const metrics = (await call(server, '/metrics')).text;
  expect(await run('promtool', ['check', 'metrics'], { input: metrics })).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(metrics.split('\n')).toEqual(
    expect.arrayContaining([
      'trapline_datagrams_received_total 10',
      'trapline_traps_processed_total 8',
      'trapline_datagrams_rejected_total{reason="wrong_community"} 2',
      'trapline_datagrams_dropped_total{reason="overload"} 0',
      'trapline_alerts_firing{severity="critical"} 1',
      'trapline_channel_up{channel="hook"} 0',
    ]),
  );
  expect(metrics).not.toMatch(/core-1|127\.0\.0\.1[12]/);
  for (const [, name] of metrics.matchAll(/^# TYPE (trapline_\w+)/gm)) expect(MANUAL).toContain(`\`${name}`);

  const { paths, components } = await server.api('/openapi.json');
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const [{ id: alert, incident }] = await server.alerts('rule=restart');
  const [{ id: logged }] = (await server.api('/traps')).traps;
  const bodies = {
    addSilence: { id: 'mine', match: { site: 'north', rule: { not: 'x' } }, days: ['mon-sun'], timeZone: 'UTC' },
    addTuning: { id: 'mine', match: { rule: 'port' }, severity: 'minor' },
    previewSilence: { match: { site: ['north'] } },
    acknowledgeAlert: { by: 'noc' },
    noteAlert: { text: 'a' },
    noteIncident: { text: 'a' },
    assignAlert: { to: 'bob' },
    assignIncident: { to: null },
    ...Object.fromEntries(['acknowledge', 'unacknowledge', 'resolve'].map((act) => [`${act}Alerts`, { ids: [] }])),
  };
  const queries = { groupAlerts: '?by=rule', searchMib: '?text=link' };
  await post(server, '/silences', bodies.addSilence);
  let checked = 0;
  for (const [path, methods] of Object.entries<object>(paths)) {
    expect(MANUAL).toContain(path.replace('/api/v1', '').replace(/\/(un)?acknowledge$|\/resolve$/, '/ACT'));
    for (const [method, { operationId: id, requestBody, responses }] of Object.entries(methods)) {
      const schemaOf = (part) => part?.content['application/json']?.schema;
      if (!schemaOf(responses[200] ?? responses[201])) continue;
      const body = requestBody && (bodies[id] ?? {});
      if (body) expect([id, ajv.validate({ ...schemaOf(requestBody), components }, body)]).toEqual([id, true]);
      const name = {
        alerts: alert,
        incidents: incident,
        traps: logged,
        silences: 'mine',
        tunings: 'mine',
        devices: 'core-1',
        mib: 'linkDown',
      }[path.split('/')[3]];
      const url = path.replace(/\{\w+\}/, name) + (queries[id] ?? '');
      const answer = await call(
        server,
        url,
        method.toUpperCase(),
        { 'content-type': 'application/json' },
        JSON.stringify(body),
      );
      ajv.validate({ ...schemaOf(responses[answer.status]), components }, answer.json);
      expect([id, answer.status < 300, ajv.errors]).toEqual([id, true, null]);
      expect(answer.text).not.toContain('secret-path');
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(25);
});

test('dead letters are listed, retried and discarded', async () => {
  const receiver = await refusingHook();
  const server = await serve({ ...SITE.config, channels: { 'on call': { type: 'webhook', url: receiver.url } } }, SITE);
  const letters = async () => (await server.api('/dead-letters?channel=on call')).deadLetters;
  await feed(server, CORE, link('down', 1));
  await feed(server, EDGE, saying('hello'));
  const about = async (words: string) => (await letters()).find(({ text }) => text.includes(words));
  const [port, other] = await Promise.all(['Port 1', 'hello'].map((words) => until('its letter', () => about(words))));
  expect(port).toMatchObject({ channel: 'on call', alerts: 1, error: expect.stringContaining('404') });
  expect((await server.api('/status')).problems).toContainEqual(expect.stringMatching(/on call has \d dead letters/));

  receiver.status = 200;
  expect((await post(server, '/dead-letters/retry', { ids: ['nope'] })).status).toBe(404);
  expect(await server.api('/dead-letters/discard', { ids: [other.id] })).toEqual({ count: 1 });
  expect(await server.api('/dead-letters/retry', { channel: 'on call', ids: [port.id] })).toEqual({ count: 1 });
  const outcome = async () =>
    (await server.api(`/messages?alert=${port.alertIds[0]}`)).messages.map((one) => one.outcome);
  await until('the retry', async () => (await outcome()).join() === 'sent');
  expect(receiver.taken.map(({ id }) => id)).toContain(port.id);
  expect(receiver.taken.map(({ id }) => id)).not.toContain(other.id);
  expect([await about('Port 1'), await about('hello')]).toEqual([undefined, undefined]);
});
