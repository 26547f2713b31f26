import { composeTrap } from '../../src/mib/compose/compose.ts';
import type { MibNode } from '../../src/mib/node.ts';
import type { MibTree } from '../../src/mib/tree.ts';

export const device = { name: 'sw1', address: '192.0.2.1', labels: {} };

/** No enumeration in the catalogue has it. */
const UNKNOWN_NUMBER = '9999';

function plainValue({ name, syntax }: MibNode) {
  const is = (convention: string) => syntax?.conventions.includes(convention);
  if (is('InetAddressType')) return 'ipv4';
  if (syntax?.labels) return [...syntax.labels.values()].at(-1);
  if (is('MacAddress')) return '00:00:5e:00:53:01';
  if (is('InetAddress') || syntax?.base === 'IpAddress') return '10.0.0.2';
  if (is('DateAndTime') || syntax?.fixedSize) return `0x${'07'.repeat(syntax?.fixedSize ?? 8)}`;
  if (syntax?.base === 'ObjectIdentifier') return '1.3.6.1.2.1.2.2.1.10.3';
  return syntax?.base === 'OctetString' ? `a-${name}` : '3';
}

export function eventOf(mibs: MibTree, notification: MibNode, values: Record<string, string>) {
  const trap = composeTrap(mibs, notification.oid, values);
  return mibs.resolve(trap, { receivedAt: 1, source: device.address, origin: device.address, device });
}

/** Values for all that a notification carries: plain ones, then each label of each enumeration, then one beyond them. */
export function valueSets({ objects = [] }: MibNode) {
  const carried = objects.flatMap(({ node }) => node ?? []);
  const indexes = carried.flatMap((node) => node.indexes ?? []).flatMap(({ node }) => node ?? []);
  const plain = Object.fromEntries([...indexes, ...carried].map((node) => [node.name, plainValue(node)]));
  const enumerations = carried.filter(({ syntax }) => syntax?.base === 'Integer' && syntax.labels);
  const varied = enumerations
    .filter(({ syntax }) => !syntax?.conventions.includes('InetAddressType'))
    .flatMap(({ name, syntax }) =>
      [...(syntax?.labels?.values() ?? []), UNKNOWN_NUMBER].map((label) => ({ ...plain, [name]: label })),
    );
  return [plain, ...varied];
}
