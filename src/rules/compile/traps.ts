import { didYouMean } from '../../core/nearest.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Traps } from '../rule.ts';
import { report, type Scope } from './scope.ts';

export const NUMERIC_OID = /^\.?[012](\.\d+)+$/;

export function compileTraps(references: readonly string[], scope: Scope): Traps & { notifications: MibNode[] } {
  const oids = new Set<string>();
  const prefixes: string[] = [];
  const notifications: MibNode[] = [];
  for (const reference of references) {
    const plain = reference.replace(/^\./, '');
    if (/^(\d+\.)*\*$/.test(plain)) {
      prefixes.push(plain.slice(0, -1));
    } else if (NUMERIC_OID.test(plain)) {
      oids.add(plain);
      const known = scope.mibs.notificationAt(plain);
      if (known) oids.add(known.oid);
      // A rule that gives an OID is not checked against the catalogue, which its author may never have seen.
      if (known && !scope.mibs.sourceOf(known).catalogued) notifications.push(known);
    } else {
      notifications.push(...notificationsNamed(reference, scope));
    }
  }
  for (const { oid } of notifications) oids.add(oid);
  return { oids: [...oids], prefixes, notifications };
}

function notificationsNamed(reference: string, scope: Scope): MibNode[] {
  const own = scope.mibs.find(reference, scope.under);
  // A user's change to a pack's rule may name any vendor's trap.
  const nodes = own.length === 0 && scope.strict ? scope.mibs.find(reference) : own;
  const found = nodes.filter((node) => node.kind === 'notification');
  if (found.length === 0) report(scope, () => whyUnknown(reference, nodes.length > 0, scope));
  return found;
}

function whyUnknown(reference: string, isOtherObject: boolean, { mibs }: Scope): string {
  if (isOtherObject) return `"${reference}" is in a MIB, but not as a trap`;
  const [module, name] = reference.includes('::') ? reference.split('::') : [undefined, reference];
  if (module !== undefined && !mibs.modules().includes(module)) {
    return `no MIB module "${module}" is loaded${didYouMean(module, mibs.modules())}`;
  }
  const names =
    module === undefined ? mibs.names(name, 'notification') : mibs.notifications(module).map((node) => node.name);
  return `unknown trap "${reference}"${didYouMean(name ?? '', names) || '; load its MIB or give its OID'}`;
}

/** The OIDs under which a rule may have named this trap. SNMPv1 puts a 0 before the last arc, and agents differ. */
export function oidsOf({ trapOid, notification }: Pick<TrapEvent, 'trapOid' | 'notification'>): string[] {
  if (notification) return notification.oid === trapOid ? [trapOid] : [trapOid, notification.oid];
  const without = trapOid.replace(/\.0(\.\d+)$/, '$1');
  return [trapOid, without === trapOid ? trapOid.replace(/\.\d+$/, '.0$&') : without];
}

export function includesTrap({ oids, prefixes }: Traps, event: TrapEvent): boolean {
  return oidsOf(event).some((oid) => oids.includes(oid)) || prefixes.some((start) => event.trapOid.startsWith(start));
}
