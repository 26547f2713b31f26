// How the API and the console do with 50,000 firing alerts and 200,000 traps sent. Run: npx tsx bench/console.ts
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { findProgram } from '../src/core/system-packages.ts';
import { Server } from '../test/support/server.ts';
import { link, send } from '../test/support/udp.ts';
import { until } from '../test/support/wait.ts';

const DEVICES = 1000;
const PORTS = 50;
const REPEATS = 4;

const address = (device: number): string => `127.1.${Math.floor(device / 250)}.${(device % 250) + 1}`;
const server = await new Server(mkdtempSync(join(tmpdir(), 'trapline-bench-'))).start();

/** Of the server's process, in milliseconds. Linux only. */
function serverCpu(): number {
  const [user, system] = readFileSync(`/proc/${server.child.pid}/stat`, 'utf8').split(' ').slice(13, 15);
  return 10 * (Number(user) + Number(system));
}

async function measure(what: string, runs: number, work: () => Promise<unknown>): Promise<void> {
  const times: number[] = [];
  const cpu = serverCpu();
  while (times.length < runs) {
    const startedAt = performance.now();
    await work();
    times.push(performance.now() - startedAt);
  }
  const median = times
    .sort((a, b) => a - b)
    [runs >> 1].toFixed(0)
    .padStart(6);
  console.log(`${median} ms, server CPU ${((serverCpu() - cpu) / runs).toFixed(0).padStart(5)} ms  ${what}`);
}

async function read(path: string): Promise<void> {
  const response = await fetch(server.url + path);
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  await response.arrayBuffer();
}

async function inBrowser(): Promise<void> {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? findProgram('chromium') });
  try {
    const page = await browser.newPage();
    await measure('browser: from navigation to the first rows', 5, async () => {
      await page.goto('about:blank');
      await page.goto(`${server.url}/#/alerts`);
      await until('rows', async () => (await page.locator('tbody tr').count()) === 50);
    });
    let port = 30;
    await measure('browser: from typing a search to its rows', 5, async () => {
      await page.getByLabel('Search alerts').fill(`${address(999)} ${++port}`);
      await until('its row', () =>
        page.locator('tbody tr:first-child', { hasText: `ifIndex ${port} on ${address(999)}` }).count(),
      );
    });
    await page.getByLabel('Search alerts').fill('');
    await measure('browser: 10 s with the console open, and no news', 1, () => sleep(10_000));
  } finally {
    await browser.close();
  }
}

try {
  const traps = Array.from({ length: PORTS * REPEATS }, (_, at) => link('down', (at % PORTS) + 1));
  for (let device = 0; device < DEVICES; device++) await send(server.udpPort, traps, address(device));
  const { processed } = await server.settled(DEVICES * traps.length, 300_000);
  await measure('the first read of them', 1, () => read('/api/v1/alerts?limit=50'));
  console.log(`${(await server.api('/alerts?status=firing&limit=0')).total} alerts from ${processed} traps`);
  const paths = ['status', 'alerts?limit=50', 'alerts?limit=50&text=down+17', 'alert-groups?by=device&limit=50'];
  for (const path of [
    ...paths,
    'alerts?limit=50&sort=summary',
    'incidents?limit=50',
    'incident-counts',
    'traps?limit=50',
  ])
    await measure(path, 11, () => read(`/api/v1/${path}`));
  await measure('alerts?limit=50, just after a change', 11, async () => {
    await send(server.udpPort, traps[0], address(0));
    await server.settled(0);
    await read('/api/v1/alerts?limit=50');
  });
  for (const path of ['alerts?limit=100000', 'traps?device=none', 'traps?text=none', 'trap-export']) {
    await measure(path, 1, () => read(`/api/v1/${path}`));
  }
  await inBrowser();
  await measure('acknowledge them all', 1, async () => {
    await server.api('/alerts/acknowledge', { filter: {} });
    while ((await server.api('/alerts?acknowledged=false&status=firing&limit=0')).total > 0) await sleep(200);
  });
} finally {
  await server.stop();
  rmSync(server.folder, { recursive: true });
}
