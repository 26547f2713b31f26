import { expect, test } from 'vitest';
import { readAnswer } from '../../src/snmp/answer.ts';
import { USM_STATS } from '../../src/snmp/usm/local-engine.ts';
import { UserSender } from '../../src/snmp/usm/sender.ts';
import { serve } from '../support/serve.ts';
import { device, linkTrap, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { netSnmpTools, securityFlags } from './net-snmp.ts';
import { EVERY_USER, userWith } from './support.ts';

const NOC = userWith('sha256', 'aes128', 'noc');
const PATIENT = ['-t', '20', '-r', '0'];

function linkDown(udpPort: number, port: number) {
  return [`127.0.0.1:${udpPort}`, '', '1.3.6.1.6.3.1.1.5.3', `1.3.6.1.2.1.2.2.1.1.${port}`, 'i', `${port}`];
}

test('snmptrap and snmpinform get through at every level, with every pair of protocols', async () => {
  const server = await serve({ users: EVERY_USER });
  const tool = netSnmpTools();
  for (const [at, user] of EVERY_USER.entries()) {
    const args = [...securityFlags(user), ...PATIENT, ...linkDown(server.udpPort, at + 1)];
    const results = await Promise.all([tool('snmptrap', args), tool('snmpinform', args)]);
    expect(results, user.name).toMatchObject([{ code: 0 }, { code: 0 }]);
  }
  const count = EVERY_USER.length;
  const stats = await server.settled(3 * count);
  expect(stats.processed).toBe(2 * count);
  expect(stats.rejected).toEqual({ discovery: count });
  expect(server.stderr).not.toMatch(/rejected/);
});

test('snmpinform and the log both say what is wrong, and the log holds no passphrase', async () => {
  const server = await serve({ users: [NOC] });
  const tool = netSnmpTools();
  const cases = [
    [{ ...NOC, name: 'nobody' }, /Unknown user name/, /unknown user "nobody"/],
    [
      { ...NOC, auth: { protocol: 'sha256', passphrase: 'a wrong guess' } },
      /Authentication failure/,
      /wrong auth passphrase/,
    ],
    [userWith('sha256', undefined, 'noc'), /Unsupported security level/, /sent authNoPriv/],
    [userWith('sha256', 'des', 'noc'), /Decryption error/, /priv protocol is not aes128/],
  ] as const;
  for (const [user, told, logged] of cases) {
    const { code, stderr } = await tool('snmpinform', [
      ...securityFlags(user),
      ...PATIENT,
      ...linkDown(server.udpPort, 1),
    ]);
    expect(stderr).toMatch(told);
    expect(code).not.toBe(0);
    expect(await until('the log line', () => server.stderr.split('\n').find((line) => logged.test(line)))).toContain(
      '127.0.0.1',
    );
  }
  expect(await server.settled(8)).toMatchObject({
    processed: 0,
    rejected: { discovery: 4, unknown_user: 1, wrong_digest: 1, security_level: 1, decryption_failed: 1 },
  });
  expect(server.stderr).not.toMatch(/a wrong guess|(auth|priv) passphrase(?! for)/);
});

test('after a restart the engine ID is the same, and an inform from before it is not taken again', async () => {
  const server = await serve({ users: [NOC] });
  const engineId = /engine ID 0x([0-9a-f]+)/.exec(server.stderr)?.[1];
  const sender = new UserSender(NOC, Buffer.from(engineId, 'hex'));
  const inform = sender.encode(linkTrap('down', 1, 'inform'), { boots: 1, time: 1 });
  const agent = await device();
  const answer = async () => {
    await agent.send(server.udpPort, inform);
    return readAnswer(await until('the answer', () => agent.replies.pop()), sender.keys);
  };
  expect(await answer()).toMatchObject({ report: null, message: { boots: 1 } });
  await server.stop();
  await server.start();
  expect(await answer()).toMatchObject({ report: USM_STATS.time_window, message: { boots: 2 } });
  const args = [...securityFlags(NOC), ...PATIENT, '-e', `0x${engineId}`, ...linkDown(server.udpPort, 1)];
  expect(await netSnmpTools()('snmpinform', args)).toMatchObject({ code: 0 });
  agent.socket.close();
});

test('real traps keep flowing through a flood of made-up users and engine IDs, and the log stays short', async () => {
  const server = await serve({ users: [NOC] });
  const clock = { boots: 1, time: 1 };
  const engineId = Buffer.from('some engine');
  const genuine = new UserSender(NOC, engineId).encode(linkTrap('down', 1), clock);
  const datagrams = Array.from({ length: 3000 }, (_, at) => {
    const copy = Buffer.from(genuine);
    if (at % 3 === 1) copy.writeUInt16BE(at, copy.indexOf(engineId));
    if (at % 3 === 2) copy.writeUInt16BE(at, copy.indexOf('noc'));
    return copy;
  });
  await send(server.udpPort, datagrams);
  expect(await server.settled(3000)).toMatchObject({
    processed: 1000,
    rejected: { wrong_digest: 1000, unknown_user: 1000 },
  });
  expect(server.stderr.split('\n').length).toBeLessThan(60);
});
