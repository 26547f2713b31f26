import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { integer } from '../../../src/snmp/ber-writer.ts';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import type { Varbind } from '../../../src/snmp/trap.ts';
import { freePort } from '../../snmp/support.ts';
import { Agent, type SimulatedPort, switchTable } from '../../support/agent.ts';
import { CLI, run } from '../../support/cli.ts';
import { serve } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

/** core ── dist ── edge, and a slow switch beside them. Nothing answers for "ghost". */
const PORTS: Record<string, SimulatedPort[]> = {
  core: [{ name: 'Te1', alias: 'to dist', to: ['dist', 'Te1'] }, { name: 'Gi2' }, { name: 'Gi3' }],
  dist: [
    { name: 'Te1', to: ['core', 'Te1'] },
    { name: 'Te2', to: ['edge', 'Te1'] },
  ],
  edge: [{ name: 'Te1', to: ['dist', 'Te2'] }],
  slow: [{ name: 'Gi1' }],
};
const ADDRESSES = { core: '127.0.9.1', dist: '127.0.9.2', edge: '127.0.9.3', slow: '127.0.9.4', ghost: '127.0.9.5' };

async function network() {
  const port = await freePort();
  const [core, dist, edge, slow, unlisted] = await Promise.all(
    [...Object.entries(PORTS), ['unlisted', []] as const].map(([name, ports]) =>
      new Agent(ADDRESSES[name as 'core'] ?? '127.0.10.7', switchTable(name, [...ports])).listen(port),
    ),
  );
  onTestFinished(() => [core, dist, edge, slow, unlisted].forEach((agent) => void agent.close()));
  slow.delay = 250;
  const rows = Object.entries(ADDRESSES).map(([name, address]) => `${address},${name},lab\n`);
  const files = { 'devices.csv': `address,name,site\n${rows.join('')}127.0.9.11,core,lab\n127.0.10.0/24,,lab\n` };
  const poll = { community: 'reading', port, timeout: '600ms', interval: '1s' };
  const server = await serve({ poll, devices: 'devices.csv', partitions: 3 }, { files });
  const states = async () =>
    Object.fromEntries((await server.api('/devices')).devices.map(({ name, state }) => [name, state]));
  const firing = async () => (await server.alerts()).map(({ rule, device }) => `${rule} ${device}`).sort();
  const becomes = (probe: () => Promise<unknown>) => expect.poll(probe, { timeout: 30_000, interval: 200 });
  await becomes(async () => (await server.api('/network/export')).devices.length).toBe(4);
  return { core, dist, edge, slow, unlisted, server, poll, states, firing, becomes };
}

function trap(trapOid: string, varbinds: Varbind[]) {
  return encodeCommunityMessage({ version: '2c', pdu: 'trap', uptime: null, trapOid, varbinds }, 'public');
}

test('the model names interfaces, is shown and exported, and outlives a restart with new partitions', async () => {
  const { server, poll, states, becomes, unlisted, firing } = await network();
  await send(server.udpPort, link('down', 1), '127.0.10.7');
  await becomes(states).toEqual({
    ...{ core: 'answering', dist: 'answering', edge: 'answering', slow: 'answering' },
    ...{ ghost: 'never-answered', '127.0.10.7': 'heard' },
  });
  await until('the warning', () => server.stderr.includes('cannot poll ghost: it has never answered'));
  await becomes(firing).toEqual(['link-down 127.0.10.7']);
  expect(unlisted.requests).toBe(0);
  expect((await server.api('/network/map')).links).toEqual([
    { from: 'core', fromPort: 'Te1', to: 'dist', toPort: 'Te1', by: 'LLDP', state: 'up' },
    { from: 'dist', fromPort: 'Te2', to: 'edge', toPort: 'Te1', by: 'LLDP', state: 'up' },
  ]);
  const cli = (...args: string[]) => run(process.execPath, [CLI, ...args], { cwd: server.folder });
  expect((await cli('network', 'show', 'dist', '--url', server.url)).stdout).toMatch(/2 +Te2 +up +edge Te1 \(LLDP\)/);

  writeFileSync(join(server.folder, 'network.json'), (await cli('network', 'export', '--url', server.url)).stdout);
  const recorded = { at: '2026-01-05T10:00:00Z', from: ADDRESSES.core, hex: link('down', 1).toString('hex') };
  writeFileSync(join(server.folder, 'traps.jsonl'), JSON.stringify(recorded));
  expect((await cli('replay', 'traps.jsonl', '--network', 'network.json')).stdout).toContain('Te1 (to dist) on core');
  expect(server.stderr).not.toContain('reading');

  await server.stop();
  // No agent answers at that port.
  server.config = { devices: 'devices.csv', partitions: 2, enrich: { ...poll, port: await freePort(), checks: false } };
  await server.start();
  await send(server.udpPort, link('down', 1), '127.0.9.11');
  await becomes(() => server.alerts('device=core')).toMatchObject([
    { summary: 'Te1 (to dist) on core is down', key: { ifIndex: '1' }, labels: { site: 'lab', sysName: 'core' } },
  ]);
  await becomes(() => server.api('/devices/core')).toMatchObject({
    lastTrap: 'linkDown',
    firing: 1,
    ports: [{ name: 'Te1', state: 'down', leadsTo: { device: 'dist', port: 'Te1' } }, { state: 'up' }, {}],
  });

  expect(await server.reload({ enrich: undefined })).toBe(true);
  await becomes(async () => (await server.api('/network/export')).devices).toEqual([]);
});

