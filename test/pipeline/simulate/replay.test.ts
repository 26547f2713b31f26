import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/config.ts';
import { compileConfig } from '../../../src/config/loaded-config.ts';
import { loadMibs } from '../../../src/mib/load.ts';
import { Intake } from '../../../src/pipeline/simulate/intake.ts';
import { WORTH_A_THREAD } from '../../../src/pipeline/simulate/recording.ts';
import { Replay } from '../../../src/pipeline/simulate/replay.ts';
import { jsonLines, trapline } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';
import { serve } from '../../support/serve.ts';
import { link, linkInform, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';
import { datagram, jsonLine, START, StormReader, storm } from './recordings.ts';

const mibs = await loadMibs({ systemPaths: [] });

const FILES = {
  'devices.csv': 'address,name,site\n127.0.0.2,sw1,lab\n127.0.0.3,sw2,lab',
  'rules.yaml': 'rules: [{ id: link-down, for: 30s }]',
  'trapline.yaml': 'devices: devices.csv\nchannels: { hook: { type: webhook, url: "http://127.0.0.1:9/unused" } }\n',
};

function recording(...traps: [seconds: number, bytes: Buffer, from?: string][]) {
  return traps
    .map(([seconds, bytes, from = '127.0.0.2']) => jsonLine({ at: START + seconds * 1000, from, bytes }))
    .join('');
}

async function replay(input: string, args: string[], moreConfig = '') {
  const cwd = scratch({ ...FILES, 'trapline.yaml': FILES['trapline.yaml'] + moreConfig, 'traps.jsonl': input });
  const result = await trapline(['replay', 'traps.jsonl', '--config', 'trapline.yaml', ...args], { cwd });
  return { ...result, files: readdirSync(cwd) };
}

describe('the command', () => {
  test('prints a line for each change and each message, sums up on standard error, and leaves nothing behind', async () => {
    const input = recording([0, link('down', 3)], [1, link('down', 3)], [60, link('up', 3)]);
    const { code, stdout, stderr, files } = await replay(input, ['--json']);
    const alert = { rule: 'link-down', device: 'sw1', key: { ifIndex: '3' }, firstSeen: '2026-01-05T10:00:00.000Z' };
    expect(jsonLines(stdout)).toMatchObject([
      { at: '2026-01-05T10:00:00.000Z', alert: { ...alert, status: 'firing', count: 1 } },
      { at: '2026-01-05T10:00:02.000Z', message: { channel: 'hook', alerts: [{ status: 'firing', count: 2 }] } },
      { at: '2026-01-05T10:01:00.000Z', alert: { ...alert, status: 'resolved', count: 2 } },
      { at: '2026-01-05T10:01:02.000Z', message: { alerts: [{ status: 'resolved' }] } },
    ]);
    expect(stderr).toMatch(/^3 traps → 1 alert → 2 messages.*\n +noisiest devices +sw1 \(3\)/);
    expect([code, files.length]).toEqual([0, 4]);
  });

  test.each([
    [[], 0],
    [['--run-on', '29s'], 0],
    [['--run-on', '30s'], 1],
    [['--run-on', '1h'], 2],
  ])('with %j, a rule that waits 30 s gives %i lines', async (args, lines) => {
    const { stdout } = await replay(recording([0, link('down', 3)]), ['--json', ...args], 'rules: [rules.yaml]');
    expect(jsonLines(stdout)).toHaveLength(lines);
  });

  test('explains what took each trap, and what became of each alert', async () => {
    const input = recording([0, link('down', 3)], [0, link('down', 3), '127.0.0.3'], [1, Buffer.from('3000', 'hex')]);
    const config = 'routes: [{ name: all }]\nsilences: [{ id: work, match: { device: sw2 } }]';
    const { stdout } = await replay(input, ['--explain'], config);
    expect(stdout).toMatch(/why +linkDown from sw1: rule link-down .*raise/);
    expect(stdout).toMatch(/why +".* sw1 is down": all sends it to hook/);
    expect(stdout).toMatch(/why +".* sw2 is down": silenced by work/);
    expect(stdout).toMatch(/why +a datagram from 127.0.0.2 is rejected/);
    expect(stdout).toMatch(/firing at the end +2, 1 silenced/);
  });

  test('accounts for what serve would not take, and goes on', async () => {
    const stranger = datagram(mibs, 'coldStart', {}, 'private');
    const input = `${recording([5, linkInform('down', 3, 7)], [6, linkInform('down', 3, 7)], [2, stranger])}{"at":`;
    const { code, stderr } = await replay(input, ['--json']);
    expect(stderr).toMatch(/^1 trap →/);
    expect(stderr).toMatch(/rejected +repeated_inform \(1\), wrong_community \(1\); --any-community/);
    expect(stderr).toMatch(/unreadable +1, first at line 4.*\n +out of order +1/);
    expect(code).toBe(0);
    expect((await replay(input, ['--json', '--any-community'])).stderr).toMatch(/^2 traps →/);
  });

  test('a large file, which is read on a thread, gives what standard input does', async () => {
    const traps = Array.from({ length: 45_000 }, (_, nth): [number, Buffer] => [
      nth,
      link(nth % 7 ? 'down' : 'up', nth % 3),
    ]);
    const input = `${recording(...traps, [1, Buffer.from('3000', 'hex')])}{"at":`;
    expect(input.length).toBeGreaterThan(2 * WORTH_A_THREAD);
    const cwd = scratch({ 'traps.jsonl': input });
    const piped = await trapline(['replay', '-', '--json'], { cwd, input });
    expect(piped.stderr).toMatch(/^45,000 traps → 9 alerts.*malformed \(1\).*line 45002/s);
    expect(await trapline(['replay', 'traps.jsonl', '--json'], { cwd })).toEqual(piped);
  });

  test('refuses a file that is no recording', async () => {
    const { code, stderr } = await replay('address,name\n', ['--json']);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^traps.jsonl: line 1/)]);
  });
});

