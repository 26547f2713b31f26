// Measures what the catalogue costs: its size, the start, a vendor's first trap, a mix of vendors, and a flood of made-up
// OIDs. Times are CPU time in a fresh process of the built files. Usage: npm run bench:catalogue
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type * as Configs from '../src/config/config.ts';
import type * as Loaded from '../src/config/loaded-config.ts';
import type * as Loader from '../src/mib/load.ts';
import type { MibNode } from '../src/mib/node.ts';
import type * as Engines from '../src/rules/engine.ts';
import type { Trap } from '../src/snmp/trap.ts';
import { byVendor, spaced } from './vendors.ts';

const MIXED_VENDORS = 200;
const TRAPS = 200_000;
const STARTS = 5;

const built = <Module>(path: string): Promise<Module> => import(new URL(`../dist/${path}.js`, import.meta.url).href);
const { loadMibs } = await built<typeof Loader>('mib/load');
const { loadConfig } = await built<typeof Configs>('config/config');
const { compileConfig } = await built<typeof Loaded>('config/loaded-config');
const { RuleEngine } = await built<typeof Engines>('rules/engine');

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function heldMB(): number {
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

function quantile(values: number[], share: number): number {
  return values.toSorted((first, second) => first - second)[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

function apart(part: string, input: unknown): string {
  const args = [...process.execArgv, '--expose-gc', '--single-threaded', fileURLToPath(import.meta.url), part];
  return execFileSync(process.execPath, args, { input: JSON.stringify(input), encoding: 'utf8' }).trim();
}

/** Names a trap, and runs it through the rules. */
async function receiver(catalogue: boolean): Promise<(trap: Trap) => void> {
  const { mibs, rules } = compileConfig(loadConfig(undefined), await loadMibs({ systemPaths: [], catalogue }));
  const device = { name: '192.0.2.1', address: '192.0.2.1', labels: {} };
  const engine = new RuleEngine(rules, new Map(), { deviceAt: () => device });
  return (trap) => {
    engine.process(mibs.resolve(trap, { receivedAt: 0, source: device.address, origin: device.address, device }));
    engine.takeChanges();
  };
}

function trapOf(trapOid: string, objects: string[]): Trap {
  const varbinds = objects.map((oid) => ({ oid: `${oid}.1`, type: 'Integer' as const, raw: 1 }));
  return { version: '2c', pdu: 'trap', uptime: 1, trapOid, varbinds };
}

function madeUp(nth: number): Trap {
  const root = `1.3.6.1.4.1.${(nth * 7919) % 60_000}.${nth % 13}.${nth % 31}`;
  return trapOf(`${root}.0.${nth}`, [`${root}.1.${nth}`]);
}

function timeEach(receive: (trap: Trap) => void, count: number, trapAt: (nth: number) => Trap): string {
  const started = cpuMs();
  for (let nth = 0; nth < count; nth++) receive(trapAt(nth));
  return `${((1000 * (cpuMs() - started)) / count).toFixed(1)} us a trap, ${heldMB().toFixed(0)} MB held`;
}

const PARTS: Record<string, (input: { catalogue: boolean; traps: Trap[] }) => Promise<string>> = {
  start: async ({ catalogue }) => {
    const started = cpuMs();
    await receiver(catalogue);
    return String(cpuMs() - started);
  },
  first: async ({ traps }) => {
    const receive = await receiver(true);
    receive(trapOf('1.3.6.1.6.3.1.1.5.3', ['1.3.6.1.2.1.2.2.1.1']));
    const before = heldMB();
    const times = traps.map((trap) => {
      const started = cpuMs();
      receive(trap);
      return cpuMs() - started;
    });
    const [median, high, most] = [0.5, 0.99, 1].map((share) => quantile(times, share).toFixed(1));
    const slowest = traps[times.indexOf(Math.max(...times))]?.trapOid;
    const grown = (heldMB() - before).toFixed(0);
    return `median ${median} ms, 99% ${high}, most ${most} (${slowest}); ${grown} MB for all ${traps.length} vendors`;
  },
  mix: async ({ catalogue, traps }) => {
    const receive = await receiver(catalogue);
    traps.forEach(receive);
    return timeEach(receive, TRAPS, (nth) => traps[nth % traps.length] ?? madeUp(nth));
  },
  flood: async ({ catalogue }) => {
    const receive = await receiver(catalogue);
    return [0, TRAPS].map((from) => timeEach(receive, TRAPS, (nth) => madeUp(from + nth))).join('; then ');
  },
};

const part = PARTS[process.argv[2] ?? ''];
if (part) {
  const input = Buffer.concat(await process.stdin.toArray()).toString();
  console.log(await part(JSON.parse(input)));
} else {
  const vendors = byVendor(await loadMibs({ systemPaths: [] }));
  const sample = (nodes: MibNode[], count: number): Trap[] =>
    spaced(nodes, count).map((node) =>
      trapOf(node.oid, node.objects?.flatMap((object) => object.node?.oid ?? []) ?? []),
    );
  const mixed = vendors.slice(0, MIXED_VENDORS).flatMap((nodes) => sample(nodes, 5));
  console.log(`size: ${(statSync(new URL('../mibs/catalogue.bin', import.meta.url)).size / 1e6).toFixed(1)} MB`);
  console.log(`first trap: ${apart('first', { traps: vendors.flatMap((nodes) => sample(nodes, 1)) })}`);
  for (const catalogue of [true, false]) {
    const starts = Array.from({ length: STARTS }, () => Number(apart('start', { catalogue })));
    console.log(`${catalogue ? 'with' : 'without'} the catalogue`);
    console.log(`  MIBs and rules at the start: ${quantile(starts, 0.5).toFixed(0)} ms`);
    console.log(`  ${MIXED_VENDORS} vendors in turn: ${apart('mix', { catalogue, traps: mixed })}`);
    console.log(`  made-up OIDs: ${apart('flood', { catalogue })}`);
  }
}
