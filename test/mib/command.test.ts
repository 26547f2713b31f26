import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { ACME, acme, mib, SAMPLE } from './support.ts';

const ALIAS = mib('OTHER-MIB', 'otherAlarm NOTIFICATION-TYPE ::= { enterprises 32473 0 1 }');

function command(args: string, files = { 'mibs/acme': SAMPLE, 'mibs/other': ALIAS }, env = {}) {
  return trapline(['mib', ...args.split(' ')], { cwd: scratch(files), env });
}

test('notifications lists every name of an OID', async () => {
  const { stdout } = await command('notifications --mibs mibs --json');
  expect(jsonLines(stdout).filter(({ oid }) => oid.startsWith(ACME))).toEqual([
    { oid: `${ACME}.0.1`, name: 'sensorAlarm', module: 'ACME-MIB', objects: ['sensorState', 'sensorValue'] },
    { oid: `${ACME}.0.1`, name: 'otherAlarm', module: 'OTHER-MIB', objects: [] },
  ]);
});

test('MIBs come from the configuration and from MIBDIRS too', async () => {
  const files = { 'etc/trapline.yaml': 'mibs: [../a]', 'a/acme': SAMPLE, 'b/other': ALIAS };
  const { stdout } = await command(`show .${ACME}.0.1 --config etc/trapline.yaml --json`, files, { MIBDIRS: 'b' });
  expect(jsonLines(stdout).map(({ name }) => name)).toEqual(['sensorAlarm', 'otherAlarm']);
});

test('show gives the facts and the description, in any letter case', async () => {
  const { stdout } = await command('show acme-mib::SENSORSTATE.3 --mibs mibs');
  for (const part of [`${ACME}.1.1.1.2`, 'too-hot(2)', 'ifIndex, sensorName', "as the café's keeper"]) {
    expect(stdout).toContain(part);
  }
});

test('show gives the reading of a notification, and why', async () => {
  expect((await command('show jnxPowerSupplyFailure')).stdout).toMatch(
    /reading +problem: another trap ends it.*ended by +jnxPowerSupplyOK/s,
  );
  expect(JSON.parse((await command('show IF-MIB::linkUp --json')).stdout).reading.role).toBe('recovery');
});

test('show names the nearest spelling, and the longest known prefix', async () => {
  expect(await command('show linkDwn')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('did you mean "linkDown"'),
  });
  expect((await command('show iso.3.6.1.4.1.99.1')).stdout).toContain('enterprises.99.1');
});

test("a module's control characters do not reach the terminal", async () => {
  const files = { a: acme('a OBJECT-IDENTITY DESCRIPTION "x\x1b[2Jy" ::= { acme 1 }') };
  expect((await command('show a --mibs a', files)).stdout).toContain('x [2Jy');
});

test('search looks in names, then in descriptions', async () => {
  const names = async (words) =>
    jsonLines((await command(`search ${words} --mibs mibs --json`)).stdout).map(({ name }) => name);
  const found = await names('alarm sensor');
  expect(found[0]).toBe('sensorAlarm');
  expect(found).toContain('aristaEntSensorAlarm');
  expect((await names('keeper'))[0]).toBe('sensorState');
});

test('tree prints in OID order, down to a depth', async () => {
  expect((await command('tree acmeModule --depth 2 --mibs mibs')).stdout.replace(/ {2}1\.3.*/g, '')).toBe(
    'acmeModule\n  acmeTraps\n    sensorAlarm\n  acmeObjects\n    sensorTable\n',
  );
});

test('check gives file, line and cause, and fails only where something is lost', async () => {
  const files = { 'good/a': SAMPLE, 'good/README': 'Read me', 'bad/b': acme('\nb OBJECT IDENTIFIER ::= { acme x }') };
  expect(await command('check good --mibs bad', files)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 module with 1 notification; 0 errors, 1 warning'),
  });
  expect(await command('check bad', files)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('bad/b:5: error: b is left out: its OID holds "x"'),
  });
  expect((await command('check good/README', files)).code).toBe(1);
  expect((await command('check', files)).code).toBe(2);
});

test("a large set is cached in the user's cache folder where there is no data folder", async () => {
  const cache = scratch();
  await command('show acme --mibs a', { a: acme('-- padding\n'.repeat(100_000)) }, { XDG_CACHE_HOME: cache });
  expect(readdirSync(join(cache, 'trapline'))).toHaveLength(1);
});
