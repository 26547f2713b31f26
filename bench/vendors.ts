import type { MibNode } from '../src/mib/node.ts';
import type { MibTree } from '../src/mib/tree.ts';

const ENTERPRISE = /^1\.3\.6\.1\.4\.1\.\d+/;

/** The notifications of each enterprise, the largest first. */
export function byVendor(mibs: MibTree): MibNode[][] {
  const vendors = new Map<string, MibNode[]>();
  for (const node of mibs.notifications()) {
    const vendor = ENTERPRISE.exec(node.oid)?.[0] ?? 'standard';
    if (!vendors.get(vendor)?.push(node)) vendors.set(vendor, [node]);
  }
  return [...vendors.values()].sort((first, second) => second.length - first.length);
}

/** So many of them, evenly spaced. */
export function spaced<Item>(items: Item[], count: number): Item[] {
  return Array.from({ length: count }, (_, nth) => items[Math.floor(((nth + 0.5) * items.length) / count)]);
}
