import { spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { createForwarder } from '../../../src/network/forward/forwarder.ts';
import { encodeCommunityMessage } from '../../../src/snmp/encode.ts';
import type { Trap } from '../../../src/snmp/trap.ts';
import { snmptrapd } from '../../snmp/net-snmp.ts';
import { memoryLog } from '../../snmp/support.ts';
import { isAlive } from '../../support/processes.ts';
import { hasShared, SHARED, scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { linkTrap, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const mibs = await loadMibs({ systemPaths: [] });
const VENDOR = '1.3.6.1.4.1.32473';
const DOWN = linkTrap('down', 3);
const string = (oid: string, text: string) => ({
  oid,
  type: 'OctetString' as const,
  raw: Buffer.from(text).toString('hex'),
});
const saying = (text: string): Trap => ({
  ...DOWN,
  trapOid: `${VENDOR}.0.1`,
  varbinds: [string(`${VENDOR}.1.0`, text), string('1.3.6.1.2.1.2.2.1.2.3', text)],
});
const read = (folder: string, name: string) =>
  existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';

function scripts(bodies: Record<string, string>) {
  const folder = scratch(
    Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`])),
  );
  for (const name of Object.keys(bodies)) chmodSync(join(folder, name), 0o755);
  return folder;
}

function forwarding(folder: string, forward: object[], earlier?: ReturnType<typeof createForwarder>) {
  const log = memoryLog();
  writeFileSync(join(folder, 'trapline.yaml'), JSON.stringify({ forward }));
  const forwarder = createForwarder(loadConfig(join(folder, 'trapline.yaml')), mibs, log, { earlier });
  if (!forwarder) throw new Error('nothing is forwarded');
  onTestFinished(() => forwarder.close());
  const address = '192.0.2.7';
  const arrival = { receivedAt: 0, source: address, origin: address, device: { name: 'core-1', address, labels: {} } };
  const settled = (count: number) =>
    until('the commands', () => forwarder.counts().reduce((sum, { sent, lost }) => sum + sent + lost, 0) === count);
  return { forwarder, log, settled, give: (trap: Trap) => forwarder.forward(mibs.resolve(trap, arrival), trap) };
}

const TYPES: Trap = {
  ...DOWN,
  uptime: 123_456_789,
  trapOid: `${VENDOR}.0.1`,
  varbinds: [
    ...['a "q" \\ b', '', 'é', 'abc\0'].map((text) => string(`${VENDOR}.1.0`, text)),
    ...(
      [
        ['Integer', -4],
        ['Gauge32', 7],
        ['Counter32', 5],
        ['Counter64', '18446744073709551615'],
        ['TimeTicks', 8_640_005],
        ['IpAddress', '10.1.2.3'],
        ['ObjectIdentifier', '1.3.6.1.2.1.2.2.1.1.3'],
        ['Null', null],
      ] as const
    ).map(([type, raw]) => ({ oid: `${VENDOR}.2.0`, type, raw }) as Trap['varbinds'][0]),
  ],
};
const V1: Trap = {
  ...TYPES,
  version: '1',
  varbinds: TYPES.varbinds.slice(0, 1),
  enterprise: VENDOR,
  agentAddress: '10.9.9.9',
};
const NAMED: Trap = {
  ...DOWN,
  varbinds: [
    ...DOWN.varbinds,
    string('1.3.6.1.2.1.2.2.1.2.3', 'Gi "é" \\ 3'),
    { oid: '1.3.6.1.2.1.2.2.1.6.3', type: 'OctetString', raw: '001a2b3c4d05' },
    { oid: '1.3.6.1.2.1.15.3.1.2.10.0.0.1', type: 'Integer', raw: 1 },
    { oid: '1.3.6.1.2.1.15.3.1.14.10.0.0.1', type: 'OctetString', raw: '0400' },
    { oid: '1.3.6.1.2.1.33.1.2.3.0', type: 'Integer', raw: 12 },
    string('1.3.6.1.2.1.88.1.2.2.1.3.2.109.101.99.112.117', 'load'),
  ],
};

describe('beside the real snmptrapd', () => {
  /** What both handlers got, less the host name, the ports and the community. */
  async function compare(traps: Trap[], settings: object, flags: string[], paths: string[] = []) {
    const folder = scripts({ keep: 'cat /dev/stdin >> "$(dirname "$0")/$1"' });
    const daemon = await snmptrapd([`traphandle default ${folder}/keep theirs`], flags);
    const server = await serve({ mibs: paths, forward: [{ command: ['./keep', 'ours'], ...settings }] }, { folder });
    const datagrams = traps.map((trap) => encodeCommunityMessage(trap, 'public'));
    await Promise.all([daemon.port, server.udpPort].map((port) => send(port, datagrams, '127.0.0.9')));
    await until('both handlers', () =>
      ['ours', 'theirs'].every((name) => read(folder, name).match(/4\.1\.0 |TrapOID\.0 /g)?.length === traps.length),
    );
    expect(read(folder, 'ours')).toMatch(
      new RegExp(`^127.0.0.9\nUDP: \\[127.0.0.9\\]:[1-9]\\d+->\\[127.0.0.1\\]:${server.udpPort}\n`),
    );
    const plain = (name: string) =>
      read(folder, name)
        .replace(/^.*\n(?=UDP.*\n[^U])/gm, '')
        .replace(/\]:\d+/g, ']')
        .replace('"public"', '"******"');
    expect(plain('ours')).toBe(plain('theirs'));
  }

  test('a handler gets the same numeric input, for every type and for v1', () =>
    compare([TYPES, V1], { outputOption: 'n' }, []));

  test.skipIf(!hasShared)(
    'and the same names, labels, hints, units and indexes (skipped without the shared MIBs)',
    () => {
      const folder = join(SHARED, 'mibs/devices/standard');
      const modules = 'SNMPv2-MIB:IF-MIB:BGP4-MIB:UPS-MIB:DISMAN-EVENT-MIB:SNMP-COMMUNITY-MIB';
      return compare([NAMED, TYPES, V1], {}, ['-OS', '-M', folder, '-m', modules], [folder]);
    },
  );
});

test('SNMPTT runs unchanged behind snmptthandler', async () => {
  const folder = scratch({
    'snmptt.conf': 'EVENT down .1.3.6.1.6.3.1.1.5.3 "Ports" Major\nFORMAT $A $aR: port $1 is $3\n',
  });
  const ini = join(folder, 'snmptt.ini');
  mkdirSync(join(folder, 'spool'));
  writeFileSync(
    ini,
    `[General]\nmode = daemon\n[DaemonMode]\ndaemon_fork = 0\ndaemon_uid =\npid_file = ${folder}/pid\nspool_directory = ${folder}/spool/\nsleep = 1
[Logging]\nlog_enable = 1\nlog_file = ${folder}/log\nsyslog_enable = 0\nsyslog_system_enable = 0\n[TrapFiles]\nsnmptt_conf_files = ${folder}/snmptt.conf\n`,
  );
  const { give, settled } = forwarding(folder, [{ command: ['/usr/sbin/snmptthandler', `--ini=${ini}`] }]);
  give(DOWN);
  await settled(1);
  expect(readdirSync(join(folder, 'spool'))).toHaveLength(1);
  const snmptt = spawn('/usr/sbin/snmptt', [`--ini=${ini}`], { stdio: 'ignore' });
  onTestFinished(() => void snmptt.kill('SIGKILL'));
  await until('SNMPTT to log the trap', () => read(folder, 'log'));
  expect(read(folder, 'log')).toContain('Major "Ports" core-1 - core-1 192.0.2.7: port 3 is down');
});

test("a device's text stays one value: no command, no option, no second line or record", async () => {
  const folder = scripts({ keep: 'cat > input; for word; do echo "<$word>"; done > words; env > environment' });
  process.env.TRAPLINE_TEST_SECRET = 'hunter2';
  onTestFinished(() => void delete process.env.TRAPLINE_TEST_SECRET);
  const { give, settled } = forwarding(folder, [
    { command: ['./keep', '{{$1}}', '--text={{ $2 }}', '{{device.name}} {{$9}}'], env: { QUEUE: 'noc' } },
    { file: 'zabbix/traps.log', format: 'zabbix' },
  ]);
  give(saying('-f $(touch ran) {{source}}\n.1.3.6 x\r10:00 ZBXTRAP 192.0.2.9'));
  await settled(2);
  const text = '-f $(touch ran) {{source}} .1.3.6 x 10:00 ZBXTRAP 192.0.2.9';
  expect(read(folder, 'words')).toBe(`< ${text}>\n<--text=${text}>\n<core-1 >\n`);
  expect(read(folder, 'input').split(/[\r\n]/)).toHaveLength(7);
  expect(existsSync(join(folder, 'ran'))).toBe(false);
  expect(read(folder, 'environment')).toContain('QUEUE=noc');
  expect(read(folder, 'environment')).not.toContain('hunter2');
  expect(read(folder, 'zabbix/traps.log').match(/ZBXTRAP \S+/g)).toEqual(['ZBXTRAP 192.0.2.7']);
});

test.each([
  [{ command: ['{{$1}}'] }, 'the program itself'],
  [{ command: ['/bin/sh', '-c', 'echo {{$1}}'] }, 'sh could run'],
  [{ command: ['sudo', '/usr/bin/python3', '{{$1}}'] }, 'python3 could run'],
  [{ command: ['docker', 'exec', 'nms', 'bash', '-c', '{{$1}}'] }, 'bash could run'],
  [{ command: ['ssh', 'nms', 'submit', '{{$1}}'] }, 'ssh could run'],
  [{ command: ['page', '--{{$1}}'] }, "an option's name"],
  [{ command: ['page', '{{community}}'] }, 'is not one of'],
  [{ command: '/usr/bin/page --queue noc' }, 'write a list'],
  [{ command: [] }, 'expected a program'],
  [{ command: ['page'], timout: '5s' }, 'did you mean "timeout"'],
  [{ file: 'a.log' }, 'format: missing'],
  [{ traps: 'linkDown' }, 'to, command and file'],
])('%j is refused', (target, message) => {
  expect(() => forwarding(scratch(), [target])).toThrow(message);
});

test('a command that hangs, fails or is missing delays no other, and what it misses is counted', async () => {
  const folder = scripts({
    hang: 'sleep 600 & echo $! > pid; wait',
    fail: 'echo "bad token $1" >&2; exit 3',
    quick: 'true',
  });
  const { forwarder, give, log, settled } = forwarding(folder, [
    { command: ['./hang'], timeout: '10m' },
    { command: ['./fail', 'hunter2'] },
    { command: ['./none'] },
    { command: ['sleep', '600'], timeout: '50ms' },
    { command: ['./quick'], concurrency: 2 },
  ]);
  for (let count = 0; count < 3; count++) give(DOWN);
  await settled(12);
  await forwarder.close();
  expect(forwarder.counts().map(({ to, sent, lost }) => `${to} ${sent} ${lost}`)).toEqual([
    './hang 0 3',
    './fail 0 3',
    './none 0 3',
    'sleep 0 3',
    './quick 3 0',
  ]);
  await until('its child to end too', () => !isAlive(Number(read(folder, 'pid'))));
  const said = JSON.stringify(log.lines);
  for (const cause of ['exited with 3: bad token [hidden]', 'no such program', 'did not end in 50ms'])
    expect(said).toContain(cause);
});

test('only so many traps wait for a command', () => {
  const { forwarder, give } = forwarding(scratch(), [{ command: ['sleep', '600'] }]);
  for (let count = 0; count < 10_005; count++) give(DOWN);
  expect(forwarder.counts()).toEqual([{ to: 'sleep', sent: 0, lost: 5 }]);
});

test('traps keep their order, and those that wait outlast a reload', async () => {
  const folder = scripts({ keep: 'until [ -e go ]; do sleep 0.05; done; echo "$1" >> seen' });
  const forward = [{ command: ['./keep', '{{$1}}'] }];
  const before = forwarding(folder, forward);
  for (const text of 'abc') before.give(saying(text));
  const after = forwarding(folder, forward, before.forwarder);
  await before.forwarder.close();
  after.give(saying('d'));
  writeFileSync(join(folder, 'go'), '');
  await after.settled(4);
  expect(read(folder, 'seen')).toBe('a\nb\nc\nd\n');
});

test("Zabbix's file has the varbinds as snmptrapd's embedded Perl gets them, and can be rotated", async () => {
  const folder = scratch();
  writeFileSync(
    join(folder, 'print.pl'),
    `NetSNMP::TrapReceiver::register("all", sub { open(my $out, ">>", "${folder}/theirs"); print $out "$_->[2] $_->[1]\\n" for @{$_[1]}; close $out; 1 });`,
  );
  const daemon = await snmptrapd([`perl do "${folder}/print.pl";`]);
  await send(daemon.port, encodeCommunityMessage(TYPES, 'public'));
  const { give, settled } = forwarding(folder, [{ file: 'traps.log', format: 'zabbix', outputOption: 'n' }]);
  give(TYPES);
  await settled(1);
  renameSync(join(folder, 'traps.log'), join(folder, 'old.log'));
  const record = read(folder, 'old.log');
  expect(record).toMatch(/^19\d\d-\d\d-\d\dT\d\d:\d\d:00[+-]\d{4} ZBXTRAP 192\.0\.2\.7\nPDU INFO:\n/);
  const ours = Array.from(record.matchAll(/type=(\d+) +value=(.*)/g), ([, type, value]) => `${type} ${value}\n`);
  expect(ours.join('')).toBe(await until('Perl', () => read(folder, 'theirs')));
  give(DOWN);
  await settled(2);
  expect(read(folder, 'traps.log')).toContain('  .1.3.6.1.2.1.2.2.1.8.3         type=2  value=INTEGER: 2\n');
});

test('a copy in SNMPv1 has the digits of a Counter64, in its place', async () => {
  const daemon = await snmptrapd();
  forwarding(scratch(), [{ to: `127.0.0.1:${daemon.port}`, version: 1 }]).give({
    ...TYPES,
    varbinds: [...TYPES.varbinds, { oid: `${VENDOR}.3.0`, type: 'NoSuchInstance', raw: null }],
  });
  await until('the copy', () => daemon.output.includes('TRAP'));
  expect(daemon.output).toMatch(/Counter32: 5\t\S+ = STRING: "18446744073709551615"\t\S+ = Timeticks/);
  expect(daemon.output).not.toMatch(/Counter64|No Such/);
});
