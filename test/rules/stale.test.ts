import { describe, expect, test } from 'vitest';
import { event, Rig, START, unnamed } from './rig.ts';

const [HOUR, DAY] = [3600, 86_400];
const shipped = (settings = {}, more = {}) => new Rig('', { shipped: true, settings, ...more });

/** `uptime` is in seconds. */
function trap(at, name, uptime, values = {}, pdu = 'trap') {
  return Object.assign(event(at, name, values), { uptime: Math.round(uptime * 100) % 2 ** 32, pdu });
}
const down = (at, uptime, values = {}, pdu?) => trap(at, 'linkDown', uptime, { ifIndex: 3, ...values }, pdu);
const up = (at, uptime, values = {}, pdu?) => trap(at, 'linkUp', uptime, { ifIndex: 3, ...values }, pdu);
const play = (traps, rig = shipped()) => traps.reduce((played, one) => played.process(one), rig);
const links = (rig) => rig.firing.filter(({ rule }) => rule === 'link-down');
const reasons = (rig) => rig.changes.flatMap(({ alert }) => alert.reason ?? []);
const WRAP = 2 ** 32 / 100;

describe('sysUpTime orders traps', () => {
  test.each([
    ['a retried inform', [up(2, 9002, {}, 'inform'), down(15, 9000, {}, 'inform')], 0],
    ['an inform retried for minutes', [up(2, 9002, {}, 'inform'), down(200, 9000, {}, 'inform')], 0],
    ['two traps that changed places', [up(0, 9000.2), down(0.1, 9000)], 0],
    ['a late raise from before the wrap', [up(2, WRAP + 1), down(5, WRAP - 1)], 0],
    ['a late clear', [down(0, 9000), down(9, 9009), up(15, 9004, {}, 'inform')], 1],
    ['a raise after the wrap', [up(0, WRAP - 1), down(2, WRAP + 1)], 1],
    ['a raise after a restart', [up(0, 9000), down(60, 20)], 1],
    ['a raise after the restart of a young device', [up(0, 40), down(20, 15)], 1],
    ['a constant uptime', [up(0, 9000), down(5, 9000)], 1],
    ['a zero uptime', [up(0, 9000), down(5, 0)], 1],
    ['the same datagrams, played again', [down(0, 9000), up(1, 9002), down(2, 9000)], 1],
    ['a relay that passes on several clocks', [up(0, 50_000), up(1, 900_000), up(2, 9002), down(3, 9000)], 1],
    ['a late raise on another port', [up(2, 9002), down(3, 9000, { ifIndex: 4 })], 1],
  ])('%s', (_, traps, firing) => {
    expect(links(play(traps))).toHaveLength(firing);
  });

  test('across a reload', () => {
    const rig = play([up(2, 9002, {}, 'inform')]).reload('', { shipped: true });
    expect(rig.process(down(15, 9000, {}, 'inform')).firing).toEqual([]);
    expect(rig.lines.at(-1)).toContain('raise ignored');
  });

  test('a late raise counts, and does not undo a later severity', () => {
    const rig = new Rig(
      `rules: [{ id: r, raise: bad, clear: good, severity: [{ where: { unitPower: off }, is: major }, minor] }]`,
    );
    play([trap(2, 'bad', 9002, { unitPower: 'off' }), trap(5, 'bad', 9000, { unitPower: 'on' })], rig);
    expect(rig.engine.firing()).toMatchObject([{ severity: 'major', count: 2 }]);
  });

  test('unless that is switched off', () => {
    expect(play([up(2, 9002), down(3, 9000)], shipped({ stale: { uptime: false } })).firing).toHaveLength(1);
  });
});