// bench/replay.ts runs the million; a port's first changes, which make all the messages, are the same here.
test.each(['in turn', 'spreading'] as const)('a ten-minute storm of ports %s is a few messages', (order) => {
  const reader = new StormReader();
  const output = { alert: () => {}, message: (message, at) => reader.read(at, message) };
  const config = loadConfig(undefined);
  const run = new Replay(compileConfig(config, mibs), output);
  const down = new Set<string>();
  run.take(new Intake({ ...config, anyCommunity: false }).admit(storm(mibs, 60_000, order, down)));
  Array.from(run.finish(3_600_000));
  expect(reader.messages).toBeLessThanOrEqual(30);
  expect(reader.longest).toBeLessThan(3000);
  expect(reader.ringNamedAfter).toBeLessThanOrEqual(5000);
  expect([...reader.down].sort()).toEqual([...down].sort());
});

test('an incident gives the same alerts through serve and replay', async () => {
  const ring = { alaErpRingId: '7' };
  const incident: [string, Buffer[]][] = [
    ['127.0.0.2', [link('down', 1001), link('down', 5), link('down', 5), link('down', 6), link('up', 6)]],
    [
      '127.0.0.2',
      [
        datagram(mibs, 'alaErpRingPortStatusChanged', {
          ...ring,
          alaErpRingPortIfIndex: '1001',
          alaErpRingPortStatus: 'blocking',
        }),
        datagram(mibs, 'alaErpRingStateChanged', { ...ring, alaErpRingState: 'protection' }),
      ],
    ],
    ['127.0.0.3', Array.from({ length: 9 }, (_, nth) => link(nth % 2 ? 'up' : 'down', 2))],
    ['127.0.0.4', [datagram(mibs, 'coldStart'), datagram(mibs, '1.3.6.1.4.1.32473.0.1')]],
  ];
  const traps = incident.flatMap(([from, all]) => all.map((bytes): [number, Buffer, string] => [0, bytes, from]));
  const server = await serve({ devices: 'devices.csv' }, { files: { 'devices.csv': FILES['devices.csv'] } });
  for (const [from, all] of incident) await send(server.udpPort, all, from);
  await server.settled(traps.length);

  const timeless = ({ id, rule, device, key, status, severity, summary, count, flapping, labels, suppressedBy }) =>
    [id, { rule, device, key, status, severity, summary, count, flapping, labels, suppressedBy }] as const;
  const lines = jsonLines((await replay(recording(...traps), ['--json'])).stdout);
  const replayed = new Map(lines.flatMap(({ alert, message }) => message?.alerts ?? [alert]).map(timeless));
  expect(replayed.size).toBe(8);
  expect([...replayed.values()].filter(({ suppressedBy }) => suppressedBy)).toHaveLength(2);
  await until('the API to show what replay did', async () => {
    const served = [...(await server.alerts()), ...(await server.alerts('status=resolved'))];
    expect(new Map(served.map(timeless))).toEqual(replayed);
    return true;
  });
});