test('a lost recovery ends its alert, a lost linkDown raises one, and what is still wrong stays', async () => {
  const { server, core, edge, firing, becomes } = await network();
  const integers = (values: Record<string, number>) =>
    Object.entries(values).map(([oid, raw]): Varbind => ({ oid, type: 'Integer', raw }));
  const alcatel = '1.3.6.1.4.1.6486.800.1.2.1';
  const [bgp, ospf] = ['1.3.6.1.2.1.15.3.1.2.10.0.0.2', '1.3.6.1.2.1.14.10.1.6.10.0.0.2.0'];
  const [poe, dvmrp] = ['1.3.6.1.2.1.105.1.1.1.6.1.2', '1.3.6.1.3.62.1.1.3.1.12.5.10.0.0.3'];
  const [ringId, ring] = [1, 7].map((column) => `${alcatel}.46.1.1.2.1.1.${column}.7`);
  const healthy = { [bgp]: 6, [ospf]: 8, [poe]: 3, [dvmrp]: 2, [ring]: 0 };
  core.values = {
    ...switchTable('core', PORTS.core.with(2, { name: 'Gi3', down: true })),
    ...Object.fromEntries(Object.entries(healthy).map(([oid, value]) => [oid, integer(value)])),
  };
  edge.values = switchTable('edge', [{ ...PORTS.edge[0], down: true }]);
  const traps = [
    link('down', 2),
    link('down', 3),
    trap('1.3.6.1.2.1.15.0.2', integers({ [bgp]: 1 })),
    trap('1.3.6.1.2.1.14.16.2.2', integers({ [ospf]: 1 })),
    trap('1.3.6.1.2.1.105.0.1', integers({ [poe]: 4 })),
    trap('1.3.6.1.3.62.1.1.7.1', integers({ [dvmrp]: 4 })),
    trap(`${alcatel}.46.1.2.0.1`, integers({ [ringId]: 7, [ring]: 1 })),
  ];
  await send(server.udpPort, traps, ADDRESSES.core);
  await server.settled(traps.length);
  await becomes(firing).toEqual(['link-down core', 'link-down edge']);
  const ended = await server.alerts('status=resolved');
  expect(ended.map(({ resolution, reason }) => `${resolution}: ${reason}`).sort()).toEqual(
    [
      'alaErpRingState is idle',
      'bgpPeerState is established',
      'dvmrpNeighborState is active',
      'ifOperStatus is up',
      'ospfNbrState is full',
      'pethPsePortDetectionStatus is deliveringPower',
    ].map((said) => `cleared: a poll found that ${said}; no recovery trap came`),
  );
  expect(await server.alerts('device=edge')).toMatchObject([
    { summary: 'Te1 on edge is down', key: { ifIndex: '1' }, reason: 'a poll found it down; no linkDown trap came' },
  ]);
  // LLDP has forgotten the neighbour.
  await becomes(async () => (await server.api('/network/export')).devices[2].interfaces).toMatchObject([
    { state: 'down', neighbors: [{ name: 'dist' }] },
  ]);
});

test('silent devices are raised together and through a crash; isolation and a wrong community are no outage', async () => {
  const { server, poll, core, dist, edge, slow, firing, states, becomes } = await network();
  const reloaded = (changes: object) => server.reload({ poll: { ...poll, ...changes } });
  // Only a trap can now bring a poll on.
  await reloaded({ interval: '1h' });
  const before = edge.requests;
  await until('the first visits', () => edge.requests > before + 5);
  dist.silent = edge.silent = true;
  core.values = switchTable('core', PORTS.core.with(0, { name: 'Te1', down: true }));
  await send(server.udpPort, link('down', 1), ADDRESSES.core);
  const outage = ['device-unreachable dist', 'device-unreachable edge', 'link-down core'];
  await becomes(firing).toEqual(outage);
  const [one, other] = await server.alerts('rule=device-unreachable');
  expect(one).toMatchObject({ severity: 'critical', summary: `${one.device} is unreachable`, labels: { site: 'lab' } });
  expect(one.firstSeen).toBe(other.firstSeen);

  await server.stop('SIGKILL');
  server.config.poll = poll;
  const inventory = join(server.folder, 'devices.csv');
  writeFileSync(inventory, readFileSync(inventory, 'utf8').replace('edge,lab', 'edge,hq'));
  await server.start();
  expect(await firing()).toEqual(outage);
  await becomes(() => server.alerts('device=edge')).toMatchObject([{ labels: { site: 'hq' } }]);
  dist.silent = edge.silent = false;
  core.values = switchTable('core', PORTS.core);
  await becomes(firing).toEqual([]);

  for (const agent of [core, dist, edge, slow]) agent.silent = true;
  await becomes(firing).toEqual(['trapline-isolated trapline']);
  expect((await states()).core).toBe('unknown');
  for (const agent of [core, dist, edge, slow]) agent.silent = false;
  await becomes(firing).toEqual([]);

  await reloaded({ community: 'mistyped' });
  await becomes(states).toMatchObject({ core: 'refusing', edge: 'refusing', ghost: 'never-answered' });
  await becomes(firing).toEqual(['trapline-polls-refused trapline']);
  expect((await server.alerts('status=resolved&rule=device-unreachable')).length).toBe(2);
});
