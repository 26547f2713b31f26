import type { MibTree } from '../../mib/tree.ts';
import { LeftOut } from './conversion.ts';

/** The OIDs that a number or a name stands for, so that what is imported needs no MIB. */
export function oidsOf(written: string, mibs: MibTree): string[] {
  if (/^\.?\d+(\.\d+)*$/.test(written)) return [written.replace(/^\./, '')];
  const [, name = '', arcs = ''] = /^\.?([^.]+)((?:\.\d+)*)$/.exec(written) ?? [];
  const nodes = mibs.find(name);
  if (nodes.length === 0) throw new LeftOut('no MIB knows this trap; write its OID, or give its MIB with --mibs');
  return [...new Set(nodes.map(({ oid }) => oid + arcs))];
}
