import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { findProgram } from '../../src/core/system-packages.ts';
import { privateRedisOf } from '../../test/support/processes.ts';
import { freePort } from '../../test/support/redis.ts';
import { Server } from '../../test/support/server.ts';
import { until } from '../../test/support/wait.ts';
import { WORK } from './sender.ts';
import { ENGINE_ID, USER } from './workloads.ts';

/** Net-SNMP cannot read the compact modules that ship, so it needs the IETF's own. */
const STANDARD_MIBS = process.env.STANDARD_MIBS ?? join(import.meta.dirname, '../../../shared/mibs/devices/standard');
const BUFFER = 4 * 1024 * 1024;

export interface Receiver {
  port: number;
  pids: number[];
  /** How many traps it has wholly dealt with. */
  done(): Promise<number>;
  stop(): Promise<void>;
}

const FIRING = Buffer.from('"status":"firing"');

/** How many firings the webhook has had. It searches the bytes, since parsing them would take CPU from Trapline. */
export const webhook = { firings: 0 };

const sink = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray());
  for (let at = body.indexOf(FIRING); at >= 0; at = body.indexOf(FIRING, at + FIRING.length)) webhook.firings++;
  response.end();
});
await once(sink.unref().listen(0, '127.0.0.1'), 'listening');

/** With the shipped rules, the private Redis and its append-only file, the trap log, and a webhook. */
export async function trapline(config: Record<string, unknown> = {}): Promise<Receiver & { server: Server }> {
  const folder = mkdtempSync(join(WORK, 'trapline-'));
  const channels = { hook: { type: 'webhook', url: `http://127.0.0.1:${(sink.address() as AddressInfo).port}/` } };
  const server = await new Server(folder, { users: [USER], channels, ...config }, { env: { MIBDIRS: '' } }).start();
  return {
    server,
    port: server.udpPort,
    pids: [server.child.pid ?? 0, ...(config.redis ? [] : [privateRedisOf(server.child.pid)])],
    done: async () => (await server.api('/stats')).processed,
    stop: () => server.stop().then(() => rmSync(folder, { recursive: true })),
  };
}

/** In the fastest set-up found: no name look-ups, one short line a trap, to a file. */
export async function snmptrapd(): Promise<Receiver> {
  const folder = mkdtempSync(join(WORK, 'snmptrapd-'));
  const [config, log] = ['snmptrapd.conf', 'traps.log'].map((name) => join(folder, name));
  const settings = [
    'authCommunity log public',
    `createUser -e 0x${ENGINE_ID} ${USER.name} SHA-256 ${USER.auth.passphrase} AES ${USER.priv.passphrase}`,
    `authUser log ${USER.name}`,
    `[snmp] serverRecvBuf ${BUFFER}`,
  ];
  writeFileSync(config, `${settings.join('\n')}\n`);
  const port = await freePort();
  const mibs = ['-M', STANDARD_MIBS, '-m', 'IF-MIB'];
  const args = ['-f', '-n', '-X', '-C', '-c', config, ...mibs, '-F', '@ %b %v\\n', '-Lf', log, `udp:127.0.0.1:${port}`];
  const env = { SNMP_PERSISTENT_DIR: join(folder, 'state') };
  const child = spawn(findProgram('snmptrapd', ['/usr/sbin']) ?? 'snmptrapd', args, { env, stdio: 'ignore' });
  await until('snmptrapd', () => readFileSync(log, 'latin1').includes('NET-SNMP version'));
  if (readFileSync(log, 'latin1').includes('Cannot find module (IF-MIB)')) {
    await end(child);
    throw new Error('snmptrapd has no IF-MIB; set STANDARD_MIBS to a folder of the IETF modules');
  }
  let counted = { size: 0, traps: 0 };
  return {
    port,
    pids: [child.pid ?? 0],
    async done() {
      // The file is read only once it has stopped growing, so that counting takes no time from the writer.
      const { size } = statSync(log);
      counted = { size, traps: size === counted.size ? readFileSync(log, 'latin1').split('\n@ ').length - 1 : 0 };
      return counted.traps;
    },
    stop: () => end(child).then(() => rmSync(folder, { recursive: true })),
  };
}

const COUNTER = `
  let count = 0;
  const socket = require('node:dgram').createSocket({ type: 'udp4', recvBufferSize: ${BUFFER} });
  socket.on('message', () => count++).bind(0, '127.0.0.1', () => console.log(socket.address().port));
  process.stdin.on('data', () => console.log(count));`;

/** Reads datagrams and does nothing with them: the limit for a receiver that has only node:dgram. */
export async function bareCounter(): Promise<Receiver> {
  const child = spawn(process.execPath, ['-e', COUNTER], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout });
  const next = async () => Number((await once(lines, 'line'))[0]);
  const done = () => {
    child.stdin.write('\n');
    return next();
  };
  return { port: await next(), pids: [child.pid ?? 0], done, stop: () => end(child) };
}

async function end(child: ReturnType<typeof spawn>) {
  child.kill('SIGKILL');
  await once(child, 'exit');
}