describe('a restart', () => {
  const tun5 = { ifIndex: 14, ifName: 'tun5' };
  const restarted = (rig?) => play([down(0, 9000, tun5), trap(600, 'coldStart', 30)], rig);
  const other = (at, uptime) => trap(at, 'authenticationFailure', uptime);

  test('puts an earlier alert in doubt, and ends it an hour later, also across a reload', () => {
    const rig = restarted().reload('', { shipped: true });
    expect(links(rig)[0].summary).toBe('tun5 on 192.0.2.1 is down (not confirmed since the device restarted)');
    expect(links(rig.until(599 + HOUR))).toHaveLength(1);
    expect(rig.until(600 + HOUR).changes.at(-1).alert).toMatchObject({
      summary: 'tun5 on 192.0.2.1 is down',
      resolution: 'expired',
      clearable: true,
      reason: expect.stringContaining('not known'),
    });
  });

  test('a raise confirms it, and is news', () => {
    const rig = restarted()
      .process(down(610, 40, tun5))
      .until(30 * DAY);
    expect(links(rig)).toMatchObject([
      { summary: 'tun5 on 192.0.2.1 is down', reason: expect.stringContaining('restarted') },
    ]);
  });

  test.each([
    ['an uptime', [down(0, 20), trap(100, 'coldStart', 120)]],
    ['none', [down(0, 0), trap(5, 'coldStart', 0)]],
  ])('does not end what the new boot reported before its coldStart, with %s', (_, traps) => {
    expect(links(play(traps).until(30 * DAY))).toHaveLength(1);
  });

  test('the interface is followed to its new ifIndex', () => {
    const rig = restarted()
      .reload('', { shipped: true })
      .process(up(610, 40, { ...tun5, ifIndex: 16 }));
    expect(rig.changes.at(-1).alert).toMatchObject({
      resolution: 'cleared',
      reason: 'since the restart, tun5 is ifIndex 16',
    });
    const again = restarted().process(down(610, 40, { ...tun5, ifIndex: 16 }));
    expect(links(again).map(({ key }) => key.ifIndex)).toEqual(['16']);
  });

  test('another interface with its ifIndex is not its recovery, and has an alert of its own', () => {
    const rig = restarted().process(up(610, 40, { ...tun5, ifName: 'eth7' }));
    expect(links(rig)).toHaveLength(1);
    rig.process(down(620, 50, { ...tun5, ifName: 'eth7' }));
    expect(rig.changes.slice(-2).map(({ alert }) => [alert.summary, alert.resolution])).toEqual([
      ['tun5 on 192.0.2.1 is down', 'expired'],
      ['eth7 on 192.0.2.1 is down', undefined],
    ]);
  });

  test.each([
    ['a smaller uptime', [down(0, 9000), other(600, 30)], true],
    ['a larger one that is still too small', [other(0, 8000), down(1000, 9000), other(30 * DAY, DAY)], true],
    ['a wrap', [down(0, WRAP - 300), other(600, 300)], false],
    ['a wrap at 31 bits', [down(0, WRAP / 2 - 300), other(600, 300)], false],
    ['a wrap of milliseconds', [down(0, WRAP / 10 - 300), other(600, 300)], false],
    ['a clock that hardly moves', [down(0, 1), other(HOUR, 2), other(2 * HOUR, 3)], false],
    ['a second agent on the address', [down(0, 90_000), other(600, 30), other(700, 90_700)], false],
  ])('is seen by its uptime, or not: %s', (_, traps, ends) => {
    expect(links(play(traps).until(40 * DAY))).toHaveLength(ends ? 0 : 1);
  });

  test('is left to the poll where there is one, and changes nothing where that is switched off', () => {
    for (const rig of [shipped({}, { isPolled: () => true }), shipped({ stale: { afterRestart: '0s' } })])
      expect(links(restarted(rig).until(30 * DAY))).toMatchObject([{ summary: 'tun5 on 192.0.2.1 is down' }]);
  });

  test('again and again is news each time that their number doubles', () => {
    const rig = play(Array.from({ length: 9 }, (_, at) => trap(at * 180, 'coldStart', 30)));
    expect(reasons(rig)).toEqual([2, 4, 8].map((times) => `it has restarted ${times} times in ${(times - 1) * 3}m`));
    expect(reasons(play([0, 1, 2, 3].map((at) => trap(at, 'coldStart', 30))))).toEqual([]);
  });
});

describe('a raise on a firing alert', () => {
  const at = (...times) => times.map((time) => down(time, 0));

  test('is news long after the last, each time', () => {
    const news = 'reported again after 30d; a recovery in between may have been lost';
    expect(reasons(play(at(0, 60, 60 + 30 * DAY, 60 + 60 * DAY)))).toEqual([news, news]);
    expect(reasons(play(at(0, 30 * DAY), shipped({ stale: { newsAfter: '0s' } })))).toEqual([]);
  });

  test('is news only once from a device that repeats itself every two hours', () => {
    expect(reasons(play(at(0, 2 * HOUR, 4 * HOUR, 6 * HOUR, 8 * HOUR)))).toHaveLength(1);
  });
});

