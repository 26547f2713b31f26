import { describe, expect, test } from 'vitest';
import { event, Rig, unnamed } from './rig.ts';

const [HOUR, DAY] = [3600, 86_400];
const shipped = (more = {}) => new Rig('', { shipped: true, ...more });
const alertOn = (rig, ifIndex) => rig.firing.find(({ key }) => key.ifIndex === `${ifIndex}`);
const verdict = ({ routine, judgement }) => `${routine ? 'routine' : 'told'}: ${judgement}`;

describe('a port is judged by what is stated of it', () => {
  const access = { ifIndex: 7, name: 'Gi1/0/7', routed: false, bundled: false, endStation: false, access: true };

  test.each([
    [{}, 'told: this port has not been seen to come and go'],
    [{ port: access }, 'routine: a desk port: no switch, router or access point is seen on it'],
    [{ port: { ...access, access: false, endStation: true } }, 'routine: a desk port: a phone'],
    [{ port: { ...access, alias: 'Desk 4', leadsTo: 'ap3' } }, 'told: the port leads to ap3'],
    [{ port: { ...access, routed: true } }, 'told: the port has an IP address'],
    [{ port: { ...access, bundled: true } }, 'told: the port belongs to a LAG'],
    [{ port: access, ifOperStatus: 'notPresent' }, 'told: the port reports a fault: notPresent'],
    [{ port: access, labels: { role: 'Core Switch' } }, "told: the device's role is Core Switch"],
    [{ port: access, labels: { role: 'Access Switch' } }, 'routine'],
    [{ port: { ...access, alias: 'SRV01_eth0' } }, `told: the port's alias says "SRV"`],
    [{ ifAlias: 'Desk 2.14' }, 'routine: a desk port: its alias says "Desk"'],
    [{ ifAlias: 'uplink to desk switch' }, 'told'],
    [{ ifAlias: 'PC room (zeus)' }, `told: the port's alias says "zeus"`],
    [{ ifAlias: 'Epcot' }, 'told'],
    [{ ifName: 'GigabitEthernet1/0/7', labels: { desks: 'Gi1/0/1-44' } }, 'routine: a desk port: the inventory'],
    [{ ifName: 'Gi2/0/7', labels: { desks: 'Gi1/0/1-44' } }, 'told'],
    [{ ifName: 'Gi1/0/48', labels: { desks: 'Gi*', uplinks: 'Te* Gi1/0/48' } }, 'told: the inventory'],
    [{ ifName: 'Po1', labels: { desks: '*' } }, 'told: Po1 is no desk port'],
    [{ labels: { desks: '1-4, 7' } }, 'routine'],
    [{ labels: { desks: '8-44' } }, 'told'],
  ])('%j', ({ port, labels = {}, ...values }, expected) => {
    const trap = event(0, 'linkDown', { ifIndex: 7, ...values }, { ...unnamed('192.0.2.1'), labels });
    const rig = shipped({ deviceNamed: (name) => (name === 'zeus' ? {} : undefined) });
    expect(verdict(rig.process(Object.assign(trap, { port })).firing[0])).toContain(expected);
  });
});

/** Ports 1 to 10 come at 08:00 and go at 17:00, a minute apart. It is reloaded each night. */
function office(days, rig = shipped(), ports = 10) {
  for (let day = 0; day < days; day++) {
    for (const [trap, hour] of Object.entries({ linkUp: 8, linkDown: 17 }))
      for (let ifIndex = 1; ifIndex <= ports; ifIndex++)
        rig.send(day * DAY + hour * HOUR + ifIndex * 60, trap, { ifIndex });
    rig.reload('', { shipped: true });
  }
  return rig;
}

