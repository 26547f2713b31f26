// Loads a large MIB collection with the built `trapline`, cold and cached, beside Net-SNMP's `snmptranslate -m ALL`,
// then times `resolve`. Usage: npm run bench:mib [-- FOLDER]; by default ../shared/mibs/library.tar.xz.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Loader from '../src/mib/load.ts';
import type { Trap } from '../src/snmp/trap.ts';
import { CLI } from '../test/support/cli.ts';

const ROUNDS = 3;
const TARGET = { cold: 2, cached: 0.5, residentMB: 300 };
const LIBRARY = fileURLToPath(new URL('../../shared/mibs/library.tar.xz', import.meta.url));
/** Has the command report its resident memory as it exits, and its peak. */
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit", () => console.error(process.memoryUsage.rss(), 1024 * process.resourceUsage().maxRSS))';

function timed(program: string, args: string[]): { seconds: number; megabytes: number; peak: number } {
  const started = performance.now();
  const run = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 28, env: { ...process.env, MIBDIRS: '' } });
  if (run.status !== 0) throw new Error(`${program} failed: ${run.error?.message ?? run.stderr.slice(-500)}`);
  const seconds = (performance.now() - started) / 1000;
  const [megabytes = 0, peak = 0] = (run.stderr.trim().split('\n').at(-1) ?? '')
    .split(' ')
    .map((bytes) => Number(bytes) / 1e6);
  return { seconds, megabytes, peak };
}

function median(values: number[]): number {
  return values.toSorted((first, second) => first - second)[values.length >> 1] ?? Number.NaN;
}

/** Whole processes, in turns, so that all three meet the same machine. */
function measureLoads(library: string, work: string): boolean {
  const entries = readdirSync(library, { recursive: true, withFileTypes: true });
  const folders = [
    library,
    ...entries.filter((entry) => entry.isDirectory()).map(({ parentPath, name }) => join(parentPath, name)),
  ];
  const config = join(work, 'trapline.yaml');
  writeFileSync(config, `mibs: [${JSON.stringify(library)}]\n`);
  const trapline = () =>
    timed(process.execPath, ['--import', REPORT_MEMORY, CLI, 'mib', 'show', 'enterprises', '--config', config]);
  const rounds = Array.from({ length: ROUNDS }, () => {
    rmSync(join(work, 'data'), { recursive: true, force: true });
    mkdirSync(join(work, 'data'));
    const netSnmp = timed('snmptranslate', ['-M', folders.join(':'), '-m', 'ALL', '.1.3.6.1.4.1']);
    return { netSnmp, cold: trapline(), cached: trapline() };
  });
  const base = median(rounds.map(({ netSnmp }) => netSnmp.seconds));
  console.log(`snmptranslate -m ALL  ${base.toFixed(2)} s (median of ${ROUNDS})`);
  const results = (['cold', 'cached'] as const).map((start) => {
    const seconds = median(rounds.map((round) => round[start].seconds));
    const megabytes = Math.max(...rounds.map((round) => round[start].megabytes));
    const peak = Math.max(...rounds.map((round) => round[start].peak));
    const met = seconds / base <= TARGET[start] && megabytes < TARGET.residentMB;
    console.log(
      `trapline, ${start.padEnd(10)}  ${seconds.toFixed(2)} s, ${(seconds / base).toFixed(2)} times (target ${TARGET[start]}), ` +
        `${megabytes.toFixed(0)} MB resident once loaded (target ${TARGET.residentMB}), peak ${peak.toFixed(0)}${met ? '' : '  MISSED'}`,
    );
    return met;
  });
  return results.every(Boolean);
}

function linkDown(port: number): Trap {
  const varbinds = [1, 7, 8].map((column) => ({
    oid: ['1.3.6.1.2.1.2.2.1', column, port].join('.'),
    type: 'Integer' as const,
    raw: 2,
  }));
  return { version: '2c', pdu: 'trap', uptime: 1, trapOid: '1.3.6.1.6.3.1.1.5.3', varbinds };
}

async function measureResolve(): Promise<void> {
  const { loadMibs }: typeof Loader = await import(new URL('../dist/mib/load.js', import.meta.url).href);
  const mibs = await loadMibs({ systemPaths: [] });
  const address = '192.0.2.1';
  const arrival = { receivedAt: 0, source: address, origin: address, device: { name: address, address, labels: {} } };
  for (const ports of [48, 10_000, 300_000]) {
    const traps = Array.from({ length: ports }, (_, port) => linkDown(port));
    const passes = Math.ceil(2_000_000 / ports);
    const started = process.cpuUsage();
    for (let pass = 0; pass < passes; pass++) for (const trap of traps) mibs.resolve(trap, arrival);
    const { user, system } = process.cpuUsage(started);
    console.log(
      `resolve, linkDown over ${ports} ports: ${((user + system) / passes / ports).toFixed(2)} us of CPU a trap`,
    );
  }
}

const given = process.argv[2];
if (!existsSync(given ?? LIBRARY)) {
  console.error(`${given ?? LIBRARY} does not exist; name a folder of MIBs: npm run bench:mib -- FOLDER`);
  process.exit(2);
}
const work = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
try {
  const library = given === undefined ? join(work, 'library') : resolve(given);
  if (given === undefined) execFileSync('tar', ['xf', LIBRARY, '-C', work]);
  if (!measureLoads(library, work)) process.exitCode = 1;
  await measureResolve();
} finally {
  rmSync(work, { recursive: true, force: true });
}
