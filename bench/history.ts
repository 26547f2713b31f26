// How fast history answers with 400 days in it. Run: npx tsx bench/history.ts [EPISODES] [postgres]
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chunks } from '../src/core/chunks.ts';
import { grouped } from '../src/core/counted.ts';
import { DAY, MINUTE } from '../src/core/duration.ts';
import { alertId } from '../src/core/model/alert.ts';
import { incidentIdOf } from '../src/core/model/incident.ts';
import type { DispatchedAlert } from '../src/core/model/notice.ts';
import { HistoryRecorder } from '../src/pipeline/history/recorder.ts';
import { openDatabase } from '../src/pipeline/history/sql/open.ts';
import { writeJournal } from '../src/pipeline/history/sql/writes.ts';
import { type HistoryTarget, historyTarget } from '../src/pipeline/history/target.ts';
import { PostgresServer } from '../test/support/postgres.ts';
import { Server } from '../test/support/server.ts';

const EPISODES = Number(process.argv[2] ?? 10_000_000);
/** A small run has as many episodes a day as the full one, on fewer days. */
const DAYS = Math.min(399, EPISODES / 25_000);
const DEVICES = 2000;
const PER_COMMIT = 20_000;
const RUNS = 11;
const TARGET_MS = 200;

const end = Date.now();
const start = end - DAYS * DAY;
const deviceName = (device: number): string => `switch-${device}`;

/** Devices are unequally noisy: the first has 2% of all episodes. */
function episode(at: number): DispatchedAlert {
  const device = Math.floor(((at * 0.618_033_988_75) % 1) ** 2 * DEVICES);
  const [name, ifIndex] = [deviceName(device), String((at % 47) + 1)];
  const firstSeen = Math.round(start + (at / EPISODES) * DAYS * DAY);
  const id = alertId('link-down', name, { ifIndex });
  return {
    id,
    rule: 'link-down',
    device: name,
    key: { ifIndex },
    status: 'resolved',
    severity: 'major',
    summary: `GigabitEthernet1/0/${ifIndex} on ${name} is down`,
    count: 1,
    flapping: false,
    firstSeen,
    lastSeen: firstSeen,
    resolvedAt: firstSeen + MINUTE,
    resolution: 'cleared',
    clearedBy: ['linkUp', { ifIndex, ifAdminStatus: 'up', ifOperStatus: 'up' }],
    labels: { site: `site-${device % 40}` },
    address: `10.0.${device >> 8}.${device & 255}`,
    trap: 'linkDown',
    varbinds: { ifIndex, ifAdminStatus: 'up', ifOperStatus: 'down' },
    incident: incidentIdOf({ id, firstSeen }),
  };
}

function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** Through the code that `serve` writes with, leaving out only Redis. */
async function fill(target: HistoryTarget): Promise<void> {
  const database = await openDatabase(target);
  const recorder = new HistoryRecorder(target, new Map());
  const cpu = { recording: 0, writing: 0 };
  let journalBytes = 0;
  for (let done = 0; done < EPISODES; done += PER_COMMIT) {
    const alerts = Array.from({ length: Math.min(PER_COMMIT, EPISODES - done) }, (_, at) => episode(done + at));
    const began = cpuMicroseconds();
    for (const alert of alerts) recorder.observers.onChange(alert);
    const entries = recorder.take([], new Map())?.entries ?? [];
    const recorded = cpuMicroseconds();
    for (const some of chunks(entries, 10)) await writeJournal(database, some);
    cpu.recording += recorded - began;
    cpu.writing += cpuMicroseconds() - recorded;
    for (const { length } of entries) journalBytes += length;
    if (done > 0 && done % 1_000_000 === 0) console.error(`${grouped(done)} written`);
  }
  // PostgreSQL does this by itself as a table grows, only not as fast as this one did.
  if (target.url) await database.script('VACUUM ANALYZE');
  const [stored] = target.url
    ? await database.all<{ size: number }>('SELECT pg_database_size(current_database()) AS size')
    : [{ size: statSync(target.file).size }];
  await database.close();
  const each = (total: number): string => (total / EPISODES).toFixed(1);
  console.log(`${grouped(EPISODES)} episodes in ${Math.round((Date.now() - end) / 1000)} s. For each:`);
  console.log(`  ${each(cpu.recording)} µs of CPU on the main thread, and ${each(cpu.writing)} µs on history's`);
  console.log(`  ${each(journalBytes)} bytes while it waits in Redis, and ${each(stored.size)} on disk`);
}

/** Each run asks for other rows, so that none finds them in the database's own cache. Resolves to the slowest. */
async function measure(server: Server, what: string, path: (run: number) => string, runs = RUNS): Promise<number> {
  const times: number[] = [];
  let total: number | undefined;
  for (let run = 0; run < runs; run++) {
    const began = performance.now();
    ({ total } = await server.api(path(run)));
    times.push(performance.now() - began);
  }
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[runs >> 1], times[runs - 1]].map((time) => time.toFixed(0).padStart(6));
  console.log(`${median} ms, at most ${slowest} ms  ${what}${total === undefined ? '' : ` (${grouped(total)} found)`}`);
  return times[runs - 1];
}

function span(days: number, run: number): string {
  const from = start + (Math.max(0, DAYS - days) * DAY * run) / RUNS;
  return `from=${new Date(from).toISOString()}&until=${new Date(from + days * DAY).toISOString()}`;
}

const folder = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
const postgres = process.argv[3] === 'postgres' ? await new PostgresServer().start() : undefined;
const history = { url: postgres?.url() };
const server = new Server(folder, { history });
try {
  const target = historyTarget({
    history: { ...history, keep: 400 * DAY, backlogMiB: 32 },
    data: join(folder, 'data'),
  });
  if (target) await fill(target);
  await server.start();
  await measure(server, 'the first request, which starts the thread', () => `/history?${span(1, 0)}&limit=1`, 1);
  const month = (device: number, run: number): string => `/history?device=${deviceName(device)}&${span(30, run)}`;
  const targeted = [
    await measure(server, "a device's month", (run) => month(400 + run, run)),
    await measure(server, "the noisiest device's month", (run) => month(0, run)),
    await measure(server, "a day's page of 1,000", (run) => `/history?${span(1, run)}`),
    await measure(server, "a day's last page", (run) => `/history?${span(1, run)}&offset=24000`),
  ];
  await measure(server, "a day's incidents", (run) => `/history/incidents?${span(1, run)}&limit=100`);
  await measure(server, 'the newest 100, with no filter', () => '/history?limit=100');
  await measure(server, 'a handover', () => '/handover');
  await measure(server, 'text in a week', (run) => `/history?text=site-7+1/0/33&${span(7, run)}`, 3);
  await measure(server, "the week's noisiest", () => '/history/noisiest', 3);
  await measure(server, "the week's rules", () => '/history/rules', 3);
  await measure(server, 'text that is nowhere, in all of history', () => '/history?text=nowhere', 1);
  const isMet = Math.max(...targeted) < TARGET_MS;
  console.log(`The target of ${TARGET_MS} ms for a device's month and a day's page is ${isMet ? 'met' : 'MISSED'}.`);
  if (!isMet) process.exitCode = 1;
} finally {
  if (server.child) await server.stop();
  await postgres?.remove();
  rmSync(folder, { recursive: true });
}
