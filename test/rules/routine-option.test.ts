import { describe, expect, test } from 'vitest';
import { Rig } from './rig.ts';

const rule = (options) => `rules: [{ id: port, trap: linkDown, key: ifIndex, severity: minor, ${options} }]`;

describe('the option routine', () => {
  test('a rule is not routine unless it says so', () => {
    const [alert] = new Rig(rule('clear: linkUp')).send(0, 'linkDown', { ifIndex: 1 }).firing;
    expect(alert).toMatchObject({ routine: undefined, judgement: undefined, clearable: true });
  });

  test('a routine alert says why, and ends by itself', () => {
    const rig = new Rig(rule('routine: true')).send(0, 'linkDown', { ifIndex: 1 });
    expect(rig.firing[0]).toMatchObject({
      routine: true,
      judgement: 'its rule says that it is not worth a message',
      clearable: undefined,
    });
    expect(rig.until(100_000).story).toEqual(['0 firing', '43200 expired']);
  });

  test('a raise that is not routine ends the routine of a firing alert, and the reverse does not happen', () => {
    const rig = new Rig(rule('routine: [{ where: { ifAdminStatus: down }, is: true, because: it was shut }]'));
    for (const [at, ifAdminStatus] of ['down', 'up', 'down'].entries())
      rig.send(at, 'linkDown', { ifIndex: 1, ifAdminStatus });
    expect(rig.changes.map(({ alert }) => [alert.routine, alert.judgement])).toEqual([
      [true, 'it was shut'],
      [undefined, undefined],
    ]);
  });
});

test('a raise that says something new rewords its alert, and gives the reason once', () => {
  const rig = new Rig(rule('summary: "{{ifOperStatus}}"'));
  rig.rules.get('port').news = (event, { varbinds }) =>
    event.varbinds.some(({ name, text }) => varbinds[name] !== text) ? 'its state has changed' : undefined;
  for (const [at, ifOperStatus] of ['down', 'down', 'dormant', 'dormant'].entries())
    rig.send(at, 'linkDown', { ifIndex: 1, ifOperStatus });
  expect(rig.changes.map(({ alert }) => [alert.summary, alert.reason])).toEqual([
    ['down', undefined],
    ['dormant', 'its state has changed'],
  ]);
});
