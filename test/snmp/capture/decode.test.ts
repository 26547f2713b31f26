import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import { UserSender } from '../../../src/snmp/usm/sender.ts';
import { jsonLines, trapline } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';
import { link, linkTrap } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';
import { netSnmpTools, snmptrapd } from '../net-snmp.ts';
import { userWith } from '../support.ts';
import { ethernet, ipv4, pcap, udp } from './frames.ts';

const capture = (...datagrams: Buffer[]) => pcap(datagrams.map((datagram) => ethernet(ipv4(udp(datagram)))));

test('a capture gives a line a datagram, with v3 read by the configured users, and leaves no folder behind', async () => {
  const noc = userWith('sha256', 'aes128', 'noc');
  const v3 = (user) => new UserSender(user, Buffer.from('engine')).encode(linkTrap('up', 3), { boots: 1, time: 1 });
  const cwd = scratch({
    'traps.pcap': capture(encodeCommunityMessage(linkTrap('down', 3), 'any'), v3(noc), v3({ ...noc, name: 'other' })),
    'trapline.yaml': JSON.stringify({ users: [noc], devices: 'devices.csv' }),
    'devices.csv': 'address,name\n192.0.2.7,core-1\n',
  });
  const { stdout, code } = await trapline(['decode', 'traps.pcap', '--json', '--config', 'trapline.yaml'], { cwd });
  expect(jsonLines(stdout)).toMatchObject([
    { receivedAt: '2026-01-05T10:00:00.250Z', source: '192.0.2.7', device: 'core-1', version: '2c', trap: 'linkDown' },
    { version: '3', trap: 'linkUp', varbinds: [{ name: 'ifIndex' }, { text: 'up' }, { text: 'up' }] },
    { error: expect.stringContaining('unknown user "other"'), reason: 'unknown_user', source: '192.0.2.7' },
  ]);
  expect(code).toBe(0);
  expect(readdirSync(cwd).sort()).toEqual(['devices.csv', 'trapline.yaml', 'traps.pcap']);
});

test("the text for people has names and values, and none of a device's control characters", async () => {
  const trap = linkTrap('down', 3);
  const raw = Buffer.from('two\nlines\u001b[2J').toString('hex');
  trap.varbinds.push({ oid: '1.3.6.1.2.1.2.2.1.2.3', type: 'OctetString', raw });
  const { stdout } = await trapline(['decode'], { input: capture(encodeCommunityMessage(trap, 'public')) });
  const lines = stdout.trimEnd().split('\n');
  expect(lines.slice(0, 4)).toEqual([
    '2026-01-05T10:00:00.250Z  192.0.2.7  IF-MIB::linkDown  (v2c trap, 1.3.6.1.6.3.1.1.5.3, up 1h)',
    '    ifIndex.3 = 3',
    '    ifAdminStatus.3 = up',
    '    ifOperStatus.3 = down',
  ]);
  expect(lines).toHaveLength(5);
  expect(stdout).not.toContain('\u001b');
});

test('what snmptrap -d and snmptrapd -d print is read as it is', async () => {
  const daemon = await snmptrapd([], ['-d']);
  const args = ['-d', '-v2c', '-c', 'public', `127.0.0.1:${daemon.port}`, '', '1.3.6.1.6.3.1.1.5.1'];
  const sent = await netSnmpTools()('snmptrap', [...args, '1.3.6.1.2.1.1.5.0', 's', 'AB CD 12 34']);
  await until('the trap', () => daemon.output.includes('TRAP'));
  const { stdout } = await trapline(['decode', '--json'], { input: sent.stderr + daemon.output });
  const trap = { trap: 'coldStart', varbinds: [{ name: 'sysName', text: 'AB CD 12 34' }] };
  expect(jsonLines(stdout)).toMatchObject([trap, { ...trap, source: '127.0.0.1' }]);
});

test.each([
  ['missing.pcap', /missing\.pcap: no such file/, 0],
  ['cut.pcap', /cut\.pcap: after packet 1: the file ends/, 2],
  ['notes.txt', /notes\.txt: line 1: "h" is not a hex digit/, 1],
])('%s is bad input', async (file, cause, lines) => {
  const cwd = scratch({ 'cut.pcap': capture(link('down', 1), link('up', 1)).subarray(0, -9), 'notes.txt': 'hello\n' });
  const { code, stdout, stderr } = await trapline(['decode', '--json', file], { cwd });
  expect(stderr).toMatch(cause);
  expect([code, jsonLines(stdout).length]).toEqual([1, lines]);
});
