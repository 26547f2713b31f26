import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { loadMibs } from '../../src/mib/load.ts';
import { eventJson } from '../../src/mib/query/event-json.ts';
import { ACME, acme, load, object, resolve } from './support.ts';

const hex = (text, encoding = 'utf8') => iconv.encode(text, encoding).toString('hex');
const IMPORTS = `DisplayString, DateAndTime, MacAddress, PhysAddress, TruthValue FROM SNMPv2-TC
  InetAddress, InetAddressType, InetAddressIPv6 FROM INET-ADDRESS-MIB`;
const V6 = '20010db8000000000000000000000001';

async function textOf(syntax, type, raw, encoding?) {
  const [, hint, base] = /^"(.*)" (.*)/.exec(syntax) ?? [];
  const convention = hint ? `Hinted ::= TEXTUAL-CONVENTION DISPLAY-HINT "${hint}" SYNTAX ${base}\n` : '';
  const mibs = await load({ a: acme(convention + object('a', hint ? 'Hinted' : syntax, 'acme 1'), IMPORTS) });
  return resolve(mibs, '0.0', [{ oid: `${ACME}.1.0`, type, raw }], encoding).varbinds[0].text;
}

describe('values', () => {
  test.for([
    ['TruthValue', 'Integer', 2, 'false'],
    ['TruthValue', 'Integer', 9, '9'],
    ['TruthValue', 'Gauge32', 1, 'true'],
    ['TruthValue', 'OctetString', hex('1'), 'true'],
    ['BITS { a(0), b(1), c(9) }', 'OctetString', '8060', 'a, c, 10'],
    ['Integer32 UNITS "seconds"', 'Integer', 30, '30 seconds'],
    ['"d-2" Integer32', 'Integer', -5, '-0.05'],
    ['"d-1" Integer32', 'Integer', 235, '23.5'],
    ['"x" Unsigned32', 'Gauge32', 255, 'ff'],
    ['"b" Integer32', 'Integer', 5, '101'],
    ['"1d.1d.1d.1d:2d" OCTET STRING', 'OctetString', 'c000020100a2', '192.0.2.1:162'],
    ['"*1x:/1x:" OCTET STRING', 'OctetString', '02aabbccddee', 'aa:bb/cc:dd:ee'],
    ['"0a[2x]0a:2d" OCTET STRING', 'OctetString', '20010050', '[2001]:80'],
    ['"0a" OCTET STRING', 'OctetString', hex('hi'), 'hi'],
    ['"0d" OCTET STRING', 'OctetString', '0102', '01 02'],
    ['TimeTicks', 'TimeTicks', 18_384_567, '2d 3h 4m 5.67s'],
    ['TimeTicks', 'Integer', 100, '1s'],
    ['Counter64', 'Counter64', '18446744073709551615', '18446744073709551615'],
    ['DateAndTime', 'OctetString', '07ea01050a0000052b0100', '2026-01-05 10:00:00.5 +01:00'],
    ['DateAndTime', 'OctetString', 'ea0701050a000000', '2026-01-05 10:00:00'],
    ['DateAndTime', 'OctetString', hex('10:00:00'), '10:00:00'],
    ['MacAddress', 'OctetString', '414243444500', '41:42:43:44:45:00'],
    ['PhysAddress', 'OctetString', hex('00-1A-2B-3C-4D-5E'), '00-1A-2B-3C-4D-5E'],
    ['InetAddress', 'OctetString', V6, '2001:db8::1'],
    ['InetAddress', 'OctetString', hex('host.example.org'), 'host.example.org'],
    ['InetAddressIPv6', 'OctetString', V6, '2001:db8::1'],
    ['IpAddress', 'OctetString', 'c0000201', '192.0.2.1'],
    ['IpAddress', 'IpAddress', null, ''],
    ['OBJECT IDENTIFIER', 'ObjectIdentifier', '1.3.6.1.2.1.2.2.1.8.3', 'ifOperStatus.3'],
    ['OBJECT IDENTIFIER', 'ObjectIdentifier', '1.3.6.1.4.1.99.1', 'enterprises.99.1'],
    ['Opaque', 'Opaque', '9f78043dcccccd', '0.1'],
    ['Opaque', 'Opaque', '9f7908400921fb54442d18', '3.141592653589793'],
    ['Opaque', 'Opaque', '9f7a01ff', '-1'],
    ['Opaque', 'Opaque', '9f7804', '9f 78 04'],
    ['DisplayString', 'Integer', 7, '7'],
    ['DisplayString', 'OctetString', hex('Zürich 東京\0\0'), 'Zürich 東京'],
    ['DisplayString', 'OctetString', hex('Zürich €', 'windows-1252'), 'Zürich €'],
    ['DisplayString', 'OctetString', hex('a\x1b[2J'), '61 1b 5b 32 4a'],
    ['OCTET STRING', 'OctetString', hex('Salle des fêtes', 'latin1'), 'Salle des fêtes'],
    ['OCTET STRING', 'OctetString', 'deadbeef', 'de ad be ef'],
    ['OCTET STRING', 'OctetString', '0000', '00 00'],
    ['OCTET STRING', 'NoSuchInstance', null, 'noSuchInstance'],
  ])('%s sent as %s %j reads %j', async ([syntax, type, raw, expected]) => {
    expect(await textOf(syntax, type, raw)).toBe(expected);
  });

  test("a device's stated encoding is tried after UTF-8", async () => {
    expect(await textOf('DisplayString', 'OctetString', hex('机房', 'gbk'), 'gbk')).toBe('机房');
    expect(await textOf('DisplayString', 'OctetString', hex('机房'), 'gbk')).toBe('机房');
  });

  test('an InetAddress goes by its type, wherever in the trap that is', async () => {
    const mibs = await load({
      a: acme(object('peerType', 'InetAddressType', 'acme 1') + object('peer', 'InetAddress', 'acme 2'), IMPORTS),
    });
    const read = (type) =>
      resolve(mibs, '0.0', [
        { oid: `${ACME}.2.0`, type: 'OctetString', raw: hex('a.io') },
        { oid: `${ACME}.1.0`, type: 'Integer', raw: type },
      ]).varbinds[0].text;
    expect([read(16), read(1)]).toEqual(['a.io', '97.46.105.111']);
  });
});

