import { expect, test } from 'vitest';
import { trapline } from '../support/cli.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';

const DEVICES = `
- { name: core-1, addresses: [127.0.0.11, 127.0.0.12], labels: { site: paris } }
- { name: edge-1, addresses: [127.0.0.21] }
`;

test("a silence takes any of a device's addresses, and warns of what can match nothing", async () => {
  const server = await serve({ devices: 'devices.yaml' }, { files: { 'devices.yaml': DEVICES } });
  await send(server.udpPort, link('down', 3), '127.0.0.11');
  await until('the alert', async () => (await server.alerts()).length === 1);
  expect(await server.alerts('device=127.0.0.12')).toHaveLength(1);
  const add = (match: object) => server.api('/silences', { id: 'it', match });

  for (const match of [{ device: '127.0.0.11' }, { device: '127.0.0.12' }, { address: '127.0.0.12' }]) {
    expect(await server.api('/silence-preview', { match })).toEqual({ count: 1 });
    expect(await add(match)).toMatchObject({ alerts: 1 });
  }
  expect(await server.api('/tunings', { match: { device: '127.0.0.12' }, severity: 'minor' })).toMatchObject({
    alerts: 1,
  });
  expect(await add({ device: { not: '127.0.0.12' } })).toMatchObject({ alerts: 0 });

  for (const match of [
    { device: ['EDGE-1', 'core-*', '192.0.2.9', 'trapline'], site: 'Paris' },
    { rule: ['link-*', 'trapline-channel-failing'], ifIndex: '9', ifAlias: 'uplink', severity: 'major' },
  ])
    expect((await add(match)).warnings).toBeUndefined();
  for (const [match, nearest] of [
    [{ device: 'cor-1' }, 'core-1'],
    [{ devices: 'core-1' }, 'device'],
    [{ site: 'pariss' }, 'paris'],
    [{ rule: 'linkdown' }, 'link-down'],
    [{ ifindex: '3' }, 'ifIndex'],
  ])
    expect((await add(match)).warnings).toEqual([expect.stringContaining(`did you mean "${nearest}"?`)]);

  const { code, stderr } = await trapline(['silence', 'add', 'device=egde-1', '--config', server.configFile]);
  expect([code, stderr]).toEqual([0, 'warning: no device is known as "egde-1"; did you mean "edge-1"?\n']);
});
