import { expect, test } from 'vitest';
import { composeTrap } from '../../src/mib/compose/compose.ts';
import { loadMibs } from '../../src/mib/load.ts';
import type { MibTree } from '../../src/mib/tree.ts';
import { scratch } from '../support/scratch.ts';
import { linkTrap } from '../support/udp.ts';

const ROOT = '1.3.6.1.4.1.32473';
const object = (name: string, syntax: string, place: string, more = '') =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} MAX-ACCESS read-only STATUS current DESCRIPTION "" ${more} ::= { ${place} }`;
const MODULE = `SAMPLE-MIB DEFINITIONS ::= BEGIN
IMPORTS enterprises, OBJECT-TYPE, NOTIFICATION-TYPE, IpAddress, Counter64, TimeTicks FROM SNMPv2-SMI
  MacAddress, DateAndTime, DisplayString FROM SNMPv2-TC  InetAddress FROM INET-ADDRESS-MIB;
sample OBJECT IDENTIFIER ::= { enterprises 32473 }
${object('peerTable', 'SEQUENCE OF PeerEntry', 'sample 1')}
${object('peerEntry', 'PeerEntry', 'peerTable 1', 'INDEX { peerAddress, peerMac, peerGroup, IMPLIED peerName }')}
${object('peerAddress', 'IpAddress', 'peerEntry 1')}
${object('peerMac', 'MacAddress', 'peerEntry 2')}
${object('peerGroup', 'DisplayString', 'peerEntry 3')}
${object('peerName', 'DisplayString', 'peerEntry 4')}
${object('peerState', 'INTEGER { up(1), down(2) }', 'peerEntry 5')}
${object('faults', 'BITS { fan(0), power(1), heat(9) }', 'sample 2')}
${object('octets', 'Counter64', 'sample 3')}
${object('since', 'DateAndTime', 'sample 4')}
${object('remote', 'InetAddress', 'sample 5')}
${object('cause', 'OBJECT IDENTIFIER', 'sample 6')}
${object('age', 'TimeTicks', 'sample 7')}
peerLost NOTIFICATION-TYPE OBJECTS { peerState } STATUS current DESCRIPTION "" ::= { sample 0 1 }
END`;

let loaded: Promise<MibTree> | undefined;

function load() {
  loaded ??= loadMibs({ paths: [scratch({ 'SAMPLE-MIB': MODULE })], systemPaths: [] });
  return loaded;
}

test.each([
  { ifOperStatus: 'down', ifAdminStatus: 'Up', ifIndex: '3' },
  { 'ifIndex.3': '3', 'IF-MIB::ifAdminStatus.3': 'up(1)', '.1.3.6.1.2.1.2.2.1.8.3': '2' },
])('linkDown from %j', async (values) => {
  expect(composeTrap(await load(), 'linkDown', { ...values, sysUpTime: '1h' })).toEqual(linkTrap('down', 3));
});

test('indexes of each kind make the instance, and are not sent', async () => {
  const indexes = { peerAddress: '192.0.2.7', peerMac: '02:00:00:00:00:0A', peerGroup: 'ab', peerName: 'c' };
  expect(composeTrap(await load(), 'peerLost', { ...indexes, peerState: 'down' }).varbinds).toEqual([
    { oid: `${ROOT}.1.1.5.192.0.2.7.2.0.0.0.0.10.2.97.98.99`, type: 'Integer', raw: 2 },
  ]);
});

test('of two notifications with one name, each takes its own labels', async () => {
  const mibs = await load();
  const values = { pethPsePortGroupIndex: '1', pethPsePortIndex: '7', pethPsePortDetectionStatus: 'fault' };
  for (const root of ['1.3.6.1.2.1.105', '1.3.6.1.4.1.6486.800.1.2.1.27.999']) {
    const trap = composeTrap(mibs, `${root}.0.1`, values);
    const device = { name: 'a', address: 'a', labels: {} };
    const [varbind] = mibs.resolve(trap, { receivedAt: 0, source: 'a', origin: 'a', device }).varbinds;
    expect(varbind).toMatchObject({ oid: expect.stringContaining(root), instance: '1.7', text: 'fault' });
  }
});

test.each([
  ['faults', 'fan, heat', 'OctetString', '8040'],
  ['octets', '18446744073709551615', 'Counter64', '18446744073709551615'],
  ['since', '2026-01-05T11:00:01.5+01:00', 'OctetString', '07ea01050a0001052b0000'],
  ['remote', '2001:db8::1', 'OctetString', '20010db8000000000000000000000001'],
  ['cause', 'ifIndex.3', 'ObjectIdentifier', '1.3.6.1.2.1.2.2.1.1.3'],
  ['age', '90s', 'TimeTicks', 9000],
  ['age', '90', 'TimeTicks', 90],
  ['sysName', '12', 'OctetString', '3132'],
  ['sysName', '0x00ff', 'OctetString', '00ff'],
  ['sysName', 'STRING: 0x', 'OctetString', '3078'],
  ['age', 'INTEGER: -5', 'Integer', -5],
  [`${ROOT}.99`, '12', 'Integer', 12],
  [`${ROOT}.99`, '192.0.2.1', 'IpAddress', '192.0.2.1'],
  [`${ROOT}.99`, 'fan: 2', 'OctetString', '66616e3a2032'],
])('%s=%s', async (key, written, type, raw) => {
  expect(composeTrap(await load(), `${ROOT}.0.9`, { [key]: written }).varbinds).toMatchObject([{ type, raw }]);
});

test.each([
  ['linkDwn', {}, 'did you mean "linkDown"'],
  ['ifIndex', {}, 'is not a notification'],
  ['linkDown', { ifOperStats: 'down' }, 'did you mean "ifOperStatus"'],
  ['linkDown', { ifOperStatus: 'dwn' }, 'did you mean "down"'],
  ['linkDown', { ifIndex: 'three' }, 'ifIndex: expected a whole number'],
  ['linkDown', { 'ifIndex.x': '3' }, 'an instance is numbers'],
  ['linkDown', { constructor: '3' }, 'unknown object "constructor"'],
  ['peerLost', { peerState: 'up', peerAddress: '192.0.2.7' }, 'needs a value for peerMac, peerGroup, peerName'],
])('%s with %j is refused', async (name, values, cause) => {
  const mibs = await load();
  expect(() => composeTrap(mibs, name, values)).toThrow(cause);
});
