import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { element, objectIdentifier, sequence } from '../../src/snmp/ber-writer.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { hasShared, SHARED } from '../support/scratch.ts';
import { link } from '../support/udp.ts';
import { decode, message, NOW, outcome, receiverWith } from './support.ts';

const OBJECT = '1.3.6.1.4.1.32473.1.0';
const COLD_START = '1.3.6.1.6.3.1.1.5.1';
const bind = (oid: string, value: string) => sequence(objectIdentifier(oid) + value);
const UPTIME = bind('1.3.6.1.2.1.1.3.0', '430164');
const TRAP_OID = bind('1.3.6.1.6.3.1.1.4.1.0', objectIdentifier(COLD_START));
const v2 = (varbinds: string) => message(element(0xa7, `020101020100020100${sequence(varbinds)}`));
const v1 = (fields: string) => message(element(0xa4, objectIdentifier('1.3.6.1.4.1.32473') + fields), 0);

test.skipIf(!hasShared)(
  'every wire case reads right through `decode` (skipped without the shared material)',
  async () => {
    const cases = jsonLines(readFileSync(`${SHARED}/wire/cases.jsonl`, 'utf8'));
    const { stdout, code } = await trapline(['decode', '--json'], { input: cases.map(({ hex }) => hex).join('\n') });
    const readings = jsonLines(stdout).map(({ error, version, pdu, trapOid, varbinds }) =>
      error
        ? { reject: true }
        : { version, pdu, trapOid, varbinds: varbinds.map(({ oid, type, raw }) => ({ oid, type, raw })) },
    );
    expect(readings).toEqual(cases.map((wire) => wire.expect));
    expect(code).toBe(0);
  },
);

describe('values', () => {
  test.each([
    ['a length in four bytes', '02840000000105', 'Integer', 5],
    ['a negative number with padding', '0209ffffffffffffffff85', 'Integer', -123],
    ['an INTEGER above 2^31', '020500ffffffff', 'Integer', 4_294_967_295],
    ['an INTEGER that no number holds', '02087fffffffffffffff', 'Unknown', '7fffffffffffffff'],
    ['an empty Gauge32', '4200', 'Gauge32', 0],
    ['a Counter32 with no zero before its high bit', '4104ffffffff', 'Counter32', 4_294_967_295],
    ['a Gauge32 of one high byte', '4201c8', 'Gauge32', 200],
    ['a sign-extended Counter32', '4108ffffffff80000001', 'Counter32', 2_147_483_649],
    ['an empty Counter64', '4600', 'Counter64', '0'],
    ['the largest Counter64 in eight bytes', '4608ffffffffffffffff', 'Counter64', '18446744073709551615'],
    ['a padded Counter64', '460b0000000020000000000001', 'Counter64', '9007199254740993'],
    ['a Counter64 of 72 bits', '4609ff0000000000000000', 'Unknown', 'ff0000000000000000'],
    ['an empty OID', '0600', 'ObjectIdentifier', '0.0'],
    ['an OID under 2.999', '0603883701', 'ObjectIdentifier', '2.999.1'],
    ['an OID with a padded arc', '06042b808006', 'ObjectIdentifier', '1.3.6'],
    ['an OID with an arc of 64 bits', '060b2b81ffffffffffffffff7f', 'ObjectIdentifier', '1.3.18446744073709551615'],
    ['an OID whose last arc never ends', '06022b86', 'Unknown', '2b86'],
    ['an empty IpAddress', '4000', 'IpAddress', null],
    ['IPv6 with one zero group', '401020010db8000000010001000100010001', 'IpAddress', '2001:db8:0:1:1:1:1:1'],
    ['IPv6 with two equal runs of zeros', '401020010db8000000000001000000000001', 'IpAddress', '2001:db8::1:0:0:1'],
    ['an IpAddress of five bytes', '40050102030405', 'Unknown', '0102030405'],
    ['an undefined tag', '470105', 'Unknown', '05'],
    ['an undefined tag that looks like a long one', '5f020102', 'Unknown', '0102'],
    ['a tag of two bytes', '9f780442f60000', 'Unknown', '42f60000'],
    ['a nested sequence', '3003020101', 'Unknown', '020101'],
    ['no value at all', '', 'Null', null],
  ])('%s', (_, value, type, raw) => {
    const { varbinds } = decode(v2(UPTIME + TRAP_OID + bind(OBJECT, value) + bind(OBJECT, '020109')));
    expect(varbinds).toEqual([
      { oid: OBJECT, type, raw },
      { oid: OBJECT, type: 'Integer', raw: 9 },
    ]);
  });
});

