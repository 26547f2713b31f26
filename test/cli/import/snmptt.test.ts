import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convertSnmptt } from '../../../src/cli/import/snmptt/convert.ts';
import { scratch } from '../../support/scratch.ts';
import { imported, mibs } from './harness.ts';

const oid = '1.3.6.1.4.1.32473.0.1';
const EVENT = `EVENT fan .${oid} "Status Events" Critical`;

function convert(content: string | Buffer, others = {}, options = {}) {
  return imported(join(scratch({ 'snmptt.conf': content, ...others }), 'snmptt.conf'), options);
}

test('an event keeps its severity and category, and only traps that read the same share an alert', () => {
  const { alerts } = convert(`${EVENT}\nFORMAT Fan $1 stopped`);
  const found = alerts({ oid, values: [1, 500] }, { oid, values: [1, 501] }, { oid, values: [2, 502] });
  expect(found).toMatchObject([
    { rule: 'snmptt-fan', severity: 'critical', summary: 'Fan 1 stopped', labels: { category: 'Status Events' } },
    { summary: 'Fan 2 stopped' },
  ]);
  expect(convert(`${EVENT}\nFORMAT $*`).alerts({ oid, values: [1, 'a'] }, { oid, values: [1, 'b'] })).toHaveLength(2);
});

test('names and types of varbinds', () => {
  const { summaries } = convert(`${EVENT}\nFORMAT $v1 | $+1 | $-2 | $+*`);
  const [one, two] = ['1.3.6.1.4.1.32473.9.1.0', '1.3.6.1.4.1.32473.9.2.0'];
  expect(summaries({ oid, values: [4, 'a'] })).toEqual([
    `${one} | ${one}:4 | ${two} (OctetString):a | ${one}:4 ${two}:a`,
  ]);
});

