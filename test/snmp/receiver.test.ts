import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { nextEngineIdentity } from '../../src/snmp/engine-identity.ts';
import { decodePdu } from '../../src/snmp/pdu.ts';
import type { Trap, Varbind } from '../../src/snmp/trap.ts';
import { scratch } from '../support/scratch.ts';
import { linkTrap } from '../support/udp.ts';
import { accepted, message, NOW, outcome, receiverWith, settingsOf } from './support.ts';

describe('communities', () => {
  const receiver = receiverWith({
    communities: ['open', { name: 'lab-only', sources: ['10.1.0.0/16', '2001:db8::/32', '192.0.2.7'] }],
  });
  const send = (community: string, source: string) =>
    receiver.accept(encodeCommunityMessage(linkTrap('down', 1), community), source, NOW);

  test.each([
    ['open', '198.51.100.1', 'accepted'],
    ['Open', '198.51.100.1', 'wrong_community'],
    ['public', '198.51.100.1', 'wrong_community'],
    ['', '198.51.100.1', 'wrong_community'],
    ['lab-only', '10.1.255.3', 'accepted'],
    ['lab-only', '::ffff:10.1.0.3', 'accepted'],
    ['lab-only', '2001:db8::5%eth0', 'accepted'],
    ['lab-only', '192.0.2.7', 'accepted'],
    ['lab-only', '192.0.2.8', 'source_not_allowed'],
    ['lab-only', '10.2.0.1', 'source_not_allowed'],
  ])('"%s" from %s: %s', (community, source, expected) => {
    expect(outcome(send(community, source))).toBe(expected);
  });

  test('no verdict holds the community', () => {
    expect(JSON.stringify(send('elsewhere', '10.1.0.1'))).not.toContain('elsewhere');
    expect(accepted(send('lab-only', '10.1.0.1')).pdu.includes('lab-only')).toBe(false);
  });

  test("a community in a proxy's varbind is starred, except in the reply", () => {
    const added: Varbind = {
      oid: '1.3.6.1.6.3.18.1.4.0',
      type: 'OctetString',
      raw: Buffer.from('secret').toString('hex'),
    };
    const trap = linkTrap('down', 1, 'inform');
    const datagram = encodeCommunityMessage({ ...trap, varbinds: [added, ...trap.varbinds] }, 'open');
    const { pdu, reply } = accepted(receiver.accept(datagram, '192.0.2.1', NOW));
    expect(decodePdu(pdu, '2c').varbinds).toEqual([{ ...added, raw: '2a2a2a2a2a2a' }, ...trap.varbinds]);
    expect(reply?.().includes('secret')).toBe(true);
  });
});

test('the reply to an inform repeats its bytes, with no error and nothing after it', () => {
  const varbinds = '30820009300706032b06014200';
  const inform = message(`a61a0205fffd050f80020105020102${varbinds}`);
  const verdict = accepted(receiverWith().accept(Buffer.concat([inform, Buffer.alloc(4)]), '192.0.2.1', NOW));
  expect(verdict.reply?.()).toEqual(message(`a21a0205fffd050f80020100020100${varbinds}`));
  expect(verdict.pdu[0]).toBe(0xa6);
});

describe('the device behind a relay', () => {
  const receiver = receiverWith({ trustedRelays: '10.9.0.0/24' });
  const naming = (type: string, raw: string) => ({ varbinds: [{ oid: '1.3.6.1.6.3.18.1.3.0', type, raw }] });
  test.each([
    ['agent-addr', { version: '1', agentAddress: '192.0.2.5' }, '192.0.2.5'],
    ['an agent-addr of zeros', { version: '1', agentAddress: '0.0.0.0' }, '10.9.0.1'],
    ['snmpTrapAddress.0', naming('IpAddress', '192.0.2.6'), '192.0.2.6'],
    ['both', { version: '1', agentAddress: '192.0.2.5', ...naming('IpAddress', '192.0.2.6') }, '192.0.2.6'],
    ['IPv6 as a string', naming('OctetString', '20010db8000000000000000000000001'), '2001:db8::1'],
    ['a mapped address', naming('IpAddress', '::ffff:192.0.2.9'), '192.0.2.9'],
    ['nothing', {}, '10.9.0.1'],
  ])('%s', (_, fields, origin) => {
    const datagram = encodeCommunityMessage({ ...linkTrap('down', 1), ...fields } as Trap, 'public');
    expect(accepted(receiver.accept(datagram, '10.9.0.1', NOW)).origin).toBe(origin);
    expect(accepted(receiver.accept(datagram, '10.8.0.1', NOW)).origin).toBe('10.8.0.1');
  });
});

describe('settings', () => {
  test("protocols and engine IDs are read in other tools' spellings", () => {
    const secret = (protocol: string) => ({ protocol, passphrase: 'long enough' });
    const written = { name: 'noc', auth: secret('SHA-256'), priv: secret('AES-256-C'), engineIds: '80:00:1F:88:04' };
    expect(settingsOf({ users: written }).users).toMatchObject([
      { auth: { protocol: 'sha256' }, priv: { protocol: 'aes256c' }, engineIds: ['80001f8804'] },
    ]);
  });

  test.each([
    ['users:\n  - name: a\n    auth: { protocol: sha, passphrase: hunter2 }', /:3: .*at least 8 characters$/],
    ['users:\n  - name: a\n    priv: { protocol: des, passphrase: hunter2222 }', /:3: .*no priv without auth/],
    ['users:\n  - name: a\n    auth: { protocol: sha257, passphrase: hunter2222 }', /:3: .*did you mean "sha256"/],
    ['communities:\n  - { name: hunter2, sources: 10.0.0.0/33 }', /:2: .*a subnet/],
    ['engineId: 0x8001', /:1: .*5 to 32 bytes/],
    ['forward:\n  - { to: nms, version: 3 }', /:2: .*needs a user/],
    ['forward:\n  - { to: nms, user: { name: a } }', /:2: .*engineId/],
  ])('%j is refused with its line, and no secret', (text, cause) => {
    const load = () => loadConfig(join(scratch({ 'trapline.yaml': text }), 'trapline.yaml'));
    expect(load).toThrow(cause);
    expect(load).not.toThrow(/hunter2/);
  });
});

describe('the engine identity', () => {
  test('keeps its ID and counts each start, unless an ID is set', () => {
    const folder = join(scratch(), 'new');
    const first = nextEngineIdentity(folder, {});
    expect(first.boots).toBe(1);
    expect(nextEngineIdentity(folder, {})).toMatchObject({ id: first.id, boots: 2 });
    expect(nextEngineIdentity(scratch(), {}).id).not.toEqual(first.id);
    expect(nextEngineIdentity(folder, { engineId: '8000000001' }).id.toString('hex')).toBe('8000000001');
  });

  test('is not replaced silently when its file is damaged', () => {
    const folder = scratch();
    writeFileSync(join(folder, 'engine.json'), '{"id":');
    expect(() => nextEngineIdentity(folder, {})).toThrow(/engine\.json: .*restore it, or delete it/);
  });
});
