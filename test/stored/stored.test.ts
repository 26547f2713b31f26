import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { jsonLines } from '../support/cli.ts';
import { hook } from '../support/hook.ts';
import { freePort, RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { configuration, DEVICES, polling, restore, SWITCHES } from './snapshot.ts';

const FIXTURES = join(import.meta.dirname, '../fixtures/stored');

async function open(name: string) {
  const [files, ...commands] = jsonLines(readFileSync(join(FIXTURES, name), 'utf8'));
  const redis = await new RedisServer(scratch()).start();
  const receiver = await hook();
  onTestFinished(() => redis.stop().then(receiver.close));
  await restore(redis.url, commands);
  const isFirst = name === 'format-1.jsonl';
  const config = { ...configuration(redis.url, receiver.url), ...(!isFirst && polling(await freePort())) };
  const server = await serve(config, { files: { ...files, 'devices.csv': DEVICES } });
  const traps = isFirst ? 407 : 409;
  expect(await server.settled(traps)).toMatchObject({ received: traps, processed: traps });
  return { files, receiver, server, traps };
}

const isLocal = ({ device }) => device === '127.0.0.1';

test.for(readdirSync(FIXTURES))('%s opens whole: state, queued jobs and the data folder', async (name) => {
  const { files, receiver, server, traps } = await open(name);
  const alerts = Object.fromEntries((await server.alerts()).filter(isLocal).map((alert) => [alert.key.ifIndex, alert]));
  expect(alerts).toMatchObject({
    1: { count: 2, acknowledged: { by: 'noc' } },
    2: { count: 1 },
    3: { silencedBy: expect.any(String) },
    4: { count: 1 },
    5: { count: 1 },
    6: { count: 400 },
    7: { count: 1 },
  });
  expect((await server.api('/traps?limit=1000')).traps).toHaveLength(traps);
  const engine = (text: string) => JSON.parse(text).id;
  const saved = 'data/listener-1/engine.json';
  expect(engine(readFileSync(join(server.folder, saved), 'utf8'))).toBe(engine(files[saved]));

  await send(server.udpPort, link('up', 2));
  const told = () =>
    receiver.messages
      .flatMap((message) => message.alerts)
      .filter((alert) => alert.rule === 'link-down' && isLocal(alert))
      .map(({ key, status }) => `${key.ifIndex} ${status}`);
  await until('the resolution', () => told().includes('2 resolved'));
  expect(told().sort()).toEqual([
    '1 firing',
    '1 firing',
    '2 firing',
    '2 resolved',
    '4 firing',
    '5 firing',
    '6 firing',
    '7 firing',
  ]);
});

test('format 2 keeps its incident, its tuning, the model and the history that waited', async () => {
  const { server } = await open('format-2.jsonl');
  const ofSwitches = async (path: string) =>
    (await server.api(path)).incidents.filter(({ devices }) => devices.includes('east'));
  const [incident] = await ofSwitches('/incidents?status=firing');
  expect(incident).toMatchObject({ alerts: 2, summary: expect.stringMatching(/east Te1.*west Te1/) });
  expect((await server.api('/network/map')).links).toMatchObject([{ from: 'east', to: 'west', by: 'LLDP' }]);
  const actions = async () => (await server.api('/history/actions?by=noc')).total;
  await expect.poll(actions, { timeout: 30_000 }).toBe(1);

  await send(server.udpPort, link('down', 8));
  for (const address of Object.values(SWITCHES)) await send(server.udpPort, link('up', 1), address);
  await server.settled(412);
  expect((await server.alerts()).find(({ key }) => key.ifIndex === '8').severity).toBe('critical');
  await expect
    .poll(() => ofSwitches('/history/incidents'), { timeout: 30_000 })
    .toMatchObject([{ id: incident.id, alerts: 2, resolvedAt: expect.any(String) }]);
  expect((await server.api('/history?rule=link-down')).total).toBe(10);
});
