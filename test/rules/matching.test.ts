import { describe, expect, test } from 'vitest';
import { compile, event, Rig } from './rig.ts';

const ACME = '1.3.6.1.4.1.32473';
const core = { name: 'Core-1', address: '10.1.2.3', labels: { site: 'lab' } };
const report = event(
  0,
  'unitReport',
  {
    unitId: 7,
    unitPower: 'off',
    unitArmed: 'true',
    unitText: '010',
    unitFaults: 'heat,smoke',
    unitOctets: '18446744073709551615',
    unitPeer: '10.9.9.9',
  },
  core,
);
const matches = (filter, trap = report) =>
  compile(`rules:\n- id: r\n  trap: ${trap.trapOid}\n  ${filter}`).classify(trap).length === 1;

describe('where', () => {
  test.each([
    ['unitPower: off', true],
    ['unitPower: OFF', true],
    ['unitPower: off(2)', true],
    ['unitPower: 2', true],
    ['unitPower: [on, no]', false],
    ['unitArmed: true', true],
    ['unitArmed: False', false],
    ['unitText: 010', true],
    ['unitText: 10', false],
    ['unitText: { gt: 9 }', true],
    ['unitId: { gte: 7, lt: 8 }', true],
    ['unitId: { gt: 7 }', false],
    ['unitId: { ne: [1, 2] }', true],
    ['unitId: 7, unitPower: on', false],
    ['unitOctets: 18446744073709551615', true],
    ['unitFaults: smoke', true],
    ['unitFaults: water', false],
    ['unitPeer: 10.9.0.0/16', true],
    ['unitPower: { matches: "(?i)^OF" }', true],
    ['ifAlias: { ne: x }', false],
    ['ifAlias: { not: x }', true],
    ['ifAlias: { matches: "" }', false],
    ['ifAlias: { present: false }', true],
    ['$2: off', true],
    [`${ACME}.3: 7`, true],
    ['ACME-MIB::unitId: 7', true],
    ['device: core-1', true],
    ['device: [10.1.2.1-10.1.2.9]', true],
    ['device: { not: 10.0.0.0/8 }', false],
    ['device.labels.site: lab', true],
    ['device.labels.constructor: { present: true }', false],
    ['source: 2001:db8::/32', false],
  ])('{ %s } is %s', (where, expected) => {
    expect(matches(`where: { ${where} }`)).toBe(expected);
  });

  test('an index is found in an instance, an enumerated one by label or number', () => {
    const fan = event(0, 'fanFail', { 'fanSpeed.3.2': 40 });
    expect(matches('where: { fanIndex: 3, fanSide: rear, fanSpeed: 40 }', fan)).toBe(true);
    expect(matches('where: { fanSide: 2, fanSpeed.*: "3.2", $1.*: "3.2" }', fan)).toBe(true);
    expect(matches('where: { fanSide: front }', fan)).toBe(false);
  });

  test('a label holds across two modules that number it differently', () => {
    const rules = compile(`rules:
      - { id: r, trap: pethPsePortOnOffNotification, where: { pethPsePortDetectionStatus: deliveringPower } }`);
    const alcatel = '1.3.6.1.4.1.6486.800.1.2.1.27.999.0.1';
    const hits = ['1.3.6.1.2.1.105.0.1', alcatel].map((oid) =>
      [3, 4].filter((status) => rules.match(event(0, oid, { 'pethPsePortDetectionStatus.1.1': status })).length > 0),
    );
    expect(hits).toEqual([[3], [4]]);
  });
});

