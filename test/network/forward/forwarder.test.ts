import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { createForwarder } from '../../../src/network/forward/forwarder.ts';
import { MAX_HOPS, relayed } from '../../../src/network/forward/relayed.ts';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import { claimedAddress } from '../../../src/snmp/pdu.ts';
import type { Trap } from '../../../src/snmp/trap.ts';
import { snmptrapd, userLines } from '../../snmp/net-snmp.ts';
import { decode, memoryLog, userWith } from '../../snmp/support.ts';
import { scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { device, link, linkTrap, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const mibs = await loadMibs({ systemPaths: [] });
const DOWN = linkTrap('down', 3);
const VENDOR = '1.3.6.1.4.1.32473';
const V1: Trap = { ...DOWN, version: '1', trapOid: `${VENDOR}.0.17`, enterprise: VENDOR, agentAddress: '192.0.2.99' };

function forwarderFor(settings: object, log = memoryLog()) {
  const config = loadConfig(join(scratch({ 'trapline.yaml': JSON.stringify(settings) }), 'trapline.yaml'));
  return createForwarder(config, mibs, log);
}

function eventOf(trap: Trap, labels = {}) {
  const address = '192.0.2.7';
  return mibs.resolve(trap, {
    receivedAt: 0,
    source: address,
    origin: address,
    device: { name: 'core-1', address, labels },
  });
}

test('snmptrapd behind `serve` gets each trap in each version, with the device that sent it', async () => {
  const user = userWith('sha256', 'aes128', 'nms');
  const engineId = '8000000005aabbccdd';
  const daemon = await snmptrapd([userLines(user, engineId)]);
  const to = `127.0.0.1:${daemon.port}`;
  const server = await serve({
    forward: [
      { to, community: 'same' },
      { to, version: 1, community: 'one' },
      { to, user, engineId },
    ],
  });
  await send(server.udpPort, [link('down', 3), encodeCommunityMessage(V1, 'public')], '127.0.0.9');
  const traps = () => daemon.output.split('\n').filter((line) => line.startsWith('TRAP'));
  await until('six copies', () => traps().length === 6);
  for (const line of traps())
    expect(line).toMatch(/\.8\.3 = INTEGER: 2\t\.1\.3\.6\.1\.6\.3\.18\.1\.3\.0 = IpAddress: 127\.0\.0\.9/);
  expect(traps()).toEqual(
    expect.arrayContaining(
      [
        /v2c, community same .* OID: \.1\.3\.6\.1\.6\.3\.1\.1\.5\.3\t/,
        /v1, community same \| 127\.0\.0\.9 \| \.1\.3\.6\.1\.4\.1\.32473 \| 6 \| \.17 /,
        /v1, community one \| 127\.0\.0\.9 \| \S+ \| 2 /,
        /v3, user nms.* OID: \.1\.3\.6\.1\.4\.1\.32473\.0\.17\t.*\.1\.1\.4\.3\.0 = OID: \.1\.3\.6\.1\.4\.1\.32473$/,
      ].map((pattern) => expect.stringMatching(pattern)),
    ),
  );
  const metrics = await (await fetch(`${server.url}/metrics`)).text();
  expect(metrics.match(/^trapline_forward.*/gm)).toEqual([
    `trapline_forward_sent_total{to="${to}"} 6`,
    `trapline_forward_lost_total{to="${to}"} 0`,
  ]);
});

test.each([
  [{}, [3, 4, 17]],
  [{ traps: 'linkDown' }, [3]],
  [{ traps: [VENDOR, 'IF-MIB::linkUp'] }, [4, 17]],
  [{ traps: '1.3.6.1.4.1.324' }, []],
  [{ except: 'enterprises' }, [3, 4]],
  [{ match: { site: ['lab', 'test'], device: 'core-1' } }, [3]],
  [{ match: { constructor: 'x' } }, []],
])('the filter %j passes %j', async (filter, passed) => {
  const manager = await device();
  const { port } = manager.socket.address();
  const forwarder = forwarderFor({ forward: { to: `localhost:${port}`, ...filter } });
  forwarder.forward(eventOf(DOWN, { site: 'lab' }), DOWN);
  for (const trap of [linkTrap('up', 3, 'inform'), V1]) forwarder.forward(eventOf(trap), trap);
  await forwarder.close();
  await manager.send(port, Buffer.from('end'));
  await until('the end mark', () => manager.replies.at(-1)?.toString() === 'end');
  const copies = manager.replies.slice(0, -1).map((copy) => decode(copy));
  expect(copies.map(({ trapOid, pdu }) => [Number(trapOid.split('.').at(-1)), pdu])).toEqual(
    passed.map((arc) => [arc, 'trap']),
  );
  manager.socket.close();
});

describe('the device', () => {
  const hop = (trap: Trap, source: string, origin = source, version = trap.version) => {
    const copy = relayed(trap, { source, origin }, version);
    return copy && decode(encodeCommunityMessage(copy, 'public'));
  };

  test.each(['1', '2c'] as const)('survives a chain of relays in v%s, over IPv6 too', (version) => {
    for (const address of ['192.0.2.7', '2001:db8::7']) {
      const first = hop(DOWN, address, address, version);
      expect(claimedAddress(hop(first, '10.0.0.1', claimedAddress(first)))).toBe(address);
    }
  });

  test('that an untrusted sender claims is not passed on', () => {
    const forged = hop(V1, '192.0.2.99');
    expect(JSON.stringify(hop(forged, '198.51.100.1'))).not.toContain('192.0.2.99');
  });

  test.each([DOWN, V1])('does not go round two managers for ever (v$version)', (start) => {
    let hops = 0;
    for (let trap = hop(start, '127.0.0.1'); trap && hops < 100; trap = hop(trap, '127.0.0.1')) hops++;
    expect(hops).toBe(MAX_HOPS);
  });
});

test.each([
  [{ listen: '0.0.0.0:1162', forward: { to: '127.0.0.5:1162' } }, /:1: forward\[0\]\.to: .*loop/],
  [{ listen: '127.0.0.1:162', forward: { to: 'localhost' } }, /loop/],
  [{ forward: { to: '127.0.0.1:9', except: 'linkDwn' } }, /did you mean "linkDown"/],
])('%j is refused', (settings, cause) => {
  expect(() => forwarderFor(settings)).toThrow(cause);
});

test('copies that cannot be sent are logged once at first, and in sum later', async () => {
  const manager = await device();
  const log = memoryLog();
  const forwarder = forwarderFor({ forward: { to: `127.0.0.1:${manager.socket.address().port}` } }, log);
  const huge: Trap = { ...DOWN, varbinds: [{ oid: `${VENDOR}.1`, type: 'OctetString', raw: '41'.repeat(65_500) }] };
  for (let copy = 0; copy < 5; copy++) forwarder.forward(eventOf(huge), huge);
  await forwarder.close();
  expect(log.lines).toEqual([1, 2].map(() => expect.stringMatching(/not forwarded to 127\.0\.0\.1.*EMSGSIZE/)));
  expect(forwarder.counts()).toMatchObject([{ sent: 0, lost: 5 }]);
  expect(forwarderFor({})).toBeNull();
  manager.socket.close();
});