describe('indexes', () => {
  const COLUMNS = {
    number: 'Integer32',
    ip: 'IpAddress',
    mac: 'MacAddress',
    text: 'DisplayString',
    oid: 'OBJECT IDENTIFIER',
    kind: 'InetAddressType',
    inet: 'InetAddress',
    net: 'NetworkAddress',
  };

  test.for([
    ['number, ip', '7.192.0.2.1', { number: 7, ip: '192.0.2.1' }],
    ['mac, number', '0.26.43.60.77.94.5', { mac: '00:1a:2b:3c:4d:5e', number: 5 }],
    ['text, number', '2.104.105.5', { text: 'hi', number: 5 }],
    ['text, text', '0.1.97', { text: 'a' }],
    ['number, IMPLIED text', '5.104.105', { number: 5, text: 'hi' }],
    ['oid, number', '3.1.3.6.5', { oid: '1.3.6', number: 5 }],
    ['IMPLIED oid', '1.3.6', { oid: '1.3.6' }],
    ['kind, inet', '1.4.192.0.2.1', { kind: 1, inet: '192.0.2.1' }],
    ['kind, inet', '16.4.97.46.105.111', { kind: 16, inet: 'a.io' }],
    ['number, net', '2.1.192.0.2.1', { number: 2, net: '192.0.2.1' }],
    ['INTEGER, ip', '2.192.0.2.1', { INTEGER: 2, ip: '192.0.2.1' }],
    ['lost, number', '2.3', { lost: 2, number: 3 }],
    // As agents bend them: no length, a length too many, a part or all left out.
    ['kind, inet', '1.192.0.2.1', { kind: 1, inet: '192.0.2.1' }],
    ['kind, inet', '1.3.0.2.1', { kind: 1, inet: '3.0.2.1' }],
    ['kind, inet, number', '1.192.0.2.1.7', { kind: 1, inet: '192.0.2.1', number: 7 }],
    ['kind, inet, number', `2.32.1.13.184.${'0.'.repeat(11)}1.7`, { kind: 2, inet: '2001:db8::1', number: 7 }],
    ['kind, inet, ip', '1.4.0.2.1.192.0.2.9', { kind: 1, inet: '4.0.2.1', ip: '192.0.2.9' }],
    ['mac', '6.0.26.43.60.77.94', { mac: '00:1a:2b:3c:4d:5e' }],
    ['number, ip', '7.192', { number: 7 }],
    ['number, ip', '', {}],
  ])('{ %s } in %j, through AUGMENTS', async ([index, instance, expected]) => {
    const body = [
      object('table', 'SEQUENCE OF Row', 'acme 1'),
      object('row', 'Row', 'table 1', `INDEX { ${index} }`),
      ...Object.entries(COLUMNS).map(([name, syntax], at) => object(name, syntax, `row ${at + 1}`)),
      object('moreTable', 'SEQUENCE OF More', 'acme 2'),
      object('moreRow', 'More', 'moreTable 1', 'AUGMENTS { row }'),
      object('more', 'INTEGER', 'moreRow 1'),
    ];
    const mibs = await load({ a: acme(body.join(''), IMPORTS) });
    const oid = [`${ACME}.2.1.1`, instance].filter(Boolean).join('.');
    const [varbind] = resolve(mibs, '0.0', [{ oid, type: 'Integer', raw: 1 }]).varbinds;
    expect([varbind.name, varbind.instance, varbind.index]).toEqual(['more', instance, expected]);
  });
});

