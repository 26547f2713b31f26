import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { run } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { until } from '../support/wait.ts';
import { freePort, type userWith } from './support.ts';

type User = ReturnType<typeof userWith>;

/** Keeps Net-SNMP away from the machine's own configuration, MIBs and state. */
function isolated(folder: string) {
  return { MIBS: '', MIBDIRS: '', SNMPCONFPATH: folder, SNMP_PERSISTENT_DIR: join(folder, 'state') };
}

function spelled(protocol: string) {
  return protocol
    .replace('aes128', 'aes')
    .replace(/^(sha|aes)(\d+)/, '$1-$2')
    .replace(/c$/, '-c')
    .toUpperCase();
}

export function securityFlags({ name, auth, priv }: User) {
  return [
    ...['-v3', '-u', name, '-l', `${auth ? 'auth' : 'noAuth'}${priv ? 'Priv' : 'NoPriv'}`],
    ...(auth ? ['-a', spelled(auth.protocol), '-A', auth.passphrase] : []),
    ...(priv ? ['-x', spelled(priv.protocol), '-X', priv.passphrase] : []),
  ];
}

/** Lines for snmptrapd.conf. Traps need the sender's engine ID, and informs none. */
export function userLines({ name, auth, priv }: User, engineId?: string) {
  const secrets = [auth, priv].flatMap((part) => (part ? [spelled(part.protocol), `"${part.passphrase}"`] : []));
  return ['createUser', ...(engineId ? ['-e', engineId] : []), name, ...secrets].join(' ');
}

/** Runs snmptrap or snmpinform, for the running test. */
export function netSnmpTools() {
  const env = isolated(scratch());
  return (tool: string, args: string[]) => run(tool, args, { env });
}

/** Runs a daemon on a loopback port, until the running test ends. */
async function daemon(program: string, config: string, flags: string[], wanted?: number) {
  const folder = scratch({ 'own.conf': `${config}\n` });
  const port = wanted ?? (await freePort());
  const args = ['-f', '-Lo', '-C', '-c', join(folder, 'own.conf'), ...flags, `udp:127.0.0.1:${port}`];
  const child = spawn(program, args, {
    env: { ...process.env, ...isolated(folder), PATH: `${process.env.PATH}:/usr/sbin` },
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  const running = { port, output: '', stop };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('latin1').on('data', (text) => {
      running.output += text;
    });
  }
  onTestFinished(stop);
  await until(`${program} to start`, () => running.output.includes('NET-SNMP version') || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(running.output);
  return running;
}

/** Logs a line a trap: `TRAP security | agent-addr | enterprise | generic | specific | varbinds`. */
export function snmptrapd(config: string[] = [], flags: string[] = []) {
  const format = ['-n', '-On', '-F', 'TRAP %P | %a | %N | %w | %q | %v\n'];
  return daemon('snmptrapd', ['disableAuthorization yes', ...config].join('\n'), [...format, ...flags]);
}

export function snmpd(config: string[], port?: number) {
  return daemon('snmpd', config.join('\n'), ['-I', 'override,system_mib,vacm_conf,usmConf'], port);
}
