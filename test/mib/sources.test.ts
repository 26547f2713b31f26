import {
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkMibs } from '../../src/mib/check.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { netSnmpFolders } from '../../src/mib/sources/sources.ts';
import { MAX_FILE_BYTES } from '../../src/mib/sources/unpack.ts';
import { run } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { ACME, acme, facts, load, mib, problems, SAMPLE } from './support.ts';

const zip = (files) => Buffer.from(zipSync(files));
const bytes = Buffer.from(SAMPLE);

describe('files', () => {
  test.for([
    ['deep/er/no extension', SAMPLE],
    ['.hidden.MY', SAMPLE],
    ['two.txt', `${mib('FIRST', '').replace('END', '')}\n${SAMPLE}`],
    ['a.gz', gzipSync(SAMPLE)],
    ['a.zip', zip({ 'v1/acme.mib': bytes, '__MACOSX/._acme.mib': Buffer.from('x') })],
    ['a zip by another name', zip({ 'inner.zip': zip({ 'acme.gz': gzipSync(SAMPLE) }) })],
  ])('%s is read, descriptions and all', async ([name, content]) => {
    const mibs = await load({ [name]: content });
    expect(facts(mibs)).toEqual(facts(await load({ a: SAMPLE })));
    expect(mibs.description(mibs.find('sensorName')[0])).toBe('Its name.');
  });

  test('a tar.gz is read', async () => {
    const folder = scratch({ 'mibs/acme': SAMPLE });
    await run('tar', ['czf', 'all.tgz', 'mibs'], { cwd: folder });
    const mibs = await loadMibs({ paths: [join(folder, 'all.tgz')], systemPaths: [] });
    expect(mibs.sourceOf(mibs.find('sensorAlarm')[0]).file).toBe(join(folder, 'all.tgz/mibs/acme'));
  });

  test.for([[[]], [['-fz']], [['-0']]])('what `zip %s` makes is read', async ([flags]) => {
    const folder = scratch({ 'mibs/acme': SAMPLE });
    await run('zip', ['-r', ...flags, 'all.zip', 'mibs'], { cwd: folder });
    expect((await loadMibs({ paths: [join(folder, 'all.zip')], systemPaths: [] })).find('sensorAlarm')).toHaveLength(1);
  });

  test('a damaged member of a zip costs only itself', async () => {
    const archive = zip({ bad: Buffer.from(acme('')), good: bytes });
    archive[50] ^= 0xff;
    expect(await problems({ 'a.zip': archive })).toEqual([
      expect.stringContaining('a.zip/bad: error: it cannot be unpacked'),
    ]);
    expect((await load({ 'a.zip': archive })).find('sensorAlarm')).toHaveLength(1);
  });

  test('bad files are named, and stop nothing', async () => {
    const files = {
      'a.gz': gzipSync(SAMPLE).subarray(0, 200),
      'b.zip': zip({ a: bytes }).subarray(0, 200),
      'c.pdf': '%PDF-1.7',
      'd.png': Buffer.from([0x89, 0x50, 0, 0xff]),
      good: SAMPLE,
    };
    expect(await load(files)).toMatchObject({ losses: 3 });
    expect((await load(files)).find('sensorAlarm')).toHaveLength(1);
    expect(await problems(files)).toEqual([
      expect.stringContaining('a.gz: error: it cannot be unpacked'),
      expect.stringContaining('b.zip: error: it cannot be unpacked'),
      'c.pdf: error: this is a PDF document: save the module as text',
      expect.stringContaining('d.png: warning: no MIB module here'),
    ]);
  });

  test('links that loop or dangle, and a path given twice, do no harm', async () => {
    const folder = scratch({ 'sub/a': SAMPLE });
    symlinkSync(folder, join(folder, 'sub/loop'));
    symlinkSync(join(folder, 'gone'), join(folder, 'dangling'));
    const mibs = await loadMibs({ paths: [join(folder, 'sub/a'), folder, join(folder, 'sub')], systemPaths: [] });
    expect(mibs.find('sensorAlarm')).toHaveLength(1);
  });

  test('a path that is not there is an error', async () => {
    await expect(loadMibs({ paths: ['/no/such/mibs'] })).rejects.toThrow('/no/such/mibs: no such file or folder');
  });

  test("MIBDIRS replaces Net-SNMP's folders, or adds to them", () => {
    expect(netSnmpFolders('/a:/b')).toEqual(['/a', '/b']);
    expect(netSnmpFolders('+/a')).toEqual(expect.arrayContaining(['/a', '/usr/share/snmp/mibs']));
  });
});

