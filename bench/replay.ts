// A million-trap storm through the built `trapline replay`: how fast it goes, and what each channel is told.
// Usage: npm run bench:replay [-- ORDER...], where ORDER is one of those in test/simulate/recordings.ts.
import { spawnSync } from 'node:child_process';
import { closeSync, createReadStream, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isDeepStrictEqual } from 'node:util';
import { loadMibs } from '../src/mib/load.ts';
import { jsonLine, ORDERS, StormReader, storm } from '../test/pipeline/simulate/recordings.ts';
import { CLI } from '../test/support/cli.ts';

const TRAPS = 1_000_000;
const TARGET = { trapsPerSecond: 150_000, messages: 30, ringMs: 5000 };
const CONFIG = `
channels:
  chat: { type: slack, url: "http://127.0.0.1:9/unused" }
  hook: { type: webhook, url: "http://127.0.0.1:9/unused" }
`;
/** Has the command report its own use of the processor and of memory as it exits. */
const REPORT_USAGE =
  'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

type Order = keyof typeof ORDERS;

const mibs = await loadMibs({ systemPaths: [] });

function record(file: string, order: Order): Set<string> {
  const down = new Set<string>();
  const descriptor = openSync(file, 'w');
  const lines: string[] = [];
  for (const trap of storm(mibs, TRAPS, order, down)) {
    if (lines.push(jsonLine(trap)) === 10_000) writeSync(descriptor, lines.splice(0).join(''));
  }
  writeSync(descriptor, lines.join(''));
  closeSync(descriptor);
  return down;
}

async function measure(folder: string, order: Order): Promise<boolean> {
  const down = record(join(folder, 'storm.jsonl'), order);
  const output = openSync(join(folder, 'output.jsonl'), 'w');
  const command = [CLI, 'replay', 'storm.jsonl', '--config', 'trapline.yaml', '--json', '--run-on', '1h'];
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_USAGE, ...command], {
    cwd: folder,
    stdio: ['ignore', output, 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - began) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.trim().split('\n').at(-1) ?? '');

  const [chat, hook] = [new StormReader(), new StormReader()];
  for await (const line of createInterface(createReadStream(join(folder, 'output.jsonl')))) {
    const { at, message } = JSON.parse(line);
    if (message) (message.channel === 'chat' ? chat : hook).read(Date.parse(at), message);
  }
  const right = isDeepStrictEqual(chat.down, down) && isDeepStrictEqual(hook.down, down);
  const rate = Math.round(TRAPS / seconds);
  const cpu = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  console.log(`ports flap ${order}
  speed        ${rate} traps/s (${seconds.toFixed(2)} s with start-up, ${cpu.toFixed(2)} s of CPU, ${usage.maxRSS >> 10} MiB)
  messages     ${chat.messages} on chat, the longest of ${chat.longest} characters; ${hook.messages} pages on the webhook
  ring         named after ${chat.ringNamedAfter} ms
  final state  ${right ? 'right' : 'WRONG'} on both channels, with ${down.size} ports down`);
  const met = rate >= TARGET.trapsPerSecond && chat.messages <= TARGET.messages && chat.ringNamedAfter <= TARGET.ringMs;
  if (!met) console.log('  a target is missed');
  return right && met;
}

const all = Object.keys(ORDERS) as Order[];
const wanted = process.argv.length > 2 ? all.filter((order) => process.argv.includes(order)) : all;
if (wanted.length === 0) throw new Error(`the orders are: ${all.join(', ')}`);
const folder = mkdtempSync(join(tmpdir(), 'trapline-bench-'));
try {
  writeFileSync(join(folder, 'trapline.yaml'), CONFIG);
  for (const order of wanted) if (!(await measure(folder, order))) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
