import { expect, test } from 'vitest';
import { Client } from '../../../src/network/forward/client.ts';
import { UserSender, wallClock } from '../../../src/snmp/usm/sender.ts';
import { snmptrapd, userLines } from '../../snmp/net-snmp.ts';
import { EVERY_USER, userWith } from '../../snmp/support.ts';
import { trapline } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';
import { device, linkTrap } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const ENGINE_ID = '8000000005aabbccdd';
const NOC = userWith('sha256', 'aes128', 'noc');
const LINK_DOWN = ['send', 'linkDown', 'ifIndex=3', 'ifOperStatus=down', '--timeout', '20s'];

const trapsIn = ({ output }: { output: string }) => output.split('\n').filter((line) => line.startsWith('TRAP'));

test('snmptrapd takes what `send` sends, in every version', async () => {
  const daemon = await snmptrapd([userLines(NOC), userLines(NOC, ENGINE_ID)]);
  const cwd = scratch({ 'trapline.yaml': JSON.stringify({ listen: `0.0.0.0:${daemon.port}`, users: [NOC] }) });
  const env = { TRAPLINE_AUTH_PASSPHRASE: NOC.auth.passphrase, TRAPLINE_PRIV_PASSPHRASE: NOC.priv.passphrase };
  const to = ['--to', `127.0.0.1:${daemon.port}`];
  const cases = [
    [[...to, '-v', '1', '--agent-address', '192.0.2.7'], {}, 'TRAP, SNMP v1, community public | 192.0.2.7'],
    [[...to, '--community', 'lab'], {}, 'TRAP2, SNMP v2c, community lab'],
    [[...to, '--inform'], {}, 'INFORM, SNMP v2c'],
    [[...to, '--user', 'noc', '--engine-id', ENGINE_ID], env, 'TRAP2, SNMP v3, user noc'],
    [['--config', 'trapline.yaml', '--user', 'noc', '--inform'], {}, 'INFORM, SNMP v3, user noc'],
  ] as const;
  for (const [at, [flags, variables, security]] of cases.entries()) {
    expect(await trapline([...LINK_DOWN, ...flags], { cwd, env: variables })).toMatchObject({ code: 0 });
    const line = await until(security, () => trapsIn(daemon)[at]);
    expect(line).toContain(security);
    expect(line).toMatch(/\.2\.2\.1\.1\.3 = INTEGER: 3\t.*\.2\.2\.1\.8\.3 = INTEGER: 2$/);
  }
});

test('snmptrapd takes traps and informs under every pair of protocols, and its refusals are explained', async () => {
  const daemon = await snmptrapd(EVERY_USER.flatMap((user) => [userLines(user), userLines(user, ENGINE_ID)]));
  const client = await Client.open({ to: { host: '127.0.0.1', port: daemon.port }, timeout: 20_000, retries: 0 });
  for (const user of EVERY_USER) {
    await client.send(
      new UserSender(user, Buffer.from(ENGINE_ID, 'hex')).encode(linkTrap('down', 1), wallClock(Date.now())),
    );
    await client.informAsUser(linkTrap('down', 1, 'inform'), user);
  }
  await until('every notification', () => trapsIn(daemon).length === 2 * EVERY_USER.length);
  const inform = (user) => client.informAsUser(linkTrap('down', 1, 'inform'), user);
  await expect(inform(NOC)).rejects.toThrow('it does not know this user');
  await expect(inform(userWith('md5', undefined, 'sha'))).rejects.toThrow('wrong auth passphrase or protocol');
  client.close();
});

test('an inform that nobody answers is sent again, and then fails', async () => {
  const silent = await device();
  const to = `127.0.0.1:${silent.socket.address().port}`;
  const { code, stderr } = await trapline([
    'send',
    'coldStart',
    '--inform',
    '--to',
    to,
    '--timeout',
    '50ms',
    '--retries',
    '2',
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining(`no answer from ${to}`)]);
  await until('three tries', () => silent.replies.length === 3);
  expect(silent.replies[2]).toEqual(silent.replies[0]);
  silent.socket.close();
});

test.each([
  [['linkDown', 'ifIndex'], 2, 'expected name=value'],
  [['linkDown', '-v', '1', '--inform'], 2, 'SNMPv1 has no informs'],
  [['linkDwn'], 1, 'did you mean "linkDown"'],
])('send %j is refused', async (args, code, cause) => {
  expect(await trapline(['send', '--hex', ...args])).toEqual({
    code,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});
