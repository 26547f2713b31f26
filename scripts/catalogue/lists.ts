import type { CatalogueLists, Facts, Link } from '../../src/mib/catalogue/format.ts';
import { stringAt } from '../../src/mib/compiled/string-table.ts';
import { addTo } from '../../src/mib/link/neighbours.ts';
import type { MibNode } from '../../src/mib/node.ts';
import type { Reading } from '../../src/mib/reading.ts';
import type { Archive } from './archive.ts';

/** A place is one printable character. */
const FIRST_PLACE = 0x30;

/** The kept rows as the catalogue's lists. Nothing of a description or an annotation is written. */
export function listsOf(
  archive: Archive,
  kept: ReadonlySet<number>,
  readings: ReadonlyMap<number, Reading>,
): CatalogueLists<string[]> {
  const { nodes } = archive;
  const { kinds, syntaxOf, json } = nodes.compiled;
  const byOid = new Map<string, number[]>();
  for (const row of kept) addTo(byOid, archive.oidAt(row), row);
  const sorted = [...byOid.keys()]
    .sort()
    .flatMap((oid) => archive.inOrder(byOid.get(oid) ?? []))
    .map((row) => ({ row, node: nodes.at(row) }));
  const newRows = new Map(sorted.map(({ row }, newRow) => [row, newRow]));
  const modules = [...new Set(sorted.map(({ node }) => node.module))].sort();
  const moduleRows = new Map(modules.map((name, row) => [name, row]));
  const contents = modules.map((): number[] => []);
  const syntaxRows = new Map<number, number>();
  const linkTo = ({ name, node }: { name: string; node: MibNode | null }): Link =>
    (node && newRows.get(archive.newest(nodes.rowOf(node)))) ?? name;

  const definitions: string[] = [];
  const facts: string[] = [];
  const names: string[] = [];
  let place = 0;
  for (const [newRow, { row, node }] of sorted.entries()) {
    const { oid, name, units, indexes, objects } = node;
    const module = moduleRows.get(node.module) ?? 0;
    place = sorted[newRow - 1]?.node.oid === oid ? place + 1 : 0;
    definitions.push(`${oid} ${String.fromCharCode(FIRST_PLACE + place)} ${kinds[row]} ${module} ${name}`);
    names.push(`${name} ${kinds[row]} ${newRow}`);
    const syntax = syntaxOf[row] ?? -1;
    if (syntax >= 0 && !syntaxRows.has(syntax)) syntaxRows.set(syntax, syntaxRows.size);
    const isNotification = node.kind === 'notification';
    if (isNotification) contents[module]?.push(newRow);
    const stored: Facts = {
      syntax: syntaxRows.get(syntax),
      units,
      indexes: indexes?.map(linkTo),
      lastIndexImplied: indexes?.at(-1)?.implied || undefined,
      objects: objects?.map(linkTo),
      reading: readings.get(row),
      updated: isNotification ? nodes.moduleAt(row).updated : undefined,
    };
    facts.push(JSON.stringify(stored));
  }
  return {
    definitions,
    facts,
    syntaxes: Array.from(syntaxRows.keys(), (row) => stringAt(json, row)),
    names: names.sort(),
    modules,
    contents: contents.map((rows) => JSON.stringify(rows)),
  };
}
