import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../support/cli.ts';
import { hasShared, SHARED, scratch } from '../../support/scratch.ts';
import { imported, type Sample, snmpttSays } from './harness.ts';

const oid = (number: number) => `1.3.6.1.4.1.32473.0.${number}`;
const event = (number: number, ...lines: string[]) =>
  [`EVENT event${number} .${oid(number)} "Status Events" Minor`, ...lines].join('\n');

async function compare(file: string, samples: Sample[]) {
  const { summaries, remarks } = imported(file, { replaceShipped: true });
  const said = await snmpttSays(file, samples);
  expect(samples.map((sample) => [sample, summaries(sample)])).toEqual(samples.map((sample, at) => [sample, said[at]]));
  return { remarks: remarks.filter((remark) => !/shipped rule|same OID/.test(remark)), lines: said.flat().length };
}

const fileOf = (events: string[]) => join(scratch({ 'snmptt.conf': events.join('\n') }), 'snmptt.conf');

test('FORMAT reads as it does in SNMPTT', async () => {
  const formats = [
    'Fan $1 in $2: $3',
    '$*',
    '$11, $10 and $1.',
    'costs $$5, $$1 or $$$1; $ $z $0',
    '$N/$c/$s/$i/$o/$S/$G from $A $aA $ar $aR $R $r',
    '{{device.name}} {$1} {{$2}} {{{$3}}} {{#if x}} }} { }',
    String.raw`C:\$1 \\$2 \{{x}} \{$3} ends in \ `,
    String.raw`"quoted" 'single' # hash: [a, b] &c *d %s <b> \n`,
    '{{!-- $1 --}}{{> part}}',
  ];
  const values = [7, 'rack {{two}}', 'a b', 4, 5, 6, 7, 8, 9, 'ten', 'eleven'];
  const file = fileOf(formats.map((format, at) => event(at + 1, `FORMAT ${format}`)));
  const samples = formats.map((_, at) => ({ oid: oid(at + 1), values }));
  expect(await compare(file, samples)).toEqual({ remarks: [], lines: formats.length });
});

test('MATCH and NODES take the traps that they take in SNMPTT', async () => {
  const nodes = join(scratch({ nodes: '# core\n10.0.0.9 10.2.0.0/16\n' }), 'nodes');
  const filters = [
    ['MATCH $1: 5'],
    ['MATCH $1: 1,5, 12'],
    ['MATCH $1: > 5'],
    ['MATCH $1: <5'],
    ['MATCH $1: 5-12'],
    ['MATCH $1: !5-12'],
    ['MATCH $1: &12'],
    ['MATCH $1: !&4'],
    ['MATCH $2: (^fan|psu)'],
    ['MATCH $2: (FAN \\d) i'],
    ['MATCH $2: !(fan)'],
    ['MATCH $3: 10.1.0.0/16'],
    ['MATCH $3: !10.1.0.1-10.1.2.200'],
    ['MATCH $aA: 10.0.0.9'],
    ['MATCH $1: 5', 'MATCH $2: (psu)'],
    ['MATCH MODE=or', 'MATCH $1: &8', 'MATCH $2: (psu)'],
    ['MATCH $1: > 1', 'MATCH $1: < 12', 'MATCH $1: !7', 'MATCH $2: (fan)', 'MATCH $2: !(2$)', 'MATCH MODE=and'],
    ['NODES 10.0.0.9 192.0.2.0/25'],
    ['NODES 10.0.0.1-10.0.0.20', 'NODES MODE=NEG'],
    [`NODES ${nodes}`, 'MATCH $1: > 4'],
  ];
  const file = fileOf(filters.map((lines, at) => event(at + 1, 'FORMAT taken', ...lines)));
  const traps = [
    { values: [1, 'fan 1', '10.1.2.3'] },
    { values: [5, 'fan 1', '10.1.9.9'], from: '10.0.0.9' },
    { values: [7, 'psu', '10.9.9.9'], from: '10.2.3.4' },
    { values: [8, 'fan 2', '10.1.2.3'], from: '192.0.2.200' },
    { values: [12, 'big Fan 2', '10.1.2.3'] },
    { values: [13] },
    { values: [] },
  ];
  const samples = filters.flatMap((_, at) => traps.map((trap) => ({ oid: oid(at + 1), ...trap })));
  const { remarks, lines } = await compare(file, samples);
  expect(remarks).toEqual([]);
  expect(lines).toBeGreaterThan(samples.length / 4);
});

test('all events of an OID act, and a wildcard takes what no closer event names', async () => {
  const file = fileOf([
    event(1, 'FORMAT first'),
    event(1, 'FORMAT second'),
    `EVENT quiet .${oid(2)} "IGNORE" Normal\nFORMAT never`,
    'EVENT near .1.3.6.1.4.1.32473.0.* "Other" Normal\nFORMAT near $o',
    'EVENT far .1.3.6.1.4.1.32473.* "Other" Normal\nFORMAT far $o',
    'EVENT hush .1.3.6.1.4.1.32473.7.* "IGNORE" Normal\nFORMAT never',
    'EVENT loud .1.3.6.1.4.1.32473.7.1 "Other" Normal\nFORMAT loud',
  ]);
  const oids = [oid(1), oid(2), oid(3), ...['5.1', '7.1', '7.2'].map((arcs) => `1.3.6.1.4.1.32473.${arcs}`)];
  const samples = oids.map((one) => ({ oid: one }));
  expect(await compare(file, samples)).toEqual({ remarks: [], lines: 5 });
});

test.skipIf(!hasShared)('what snmpttconvertmib makes reads the same (skips without the shared MIBs)', async () => {
  const devices = join(SHARED, 'mibs/devices');
  const file = join(scratch(), 'snmptt.conf');
  const modules = [
    'alcatel/ALCATEL-IND1-ERP-MIB',
    'alcatel/POWER-ETHERNET-MIB',
    'cabletron/CABLETRON-TRAPS-IRM',
    'foundry/FDRY-MPLS-L2VPN-MIB',
    'foundry/Foundry-MPLS-MIB',
    'standard/OSPF-TRAP-MIB',
  ];
  for (const module of modules) {
    const env = { MIBDIRS: `${join(devices, dirname(module))}:${join(devices, 'standard')}` };
    await run('/usr/sbin/snmpttconvertmib', [`--in=${join(devices, module)}.mib`, `--out=${file}`], { env });
  }
  const oids = [...readFileSync(file, 'utf8').matchAll(/^EVENT \S+ \.(\S+)/gm)].map(([, one]) => one);
  expect(oids.length).toBeGreaterThan(30);
  const samples = oids.map((one) => ({ oid: one, values: [3, 'to-paris', 17] }));
  expect(await compare(file, samples)).toEqual({ remarks: [], lines: oids.length });
});