describe('the two leading varbinds', () => {
  const asText = bind('1.3.6.1.6.3.1.1.4.1.0', element(4, Buffer.from(`.${COLD_START}`).toString('hex')));
  test.each([
    ['swapped', TRAP_OID + UPTIME, 100, COLD_START, 0],
    ['after the payload', bind(OBJECT, '0500') + UPTIME + TRAP_OID, 100, COLD_START, 1],
    ['repeated', UPTIME + TRAP_OID + bind('1.3.6.1.2.1.1.3.0', '430101') + TRAP_OID, 100, COLD_START, 0],
    ['no uptime', TRAP_OID, null, COLD_START, 0],
    [
      'an uptime that is a negative INTEGER',
      bind('1.3.6.1.2.1.1.3', '020480000000') + TRAP_OID,
      2 ** 31,
      COLD_START,
      0,
    ],
    ['a trap OID as text', UPTIME + asText, 100, COLD_START, 0],
    ['a trap OID under another name', UPTIME + bind(OBJECT, objectIdentifier(COLD_START)), 100, COLD_START, 1],
    ['no trap OID', UPTIME + bind(OBJECT, '020101'), 100, '0.0', 1],
    ['neither', '', null, '0.0', 0],
  ])('%s', (_, varbinds, uptime, trapOid, payload) => {
    const trap = decode(v2(varbinds));
    expect([trap.uptime, trap.trapOid, trap.varbinds.length]).toEqual([uptime, trapOid, payload]);
  });
});

describe('v1 fields', () => {
  test.each([
    ['no varbind list', '4004c0000201020106020105430101', '1.3.6.1.4.1.32473.0.5', '192.0.2.1'],
    ['a specific number with its high bit set', '40000201060201c84301013000', '1.3.6.1.4.1.32473.0.200', null],
    ['an agent-addr that is a string', '0404c00002010201020201074301013000', '1.3.6.1.6.3.1.1.5.3', '192.0.2.1'],
  ])('%s', (_, fields, trapOid, agentAddress) => {
    expect(decode(v1(fields))).toMatchObject({ version: '1', trapOid, agentAddress, uptime: 1 });
  });
});

describe('what has no clear meaning is rejected', () => {
  const receiver = receiverWith();
  const judge = (datagram: Buffer) => outcome(receiver.accept(datagram, '192.0.2.1', NOW));

  test('a trap cut off at any byte', () => {
    const whole = link('down', 3);
    expect(new Set([...whole.keys()].map((length) => judge(whole.subarray(0, length))))).toEqual(
      new Set(['malformed']),
    );
    expect(judge(Buffer.concat([whole, Buffer.from('leftovers')]))).toBe('accepted');
  });

  test.each([
    ['a value longer than its varbind', v2(bind(OBJECT, '040501') + UPTIME), 'malformed'],
    ['a length of 2^32', v2(bind(OBJECT, '04850100000000')), 'malformed'],
    ['an indefinite length', v2(bind(OBJECT, '24800000')), 'malformed'],
    ['a name that is no OID', v2(sequence('0401410500')), 'malformed'],
    ['a name with an endless arc', v2(sequence(`${element(6, `2b${'ff'.repeat(20)}01`)}0500`)), 'malformed'],
    ['a GetRequest', message('a00b0201010201000201003000'), 'not_a_notification'],
    ['version 2', message('a70b0201010201000201003000', 2), 'unsupported_version'],
  ])('%s', (_, datagram, reason) => {
    expect(judge(datagram)).toBe(reason);
  });
});
