import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { convertSnmptrapd } from '../../../src/cli/import/snmptrapd/convert.ts';
import { netSnmpTools, securityFlags, userLines } from '../../snmp/net-snmp.ts';
import { freePort, userWith } from '../../snmp/support.ts';
import { scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { until } from '../../support/wait.ts';
import { mibs } from './harness.ts';

/** A daemon that keeps its state in `folder`, and stores it when it is stopped. */
async function daemon(program: string, folder: string, args: string[]) {
  const env = {
    PATH: `${process.env.PATH}:/usr/sbin`,
    MIBS: '',
    SNMPCONFPATH: `${folder}:${folder}/state`,
    SNMP_PERSISTENT_DIR: `${folder}/state`,
  };
  const child = spawn(program, ['-f', '-Lo', ...args], { env });
  const closed = once(child, 'close');
  const running = { output: '', stop: () => child.kill() && closed };
  child.stdout.setEncoding('latin1').on('data', (text) => {
    running.output += text;
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  await until(`${program} to start`, () => running.output.includes('NET-SNMP version'));
  return running;
}

test("a running snmpd's informs go on arriving when Trapline takes over from snmptrapd, with its stored keys", async () => {
  const [port, agentPort] = [await freePort(), await freePort()];
  const user = userWith('sha256', 'aes128', 'noc');
  const others = [
    userWith('md5', 'des', 'old'),
    userWith('sha', 'aes256', 'long'),
    userWith('md5', 'aes192c', 'two words'),
  ];
  const engineId = '0x8000000001020304';
  const folder = scratch({
    'snmptrapd.conf': [user, ...others].map(({ name }) => `authUser log "${name}" priv\n`).join(''),
    'state/snmptrapd.conf': `${[userLines(user), ...others.map((one) => userLines({ ...one, name: `"${one.name}"` }, engineId))].join('\n')}\n`,
  });
  const snmptrapd = () => daemon('snmptrapd', folder, ['-On', `udp:127.0.0.1:${port}`]);
  for (let boots = 0; boots < 3; boots++) await (await snmptrapd()).stop();
  const old = await snmptrapd();

  const agent = `rocommunity public\nauthtrapenable 1\ntrapsess -Ci -r 0 ${securityFlags(user)
    .map((word) => `"${word}"`)
    .join(' ')} 127.0.0.1:${port}\n`;
  await daemon('snmpd', scratch({ 'snmpd.conf': agent }), ['-I', '-smux', `udp:127.0.0.1:${agentPort}`]);
  const tool = netSnmpTools();
  // The agent reports a wrong community with an inform.
  const provoke = () =>
    tool('snmpget', ['-v2c', '-c', 'wrong', '-t', '0.3', '-r', '0', `127.0.0.1:${agentPort}`, '1.3.6.1.2.1.1.3.0']);
  await until(
    'snmptrapd to get an inform',
    async () => (await provoke()) && old.output.includes('.1.3.6.1.6.3.1.1.5.5'),
  );
  await old.stop();

  const { content } = convertSnmptrapd([join(folder, 'snmptrapd.conf'), join(folder, 'state/snmptrapd.conf')], mibs);
  expect(content.engineBoots).toBe(4);
  const config = { ...content, listen: `127.0.0.1:${port}` };

  const forgetful = await serve({ ...config, engineBoots: undefined });
  await until(
    'the log to name the cause',
    async () => (await provoke()) && forgetful.stderr.includes('set "engineBoots: 4"'),
  );
  expect((await forgetful.api('/stats')).processed).toBe(0);
  await forgetful.stop();

  const server = await serve(config);
  await until('an inform', async () => (await provoke()) && (await server.api('/stats')).processed > 0);
  for (const [at, one] of others.entries()) {
    await tool('snmptrap', [
      ...securityFlags(one),
      '-e',
      engineId,
      `127.0.0.1:${port}`,
      '1',
      `1.3.6.1.4.1.32473.0.${at}`,
    ]);
  }
  await until(
    'a trap of each user',
    async () =>
      JSON.stringify(await server.api('/traps?limit=100')).match(/"trapOid":"1\.3\.6\.1\.4\.1\.32473/g)?.length === 3,
  );
}, 180_000);