test('each line that is not carried over is listed, and no command is quoted', () => {
  const { remarks, yaml, summaries } = convert(
    [
      'FORMAT too early',
      `EVENT fan .${oid} "Status Events" Dreadful`,
      'FORMAT replaced',
      'FORMAT Fan $1$p1$C',
      'EXEC /bin/page --token hunter2',
      'PREEXEC snmpget -c hunter2',
      'REGEX (hunter2)(b)',
      'MATCH $1: (a(?=b))',
      'MATCH $1: 4',
      'NODES 192.0.2.1 core-1',
      'hunter2',
      'SDESC',
      'EXEC is only a word here',
      'event logs are full',
      'EDESC',
    ].join('\n'),
  );
  expect(remarks.map((remark) => remark.replace(/(left out|changed):.*/, '$1'))).toEqual([
    '1: FORMAT left out',
    '2: EVENT changed',
    '3: FORMAT left out',
    '4: FORMAT $p1 $C left out',
    '5: EXEC left out',
    '6: PREEXEC left out',
    '7: REGEX left out',
    '8: MATCH left out',
    '10: NODES changed',
    '11: line left out',
  ]);
  expect(yaml.match(/^# .*snmptt\.conf:\d+: /gm)).toHaveLength(remarks.length);
  expect(yaml).not.toContain('hunter2');
  expect(summaries({ oid, values: [4] })).toEqual(['Fan 4']);
});

test.each([
  ['a MATCH that all depends on', `${EVENT}\nFORMAT x\nMATCH $X: (^0)`],
  ['one MATCH of an AND', `${EVENT}\nMATCH MODE=and\nMATCH $1: down\nMATCH $2: 1`],
  ['a test that the MIB rules out', 'EVENT down .1.3.6.1.6.3.1.1.5.3 "Links" Major\nMATCH $1: 10.0.0.0/8'],
  ['a NODES file that is missing', `${EVENT}\nFORMAT x\nNODES /no/such/nodes`],
  ['a trap name that no MIB has', 'EVENT fan ACME-MIB::fanDown "IGNORE" Normal\nFORMAT x'],
])('an event is left out whole, line by line, for %s', (_, text) => {
  const { remarks, alerts } = convert(text);
  expect(remarks.map((remark) => Number.parseInt(remark, 10))).toEqual(text.split('\n').map((_, at) => at + 1));
  expect(alerts({ oid, values: [1, 1] })).toEqual([]);
});

test('a trap name becomes its OID, and a NODES file is found beside a copied configuration', () => {
  const text = 'EVENT down IF-MIB::linkDown "Links" Major\nFORMAT down\nNODES /no/such/nodes.txt';
  const { yaml, summaries } = convert(text, { 'nodes.txt': '10.0.0.1\r\n' });
  expect(yaml).toContain('trap: 1.3.6.1.6.3.1.1.5.3');
  expect(summaries({ oid: '1.3.6.1.6.3.1.1.5.3', from: '10.0.0.1' })).toEqual(['down']);
  expect(summaries({ oid: '1.3.6.1.6.3.1.1.5.3', from: '10.0.0.2' })).toEqual([]);
});

test('events that work on each other in another way are listed', () => {
  const ignored = `EVENT lab .${oid} "IGNORE" Normal\nNODES 10.0.0.1`;
  expect(convert(`${ignored}\n${EVENT}`).remarks).toEqual([
    expect.stringMatching(/^1: .* hidden from the other events/),
  ]);
  const wildcard = 'EVENT rest .1.3.6.1.4.1.* "Other" Normal';
  expect(convert(`${wildcard}\n${EVENT}\nMATCH $1: 1`).remarks).toEqual([expect.stringMatching(/^2: .* wildcard/)]);
  expect(convert(`${wildcard}\n${EVENT}`).remarks).toEqual([]);
});

test('a description with no end stops at the next event', () => {
  const { remarks, summaries } = convert(`EVENT a .1.3.6.1.4.1.32473.0.2 "x" Normal\nSDESC\n${EVENT}\nFORMAT seen`);
  expect(remarks).toEqual([expect.stringMatching(/^2: SDESC/)]);
  expect(summaries({ oid })).toEqual(['seen']);
});

const CLEAN = `${EVENT}\nFORMAT Lüfter $1 – 5 €\nMATCH $1: > 0\n`;
test.each([
  ['a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['Windows-1252', Buffer.from(CLEAN.replace('–', '\x96').replace('€', '\x80'), 'latin1')],
  ['tabs, indents and lower case', CLEAN.replace(/^([A-Z]+) /gm, (_, word) => `  ${word.toLowerCase()}\t`)],
  ['curly quotes', CLEAN.replace('"', '“').replace('"', '”')],
])('a file with %s reads like a clean one', (_, content) => {
  expect(convert(content).yaml).toBe(convert(CLEAN).yaml);
});

test('any text around a variable stays text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'{{}}\\"\'#!>~a:/'), maxLength: 8 });
  const cases = fc.sample(fc.tuple(text, text, text), { seed: 8, numRuns: 400 });
  const events = cases.map(([a, b, c], at) => `EVENT e ${oid}${at} "c" Normal\nFORMAT ${a}$1${b}$2${c}`);
  const { summaries } = convert(events.join('\n'));
  const found = cases.map((_, at) => summaries({ oid: `${oid}${at}`, values: ['X', 'Y'] })[0]);
  expect(found).toEqual(cases.map(([a, b, c]) => `${a}X${b}Y${c}`));
});

test('a file of another kind is refused', () => {
  expect(() => convert('authCommunity log public')).toThrow(/no EVENT line/);
  expect(() => convert('[TrapFiles]\nsnmptt_conf_files = <<END')).toThrow(/has no end/);
});

test('an event leaves a shipped pair working, or a remark names the rule whose place it takes', () => {
  const down = 'EVENT lost .1.3.6.1.6.3.1.1.5.3 "Ports" Normal\nFORMAT lost';
  const both = convert(`${down}\nEVENT back .1.3.6.1.6.3.1.1.5.4 "Ports" Normal`);
  expect(both.yaml).toMatch(/^rules: \[\]$/m);
  expect(both.remarks).toEqual(
    [1, 3].map((line) => expect.stringMatching(`^${line}: EVENT left out: the shipped rule link-down`)),
  );
  for (const { remarks, summaries } of [
    convert(down, {}, { replaceShipped: true }),
    convert(`${down}\nNODES 192.0.2.1`),
  ]) {
    expect(remarks).toEqual([expect.stringContaining('takes the place of the shipped rule link-down')]);
    expect(summaries({ oid: '1.3.6.1.6.3.1.1.5.3' })).toEqual(['lost']);
  }
  expect(convert(down.replace('Ports', 'IGNORE')).remarks).toEqual([expect.stringContaining('hides its traps from')]);
});

test('LOGONLY tells nobody, and hides nothing from another event', () => {
  const logged = `EVENT login .${oid} "LOGONLY" Major\nFORMAT logged\nEXEC page`;
  const { yaml, remarks, alerts } = convert(logged);
  expect([alerts({ oid }), yaml.includes('drop: true')]).toEqual([[], true]);
  expect(remarks).toEqual([
    expect.stringContaining('nobody is told'),
    expect.stringContaining('did not run it either'),
  ]);
  expect(convert(`${logged}\n${EVENT}\nFORMAT told`).summaries({ oid })).toEqual(['told']);
  expect(convert('EVENT all .* "LOGONLY" Normal').remarks).toEqual([expect.stringContaining('even a fault')]);
});

test('events that are the same become one, and snmptt.ini says whether only the first of an OID counts', () => {
  const events = `${EVENT}\nFORMAT a\n${EVENT}\nFORMAT a\n${EVENT}\nFORMAT b`;
  const all = convert(events);
  expect(all.summaries({ oid })).toEqual(['a', 'b']);
  expect(all.remarks).toEqual([
    expect.stringMatching(/^3: .* the same as the one at line 1/),
    expect.stringMatching(/^5: .* same OID/),
  ]);
  expect(convert(events, {}, { firstEvent: true }).summaries({ oid })).toEqual(['a']);
  const ini = (multiple: number) =>
    convert(
      `[General]\nmultiple_event = ${multiple}\nsnmptt_conf_files = <<END\n/no/such/fans.conf\n#/old\n/no/such/gone.conf\nEND`,
      { 'fans.conf': events },
    );
  expect([ini(0).summaries({ oid }), ini(1).summaries({ oid })]).toEqual([['a'], ['a', 'b']]);
  expect(ini(1).remarks[0]).toContain('/no/such/gone.conf left out');
});

test("Zabbix's header is no part of a summary", () => {
  const { summaries, remarks } = convert(`${EVENT}\nFORMAT ZBXTRAP $aA Fan $1`);
  expect([summaries({ oid, values: [2] }), remarks]).toEqual([['Fan 2'], [expect.stringContaining('format: zabbix')]]);
});

test('an EXEC is carried over where no shell is needed and no value can become code', () => {
  const lines = [
    `${EVENT}\nFORMAT Fan $1 stopped`,
    `EXEC QUEUE=noc /opt/submit $r 'TRAP $s' 2 "$O: $Fz"`,
    'EXEC echo "$1" | mail root',
    'EXEC /bin/sh -c "page $1"',
    'EXEC /opt/$1',
    'EXEC /opt/submit $C',
    'EXEC /opt/submit `id`',
    `EVENT hot .${oid}2 "x" Major\nMATCH $1: > 5\nEXEC /opt/cool $*`,
    'EVENT lost .1.3.6.1.6.3.1.1.5.3 "Ports" Normal\nEXEC /opt/port',
  ];
  const file = join(scratch({ conf: lines.join('\n') }), 'conf');
  const { content, remarks } = convertSnmptt([file], mibs, { exec: true });
  expect(content.forward).toEqual([
    {
      command: ['/opt/submit', '{{device.name}}', 'TRAP Critical', '2', '{{trap}}: Fan {{$1}} stopped'],
      env: { QUEUE: 'noc' },
      traps: [oid],
    },
    { command: ['/opt/cool', '{{values}}'], rules: ['snmptt-hot'] },
    { command: ['/opt/port'], traps: ['1.3.6.1.6.3.1.1.5.3'] },
  ]);
  expect(remarks.map(({ line }) => line)).toEqual([4, 5, 6, 7, 8, 11]);
  expect(imported(file).remarks[0]).toContain('with --exec');
});
