import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { loadMibs } from '../../../src/mib/load.ts';
import { Inventory } from '../../../src/network/inventory/inventory.ts';
import { createEnricher } from '../../../src/network/poll/enricher.ts';
import type { Trap } from '../../../src/snmp/trap.ts';
import { snmpd } from '../../snmp/net-snmp.ts';
import { freePort, memoryLog, settingsOf } from '../../snmp/support.ts';
import { serve } from '../../support/serve.ts';
import { device, link, linkTrap, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const mibs = await loadMibs({ systemPaths: [] });

const AGENT = [
  'rocommunity reading 127.0.0.0/8',
  'sysname core-1.example.org',
  ...[
    ['1.3', 'Gi1/0/3'],
    ['1.10104', 'Gi1/0/4'],
    ['18.3', 'uplink to core'],
  ].map(([arcs, text]) => `override .1.3.6.1.2.1.31.1.1.1.${arcs} octet_str "${text}"`),
];

function enricherFor(addresses: string[], enrich: object) {
  const inventory = new Inventory(addresses.map((address) => ({ addresses: [address], labels: { site: 'lab' } })));
  const log = memoryLog();
  const enricher = createEnricher(settingsOf({ enrich: { community: 'reading', ...enrich } }), inventory, log);
  onTestFinished(() => enricher.close());
  const enriched = (trap: Trap, origin = '127.0.0.1', receivedAt = Date.now()) => {
    const event = mibs.resolve(trap, { receivedAt, source: origin, origin, device: inventory.deviceAt(origin) });
    enricher.enrich(event);
    const added = event.varbinds
      .slice(trap.varbinds.length)
      .map(({ name, instance, text }) => `${name}.${instance} ${text}`);
    return { labels: event.device.labels, added };
  };
  return { enriched, log };
}

test('an alert from `serve` names the interface as the device does, after a reload too', async () => {
  const agent = await snmpd(AGENT);
  const files = { 'devices.csv': 'address,name\n127.0.0.1,core-1\n' };
  const enrich = { community: 'reading', port: agent.port, timeout: '20s' };
  const server = await serve({ enrich, devices: 'devices.csv', log: { level: 'debug' } }, { files });
  await until('the names', () => server.stderr.includes('read the names of 2 interfaces'));
  await send(server.udpPort, link('down', 3));
  const alert = await until('the alert', async () => (await server.alerts()).find(({ rule }) => rule === 'link-down'));
  expect(alert.summary).toContain('Gi1/0/3 (uplink to core)');
  expect(alert.key).toEqual({ ifIndex: '3' });
  expect(server.stderr).not.toContain('reading');

  // No agent answers at that port.
  expect(await server.reload({ enrich: { ...enrich, port: await freePort() } })).toBe(true);
  await send(server.udpPort, link('down', 10_104));
  await server.settled(2);
  expect((await server.alerts()).map(({ summary }) => summary)).toContain('Gi1/0/4 on core-1 is down');
});

test('names come from a real agent, and never replace what the trap says', async () => {
  const { enriched } = enricherFor(['127.0.0.1'], { port: (await snmpd(AGENT)).port, timeout: '20s' });
  await until('the names', () => enriched(linkTrap('down', 3)).added.length > 0);
  expect(enriched(linkTrap('down', 3))).toEqual({
    labels: { site: 'lab', sysName: 'core-1.example.org' },
    added: ['ifName.3 Gi1/0/3', 'ifAlias.3 uplink to core'],
  });
  const withoutIfIndex = { ...linkTrap('down', 0), varbinds: linkTrap('down', 10_104).varbinds.slice(2) };
  expect(enriched(withoutIfIndex).added).toEqual(['ifName.10104 Gi1/0/4']);
  const named = linkTrap('down', 3);
  named.varbinds.push({ oid: '1.3.6.1.2.1.31.1.1.1.1.3', type: 'OctetString', raw: '6f776e' });
  expect(enriched(named).added).toEqual(['ifAlias.3 uplink to core']);
  expect(enriched(linkTrap('down', 99)).added).toEqual([]);
});

test('a device that was away at the start is named in the log, and is read when it sends a trap', async () => {
  const port = await freePort();
  const { enriched, log } = enricherFor(['127.0.0.1'], { port, timeout: '100ms' });
  await until('the warning', () => log.lines.length > 0);
  expect(log.lines).toEqual([expect.stringContaining('cannot read interface names from 127.0.0.1')]);
  await snmpd(AGENT, port);
  let now = Date.now();
  await until('the names', () => {
    now += 60_000;
    return enriched(linkTrap('down', 3), '127.0.0.1', now).added.length === 2;
  });
});

test('only single addresses in the inventory are polled, and one that answers nonsense holds nothing up', async () => {
  const listed = await device('127.0.0.2');
  const { port } = listed.socket.address();
  listed.socket.on('message', (_, from) => listed.socket.send('nonsense', from.port, from.address));
  const asked: string[] = [];
  const others = ['127.0.1.5', '127.0.2.5'].map((address) =>
    createSocket('udp4')
      .on('message', () => asked.push(address))
      .bind(port, address),
  );
  await Promise.all(others.map((socket) => once(socket, 'listening')));
  const { enriched, log } = enricherFor(['127.0.0.2', '127.0.1.0/24'], { port, timeout: '100ms' });
  for (const origin of ['127.0.0.2', '127.0.1.5', '127.0.2.5'])
    expect(enriched(linkTrap('down', 3), origin).added).toEqual([]);
  await until('the poll to fail', () => log.lines.length > 0 && listed.replies.length === 2);
  expect(asked).toEqual([]);
  for (const socket of [listed.socket, ...others]) socket.close();
});

test('it is off by default', () => {
  expect(createEnricher(settingsOf(), new Inventory([]), memoryLog())).toBeNull();
});
