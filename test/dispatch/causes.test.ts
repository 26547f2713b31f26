import { describe, expect, test } from 'vitest';
import { many, Rig } from './rig.ts';

const devices = 'address,name,parent\n10.0.0.1,core,\n10.0.0.2,a,core\n10.0.0.3,b,core';
const hardware = { about: { kind: 'hardware' } } as const;
const supply = { about: { kind: 'supply' } } as const;

/** All that the notices since the last call say, in one text. */
function said(rig: Rig) {
  const count = rig.told().length;
  return JSON.stringify(count === 0 ? [] : rig.notices.slice(-count));
}

describe('a cause covers only what it can cause', () => {
  test('a hot parent explains nothing of its children', () => {
    const rig = new Rig({ devices }).fire('peer core', { severity: 'critical', ...hardware }).wait('1m');
    rig.fire('link a 1').wait('1m').fire('ring b', supply).wait('1m');
    expect(rig.told()).toEqual(['2s chat: +peer core', '62s chat: +link a 1', '122s chat: +ring b']);
  });

  test("a parent that is down does not explain a child's hardware", () => {
    const rig = new Rig({ devices }).fire('device-down core', { severity: 'critical' }).wait('1m');
    rig.told();
    expect(
      rig
        .fire('ring b', { severity: 'critical', ...supply })
        .wait('1m')
        .told(),
    ).toEqual(['62s chat: +ring b']);
  });

  test.each([
    ['a new kind', 'ring b', 'major'],
    ['a higher severity', 'link b 1', 'critical'],
  ] as const)('%s under a cause is told', (_, name, severity) => {
    const rig = new Rig({ devices })
      .fire('device-down core', { severity: 'critical' })
      .fire(many(4, (nth) => `link a ${nth}`));
    rig.wait('1h').told();
    expect(said(rig.fire('link a 5').wait('1h'))).toBe('[]');
    expect(said(rig.fire(name, { severity }).wait('1m'))).toContain(severity === 'major' ? name : '"alerts":6');
  });

  test('silencing only the parent leaves its children to be told', () => {
    const rig = new Rig({ devices, config: 'silences: [{ match: { device: core } }]' });
    rig.fire('ping core', { severity: 'critical' }).fire('link a 1').wait('1m');
    expect(rig.told()).toEqual(['2s chat: +link a 1']);
  });
});

const RING = 'inhibit: [{ id: ring-link, cause: { rule: ring }, effect: { rule: link }, equal: [device] }]';

test('a major effect gives its minor cause the faster route and its severity', () => {
  const rig = new Rig({ rules: RING, config: 'routes: [{ minSeverity: major, groupWait: 0s }, { groupWait: 10m }]' });
  rig.fire('ring', { severity: 'minor' }).wait('5s').fire('link sw1 1').wait('1s');
  expect(rig.told()).toEqual(['5s chat: +ring']);
  expect(rig.notices[0].alerts[0].covers).toMatchObject([{ rule: 'link', severity: 'major' }]);
});

describe('effects wait for a cause that is pending', () => {
  function pending() {
    const rig = new Rig({ rules: RING }, true);
    rig.dispatcher.expect([{ alert: rig.alert('ring'), until: rig.now + 30_000 }], rig.now);
    return rig.fire('link sw1 1').wait('30s');
  }

  test('and go with it', () => expect(pending().fire('ring').wait('5m').told()).toEqual(['32s chat: +ring']));

  test('and are told when it does not come', () => {
    expect(pending().wait('30s').told()).toEqual([expect.stringMatching(/^3\ds chat: \+link sw1 1$/)]);
  });
});

test('what people wrote stays in the timeline of an alert that bounces', () => {
  const rig = new Rig({ channels: ['chat', 'hook', 'hook2'] }).fire('link').wait('1m');
  rig.command({ type: 'acknowledge', alerts: [rig.alert('link').id], by: 'noc', comment: 'crew on the way' });
  for (let bounce = 0; bounce < 20; bounce++) rig.clear('link').wait('10m').fire('link').wait('10m');
  expect(rig.viewed('link').timeline.map(({ detail }) => detail)).toContain('noc: crew on the way');
});

test('people hear of the expiry of a fault that has a recovery, and not of a one-off event', () => {
  const rig = new Rig().fire('link', { clearable: true }).fire('restart').wait('1h');
  rig.told();
  expect(rig.clear(['link', 'restart'], 'expired').wait('1m').told()).toEqual(['3602s chat: -link']);
});

test("the end of a restart that is no news to people is kept for their channel's fallback", () => {
  const rig = new Rig().fire('restart sw1', { about: { kind: 'restart' } });
  rig.fire('link sw1 1', { about: { kind: 'link', ifIndex: '1' }, clearable: true }).wait('20s');
  rig.clear('link sw1 1').wait('20s').told();
  expect(rig.clear('restart sw1', 'manual').wait('5m').told()).toEqual([]);
  expect(rig.dispatcher.takeUntoldExpiries().get('chat')).toMatchObject([{ summary: 'restart sw1' }]);
});
