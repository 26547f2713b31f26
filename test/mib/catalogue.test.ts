import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Catalogue } from '../../src/mib/catalogue/catalogue.ts';
import { readLineFile, writeLineFile } from '../../src/mib/catalogue/line-file.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { CATALOGUE_FILE } from '../../src/mib/sources/sources.ts';
import { jsonLines, run, trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { ACME, acme, load, mib, object, resolve, SAMPLE } from './support.ts';

const ENVMON = '1.3.6.1.4.1.9.9.13';
const FAN_CHANGE = `${ENVMON}.3.0.8`;
const fanState = (raw) => [{ oid: `${ENVMON}.1.4.1.3.1004`, type: 'Integer' as const, raw }];
const mibs = await loadMibs({ systemPaths: [] });

describe('with no MIB', () => {
  test("a vendor's trap has its name, labels, index and reading", () => {
    const { trap, module, notification, varbinds } = resolve(mibs, FAN_CHANGE, fanState(3));
    expect([module, trap]).toEqual(['CISCO-ENVMON-MIB', 'ciscoEnvMonFanStatusChangeNotif']);
    expect(varbinds).toMatchObject([{ text: 'critical', index: { ciscoEnvMonFanStatusIndex: 1004 } }]);
    expect(notification.reading).toMatchObject({ role: 'state', state: 'ciscoEnvMonFanState' });
    expect(resolve(mibs, '1.3.6.1.4.1.318.5').trap).toBe('upsOnBattery');
  });

  test('an OID as a value has its name, and an unknown one its nearest', () => {
    expect(mibs.label('1.3.6.1.4.1.476.1.42.3.2.1.1')).toBe('lgpConditionHighTemperature');
    expect(mibs.label(`${ENVMON}.99.1`)).toBe('ciscoEnvMonMIB.99.1');
    expect(mibs.label('1.3.6.1.4.1.9000000.1')).toBe('enterprises.9000000.1');
    expect(mibs.children(ENVMON).map(({ name }) => name)).toContain('ciscoEnvMonObjects');
  });

  test('the commands know it, and a misspelling gets a hint', async () => {
    const listed = jsonLines((await trapline(['mib', 'notifications', '--json'], { cwd: scratch() })).stdout);
    expect(new Set(listed.map(({ oid }) => oid)).size).toBeGreaterThan(80_000);
    expect(listed.find(({ oid }) => oid === FAN_CHANGE).objects).toContain('ciscoEnvMonFanState');
    const { stderr } = await trapline(['send', 'jnxPowerSuplyFailure'], { cwd: scratch() });
    expect(stderr).toContain('did you mean "jnxPowerSupplyFailure"');
  });

  test('`catalogue: false` leaves it out', async () => {
    const cwd = scratch({ 'off.yaml': 'catalogue: false' });
    const { stdout } = await trapline(['mib', 'show', FAN_CHANGE, '--config', 'off.yaml', '--json'], { cwd });
    expect(jsonLines(stdout)).toMatchObject([{ name: 'enterprises' }]);
  });

  test('it is under 15 MB, and a file that is cut short is refused', () => {
    const file = readFileSync(CATALOGUE_FILE);
    expect(file.length).toBeLessThan(15e6);
    expect(() => new Catalogue(file.subarray(0, -1))).toThrow('cut short');
  });
});

describe("a user's module", () => {
  const envmon = (syntax, more = '', name = 'ciscoEnvMonFanStatusChangeNotif') =>
    mib(
      'CISCO-ENVMON-MIB',
      `${object('ciscoEnvMonFanState', syntax, 'enterprises 9 9 13 1 4 1 3')}
      ${name} NOTIFICATION-TYPE OBJECTS { ciscoEnvMonFanStatusDescr, ciscoEnvMonFanState }
        ${more}
        ::= { enterprises 9 9 13 3 0 8 }`,
      'ciscoEnvMonFanStatusDescr, Lost FROM MISSING-MIB',
    );

  test('wins with its names and labels, and keeps the labels that it lacks', async () => {
    const own = await load({ a: envmon('INTEGER { fine(1), broken(3) }', '', 'myFan') });
    const { trap, notification, varbinds } = resolve(own, FAN_CHANGE, [...fanState(3), ...fanState(4)]);
    expect([trap, notification.reading]).toEqual(['myFan', undefined]);
    expect(varbinds.map(({ text }) => text)).toEqual(['broken', 'shutdown']);
  });

  test('reads no worse for a missing import or no descriptions, but its annotations count', async () => {
    const { notification, varbinds } = resolve(await load({ a: envmon('Lost') }), FAN_CHANGE, fanState(3));
    expect(varbinds).toMatchObject([{ text: 'critical', index: { ciscoEnvMonFanStatusIndex: 1004 } }]);
    expect(notification.objects[0].node.name).toBe('ciscoEnvMonFanStatusDescr');
    expect(notification.reading).toEqual(mibs.notificationAt(FAN_CHANGE).reading);
    const annotated = await load({ a: envmon('Lost', '--#SEVERITY MINOR') });
    expect(annotated.notificationAt(FAN_CHANGE).reading).toBeUndefined();
  });

  test("keeps its names to itself, and the catalogue's are still there by module", async () => {
    const own = await load({ a: acme('upsOnBattery NOTIFICATION-TYPE ::= { acme 0 1 }') });
    expect(own.find('upsOnBattery').map(({ oid }) => oid)).toEqual([`${ACME}.0.1`]);
    expect(own.find('PowerNet-MIB::upsOnBattery')[0].oid).toBe('1.3.6.1.4.1.318.0.5');
    expect(mibs.find('linkDown').map(({ oid }) => oid)).not.toContainEqual(expect.stringMatching(/^1\.3\.6\.1\.4/));
  });

  test('that misses an import is counted by check, with the cause', async () => {
    const body = 'one NOTIFICATION-TYPE ::= { acme 1 }\ntwo NOTIFICATION-TYPE ::= { acme 2 }';
    const cwd = scratch({ 'mibs/a': mib('A-MIB', body, 'acme FROM ACME-SMI') });
    const { code, stdout, stderr } = await trapline(['check', '--mibs', 'mibs'], { cwd });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^usable, but 2 notifications did not load: /)]);
    expect(stderr).toContain('2 for the missing module ACME-SMI');
  });
});