describe('limits', () => {
  test('a file past the size limit is refused', async () => {
    const folder = scratch({ huge: SAMPLE });
    truncateSync(join(folder, 'huge'), MAX_FILE_BYTES + 1);
    const checked = await checkMibs([folder], { systemPaths: [] });
    expect(checked.problems.map(({ message }) => message)).toEqual(['the file is larger than the limit of 32 MiB']);
  });

  test('archives that unpack past the limit are refused, whether or not they say so', async () => {
    const stated = zip({ a: bytes });
    stated.writeUInt32LE(2 ** 30, stated.indexOf('PK\x01\x02', 0, 'latin1') + 24);
    const unstated = Buffer.concat(Array(40).fill(gzipSync(Buffer.alloc(2 ** 20))));
    expect(await problems({ 'a.zip': stated, 'b.gz': unstated })).toEqual([
      'a.zip: error: it unpacks to more than the limit of 256 MiB',
      'b.gz: error: unpacked, the file is larger than the limit of 32 MiB',
    ]);
  });

  test('nesting past the limits is refused', async () => {
    const found = await problems({
      'a.gz': gzipSync(gzipSync(gzipSync(gzipSync(SAMPLE)))),
      b: acme(`T ::= INTEGER ${'('.repeat(100_000)}`),
      [`${'d/'.repeat(33)}a`]: SAMPLE,
    });
    expect(found).toEqual([
      'a.gz: error: archives are nested past the limit of 3',
      'b:4 error: brackets are nested past the limit of 64; the rest of the file is not read',
      expect.stringContaining('error: folders are nested past the limit of 32'),
    ]);
  });
});

describe('the cache', () => {
  const large = (arc) => acme(`${'-- padding\n'.repeat(100_000)}moving OBJECT IDENTIFIER ::= { acme ${arc} }`);
  function setUp() {
    const folder = scratch({ 'mibs/large': large(1), 'mibs/sample': SAMPLE });
    const cacheFolder = join(folder, 'cache');
    return {
      folder,
      cacheFolder,
      start: () => loadMibs({ paths: [join(folder, 'mibs')], systemPaths: [], cacheFolder }),
    };
  }

  test('gives the same tree, and is not written again', async () => {
    const { cacheFolder, start } = setUp();
    const cold = await start();
    const file = join(cacheFolder, readdirSync(cacheFolder)[0]);
    utimesSync(file, 1, 1);
    const cached = await start();
    expect(facts(cached)).toEqual(facts(cold));
    expect(cached.description(cached.find('sensorName')[0])).toBe('Its name.');
    expect(statSync(file).mtimeMs).toBe(1000);
  });

  test('follows an edit that keeps size and date, a new file and a removed one', async () => {
    const { folder, cacheFolder, start } = setUp();
    const file = join(folder, 'mibs/large');
    for (const arc of [1, 2, 3, 4]) {
      writeFileSync(file, large(arc));
      utimesSync(file, 1, 1);
      expect((await start()).find('moving')[0].oid).toBe(`${ACME}.${arc}`);
    }
    writeFileSync(join(folder, 'mibs/new'), mib('NEW', ''));
    expect((await start()).modules()).toContain('NEW');
    rmSync(join(folder, 'mibs/sample'));
    expect((await start()).find('ACME-MIB::sensorAlarm')).toEqual([]);
    expect(readdirSync(cacheFolder)).toHaveLength(4);
  });

  test('is passed over when damaged, and when it cannot be written', async () => {
    const { cacheFolder, start } = setUp();
    const expected = facts(await start());
    const file = join(cacheFolder, readdirSync(cacheFolder)[0]);
    writeFileSync(file, readFileSync(file, 'latin1').replace('sensorAlarm', 'sensorXlarm'), 'latin1');
    expect(facts(await start())).toEqual(expected);
    rmSync(cacheFolder, { recursive: true });
    writeFileSync(cacheFolder, 'a file');
    expect(facts(await start())).toEqual(expected);
  });

  test('is not made for the shipped modules alone', async () => {
    const folder = scratch();
    await loadMibs({ systemPaths: [], cacheFolder: join(folder, 'cache') });
    expect(readdirSync(folder)).toEqual([]);
  });
});

test('a long load lets other work run, and says how far it is', async () => {
  const folder = scratch({ a: SAMPLE });
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
  onTestFinished(() => clock.mockRestore());
  const seen: string[] = [];
  setImmediate(() => seen.push('other work'));
  await loadMibs({ paths: [folder], systemPaths: [], progress: (message) => seen.push(message) });
  expect(seen.slice(0, 2)).toEqual(['other work', expect.stringMatching(/^reading MIBs: \d+ of \d+ files/)]);
});