describe('with traps alone', () => {
  /** Each step is the hours since the third midnight, and a trap. */
  const after = (...steps) => {
    const rig = office(3);
    for (const [hours, trap, values = { ifIndex: 48 }] of steps) rig.send(3 * DAY + hours * HOUR, trap, values);
    return rig;
  };

  test('a port that comes and goes is routine, and its alert ends by itself', () => {
    const rig = office(4);
    expect(verdict(alertOn(rig, 1))).toBe('routine: a desk port: it has come and gone on 3 days');
    expect(rig.until(5 * DAY).firing).toEqual([]);
  });

  test('a port with no such neighbours takes three days', () => {
    expect([3, 4].map((days) => alertOn(office(days, shipped(), 1), 1).routine)).toEqual([undefined, true]);
  });

  test('what left before its device was known to serve desks ends quietly the next day', () => {
    const rig = office(1);
    expect(rig.firing.filter(({ routine }) => !routine)).toHaveLength(6);
    expect(rig.send(DAY + 8 * HOUR, 'linkUp', { ifIndex: 1 }).firing).toEqual([]);
    expect(rig.changes.at(-1).alert).toMatchObject({ routine: true, resolution: 'expired' });
  });

  test.each([
    ['a desk that is used for the first time', [[8, 'linkUp']], 'routine: a desk port: it came and went, as 10 ports'],
    ['a port that has only ever been up', [], 'told: this port has not been seen'],
    [
      'an uplink that failed and was mended',
      [
        [1, 'linkDown'],
        [1.1, 'linkUp'],
      ],
      'told',
    ],
    [
      'an uplink that was down for hours',
      [
        [1, 'linkDown'],
        [9, 'linkUp'],
      ],
      'told: this port has failed before',
    ],
    [
      'an uplink that came up after a restart',
      [
        [8, 'coldStart', {}],
        [8.01, 'linkUp'],
      ],
      'told: this port came up with',
    ],
    [
      'an uplink that came up before the coldStart',
      [
        [8, 'linkUp'],
        [8.01, 'coldStart', {}],
      ],
      'told: this port came up with',
    ],
    [
      'an uplink that came up with many ports',
      [48, 1, 2, 3, 4].map((ifIndex) => [8, 'linkUp', { ifIndex }]),
      'told: this port came up with',
    ],
    [
      'an uplink that came up with a restart, and has failed once',
      [
        [8, 'coldStart', {}],
        [8.01, 'linkUp'],
        [10, 'linkDown'],
        [11, 'linkUp'],
      ],
      'told',
    ],
  ])('%s', (_, steps, expected) => {
    expect(verdict(alertOn(after(...steps, [17, 'linkDown']), 48))).toContain(expected);
  });

  test('a port that was patched in and has stayed up', () => {
    expect(verdict(alertOn(after([8, 'linkUp'], [80, 'linkDown']), 48))).toBe(
      'told: this port had stayed up for 3 days',
    );
  });

  test('an ifIndex that has passed to another interface has no history', () => {
    const named = (ifName) => ({ ifIndex: 48, ifName });
    expect(
      alertOn(after([8, 'linkUp', named('Gi1/0/48')], [17, 'linkDown', named('GigabitEthernet1/0/48')]), 48).routine,
    ).toBe(true);
    expect(
      alertOn(after([8, 'linkUp', named('Gi1/0/48')], [17, 'linkDown', named('Te1/1/1')]), 48).routine,
    ).toBeUndefined();
  });

  test('many at once are not routine, from the first, and do not end by themselves', () => {
    const rig = office(3);
    for (let ifIndex = 1; ifIndex <= 7; ifIndex++) rig.send(3 * DAY + 8 * HOUR + ifIndex * 60, 'linkUp', { ifIndex });
    rig.send(3 * DAY + 11 * HOUR, 'linkDown', { ifIndex: 7 });
    for (let ifIndex = 1; ifIndex <= 6; ifIndex++)
      rig.send(3.5 * DAY + ifIndex / 2, 'linkDown', { ifIndex }).reload('', { shipped: true });
    expect(alertOn(rig, 7).routine).toBe(true);
    expect(rig.until(9 * DAY).firing.map(verdict)).toEqual(
      Array(6).fill('told: many ports of its device went down at once'),
    );
  });

  test.each([
    [
      'a session that is lost just after',
      [17, 'linkDown'],
      [17.001, 'bgpBackwardTransition', { 'bgpPeerState.10.0.0.2': 'idle' }],
    ],
    [
      'a session that is lost just before',
      [16.999, 'bgpBackwardTransition', { 'bgpPeerState.10.0.0.2': 'idle' }],
      [17, 'linkDown'],
    ],
    [
      'a session that once named it',
      [9, 'dvmrpNeighborLoss', { 'dvmrpNeighborState.48.10.0.0.2': 'down' }],
      [17, 'linkDown'],
    ],
  ])('a port is not routine with %s', (_, ...steps) => {
    expect(verdict(alertOn(after([8, 'linkUp'], ...steps), 48))).toMatch(/^told: .*routing session/);
  });

  test('the history follows a device to its new name', () => {
    const named = { name: 'sw1', address: '192.0.2.1', labels: {} };
    const rig = office(3)
      .reload('', { shipped: true, deviceAt: () => named })
      .until(3 * DAY + 7 * HOUR);
    rig.reload('', { shipped: true, deviceAt: () => named }).send(3.4 * DAY, 'linkUp', { ifIndex: 1 }, named);
    expect(rig.send(3.7 * DAY, 'linkDown', { ifIndex: 1 }, named).firing[0].judgement).toContain('on 3 days');
    expect([...rig.records.keys()].filter((key) => key.includes('192.0.2.1'))).toEqual([]);
  });

  test('the memory is bounded, and a device that has gone is forgotten', () => {
    const rig = shipped();
    for (let ifIndex = 1; ifIndex <= 1200; ifIndex++) rig.send(0, 'linkUp', { ifIndex });
    expect(rig.records.size).toBe(1001);
    expect(rig.send(61 * DAY, 'linkUp', {}, unnamed('192.0.2.2')).records.size).toBe(0);
  });
});

describe('a PoE port', () => {
  const off = (rig, at, state, port = 1) =>
    rig.send(at, '1.3.6.1.2.1.105.0.1', { [`pethPsePortDetectionStatus.1.${port}`]: state });

  test.each(['searching', 'disabled'])('that is %s is routine, and ends', (state) => {
    const rig = off(shipped(), 0, state);
    expect(rig.firing).toMatchObject([{ routine: true }]);
    expect(rig.until(DAY).firing).toEqual([]);
  });

  test('with a fault is not, and stays so when the phone is then unplugged, until it ends', () => {
    const rig = off(off(shipped(), 0, 'searching'), 1, 'fault').until(60 * DAY);
    expect(off(rig, 60 * DAY, 'searching').firing).toMatchObject([{ routine: undefined, severity: 'warning' }]);
    expect(rig.until(61 * DAY).firing).toEqual([]);
  });

  test('among many at once is not', () => {
    const rig = shipped();
    for (let port = 1; port <= 5; port++) off(rig, port / 10, 'searching', port);
    expect(rig.firing.map(({ routine }) => routine)).toEqual(Array(5).fill(undefined));
  });
});
