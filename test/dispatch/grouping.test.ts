import { describe, expect, test } from 'vitest';
import { resolved } from '../../src/core/model/alert.ts';
import { Dispatcher } from '../../src/dispatch/dispatcher.ts';
import { MAX_WAITING } from '../../src/dispatch/grouping/pending-changes.ts';
import { MAX_RESOLVED } from '../../src/dispatch/state/alert-table.ts';
import { many, Rig, START, setUp } from './rig.ts';

describe('with no routes', () => {
  test('a first alert goes out in 2 s to every channel, and its clear as promptly', () => {
    const rig = new Rig({ channels: ['chat', 'hook'] });
    rig.fire('link').wait('3s').clear('link').wait('1h');
    expect(rig.told()).toEqual(['2s chat: +link', '2s hook: +link', '5s chat: -link', '5s hook: -link']);
    const [first, , last] = rig.notices;
    expect(first).toMatchObject({ kind: 'first', group: { labels: { rule: 'link' }, firing: 1, closed: false } });
    expect(last).toMatchObject({ kind: 'update', group: { id: first.group.id, firing: 0, closed: true } });
  });

  test('a count sends nothing, and the message that waits has the latest', () => {
    const rig = new Rig({ channels: ['chat', 'hook'] });
    rig.fire('link').count('link', 4000).wait('1m').count('link', 10_000).wait('1h');
    expect(rig.notices.map(({ alerts }) => alerts.map(({ count }) => count))).toEqual([[4000], [4000]]);
    expect(rig.viewed('link')?.count).toBe(10_000);
  });

  test('what comes and goes within the wait is told once to people, and in full to trackers', () => {
    const rig = new Rig({ channels: ['chat', 'hook'] });
    rig.fire('link').clear('link').fire('link').clear('link').wait('1m');
    expect(rig.told()).toEqual(['2s chat: +link, -link', '2s hook: +link, -link, +link, -link']);
  });

  test('an expiry is news for trackers only', () => {
    const rig = new Rig({ channels: ['chat', 'hook'] });
    rig.fire('restart').wait('1m').told();
    expect(rig.clear('restart', 'expired').wait('1h').told()).toEqual(['62s hook: -restart']);
  });

  test('messages thin out while a port keeps bouncing, and are prompt again after a calm', () => {
    const rig = new Rig();
    for (let second = 0; second < 3600; second += 2) rig.fire('link').wait('1s').clear('link').wait('1s');
    expect(rig.notices.filter(({ at }) => at < START + 600_000).length).toBeLessThanOrEqual(14);
    expect(rig.told().length).toBeLessThanOrEqual(24);
    rig.wait('20m').told();
    expect(rig.fire('link').wait('2s').told()).toEqual(['4802s chat: +link']);
  });

  test('in a long storm, another kind or a worse alert waits 2 s, and a steady port a minute at most', () => {
    const rig = new Rig({ config: 'routes: [{ groupBy: [] }]' });
    for (let second = 0; second < 900; second += 2) rig.fire('link').wait('1s').clear('link').wait('1s');
    rig.told();
    expect(rig.fire('ring').wait('2s').told()).toEqual(['902s chat: -link, +ring']);
    expect(rig.fire('link sw2', { severity: 'critical' }).wait('2s').told()).toEqual(['904s chat: +link sw2']);
    expect(rig.fire('link sw3').wait('10m').told()).toEqual(['964s chat: +link sw3']);
  });

  test('a storm of many kinds shares a digest, and a major alert still gets a message of its own', () => {
    const rig = new Rig();
    rig.fire(
      many(500, (nth) => `kind${nth}`),
      { severity: 'warning' },
    );
    const told = rig.fire('ring').wait('1m').told();
    expect(told).toHaveLength(12);
    expect(told).toContain('2s chat: +ring');
    expect(rig.notices.flatMap(({ alerts }) => alerts)).toHaveLength(501);
  });

  test('waits stay as long as they were when the clock is set back', () => {
    const rig = new Rig().fire('link');
    rig.now -= 3_600_000;
    expect(rig.fire('ring').wait('5s').told()).toEqual(['-3598s chat: +link', '-3598s chat: +ring']);
  });
});