test('the script takes the newest revision, keeps dropped traps, writes no prose, and repeats itself', async () => {
  const older = SAMPLE.replace('202401', '201901')
    .replace('too-hot', 'warm')
    .replace(/END\n$/, 'sensorGone NOTIFICATION-TYPE ::= { acmeTraps 2 }\nEND\n');
  const build = async (files) => {
    const folder = scratch(files);
    const output = join(scratch(), 'out.bin');
    const { code, stderr } = await run('npx', ['tsx', 'scripts/build-catalogue.ts', '--output', output, folder]);
    expect(code, stderr).toBe(0);
    return readFileSync(output);
  };
  const [file, again] = await Promise.all([build({ a: older, b: SAMPLE }), build({ a: SAMPLE, b: older })]);
  expect(file.equals(again)).toBe(true);
  const catalogue = new Catalogue(file);
  const [alarm, gone] = catalogue.notifications('ACME-MIB');
  expect([alarm.name, gone.name]).toEqual(['sensorAlarm', 'sensorGone']);
  const [state, value] = alarm.objects.map(({ node }) => node);
  expect([state.syntax.labels.get(2), value.units, value.syntax.hint]).toEqual(['too-hot', 'Celsius', 'd-1']);
  expect(state.indexes).toMatchObject([{ node: { module: 'IF-MIB' } }, { name: 'sensorName', implied: true }]);
  expect([...readLineFile(file)('facts')].join()).not.toMatch(/left its range|Sensor is/);
});

test('the longest prefix is the one that a search of every OID finds', () => {
  const oid = fc.array(fc.constantFrom(1, 2, 10, 11), { minLength: 1, maxLength: 5 }).map((arcs) => arcs.join('.'));
  const property = fc.property(fc.uniqueArray(oid, { maxLength: 40 }), oid, (known, asked) => {
    const definitions = known.map((one) => `${one} 0 0 0 name`).sort();
    const [found] = new Catalogue(writeLineFile({ definitions })).longestPrefix(asked);
    const prefixes = known.filter((one) => `${asked}.`.startsWith(`${one}.`));
    expect(found?.oid).toBe(prefixes.sort().at(-1));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('every line is found by its row and by its text, across blocks', () => {
  const lines = Array.from({ length: 20_000 }, (_, nth) => `é ${nth} `).sort();
  const list = readLineFile(writeLineFile({ lines }))('lines');
  expect([...list]).toEqual(lines);
  expect(lines.filter((line, row) => list.at(row) !== line || list.rank(line) !== row)).toEqual([]);
});