describe('when', () => {
  test.each([
    ['unitId > 5 && unitPower == "off"', true],
    ['unitPower == 2 && unitPower in [1, 2] && unitPower in ["off"]', true],
    ['(unitId) * 2 + 1 == 15 && unitId > 6.5', true],
    ['unitText == "010" && unitText == 10', true],
    ['unitOctets > 9007199254740993', true],
    ['device.labels.site == "lab" && device.name.startsWith("Core") && !has(device.labels.role)', true],
    ['value("$1") == 7 && text("$1") == "7" && !present("ifAlias")', true],
    ['[1, 7].exists(n, n == unitId)', true],
    ['trap.matches("(?i)REPORT$")', true],
    ['ifAlias == "x"', false],
    ['ifAlias != "x"', false],
    ['ifAlias == "x" || unitId == 7', true],
    ['unitId / 0 == 1', false],
  ])('%s is %s', (when, expected) => {
    expect(matches(`when: '${when}'`)).toBe(expected);
  });
});

test('a pattern that would take a backtracking engine for ever is no trouble, in where or in when', () => {
  const long = event(0, 'unitReport', { unitText: `${'a'.repeat(200)}!` });
  expect(matches('where: { unitText: { matches: "^(a+)+$" } }', long)).toBe(false);
  expect(matches(`when: 'unitText.matches("^(a+)+$")'`, long)).toBe(false);
});

describe('traps with no MIB', () => {
  const varbinds = [
    { oid: `${ACME}.99.1.2.5`, type: 'Integer', raw: 4 },
    { oid: `${ACME}.99.1.3.5`, type: 'OctetString', raw: Buffer.from('<b>&\n"x"').toString('hex') },
  ];

  test('match by OID, with or without the 0 of SNMPv1, and are read by position and OID', () => {
    const rig = new Rig(`rules:
      - id: r
        raise: .${ACME}.99.7
        key: [{ row: ${ACME}.99.1.2.* }]
        summary: "{{key.row}} {{$1}}{{$1}} {{[${ACME}.99.1.3]}}"`);
    expect(rig.send(0, `${ACME}.99.0.7`, varbinds).firing).toMatchObject([
      { key: { row: '5' }, summary: '5 44 <b>& "x"' },
    ]);
  });

  test('a fallback is for traps that nothing nearer names', () => {
    const rules = compile(`rules:
      - { id: exact, raise: ${ACME}.99.0.1 }
      - { id: near, raise: ${ACME}.99.*, fallback: true }
      - { id: far, raise: ${ACME}.*, fallback: true }`);
    const taken = ['99.0.1', '99.0.2', '990.0.1'].map((end) =>
      rules.classify(event(0, `${ACME}.${end}`)).map(({ rule }) => rule),
    );
    expect(taken).toEqual([['exact'], ['near'], ['far']]);
  });
});

describe('keys', () => {
  const rule = 'rules: [{ id: r, raise: linkDown, clear: linkUp, key: [ifIndex] }]';
  const status = [{ oid: '1.3.6.1.2.1.2.2.1.8.3', type: 'Integer', raw: 1 }];

  test('a piece of a text is a key, and a text of another form is its own', () => {
    const key = "[{ peer: [{ of: ifAlias, matches: 'to (\\S+)' }, ifAlias] }]";
    const rig = new Rig(`rules: [{ id: r, raise: linkDown, clear: linkUp, key: ${key} }]`);
    for (const text of ['lost way to a', 'lost way to b', 'no way']) rig.send(0, 'linkDown', { 'ifAlias.1': text });
    for (const text of ['back to a again', 'a way']) rig.send(1, 'linkUp', { 'ifAlias.1': text });
    expect(rig.firing.map((alert) => alert.key.peer)).toEqual(['b', 'no way']);
    expect(() => new Rig('rules: [{ id: r, trap: linkUp, key: [{ a: { of: $1, matches: "(" } }] }]')).toThrow(
      /not a valid regular expression/,
    );
  });

  test('a value and an index are the same key', () => {
    expect(new Rig(rule).send(0, 'linkDown', { ifIndex: 3 }).send(1, 'linkUp', status).story).toEqual([
      '0 firing',
      '1 cleared',
    ]);
  });

  test('a missing part loses no trap, and clears no other alert', () => {
    const rig = new Rig(rule).send(0, 'linkDown', []).send(0, 'linkDown', status);
    expect(rig.firing.map(({ key }) => key)).toEqual([{ ifIndex: '' }, { ifIndex: '3' }]);
    expect(rig.send(1, 'linkUp', []).firing.map(({ key }) => key)).toEqual([{ ifIndex: '3' }]);
  });

  test.each(['[ifIndex, ifName]', 'auto', '[values, $2]'])('enrichment leaves the key %s alone', (key) => {
    const rig = new Rig(`rules: [{ id: r, raise: linkDown, key: ${key}, summary: "{{interface}}" }]`);
    const enriched = event(0, 'linkDown', [
      ...status,
      { oid: '1.3.6.1.2.1.31.1.1.1.1.3', type: 'OctetString', raw: '4769' },
    ]);
    enriched.varbinds[1].enriched = true;
    expect(rig.process(enriched).send(1, 'linkDown', status).firing).toMatchObject([{ summary: 'Gi' }]);
  });
});