describe('with times given', () => {
  test('groupInterval is kept to the letter, for worse alerts and after the group has emptied too', () => {
    const rig = new Rig({ config: 'routes: [{ groupBy: [], groupWait: 5s, groupInterval: 1m }]' });
    rig.fire('link').wait('10s').fire('ring', { severity: 'critical' }).wait('1m');
    rig.clear(['link', 'ring']).wait('1m').fire('peer').wait('1h');
    expect(rig.told()).toEqual(['5s chat: +link', '65s chat: +ring', '125s chat: -link, -ring', '185s chat: +peer']);
    expect(rig.notices[3].kind).toBe('first');
    expect(rig.notices[3].group.id).not.toBe(rig.notices[0].group.id);
  });

  test('with groupWait 0s each change is ready in the same step', () => {
    const rig = new Rig({ config: 'routes: [{ groupWait: 0s }]', channels: ['chat', 'hook'] });
    for (const port of many(50, (nth) => `link sw1 ${nth}`)) expect(rig.fire(port).told()).toHaveLength(2);
  });

  test('groupBy takes fields, labels and parts of the key', () => {
    const devices = 'address,name,Site\n10.0.0.1,sw1,a\n10.0.0.2,sw2,a\n10.0.0.3,sw3,b';
    const rig = new Rig({ config: 'routes: [{ groupBy: [site, port] }]', devices });
    rig.fire(['link sw1 1', 'ring sw2 1', 'link sw3 1', 'link sw4']).wait('2s');
    expect(rig.notices.map(({ group }) => [group.labels, group.firing])).toEqual([
      [{ site: 'a', port: '1' }, 2],
      [{ site: 'b', port: '1' }, 1],
      [{}, 1],
    ]);
  });
});

describe('in a storm', () => {
  const ports = (count: number) => many(count, (nth) => `link sw${nth % 200} ${nth}`);

  test('a tracker gets every change in order, in pages, and people one message', () => {
    const rig = new Rig({ channels: ['chat', 'hook'] });
    rig.fire(ports(600)).clear(ports(600)).wait('2s');
    const pages = rig.notices.filter(({ channel }) => channel === 'hook');
    expect(pages.map(({ alerts, group }) => [alerts.length, group.closed])).toEqual([
      [500, false],
      [500, false],
      [200, true],
    ]);
    expect(pages.flatMap(({ alerts }) => alerts.map(({ summary }) => summary))).toEqual([...ports(600), ...ports(600)]);
    expect(rig.notices).toHaveLength(4);
  });

  test('a change writes no more among 2,000 alerts than among 100, and a count only a few bytes', () => {
    const [few, crowd] = [100, 2000].map((count) => {
      const rig = new Rig({
        rules: 'inhibit: [{ id: all, cause: { rule: ring }, effect: { rule: link }, equal: [] }]',
      });
      rig.fire(['ring', ...ports(count), ...many(count, (nth) => `peer sw1 ${nth}`)]).wait('1h');
      rig.written = 0;
      const change = rig.fire(['link sw1 new', 'peer sw1 new']).wait('1h').written;
      return { change, count: rig.count('peer sw1 1', 2).written - change };
    });
    expect(crowd.change).toBeLessThan(few.change * 1.1);
    expect(crowd.count).toBeLessThan(160);
  });

  test('a tracker waits out groupWait for the start of a storm, and not for the rest of it', () => {
    const dispatcher = new Dispatcher(setUp({ channels: ['hook'] }).policy, new Map());
    const sample = new Rig().alert('link');
    const sentAfter = (name: string, count: number, at: number) => {
      const changes = many(count, (nth) => ({ at, alert: { ...sample, id: `${name}${nth}` } }));
      dispatcher.apply(changes, at);
      return dispatcher.takeNotices().flatMap((notice) => notice.alerts).length;
    };
    const { trackerInStorm } = MAX_WAITING;
    expect(sentAfter('first', trackerInStorm, START)).toBe(0);
    expect(sentAfter('few', 1, START + 2000)).toBe(trackerInStorm);
    expect(sentAfter('more', trackerInStorm, START + 2100)).toBe(trackerInStorm + 1);
    expect(sentAfter('later', trackerInStorm, START + 60_000)).toBe(0);
  });

  test('what waits and what is remembered are bounded, and nothing is lost to that', () => {
    const { policy } = setUp({ config: 'routes: [{ groupWait: 1h }]', channels: ['hook'] });
    const dispatcher = new Dispatcher(policy, new Map());
    const sample = new Rig().alert('link');
    const alerts = many(Math.max(MAX_WAITING.tracker, MAX_RESOLVED) + 10, String).map((id) => ({ ...sample, id }));
    const changes = [...alerts, ...alerts.map((alert) => resolved(alert, 'cleared', START))];
    dispatcher.apply(
      changes.map((alert) => ({ at: START, alert })),
      START,
    );
    expect(dispatcher.takeNotices().flatMap((notice) => notice.alerts).length).toBe(changes.length);
    expect([...dispatcher.takeWrites()].filter(([key, record]) => record && key.startsWith('alert:')).length).toBe(
      MAX_RESOLVED,
    );
  });
});
