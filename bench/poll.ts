// What polling costs with 5,000 simulated switches of 48 ports. Run: npm run bench:poll [-- DEVICES]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../test/snmp/support.ts';
import { Agent, type SimulatedPort, switchTable, text } from '../test/support/agent.ts';
import { privateRedisOf } from '../test/support/processes.ts';
import { Server } from '../test/support/server.ts';
import { link, send } from '../test/support/udp.ts';

const DEVICES = Number(process.argv[2] ?? 5000);
const STEADY_SECONDS = Number(process.argv[3] ?? 120);
const PORTS = 48;
/** They form a tree. Port 1 leads up, and those after it down. */
const CHILDREN = 17;
/** One in so many is slow, one loops, and one sends nonsense. */
const BROKEN_EVERY = 250;

const nameOf = (device: number): string => `sw${device}`;
const addressOf = (device: number): string => `127.2.${Math.floor(device / 250)}.${(device % 250) + 1}`;
const portName = (at: number): string => `Gi1/0/${at + 1}`;

function portsOf(device: number): SimulatedPort[] {
  return Array.from({ length: PORTS }, (_, at): SimulatedPort => {
    const name = portName(at);
    const child = device * CHILDREN + at;
    if (at === 0 && device > 0) {
      const parent = Math.floor((device - 1) / CHILDREN);
      return { name, alias: 'uplink', to: [nameOf(parent), portName(device - parent * CHILDREN)] };
    }
    if (at > 0 && at <= CHILDREN && child < DEVICES) return { name, to: [nameOf(child), portName(0)] };
    return { name, alias: `room ${device}.${at}`, down: at % 3 === 0 };
  });
}

const port = await freePort();
const agents: Agent[] = [];
for (let device = 0; device < DEVICES; device++) {
  const agent = new Agent(addressOf(device), () => switchTable(nameOf(device), portsOf(device)));
  const fault = device % BROKEN_EVERY;
  if (fault === 101) agent.delay = 1500;
  if (fault === 102) agent.bend = (_, { oids }) => ({ varbinds: [[oids[0], text('again')]] });
  if (fault === 103) agent.bend = () => Buffer.from('nonsense');
  agents.push(await agent.listen(port));
}

const folder = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
const rows = agents.map(({ address }, device) => `${address},${nameOf(device)}\n`);
writeFileSync(join(folder, 'devices.csv'), `address,name\n${rows.join('')}`);
const config = { devices: 'devices.csv', poll: { community: 'reading', port }, log: { level: 'debug' } };
const server = await new Server(folder, config).start();
const processes = [server.child.pid, privateRedisOf(server.child.pid)];

const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
const requests = (): number => sum(agents.map((agent) => agent.requests));
const cpuMs = (): number =>
  10 * sum(processes.flatMap((pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15).map(Number)));
const megabytes = (): number[] =>
  processes.map((pid) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024);

/** Samples each second until `isOver`. CPU and memory are those of Trapline and its Redis together. */
async function measure(what: string, isOver: (seconds: number) => boolean | Promise<boolean>): Promise<void> {
  const start = { at: performance.now(), cpu: cpuMs(), requests: requests() };
  const seconds = (): number => (performance.now() - start.at) / 1000;
  let [busiest, peak] = [0, megabytes()];
  do {
    const [before, from] = [requests(), seconds()];
    await sleep(1000);
    busiest = Math.max(busiest, (requests() - before) / (seconds() - from));
    if (sum(megabytes()) > sum(peak)) peak = megabytes();
  } while (!(await isOver(seconds())));
  const figures = [
    `${seconds().toFixed(0)} s`,
    `${((requests() - start.requests) / seconds()).toFixed(0)} requests/s, at most ${busiest.toFixed(0)}`,
    `${((cpuMs() - start.cpu) / seconds() / 10).toFixed(1)}% of a core, ${((cpuMs() - start.cpu) / 1000).toFixed(1)} s of CPU`,
    `at most ${sum(peak).toFixed(0)} MB, of which Redis ${peak[1].toFixed(0)}`,
  ];
  console.log(`${what}: ${figures.join('; ')}`);
}

try {
  // The broken ones are not waited for, since they must hold up nobody.
  const sound = agents.filter((_, device) => ![101, 102, 103].includes(device % BROKEN_EVERY));
  const allRead = (): boolean => {
    const read = new Set(server.stderr.match(/(?<=interfaces from )\S+/g));
    return sound.every(({ address }) => read.has(address));
  };
  await measure(`reading ${DEVICES} devices`, allRead);
  await measure('the time after that', (seconds) => seconds >= STEADY_SECONDS);

  const dead = [1, ...Array.from({ length: CHILDREN }, (_, at) => CHILDREN + 1 + at)];
  const behind = dead
    .slice(1)
    .flatMap((device) => Array.from({ length: CHILDREN }, (_, at) => device * CHILDREN + 1 + at));
  const silent = [...dead, ...behind].filter((device) => device < DEVICES && device % BROKEN_EVERY !== 103);
  for (const device of silent) agents[device].silent = true;
  agents[0].values = switchTable(nameOf(0), portsOf(0).with(1, { name: portName(1), down: true }));
  await send(server.udpPort, link('down', 2), addressOf(0));
  const raised = async (): Promise<number> => (await server.api('/alerts?rule=device-unreachable&limit=1')).total;
  await measure(`finding ${silent.length} devices cut off`, async () => (await raised()) >= silent.length);
  console.log(`${await raised()} are said to be unreachable`);
} finally {
  await server.stop();
  for (const agent of agents) agent.close();
  rmSync(folder, { recursive: true, force: true });
}