describe('events, with the shipped modules alone', async () => {
  const mibs = await loadMibs({ systemPaths: [] });

  test('a linkDown as JSON', () => {
    const oid = '1.3.6.1.2.1.2.2.1.8.3';
    expect(eventJson(resolve(mibs, '1.3.6.1.6.3.1.1.5.3', [{ oid, type: 'Integer', raw: 2 }]), mibs)).toStrictEqual({
      receivedAt: '1970-01-01T00:00:00.000Z',
      source: '192.0.2.7',
      device: 'core-1',
      version: '2c',
      pdu: 'trap',
      uptime: 12345,
      trapOid: '1.3.6.1.6.3.1.1.5.3',
      trap: 'linkDown',
      module: 'IF-MIB',
      varbinds: [
        { oid, type: 'Integer', raw: 2, name: 'ifOperStatus', instance: '3', index: { ifIndex: 3 }, text: 'down' },
      ],
    });
  });

  test('what is unknown has no name, and shows its longest known prefix', () => {
    const event = resolve(mibs, `${ACME}.0.1`, [{ oid: '1.3.6.1.2.1.2.2.1.99.3', type: 'Integer', raw: 2 }]);
    expect(eventJson(event, mibs)).toMatchObject({
      trap: null,
      module: null,
      label: 'enterprises.32473.0.1',
      varbinds: [{ name: null, label: 'ifEntry.99.3', text: '2' }],
    });
  });

  test.for([
    ['1.3.6.1.2.1.105.0.99', null],
    ['1.3.6.1.2.1.15.7.0.2', 'bgpBackwardTransition'],
    ['1.3.6.1.4.1.6486.800.1.2.1.10.7.999.1.1.7.1', 'dvmrpNeighborLoss'],
    ['1.3.6.1.3.62.1.1.7.0.1', 'dvmrpNeighborLoss'],
    ['1.3.6.1.6.3.1.1.5.3.0', 'linkDown'],
    ['1.3.6.1.6.3.1.1.5.6', 'egpNeighborLoss'],
  ])('the trap OID %s is %s', ([oid, name]) => {
    expect(resolve(mibs, oid).trap).toBe(name);
  });

  test("the RFC's and Alcatel's PoE modules keep their own enumerations", () => {
    const read = (root) =>
      resolve(mibs, `${root}.0.1`, [
        { oid: `${root}.1.1.1.${root.endsWith('999') ? 7 : 6}.2.14`, type: 'Integer', raw: 4 },
      ]).varbinds[0];
    const [standard, alcatel] = ['1.3.6.1.2.1.105', '1.3.6.1.4.1.6486.800.1.2.1.27.999'].map(read);
    expect([standard.text, alcatel.text]).toEqual(['fault', 'deliveringPower']);
    expect(alcatel.index).toEqual({ pethPsePortGroupIndex: 2, pethPsePortIndex: 14 });
  });

  test('more instances than are remembered still read rightly', () => {
    const indexOf = (port) =>
      resolve(mibs, '0.0', [{ oid: `1.3.6.1.2.1.2.2.1.8.${port}`, type: 'Integer', raw: 2 }]).varbinds[0].index.ifIndex;
    const ports = Array.from({ length: 120_000 }, (_, at) => at % 110_000);
    expect(ports.filter((port) => indexOf(port) !== port)).toEqual([]);
  });
});
