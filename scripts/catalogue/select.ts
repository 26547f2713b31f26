import { addTo } from '../../src/mib/link/neighbours.ts';
import type { MibNode } from '../../src/mib/node.ts';
import { Descriptions } from '../../src/mib/query/descriptions.ts';
import type { Reading } from '../../src/mib/reading.ts';
import { readModule } from '../../src/rules/infer/read-module.ts';
import type { Archive } from './archive.ts';

/** Devices often send more of a table or a group than the notification lists. A larger one is mostly statistics. */
const MAX_SIBLINGS = 64;
/** The parts of a module that no trap carries or names. */
const CONFORMANCE = /Group|Complian|Conform|Capabilit/i;

function parentOf(oid: string): string {
  return oid.slice(0, Math.max(0, oid.lastIndexOf('.')));
}

/**
 * The rows that the catalogue holds: every notification, its objects with their indexes and siblings, the names that
 * its module gives to OIDs that a value can be, and the nodes above all these.
 */
export function select(archive: Archive): Set<number> {
  const { nodes } = archive;
  const kept = new Set<number>();
  const keep = (row: number): void => {
    const newest = archive.newest(row);
    if (kept.has(newest)) return;
    kept.add(newest);
    const { objects = [], indexes = [] } = nodes.at(newest);
    for (const { node } of [...objects, ...indexes]) if (node) keep(nodes.rowOf(node));
  };
  for (const [place, rows] of archive.contents.entries()) {
    if (nodes.compiled.modules[place]?.origin === 'shipped') continue;
    for (const row of rows) if (nodes.kindAt(row) === 'notification') keep(row);
  }

  const needed = new Set(kept);
  const isObject = (row: number): boolean => nodes.kindAt(row) === 'column' || nodes.kindAt(row) === 'scalar';
  for (const rows of archive.contents.filter((all) => all.some((row) => needed.has(row)))) {
    const groups = new Map<string, number[]>();
    for (const row of rows.filter(isObject)) addTo(groups, parentOf(archive.oidAt(row)), row);
    for (const group of groups.values()) {
      if (group.some((row) => needed.has(row))) group.slice(0, MAX_SIBLINGS).forEach(keep);
    }
    const carriesOids = rows.some((row) => needed.has(row) && nodes.at(row).syntax?.base === 'ObjectIdentifier');
    if (!carriesOids) continue;
    for (const row of rows) if (nodes.kindAt(row) === 'node' && !CONFORMANCE.test(archive.nameAt(row))) keep(row);
  }

  const seen = new Set(Array.from(kept, (row) => archive.oidAt(row)));
  for (const row of [...kept].sort(archive.byPreference)) {
    for (let oid = parentOf(archive.oidAt(row)); oid !== '' && !seen.has(oid); oid = parentOf(oid)) {
      seen.add(oid);
      const above = commonest(
        archive,
        archive.rowsAt(oid).filter((one) => !isObject(one)),
      );
      if (above !== undefined) keep(above);
    }
  }
  return kept;
}

/** Many modules name a vendor's root for themselves. The name that most of them use is the one that people know. */
function commonest(archive: Archive, rows: number[]): number | undefined {
  const byName = new Map<string, number[]>();
  for (const row of rows) addTo(byName, archive.nameAt(row), row);
  return [...byName.values()].sort((first, second) => second.length - first.length)[0]?.[0];
}

/** The reading of each kept notification, from the whole of the revision that it was taken from. */
export function readingsOf({ nodes, contents }: Archive, kept: ReadonlySet<number>): Map<number, Reading> {
  const descriptions = new Descriptions();
  const describe = (node: MibNode): string | undefined => {
    const row = nodes.rowOf(node);
    return descriptions.of(nodes.moduleAt(row), node.name, nodes.compiled.lines[row] ?? 0);
  };
  const readings = new Map<number, Reading>();
  for (const rows of contents) {
    const notifications = rows.filter((row) => nodes.kindAt(row) === 'notification');
    if (!notifications.some((row) => kept.has(row))) continue;
    for (const [node, reading] of readModule(
      notifications.map((row) => nodes.at(row)),
      describe,
    )) {
      if (kept.has(nodes.rowOf(node))) readings.set(nodes.rowOf(node), reading);
    }
  }
  return readings;
}
