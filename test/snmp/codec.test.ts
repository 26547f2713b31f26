import fc from 'fast-check';
import snmpNative from 'snmp-native';
import { expect, test } from 'vitest';
import { objectIdentifier } from '../../src/snmp/ber-writer.ts';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { oidText } from '../../src/snmp/oid-text.ts';
import { decodePdu, withoutRequestId } from '../../src/snmp/pdu.ts';
import { linkTrap } from '../support/udp.ts';
import { oid, plainValue, SEEDED, v1Trap, v2Trap, varbindsOf } from './arbitraries.ts';
import { accepted, decode, NOW, receiverWith } from './support.ts';

test('a v1 or v2c notification decodes to what was encoded', () => {
  const roundTrip = fc.property(fc.oneof(v1Trap, v2Trap), fc.integer(), (trap, requestId) => {
    expect(decode(encodeCommunityMessage(trap, 'public', requestId))).toEqual(trap);
  });
  fc.assert(roundTrip, SEEDED);
});

test.each([
  ['1.3.6.1.4.1.32473.2.7', '1.3.6.1.4.1.32473.2.0.7'],
  ['1.3.6.1.6.3.1.1.5.7', '1.3.6.1.6.3.1.1.5.0.7'],
  ['1.3.6.1.4.1.32473.34359738243', '1.3.6.1.4.1.32473.34359738243.0.0'],
])('%s, which v1 cannot say, comes back as %s', (trapOid, reading) => {
  const datagram = encodeCommunityMessage({ ...linkTrap('down', 1), version: '1', trapOid }, 'public');
  expect(decode(datagram).trapOid).toBe(reading);
});

const NATIVE_TAGS = {
  Integer: 2,
  OctetString: 4,
  ObjectIdentifier: 6,
  IpAddress: 0x40,
  Counter32: 0x41,
  Gauge32: 0x42,
};

test('snmp-native reads the same values from what is encoded here', () => {
  const agreement = fc.property(varbindsOf(plainValue), (varbinds) => {
    const datagram = encodeCommunityMessage({ ...linkTrap('down', 1), varbinds }, 'public', 5);
    const theirs = snmpNative.parse(datagram).pdu.varbinds.slice(2);
    const readings = theirs.map(({ oid: arcs, type, value, valueHex }) => {
      if (type === NATIVE_TAGS.OctetString) return [arcs.join('.'), valueHex];
      return [arcs.join('.'), Array.isArray(value) ? value.join('.') : typeof value === 'number' ? value : null];
    });
    expect(readings).toEqual(decode(datagram).varbinds.map((varbind) => [varbind.oid, varbind.raw]));
  });
  fc.assert(agreement, SEEDED);
});

test('what snmp-native encodes decodes to the values that it was given', () => {
  const arcs = (dotted: string) => dotted.split('.').map(Number);
  const value = fc.oneof(
    fc.tuple(fc.constantFrom('Integer', 'Counter32', 'Gauge32'), fc.nat()).map(([type, raw]) => [type, raw, raw]),
    fc.string().map((text) => ['OctetString', text, Buffer.from(text).toString('hex')]),
    oid.map((dotted) => ['ObjectIdentifier', arcs(dotted), dotted]),
    fc.ipV4().map((address) => ['IpAddress', address, address]),
  );
  const agreement = fc.property(fc.array(fc.tuple(oid, value)), (pairs) => {
    const packet = new snmpNative.Packet();
    packet.pdu.type = 7;
    packet.pdu.varbinds = pairs.map(([name, [type, given]]) => ({
      oid: arcs(name),
      type: NATIVE_TAGS[type],
      value: given,
    }));
    expect(decode(snmpNative.encode(packet)).varbinds).toEqual(
      pairs.map(([name, [type, , raw]]) => ({ oid: name, type, raw })),
    );
  });
  fc.assert(agreement, SEEDED);
});

test('OIDs that compete for a slot in the cache each keep their own text', () => {
  const wrong = [];
  for (let row = 0; row < 100_000; row++) {
    const dotted = `1.3.6.1.2.1.2.2.1.8.${row % 60_000}`;
    const bytes = Buffer.from(objectIdentifier(dotted), 'hex');
    if (oidText(bytes, 2, bytes.length) !== dotted) wrong.push(dotted);
  }
  expect(wrong).toEqual([]);
});

function pduOf(port: number, requestId: number) {
  const datagram = encodeCommunityMessage(linkTrap('down', port), 'public', requestId);
  return accepted(receiverWith().accept(datagram, '192.0.2.1', NOW)).pdu;
}

test('a PDU is read from the middle of a batch', () => {
  const [first, second] = [pduOf(1, 1), pduOf(2, 1)];
  const batch = Buffer.concat([first, second, first]);
  expect(decodePdu(batch, '2c', first.length, first.length + second.length)).toEqual(linkTrap('down', 2));
});

test('copies of a trap are equal without their request-ids, and other traps are not', () => {
  expect(withoutRequestId(pduOf(1, 5))).toEqual(withoutRequestId(pduOf(1, 5_000_000)));
  expect(withoutRequestId(pduOf(1, 5))).not.toEqual(withoutRequestId(pduOf(2, 5)));
});
