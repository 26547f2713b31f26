import { expect, test } from 'vitest';
import { Rig } from './rig.ts';

const shipped = { shipped: true };
const firing = (yaml, options = shipped) =>
  new Rig(yaml, options)
    .send(0, 'linkDown', { ifIndex: 1 })
    .send(0, 'linkDown', { ifIndex: 2 })
    .firing.map(({ rule, key }) => `${rule} ${key.ifIndex}`);
const mine = 'id: mine, raise: linkDown, key: [ifIndex]';
const dropOne = '{ id: hush, trap: linkDown, where: { ifIndex: 1 }, drop: true }';

test.each([
  ['a rule of yours takes the trap over', `{ ${mine} }`, ['mine 1', 'mine 2']],
  ['but only where it matches', `{ ${mine}, where: { ifIndex: 1 } }`, ['mine 1', 'link-down 2']],
  [
    'and not with continue',
    `{ ${mine}, where: { ifIndex: 1 }, continue: true }`,
    ['link-down 1', 'mine 1', 'link-down 2'],
  ],
  ['a drop silences shipped rules', dropOne, ['link-down 2']],
  ['and yours, in any order', `{ ${mine} }, ${dropOne}`, ['mine 2']],
  ['a rule that is off raises nothing', '{ id: link-down, enabled: false }', []],
  ['a change keeps the rest of a shipped rule', '{ id: link-down, where: { ifIndex: 2 } }', ['link-down 2']],
  ['a whole rule replaces it', '{ id: link-down, raise: linkDown }', ['link-down undefined']],
  [
    'a rule whose module is missing is left out',
    `{ ${mine}, requires: NO-SUCH-MIB, clear: noSuchTrap }`,
    ['link-down 1', 'link-down 2'],
  ],
])('%s', (_, rules, expected) => {
  expect(firing(`rules: [${rules}]`)).toEqual(expected);
});

test('a trap that a rule names raises nothing where the condition fails, unless that rule only drops', () => {
  expect(firing(`rules: [{ ${mine}, where: { ifIndex: 1 } }]`, {})).toEqual(['mine 1']);
  expect(firing(`rules: [${dropOne}]`, {})).toEqual(['auto:linkDown 2']);
  expect(firing('rules: [{ id: all, trap: "*", where: { ifIndex: 1 }, key: auto }]', {})).toEqual([
    'all 1',
    'auto:linkDown 2',
  ]);
});

test('a rule that only listens in leaves a trap its usual alert', () => {
  const rig = new Rig(
    `rules:
      - { id: silent-device, raise: "*", absent: 1h, continue: true }
      - { id: unit, raise: bad, clear: { trap: coldStart, anyKey: true } }`,
    shipped,
  );
  expect(
    rig
      .send(0, 'coldStart')
      .send(0, 'omen')
      .firing.map(({ trap }) => trap),
  ).toEqual(['coldStart', 'omen']);
});

test('a rule of yours that waits for a module is pointed out', () => {
  expect(new Rig(`rules:\n- { ${mine}, requires: IF-MIP }`, shipped).rules.warnings).toMatchObject([
    { file: 'mine.yaml', line: 2, message: expect.stringContaining('needs IF-MIP') },
  ]);
});

test('without shipped rules, their traps are automatic', () => {
  expect(firing('', { shipped: true, settings: { shippedRules: false } })).toEqual([
    'auto:linkDown 1',
    'auto:linkDown 2',
  ]);
});

test('a drop stops neither a clear nor the trap that absent waits for', () => {
  const rig = new Rig('', shipped).send(0, 'linkDown', { ifIndex: 1 });
  rig.reload('rules: [{ id: all, trap: "*", drop: true }, { id: beat, raise: omen, absent: 1m }]', shipped);
  expect(rig.send(1, 'linkUp', { ifIndex: 1 }).send(2, 'omen').until(99).story).toEqual([
    '0 firing',
    '1 cleared',
    '62 firing',
  ]);
});

test('explain says what became of each trap', () => {
  const rig = new Rig(
    `rules:
      - { ${mine}, where: { ifIndex: { lt: 2 } }, threshold: { count: 2, within: 1m }, for: 5s }
      - { id: named, raise: { trap: bad, when: 'unitText == "x"' } }`,
    shipped,
  );
  rig.send(0, 'linkDown', { ifIndex: 1 }).send(1, 'linkDown', { ifIndex: 1 }).send(9, 'linkDown', { ifIndex: 2 });
  rig.send(9, 'linkUp', { ifIndex: 5 }).send(9, 'bad', { unitId: 1 }).send(9, 'omen', { unitId: 1 });
  expect(rig.lines).toEqual(
    expect.arrayContaining([
      'rule link-down gives way to mine',
      'rule mine [ifIndex=1]: raise, now 1 of the 2 raises needed within 1m',
      'rule mine [ifIndex=1] on 192.0.2.1: time is up, now firing (count 2)',
      'rule mine does not match: for raise, ifIndex is "2", and the rule wants {"lt":2}',
      'rule link-down [ifIndex=5]: clear, with nothing raised',
      'rule named does not match: for raise, "unitText == "x"" fails: unitText is missing',
      'no rule takes it, so it is handled automatically',
    ]),
  );
});
