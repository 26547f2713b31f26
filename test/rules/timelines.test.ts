import { describe, expect, test } from 'vitest';
import { Rig, START } from './rig.ts';

const TRAPS = { R: 'bad', C: 'good', A: 'omen' };

/** `R0 C10:2` raises key 1 at 0 s and clears key 2 at 10 s. */
function play(options, steps) {
  const rig = new Rig(`rules: [{ id: r, raise: bad, clear: good, key: [unitId], ${options} }]`);
  for (const step of steps.split(' ')) {
    const [seconds, unitId = 1] = step.slice(1).split(':');
    rig.send(Number(seconds), TRAPS[step[0]], { unitId });
  }
  return rig;
}

const threshold = 'threshold: { count: 3, within: 1m }';
const flap = 'flap: { changes: 4, within: 1m }';
const after = 'after: { trap: omen, within: 10s }';

describe('options over time', () => {
  test.each([
    ['', 'R0 R1 C2 C3 R4', '0 firing, 2 cleared, 4 firing'],
    ['', 'C0', ''],
    ['', 'R0 C1:2', '0 firing'],
    ['for: 30s', 'R0 R20', '30 firing'],
    ['for: 30s', 'R0 C29', ''],
    ['for: 30s', 'R0 C10 R20 C60', '50 firing, 60 cleared'],
    [threshold, 'R0 R30 R61', ''],
    [threshold, 'R0 R30 R61 R62', '62 firing'],
    [threshold, 'R0 R30 R60', '60 firing'],
    [threshold, 'R0 R1:2 R2', ''],
    [threshold, 'R0 C1 R2 C3 R4', '4 firing'],
    [threshold, 'R0 R1 R2 C3 R4 R5 R6', '2 firing, 3 cleared, 6 firing'],
    [`${threshold}, for: 10s`, 'R0 R1 R2', '12 firing'],
    [after, 'R0 A1', ''],
    [after, 'A0 R10', '10 firing'],
    [after, 'A0 R11', ''],
    [after, 'A0:2 R1', ''],
    ['after: { trap: omen, within: 10s, anyKey: true }', 'A0:2 R1', '1 firing'],
    ['after: { trap: bad, within: 10s }', 'R0 R20 R25', '25 firing'],
    [`${after}, ${threshold}`, 'R0 A1 R2 R3 R20 A21 R22', '22 firing'],
    ['absent: 1m', 'R0 R50 R200', '110 firing, 200 cleared, 260 firing'],
    ['absent: 1m', 'R0 C30', ''],
    ['absent: 1m, for: 30s', 'R0 R80', '170 firing'],
    ['absent: 1m, expire: 10s', 'R0', '60 firing, 70 expired'],
    [`absent: 1m, ${after}`, 'R0 A100 R101 R150', '210 firing'],
    [
      'absent: 10s, flap: { changes: 3, within: 1m }',
      'R0 R15 R30',
      '10 firing, 15 cleared, 25 flapping, 31 flapping, 40 flapping, 100 firing',
    ],
    [flap, 'R0 C1 R2 C3', '0 firing, 1 cleared, 2 firing, 3 flapping, 63 cleared'],
    [flap, 'R0 C1 R2 C3 R50 R100', '0 firing, 1 cleared, 2 firing, 3 flapping, 50 flapping, 110 firing'],
    [flap, 'R0 R1 R2 C3 C4 R5', '0 firing, 3 cleared, 5 firing'],
    [flap, 'R0 C30 R40 C61 R62', '0 firing, 30 cleared, 40 firing, 61 cleared, 62 flapping, 122 firing'],
    [`${flap}, for: 30s`, 'R0 C1 R2 C3', '3 flapping, 63 cleared'],
    [`${flap}, expire: 10s`, 'R0 C1 R2 C3 R4', '0 firing, 1 cleared, 2 firing, 3 flapping, 4 flapping, 64 expired'],
    ['expire: 1m', 'R0 R59', '0 firing, 119 expired'],
    ['expire: 1m', 'R0 R60', '0 firing, 60 expired, 60 firing, 120 expired'],
    ['expire: 1m, for: 10s', 'R0', '10 firing, 60 expired'],
    ['expire: 10s, for: 1m', 'R0', ''],
    ['drop: true', 'R0', ''],
  ])('{%s} %s', (options, steps, story) => {
    expect(play(options, steps).until(1000).story.join(', ')).toBe(story);
  });
});

test('count holds the raises that came before it fired, and starts afresh', () => {
  const rig = play(threshold, 'R0 R70 R71 R72 R73 C74 R75 R76 R77');
  expect(rig.changes.map(({ alert }) => [alert.count, alert.firstSeen - START, alert.lastSeen - START])).toEqual([
    [3, 70_000, 72_000],
    [4, 70_000, 73_000],
    [3, 75_000, 77_000],
  ]);
});

test('a repeat is a count, not a change', () => {
  const rig = play('', 'R0 R1');
  expect(rig.engine.takeCounts()).toEqual([[rig.firing[0].id, 2, START + 1000]]);
  expect(rig.engine.takeCounts()).toEqual([]);
  expect(rig.changes).toHaveLength(1);
});

test('time never runs backwards', () => {
  expect(play('', 'R10 C5').story).toEqual(['10 firing', '10 cleared']);
});

test('the next deadline follows the last raise, and nothing is kept once all is over', () => {
  const rig = play(`expire: 1m, ${flap}`, 'R0 R30');
  expect(rig.engine.nextDeadline()).toBeLessThanOrEqual(START + 90_000);
  expect(rig.until(89).engine.nextDeadline()).toBe(START + 90_000);
  expect(rig.until(200).records.size).toBe(0);
  expect(rig.engine.nextDeadline()).toBeNull();
});

test('a person can resolve a flapping alert, and the next raise is a new one', () => {
  const rig = play(flap, 'R0 C1 R2 C3 R4');
  rig.engine.resolve('no-such-alert', START + 5000);
  rig.engine.resolve(rig.firing[0].id, START + 5000);
  expect(rig.send(6, 'bad', { unitId: 1 }).story.slice(-2)).toEqual(['5 manual', '6 firing']);
});

test('a clear with anyKey ends every key of its own device', () => {
  const rig = new Rig('rules: [{ id: r, raise: bad, clear: { trap: coldStart, anyKey: true }, key: [unitId] }]');
  const other = { name: 'other', address: '192.0.2.2', labels: {} };
  rig.send(0, 'bad', { unitId: 1 }).send(0, 'bad', { unitId: 2 }).send(0, 'bad', { unitId: 1 }, other);
  expect(rig.send(1, 'coldStart').firing.map(({ device }) => device)).toEqual(['other']);
});

test('a raise with another severity rewords the alert', () => {
  const rig = new Rig(`rules:
    - id: r
      raise: unitReport
      severity: [{ where: { unitPower: off }, is: critical }, minor]
      summary: "{{unitPower}}"`);
  for (const unitPower of ['on', 'no', 'off', 'off', 'on']) rig.send(0, 'unitReport', { unitPower });
  expect(rig.changes.map(({ alert }) => `${alert.severity} ${alert.summary} ${alert.count}`)).toEqual([
    'minor on 1',
    'critical off 3',
    'minor on 5',
  ]);
});
