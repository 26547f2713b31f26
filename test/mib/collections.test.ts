import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { shippedPath } from '../../src/core/shipped.ts';
import { checkMibs } from '../../src/mib/check.ts';
import { compile } from '../../src/mib/compile.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { listSources } from '../../src/mib/sources/sources.ts';
import { run } from '../support/cli.ts';
import { hasShared, SHARED, scratch } from '../support/scratch.ts';
import { resolve } from './support.ts';

const DEVICES = join(SHARED, 'mibs/devices');
const rowsOf = (name) =>
  readFileSync(join(SHARED, 'mibs', name), 'utf8')
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split('\t'));

function unmatched(mibs, rows) {
  const known = new Set(
    mibs.notifications().flatMap(({ oid, module, name, objects }) => {
      const head = `${oid} ${module} ${name}`;
      return [head, `${head} ${objects.map((object) => object.name).join(' ')}`];
    }),
  );
  return rows.filter(([oid, module, name, , ...objects]) => !known.has([oid, module, name, ...objects].join(' ')));
}

describe('the shipped modules', () => {
  test('have no flaw and no prose', async () => {
    const sources = listSources([], []);
    const { findings, missing } = await compile(sources);
    expect([findings, missing]).toEqual([[], []]);
    expect(sources.files.filter(({ path }) => /DESCRIPTION|--/.test(readFileSync(path, 'utf8')))).toEqual([]);
    expect(sources.files[0].path).toContain(shippedPath('mibs'));
  });

  test('know the type of every object that a notification carries, and of its indexes', async () => {
    const objects = (await loadMibs({ systemPaths: [], catalogue: false }))
      .notifications()
      .flatMap((node) => node.objects);
    const indexes = objects.flatMap(({ node }) => node?.indexes ?? []);
    expect(objects.length).toBeGreaterThan(300);
    expect([...objects, ...indexes].filter(({ node }) => !node?.syntax).map(({ name }) => name)).toEqual([]);
  });
});

describe.skipIf(!hasShared)("vendors' modules (skipped without ../shared)", () => {
  test("the shipped modules have all of the devices' notifications but Cabletron's, with the same facts", async () => {
    const shipped = await loadMibs({ systemPaths: [], catalogue: false });
    const rows = rowsOf('notifications.tsv').filter(([, module]) => !module.startsWith('CABLETRON-TRAPS'));
    expect(rows).toHaveLength(132);
    expect(unmatched(shipped, rows)).toEqual([]);

    const whole = await loadMibs({ paths: [DEVICES], systemPaths: [], catalogue: false });
    const factsOf = ({ syntax, units, indexes }) => [syntax, units, indexes?.map(({ name }) => name)];
    for (const { node } of shipped.notifications().flatMap(({ objects }) => objects)) {
      const [original] = whole.find(node.oid).filter(({ module }) => module === node.module);
      expect(factsOf(node), node.name).toEqual(factsOf(original));
    }
  });

  test("the devices' modules load at once, and every object in them resolves", async () => {
    const mibs = await loadMibs({ paths: [DEVICES], systemPaths: [], catalogue: false });
    expect(unmatched(mibs, rowsOf('notifications.tsv'))).toEqual([]);
    const { problems } = await checkMibs([DEVICES], { systemPaths: [] });
    expect(problems.filter(({ level }) => level === 'error')).toEqual([]);

    // Found with no help from the parser.
    const written = listSources([DEVICES], []).files.flatMap(({ path }) =>
      [...readFileSync(path, 'latin1').matchAll(/^\s*([a-z][\w-]*)\s+OBJECT-TYPE\s+SYNTAX/gm)].map(([, name]) => name),
    );
    expect(written.length).toBeGreaterThan(10_000);
    const resolves = ({ oid, kind }) =>
      kind === 'table' ||
      kind === 'row' ||
      resolve(mibs, '0.0', [{ oid: `${oid}.1`, type: 'Null', raw: null }]).varbinds[0].node?.oid === oid;
    expect(written.filter((name) => !mibs.find(name).some(resolves))).toEqual([]);
  });

  test("the library gives every notification that Net-SNMP's reading has, and more", async () => {
    const folder = scratch();
    await run('tar', ['xf', join(SHARED, 'mibs/library.tar.xz'), '-C', folder]);
    const mibs = await loadMibs({ paths: [folder], systemPaths: [], catalogue: false });
    const rows = rowsOf('library-notifications.tsv');
    expect(unmatched(mibs, rows)).toEqual([]);
    const found = mibs.notifications().filter((node) => !mibs.sourceOf(node).shipped);
    expect(new Set(found.map(({ oid }) => oid)).size).toBeGreaterThan(new Set(rows.map(([oid]) => oid)).size);
  });
});
