import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import type { MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';
import { distinct } from './browse.ts';

export interface LookUp {
  nodes: MibNode[];
  /** The arcs after the nodes' own OID: an instance, or what no MIB knows. */
  rest: string;
}

function atOid(mibs: MibTree, oid: string): LookUp | undefined {
  const exact = mibs.find(oid);
  const notification = exact.length === 0 ? mibs.notificationAt(oid) : null;
  if (exact.length > 0 || notification) return { nodes: notification ? mibs.find(notification.oid) : exact, rest: '' };
  const prefix = mibs.locate(oid);
  return prefix ? { nodes: mibs.find(prefix.node.oid), rest: prefix.rest } : undefined;
}

function named(mibs: MibTree, reference: string): MibNode[] {
  const exact = mibs.find(reference);
  if (exact.length > 0) return exact;
  const wanted = reference.toLowerCase();
  return mibs
    .search(reference, 200)
    .filter(({ module, name }) => name.toLowerCase() === wanted || `${module}::${name}`.toLowerCase() === wanted);
}

/** What a person means by `ifOperStatus.3`, `.1.3.6.1.2.1.1`, `iso.3.6.1` or `if-mib::linkdown`. Throws an InputError. */
export function lookUp(mibs: MibTree, typed: string): LookUp {
  const reference = typed.trim().replace(/^\./, '');
  let found: LookUp | undefined;
  if (/^\d+(?:\.\d+)*$/.test(reference)) {
    found = atOid(mibs, reference);
    if (!found) throw new InputError(`no loaded MIB knows ${reference} or any prefix of it`);
  } else {
    const steps = reference.split('.');
    const last = steps.findLastIndex((step) => !/^\d+$/.test(step));
    const name = steps[last] ?? '';
    const rest = steps.slice(last + 1).join('.');
    const nodes = named(mibs, name);
    if (!nodes[0]) {
      const bare = name.replace(/.*::/, '');
      const hint = didYouMean(bare, mibs.names(bare));
      throw new InputError(`no loaded MIB defines "${name}"${hint || '; add its module with --mibs'}`);
    }
    found = (rest !== '' && nodes[0].kind === 'node' && atOid(mibs, `${nodes[0].oid}.${rest}`)) || { nodes, rest };
  }
  return { nodes: distinct(found.nodes), rest: found.rest };
}