describe('a flapping alert', () => {
  const flaps = (values = {}) => [0, 10, 20].flatMap((at) => [down(at, 0, values), up(at + 5, 0)]);

  test('is reworded when the port that was shut down really fails', () => {
    const rig = play([...flaps({ ifAdminStatus: 'down' }), down(40, 0, { ifAdminStatus: 'up' })]);
    expect(rig.firing).toMatchObject([{ summary: 'ifIndex 3 on 192.0.2.1 is down', reason: expect.any(String) }]);
    expect(rig.until(HOUR).firing).toMatchObject([{ summary: 'ifIndex 3 on 192.0.2.1 is down', flapping: false }]);
  });

  test('says whether the link is up now', () => {
    const rig = play(flaps()).until(35);
    expect(rig.firing[0].summary).toBe('ifIndex 3 on 192.0.2.1 is up for now, but keeps going down');
    expect(rig.process(down(40, 0)).firing[0].summary).toBe('ifIndex 3 on 192.0.2.1 is down');
  });

  test('makes no change for each flap of a storm', () => {
    const storm = Array.from({ length: 1000 }, (_, at) => (at % 2 ? up : down)(at / 10, 0));
    expect(play(storm).changes).toHaveLength(5);
  });
});

test.each([
  ['a zero value gives way to its instance', { 'bgpPeerRemoteAddr.198.51.100.6': '0.0.0.0' }],
  ['a zero instance gives way to its value', { 'bgpPeerRemoteAddr.0.0.0.0': '198.51.100.6' }],
])('%s', (_, values) => {
  const rig = shipped().send(0, 'bgpBackwardTransNotification', values);
  expect(rig.firing).toMatchObject([{ summary: expect.stringContaining('with 198.51.100.6 is down') }]);
  rig.send(1, 'bgpEstablishedNotification', { 'bgpPeerRemoteAddr.198.51.100.6': '198.51.100.6' });
  expect(rig.firing).toEqual([]);
});

test("an alert's labels follow the inventory, and keep those of its rule", () => {
  const at = (labels) => ({ ...unnamed('192.0.2.1'), labels });
  const rig = shipped().send(
    0,
    'bgpBackwardTransition',
    { 'bgpPeerState.10.0.0.2': 'idle' },
    at({ site: 'lab', rack: '4' }),
  );
  for (const time of [5, 6]) rig.reload('', { shipped: true, deviceAt: () => at({ site: 'hq' }) }).until(time);
  expect(rig.changes.slice(1).map(({ alert }) => alert.labels)).toEqual([{ site: 'hq', neighbor: '10.0.0.2' }]);
});

test.each([
  ['dot1agCfmFaultAlarm', 'dot1agCfmFaultAlarm', 'dot1agCfmMepHighestPrDefect.1.1.1', 'defRemoteCCM', 'none'],
  ['risingAlarm', 'fallingAlarm', 'alarmIndex', 4, 4],
])('%s waits days for its recovery', (raise, clear, name, bad, good) => {
  const rig = shipped().send(0, raise, { [name]: bad });
  expect(rig.send(5 * DAY, clear, { [name]: good }).story).toEqual(['0 firing', `${5 * DAY} cleared`]);
});

test("a ring that goes idle ends only its own ports' alerts", () => {
  const rig = shipped();
  for (const alaErpRingId of [7, 8])
    rig.send(0, 'alaErpRingPortStatusChanged', {
      alaErpRingId,
      alaErpRingPortIfIndex: 1001,
      alaErpRingPortStatus: 'blocking',
    });
  rig.send(1, 'alaErpRingStateChanged', { alaErpRingId: 8, alaErpRingState: 'idle' });
  expect(rig.firing.map(({ key }) => key.alaErpRingId)).toEqual(['7']);
  expect(() => new Rig('rules: [{ id: r, raise: bad, clear: { trap: good, anyKey: [unit] }, key: unitId }]')).toThrow(
    'the key has no part "unit"',
  );
});

test('an alert that waits out its "for" is pending until it fires or is cleared', () => {
  const rig = new Rig('rules: [{ id: r, raise: bad, clear: good, for: 30s }]');
  const pending = () => rig.engine.takePending().map(({ until }) => until && (until - START) / 1000);
  expect([rig.send(0, 'bad') && pending(), rig.send(1, 'bad') && pending(), rig.send(2, 'good') && pending()]).toEqual([
    [30],
    [],
    [0],
  ]);
  expect([rig.send(3, 'bad') && pending(), rig.until(60) && pending()]).toEqual([[33], []]);
});
