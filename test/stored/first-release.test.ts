import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../src/core/duration.ts';
import { configure } from '../dispatch/incidents/network.ts';
import { Pipeline } from '../pipeline/promises/pipeline.ts';
import { addressOf, CASES, DEVICES, settings, trapOf } from './first-release.ts';

const URL_OF_NOBODY = 'http://127.0.0.1:9/';
const MENDABLE = Object.keys(CASES).filter((device) => CASES[device].recovery);

describe.for(['with-mibs', 'without-mibs'])('what the first release held, %s', (name) => {
  const fixture = readFileSync(new URL(`../fixtures/first-release/${name}.jsonl`, import.meta.url), 'utf8');
  const written = Object.entries(settings(URL_OF_NOBODY, URL_OF_NOBODY, name === 'with-mibs'));
  const config = written.flatMap(([key, value]) => (key === 'devices' ? [] : `${key}: ${JSON.stringify(value)}`));
  const loaded = configure({ 'devices.csv': DEVICES }, config.join('\n'));

  async function upgraded() {
    const { at, records } = JSON.parse(fixture);
    const pipeline = new Pipeline();
    const told: string[] = [];
    for (const channel of ['chat', 'hook']) {
      loaded.channels.get(channel).prepare = async () => {};
      loaded.channels.get(channel).transport.send = async ({ notice }) => {
        told.push(...notice.alerts.map(({ device, status }) => `${channel} ${device} ${status}`));
        return {};
      };
    }
    for (const [queue, held] of Object.entries(records)) pipeline.records.set(queue, new Map(Object.entries(held)));
    pipeline.now = at + MINUTE;
    pipeline.start(loaded);
    const firing = () => [...pipeline.view.alerts.values()].filter(({ status }) => status === 'firing');
    const before = firing();
    /** Returns what the channels were told meanwhile. */
    const play = async (traps: [device: string, sent][], minutes = 1) => {
      for (const [device, sent] of traps) {
        const uptime = 360_000 + Math.floor((pipeline.now - at) / 10);
        pipeline.receive(addressOf(device), { ...trapOf(loaded.mibs, sent), uptime });
      }
      await pipeline.run(minutes * MINUTE);
      return told.splice(0).sort();
    };
    return { pipeline, before, firing, play, atFirst: await play([], 3) };
  }

  const all = (devices: string[], traps: (one) => unknown[]) =>
    devices.flatMap((device) => traps(CASES[device]).map((sent): [string, unknown] => [device, sent]));
  const ids = (alerts) => alerts.map(({ id }) => id).sort();

  test('is all still there, and only what waited is told', async () => {
    const { before, firing, atFirst } = await upgraded();
    expect(new Set(before.map(({ device }) => device))).toEqual(new Set(Object.keys(CASES)));
    expect(ids(firing())).toEqual(ids(before));
    expect(atFirst).toEqual(['chat waiting firing', 'hook waiting firing']);
    const flagged = (flag: string) => firing().flatMap((alert) => (alert[flag] ? alert.device : []));
    expect(['acknowledged', 'flapping', 'suppressedBy', 'silencedBy'].map((flag) => flagged(flag).sort())).toEqual([
      ['acknowledged'],
      ['flapping'],
      ['suppressed'],
      ['apc-battery', 'silenced'],
    ]);
  });

  test('is not told again when its trap is repeated', async () => {
    const { before, firing, play } = await upgraded();
    // FRR's alert did not say which peer it was about, so the one that does is news.
    const devices = Object.keys(CASES).filter((device) => !['frr', 'flapping'].includes(device));
    await play([], 5);
    const told = await play(all(devices, ({ fault }) => fault));
    // With no MIB, the release took both supplies for one and never told of the second.
    const hidden = name === 'without-mibs' ? ['Power supply PEM 2 on juniper-supplies is down'] : [];
    expect(firing().flatMap(({ id, summary }) => (ids(before).includes(id) ? [] : summary))).toEqual(hidden);
    expect(told).toHaveLength(2 * hidden.length);
  });

  test('hides no trap that says more than its own did', async () => {
    const { play } = await upgraded();
    const values = { 'ciscoEnvMonFanStatusDescr.1': 'Fan 1', 'ciscoEnvMonFanState.1': 'shutdown' };
    expect(await play([['cisco-fans', ['ciscoEnvMonFanStatusChangeNotif', values]]])).toContain(
      'chat cisco-fans firing',
    );
  });

  test('ends by its recovery, after a restart too, and those who were told hear of that', async () => {
    const { pipeline, firing, play } = await upgraded();
    pipeline.start();
    const told = await play(
      all(MENDABLE, ({ recovery }) => recovery),
      8,
    );
    expect(firing().flatMap(({ device }) => (MENDABLE.includes(device) ? device : []))).toEqual([]);
    const heard = MENDABLE.filter((device) => !['silenced', 'apc-battery'].includes(device));
    const ends = heard.flatMap((device) => [`chat ${device} resolved`, `hook ${device} resolved`]);
    expect(new Set(told.filter((line) => line !== 'hook flapping firing' && line !== 'chat flapping firing'))).toEqual(
      new Set(ends.filter((line) => line !== 'chat apc-mains resolved')),
    );
  });

  test("is not ended by another part's recovery", async () => {
    const { before, firing, play } = await upgraded();
    const devices = ['cisco-fans', 'fortinet-tunnels', 'juniper-supplies'];
    await play(all(devices, ({ recovery }) => recovery.slice(1)));
    const left = firing().filter(({ device }) => devices.includes(device));
    expect(left.map(({ varbinds }) => /Fan .|oslo|lima|PEM ./.exec(JSON.stringify(varbinds))?.[0]).sort()).toEqual([
      'Fan 1',
      'PEM 1',
      'oslo',
    ]);
    expect(ids(before)).toEqual(expect.arrayContaining(ids(left)));
  });

  test('returns under its new rule, which the route and the silence for the old one still take', async () => {
    const { firing, play } = await upgraded();
    const devices = ['apc-mains', 'apc-battery'];
    await play(all(devices, ({ recovery }) => recovery));
    expect(await play(all(devices, ({ fault }) => fault))).toEqual(['hook apc-mains firing']);
    expect(firing().map(({ rule }) => rule)).toEqual(expect.arrayContaining(['apc-on-battery', 'apc-battery-low']));
  });
});
