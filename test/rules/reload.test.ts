import { describe, expect, test } from 'vitest';
import { addressOfRecords } from '../../src/rules/engine.ts';
import { Limits } from '../../src/rules/state/limits.ts';
import { event, Rig, START, unnamed } from './rig.ts';

const rule = (more = 'key: [unitId]') => `rules: [{ id: r, raise: bad, clear: good, ${more} }]`;
const unit = { unitId: 1 };
const core = { name: 'core', address: '192.0.2.1', labels: {} };

describe('a reload', () => {
  test('keeps a firing alert, and puts it under the new options', () => {
    const rig = new Rig(rule()).send(0, 'bad', unit).send(0, 'bad', unit).reload(rule('key: [unitId], expire: 1m'));
    expect(rig.engine.takeCounts()).toEqual([[rig.firing[0].id, 2, START]]);
    expect(rig.until(99).story).toEqual(['0 firing', '60 expired']);
  });

  test.each([
    ['is gone', ''],
    ['is off', rule('key: [unitId], enabled: false')],
    ['only drops', rule('key: [unitId], drop: true')],
    ['has another key', rule('key: [unitId, unitText]')],
  ])('resolves the alerts of a rule that %s', (_, next) => {
    const rig = new Rig(rule()).send(0, 'bad', unit).reload(next);
    expect(rig.engine.nextDeadline()).toBeLessThanOrEqual(START);
    expect(rig.until(5).story).toEqual(['0 firing', '5 rule-removed']);
    expect(rig.records.size).toBe(0);
  });

  test('lets a device that now has a name clear its alert, and gives the next one that name', () => {
    const flapping = rule('key: [unitId], flap: { changes: 3, within: 1m }');
    const rig = new Rig(flapping).send(0, 'bad', unit).reload(flapping, { deviceAt: () => core });
    rig.send(1, 'good', unit, core).send(2, 'bad', unit, core);
    expect(rig.story).toEqual(['0 firing', '1 cleared', '2 flapping']);
    expect(rig.changes.map(({ alert }) => alert.device)).toEqual(['192.0.2.1', '192.0.2.1', 'core']);
    expect(rig.records.size).toBe(2);
  });

  test('follows a device to its new address', () => {
    const moved = { ...core, address: '192.0.2.9' };
    const rig = new Rig(rule()).send(0, 'bad', unit, core).reload(rule(), { deviceNamed: () => moved });
    expect([...addressOfRecords(rig.records, { deviceAt: unnamed }).values()]).toEqual(['192.0.2.1', '192.0.2.1']);
    expect([...addressOfRecords(rig.records, { deviceAt: unnamed, deviceNamed: () => moved }).values()]).toEqual([
      '192.0.2.9',
      '192.0.2.9',
    ]);
    expect(rig.send(1, 'good', unit, moved).firing).toEqual([]);
  });

  test('follows the address that the trap came from, where its device has left the inventory', () => {
    const rig = new Rig(rule()).process({ ...event(0, 'bad', unit, core), origin: '192.0.2.2' });
    expect(rig.reload(rule()).send(2, 'good', unit, unnamed('192.0.2.2')).firing).toEqual([]);
  });

  test('follows it there after the inventory has put another address first, and taken that back', () => {
    const rig = new Rig(rule()).send(0, 'bad', unit, unnamed('192.0.2.2'));
    rig.reload(rule(), { deviceAt: () => core }).until(1);
    expect(rig.reload(rule(), { deviceAt: unnamed }).send(2, 'good', unit, unnamed('192.0.2.2')).firing).toEqual([]);
  });

  test('leaves nothing stuck where two addresses become one device', () => {
    const rig = new Rig(rule()).send(0, 'bad', unit).send(0, 'bad', unit, unnamed('192.0.2.2'));
    expect(rig.reload(rule(), { deviceAt: () => core }).send(1, 'good', unit, core).firing).toEqual([]);
    expect(rig.records.size).toBe(0);
  });

  test('reads the records of release 0.1, and passes over what it does not know', () => {
    const rig = new Rig();
    const details = {
      rule: 'r',
      device: 'core',
      key: { unitId: '1' },
      severity: 'major',
      summary: 's',
      labels: {},
      address: core.address,
    };
    rig.records
      .set('a:0123', JSON.stringify(details))
      .set('s:0123', `[3,${START},412,9000,9000,[],[],null,null,"later"]`)
      .set('~mark', '?');
    rig.reload(rule(), { deviceAt: () => core }).send(1, 'good', unit, core);
    expect(rig.changes).toMatchObject([
      { alert: { id: '0123', status: 'resolved', count: 412, firstSeen: START - 9000 } },
    ]);
    expect([...rig.records.keys()]).toEqual(['~mark']);
  });
});

describe('caps', () => {
  const limited = (alertLimits, more = {}) => ({ settings: { alertLimits }, ...more });
  const flood = (rig, host, count) => {
    for (let unitId = 1; unitId <= count; unitId++) rig.send(0, 'bad', { unitId }, unnamed(`192.0.2.${host}`));
    return rig;
  };
  const overflows = (rig) => rig.firing.filter(({ rule }) => rule === 'overflow');

  test('past the cap of a device, one alert counts the rest, and the others go on', () => {
    const rig = flood(new Rig(rule(), limited({ perDevice: 5 })), 1, 25).reload(rule(), limited({ perDevice: 5 }));
    const [overflow] = overflows(rig);
    expect(overflow).toMatchObject({
      device: '192.0.2.1',
      summary: expect.stringContaining('alertLimits.perDevice is 5'),
    });
    expect(rig.engine.takeCounts()).toContainEqual([overflow.id, 20, START]);
    expect(flood(rig, 2, 1).firing).toHaveLength(7);
    rig.send(1, 'good', unit).send(2, 'bad', { unitId: 99 });
    expect(rig.firing.map(({ key }) => key.unitId)).toContain('99');
    expect(overflows(rig.until(900))).toEqual([]);
  });

  test('noisy devices leave room for quiet ones, up to the cap in all', () => {
    const rig = new Rig(rule(), limited({ total: 100, perDevice: 50 }));
    for (const host of [1, 2, 3]) flood(rig, host, 50);
    expect(overflows(rig)).toMatchObject([{ device: 'trapline' }]);
    for (let host = 10; host < 18; host++) expect(flood(rig, host, 1).firing.at(-1).device).toBe(`192.0.2.${host}`);
    for (let host = 20; host < 40; host++) flood(rig, host, 1);
    expect(rig.firing).toHaveLength(101);
  });

  test.each([1, 2, 256])(
    'the defaults allow 10,000 on a device and 100,000 in all, with %i partitions',
    (partitions) => {
      const limits = new Limits(new Rig().rules.limits, partitions, 0);
      expect(limits.reached(10_000, Math.max(10_000, 100_000 / partitions))).toBeNull();
    },
  );

  test('windows count too', () => {
    const rig = flood(
      new Rig(rule('key: [unitId], threshold: { count: 2, within: 1m }'), limited({ perDevice: 5 })),
      1,
      9,
    );
    expect(rig.records.size).toBe(12);
  });
});
