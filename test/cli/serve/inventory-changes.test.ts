import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hook } from '../../support/hook.ts';
import { serve } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const HOSTS = [1, 2, 3, 4, 5, 6, 7, 8];

const inventory = (site: string, first?: string) =>
  JSON.stringify(
    HOSTS.map((host) => ({
      name: `sw${host}`,
      site,
      addresses: [...(first ? [`${first}.${host}`] : []), `127.0.2.${host}`],
    })),
  );

test('alerts follow their device to another first address and another site, at a reload and at a restart', async () => {
  const hq = await hook();
  onTestFinished(hq.close);
  const running = await serve(
    {
      devices: 'devices.yaml',
      partitions: 4,
      channels: { hq: { type: 'webhook', url: hq.url } },
      routes: [{ match: { site: 'hq' }, to: ['hq'], groupWait: '0s' }],
    },
    { files: { 'devices.yaml': inventory('lab') } },
  );
  let sent = 0;
  const everyHost = async (state: 'down' | 'up', firing: number) => {
    for (const host of HOSTS) await send(running.udpPort, link(state, 1), `127.0.2.${host}`);
    sent += HOSTS.length;
    await running.settled(sent);
    await until(`${firing} alerts`, async () => (await running.alerts()).length === firing);
  };
  const told = (status: string) =>
    hq.messages.flatMap(({ alerts }) => alerts).filter((alert) => alert.status === status);

  await everyHost('down', 8);
  writeFileSync(join(running.folder, 'devices.yaml'), inventory('hq', '192.0.2'));
  expect(await running.reload()).toBe(true);
  await until('hq to hear of what is firing', () => told('firing').length === 8);
  await everyHost('up', 0);
  await everyHost('down', 8);

  await running.stop();
  writeFileSync(join(running.folder, 'devices.yaml'), inventory('hq', '198.51.100'));
  await running.start();
  await everyHost('up', 0);
  await until('both ends of both outages', () => told('firing').length === 16 && told('resolved').length === 16);
}, 90_000);
