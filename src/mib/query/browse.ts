import type { Catalogue } from '../catalogue/catalogue.ts';
import { rowsOf, stringAt } from '../compiled/string-table.ts';
import type { MibNode } from '../node.ts';
import { describedWith } from './descriptions.ts';
import type { Nodes } from './nodes.ts';

export function compareOids(first: string, second: string): number {
  let at = 0;
  while (at < first.length && first.charCodeAt(at) === second.charCodeAt(at)) at++;
  if (at === first.length || at === second.length) return first.length - second.length;
  // Of two numbers with no leading zeros, the longer is the larger.
  const arcEnd = (oid: string): number => (oid.includes('.', at) ? oid.indexOf('.', at) : oid.length);
  return arcEnd(first) - arcEnd(second) || first.charCodeAt(at) - second.charCodeAt(at);
}

/** One node for each OID, module and name, however many files define it. */
export function distinct(nodes: MibNode[]): MibNode[] {
  const seen = new Set<string>();
  return nodes.filter(({ oid, module, name }) => seen.size < seen.add(`${oid} ${module} ${name}`).size);
}

export function subtree(
  nodes: Nodes,
  catalogue: Catalogue,
  root: string,
  maxDepth: number,
): { node: MibNode; depth: number }[] {
  const { oids, kinds } = nodes.compiled;
  const below = root === '' ? '' : `${root}.`;
  const rows = new Map<string, number>();
  for (let row = 0; row < kinds.length; row++) {
    const oid = stringAt(oids, row);
    if ((oid === root || oid.startsWith(below)) && !rows.has(oid)) rows.set(oid, row);
  }
  const listed = [...catalogue.withOid(root).slice(0, 1), ...catalogue.below(root, maxDepth)];
  const shipped = new Map(listed.map((node) => [node.oid, node]));
  const found: { node: MibNode; depth: number }[] = [];
  const above = [below];
  for (const oid of [...new Set([...rows.keys(), ...shipped.keys()])].sort(compareOids)) {
    while (above.length > 1 && !oid.startsWith(above.at(-1) ?? '')) above.pop();
    const depth = oid === root ? 0 : above.length;
    if (oid !== root) above.push(`${oid}.`);
    if (depth > maxDepth) continue;
    const row = rows.get(oid);
    const node = row === undefined ? shipped.get(oid) : nodes.at(row);
    if (node) found.push({ node, depth });
  }
  return found;
}

function wordsOf(query: string): string[] {
  return query
    .toLowerCase()
    .split(/\s+|::/)
    .filter(Boolean);
}

export function searchDescriptions(nodes: Nodes, query: string, limit: number): MibNode[] {
  const { modules, names, lines } = nodes.compiled;
  const found: MibNode[] = [];
  for (const source of new Set(modules.filter(({ origin }) => origin !== 'shipped').map(({ file }) => file))) {
    for (const { path, name, line } of describedWith(source, wordsOf(query))) {
      const row = rowsOf(names, name).find((other) => lines[other] === line && nodes.moduleAt(other).path === path);
      if (row !== undefined) found.push(nodes.at(row));
    }
    if (found.length >= limit && distinct(found).length >= limit) break;
  }
  return distinct(found).slice(0, limit);
}

/** The matches in one set of definitions. */
export function search(nodes: Nodes | Catalogue, query: string, limit: number): MibNode[] {
  const words = wordsOf(query);
  if (words.length === 0) return [];
  const whole = words.join('');
  // The very name; notifications; other names; then those that need their module's name to match.
  const ranks: number[][] = [[], [], [], [], []];
  nodes.scan((row, name, module, kind) => {
    if (!words.every((word) => name.includes(word) || module.includes(word))) return;
    const rank = (words.every((word) => name.includes(word)) ? 1 : 3) + (kind === 'notification' ? 0 : 1);
    ranks[name === whole ? 0 : rank]?.push(row);
  });
  const rows = ranks.flat();
  // Repeats drop out, so take more rows until there are enough.
  for (let taken = limit; ; taken *= 2) {
    const found = distinct(rows.slice(0, taken).map((row) => nodes.at(row)));
    if (found.length >= limit || taken >= rows.length) return found.slice(0, limit);
  }
}
