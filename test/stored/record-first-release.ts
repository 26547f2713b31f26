// npx tsx test/stored/record-first-release.ts MAIN_JS [MIB_FOLDER]: runs a build of the first release, and writes the
// records that it is left with as a fixture. The folder is to hold CISCO-ENVMON-MIB, JUNIPER-MIB and PowerNet-MIB.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { loadMibs } from '../../src/mib/load.ts';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { hook } from '../support/hook.ts';
import { Server } from '../support/server.ts';
import { send } from '../support/udp.ts';
import { addressOf, CASES, DEVICES, settings, trapOf } from './first-release.ts';

const [main, mibFolder] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'trapline-release-'));
const [mibs, chat, tracker] = await Promise.all([loadMibs({ systemPaths: [] }), hook(), hook()]);
const datagrams = Object.entries(CASES).flatMap(([device, { fault }]) =>
  fault.map((sent, at) => ({ device, bytes: encodeCommunityMessage(trapOf(mibs, sent), 'public', at) })),
);
writeFileSync(join(folder, 'devices.csv'), DEVICES);
const config = { ...settings(chat.url, tracker.url, Boolean(mibFolder)), mibs: mibFolder ? [mibFolder] : [] };
const server = await new Server(folder, config, { command: [process.execPath, main] }).start();
try {
  for (const { device, bytes } of datagrams) await send(server.udpPort, bytes, addressOf(device));
  await server.settled(datagrams.length);
  await server.api('/alerts/acknowledge', { filter: { match: 'device=acknowledged' }, by: 'noc' });
  await sleep(10_000);

  const redis = new Redis({ path: join(folder, 'data/redis/redis.sock') });
  const records = {};
  for (const key of (await redis.keys('*:records')).sort()) records[key.split(/[{}]/)[1]] = await redis.hgetall(key);
  redis.disconnect();
  const fixtures = new URL('../fixtures/first-release/', import.meta.url);
  mkdirSync(fixtures, { recursive: true });
  const name = mibFolder ? 'with-mibs.jsonl' : 'without-mibs.jsonl';
  writeFileSync(new URL(name, fixtures), `${JSON.stringify({ at: Date.now(), records })}\n`);
} finally {
  await server.stop();
}
console.log(`Its configuration and data are in ${folder}`);
