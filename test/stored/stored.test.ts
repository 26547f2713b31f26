import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { jsonLines } from '../support/cli.ts';
import { hook } from '../support/hook.ts';
import { RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { configuration, restore } from './snapshot.ts';

const FIXTURES = join(import.meta.dirname, '../fixtures/stored');

test.for(readdirSync(FIXTURES))('%s opens whole: state, queued jobs and the data folder', async (name) => {
  const [files, ...commands] = jsonLines(readFileSync(join(FIXTURES, name), 'utf8'));
  const redis = await new RedisServer(scratch()).start();
  const receiver = await hook();
  onTestFinished(() => redis.stop().then(receiver.close));
  await restore(redis.url, commands);
  const server = await serve(configuration(redis.url, receiver.url), { files });

  expect(await server.settled(407)).toMatchObject({ received: 407, processed: 407 });
  const alerts = Object.fromEntries((await server.alerts()).map((alert) => [alert.key.ifIndex, alert]));
  expect(alerts).toMatchObject({
    1: { count: 2, acknowledged: { by: 'noc' } },
    2: { count: 1 },
    3: { silencedBy: expect.any(String) },
    4: { count: 1 },
    5: { count: 1 },
    6: { count: 400 },
    7: { count: 1 },
  });
  expect((await server.api('/traps?limit=1000')).traps).toHaveLength(407);
  const engine = (text: string) => JSON.parse(text).id;
  const saved = 'data/listener-1/engine.json';
  expect(engine(readFileSync(join(server.folder, saved), 'utf8'))).toBe(engine(files[saved]));

  await send(server.udpPort, link('up', 2));
  const told = () =>
    receiver.messages
      .flatMap((message) => message.alerts)
      .filter(({ rule }) => rule === 'link-down')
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
