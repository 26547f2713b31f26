// npx tsx test/stored/record.ts: writes what this release stores, with work waiting at every point, as a fixture.
// Run it once for each new format, and never over a format that has been released.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FORMAT } from '../../src/pipeline/redis/redis-store.ts';
import { Agent, switchTable } from '../support/agent.ts';
import { freePort, RedisServer } from '../support/redis.ts';
import { Server } from '../support/server.ts';
import { device, link, linkInform, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { configuration, DEVICES, polling, SWITCHES, snapshot } from './snapshot.ts';

const folder = mkdtempSync(join(tmpdir(), 'trapline-stored-'));
const redis = await new RedisServer(join(folder, 'redis')).start();
const pollPort = await freePort();
const config = { ...configuration(redis.url, `http://127.0.0.1:${await freePort()}/`), ...polling(pollPort) };
const agents = await Promise.all(
  Object.entries(SWITCHES).map(([name, address]) => {
    const table = switchTable(name, [{ name: 'Te1', to: [name === 'east' ? 'west' : 'east', 'Te1'] }]);
    return new Agent(address, table).listen(pollPort);
  }),
);
writeFileSync(join(folder, 'devices.csv'), DEVICES);
// A file in the place of its folder keeps all history waiting in the journal.
mkdirSync(join(folder, 'data'));
writeFileSync(join(folder, 'data/history'), '');
const start = (roles: string) => new Server(folder, config, { args: ['--role', roles] }).start();

// Ports 1 and 2 wait in the channel's records, 1 acknowledged; 3 is silenced.
let server = await start('listen,correlate,dispatch,deliver,api');
await server.api('/silences', { match: { ifIndex: '3' }, until: '2100-01-01T00:00:00Z' });
await send(server.udpPort, [link('down', 1), link('down', 1), linkInform('down', 2, 1), link('down', 3)]);
await server.settled(4);
await server.api('/alerts/acknowledge', { filter: { match: 'ifIndex=1' }, by: 'noc' });

// The model joins the two ends of a cable into an incident, and a tuning waits for port 8.
await until('the model', async () => (await server.api('/network/export')).devices.length === 2);
await server.api('/tunings', { match: { ifIndex: '8' }, severity: 'critical' });
for (const address of Object.values(SWITCHES)) await send(server.udpPort, link('down', 1), address);
await until('the incident', async () => (await server.api('/incidents')).incidents.some(({ alerts }) => alerts === 2));
for (const agent of agents) agent.close();
await server.stop();

// Port 4 waits in the channel's queue, 5 in the alerts queue, and 6, in a compressed batch too, in a partition's.
for (const [port, roles] of [
  [4, 'listen,correlate,dispatch'],
  [5, 'listen,correlate'],
  [6, 'listen'],
] as const) {
  server = await start(roles);
  const { socket } = await device();
  for (let sent = 0; sent < (port === 6 ? 400 : 1); sent++)
    socket.send(link('down', port), server.udpPort, '127.0.0.1');
  await new Promise((resolve) => setTimeout(resolve, 1000));
  await server.stop();
}
const commands = await snapshot(redis.url);

// Port 7 waits in the spool.
server = await start('listen');
await redis.stop();
await until('the outage', () => server.stderr.includes('cannot reach'));
await send(server.udpPort, link('down', 7));
await server.stop();

const names = readdirSync(join(folder, 'data'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  /\.jsonl?$/.test(name),
);
const files = Object.fromEntries(
  names.map((name) => [`data/${name}`, readFileSync(join(folder, 'data', name), 'utf8')]),
);
const lines = [files, ...commands].map((line) => `${JSON.stringify(line)}\n`);
writeFileSync(new URL(`../fixtures/stored/format-${FORMAT}.jsonl`, import.meta.url), lines.join(''), { flag: 'wx' });
rmSync(folder, { recursive: true });