describe('summaries', () => {
  const summary = (template, trap = report) =>
    new Rig(JSON.stringify({ rules: [{ id: 'r', raise: trap.trapOid, summary: template }] })).process(trap).firing[0]
      .summary;

  test.each([
    ['{{device.name}} {{device.labels.site}} {{trap}}', 'Core-1 lab unitReport'],
    [
      '{{first ifName unitId "x"}} {{raw unitPower}} {{upper unitPower}} {{name $1}} {{type $1}}',
      '7 2 OFF unitId Integer',
    ],
    ['{{#if ifName}}a{{else if (eq unitPower "on" 2)}}b{{/if}}{{#unless ifName}}c{{/unless}}', 'bc'],
    ['{{"{{"}}x}}', '{{x}}'],
  ])('%s', (template, expected) => {
    expect(summary(template)).toBe(expected);
  });

  test('each varbind', () => {
    const fan = event(0, 'fanFail', { 'fanSpeed.3.2': 40 });
    expect(summary('{{#each varbinds}}{{@position}} {{name this}}: {{this}}{{/each}}', fan)).toBe('1 fanSpeed: 40 rpm');
  });

  test('an interface goes by the best name that came', () => {
    const named = (values) => summary('{{interface}}', event(0, 'linkDown', { ifIndex: 3, ...values }));
    expect([
      named({}),
      named({ 'ifDescr.3': 'Giga3' }),
      named({ 'ifDescr.3': 'Giga3', 'ifName.3': 'Gi3', 'ifAlias.3': 'up' }),
    ]).toEqual(['ifIndex 3', 'Giga3', 'Gi3 (up)']);
  });

  test('what a device sends is text, on one bounded line', () => {
    const text = summary(
      '{{unitText}}{{unitText}}{{unitText}}',
      event(0, 'unitReport', { unitText: `{{trap}}\n${'x'.repeat(240)}` }),
    );
    expect(text).toMatch(/^\{\{trap\}\} x+.*…$/);
    expect(text).toHaveLength(500);
  });

  test('labels and the runbook reach the alert', () => {
    const rig = new Rig(`rules:
      - { id: r, raise: unitReport, labels: { unit: "u{{unitId}}", none: "{{ifName}}" }, runbook: "https://example.org/r" }`);
    const [{ labels, runbook }] = rig.process(report).firing;
    expect({ labels, runbook }).toEqual({ labels: { site: 'lab', unit: 'u7' }, runbook: 'https://example.org/r' });
  });
});

test('of a raise and a clear on one trap, the one with a condition wins', () => {
  const roles = (rule) =>
    compile(`rules: [{ id: r, ${rule} }]`)
      .classify(report)
      .map(({ role }) => role);
  const off = '{ trap: unitReport, where: { unitPower: off } }';
  expect(roles(`raise: unitReport, clear: ${off}`)).toEqual(['clear']);
  expect(roles(`raise: ${off}, clear: unitReport`)).toEqual(['raise']);
  expect(roles(`raise: unitReport, clear: ${off}, where: { unitId: 7 }`)).toEqual(['clear']);
});
