import { didYouMean, nearest } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import { addressBytes } from '../../snmp/address.ts';
import { parseOid } from '../../snmp/oids.ts';
import type { Trap, Value } from '../../snmp/trap.ts';
import type { MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';
import { composeValue } from './compose-value.ts';

type Index = NonNullable<MibNode['indexes']>[number];

interface Given {
  key: string;
  /** Null for an OID that no MIB knows. */
  node: MibNode | null;
  /** Of the node; the whole OID where there is none. */
  oid: string;
  /** As written; null where it is to be worked out. */
  instance: string | null;
  value: Value;
}

/**
 * A v2c trap from MIB names and readable values, with the objects in the order that its definition has. A key is
 * `ifOperStatus.3`, an OID, or `ifOperStatus`, whose instance then comes from the values of its table's indexes.
 * `sysUpTime` sets the uptime. Throws an InputError.
 */
export function composeTrap(mibs: MibTree, name: string, values: Readonly<Record<string, string>>): Trap {
  const numeric = parseOid(name);
  const notification = numeric ? mibs.notificationAt(numeric) : notificationsNamed(mibs, name)[0];
  const { sysUpTime, 'sysUpTime.0': uptime = sysUpTime, ...objects } = values;
  const ticks = composeValue(mibs, 'sysUpTime', { base: 'TimeTicks', conventions: [] }, uptime ?? '0').raw;

  const given = Object.entries(objects).map(([key, written]): Given => {
    const target = locateObject(mibs, notification ?? null, key);
    return { key, ...target, value: composeValue(mibs, key, target.node?.syntax, written) };
  });
  const listed = (notification?.objects ?? []).map((object) => object.name);
  const place = ({ node }: Given): number =>
    node && listed.includes(node.name) ? listed.indexOf(node.name) : listed.length;
  const varbinds = given
    .filter((item) => place(item) < listed.length || !onlyNamesRows(item, given))
    .sort((one, other) => place(one) - place(other))
    .map((item) => ({ oid: [item.oid, instanceOf(item, given)].filter(Boolean).join('.'), ...item.value }));
  return {
    version: '2c',
    pdu: 'trap',
    uptime: uptime !== undefined && typeof ticks === 'number' ? ticks : null,
    trapOid: numeric ?? notification?.oid ?? '',
    varbinds,
  };
}

/** Every notification that has this name, the preferred one first. Throws an InputError for none. */
export function notificationsNamed(mibs: MibTree, name: string): MibNode[] {
  const found = mibs.find(name);
  const notifications = found.filter(({ kind }) => kind === 'notification');
  if (notifications.length > 0) return notifications;
  if (found.length > 0) throw new InputError(`"${name}" is not a notification`);
  const bare = name.replace(/.*::/, '');
  const meant = nearest(bare, mibs.names(bare, 'notification')) ?? bare;
  const known = mibs
    .find(meant)
    .flatMap((node) => (node.kind !== 'notification' ? [] : bare === name ? meant : `${node.module}::${meant}`));
  throw new InputError(`unknown notification "${name}"${didYouMean(name, known) || '; add its MIB, or give its OID'}`);
}

function locateObject(mibs: MibTree, notification: MibNode | null, key: string): Omit<Given, 'key' | 'value'> {
  const numeric = parseOid(key);
  if (numeric) {
    const node = mibs.locate(numeric)?.node;
    if (!node?.syntax) return { node: null, oid: numeric, instance: '' };
    return { node, oid: node.oid, instance: numeric.slice(node.oid.length + 1) };
  }
  const [, name = '', instance = null] = /^([^.]*)(?:\.(.*))?$/s.exec(key) ?? [];
  // Modules reuse names, so the notification's own objects come first.
  const own = (notification?.objects ?? []).flatMap(({ node }) => [
    node,
    ...(node?.indexes ?? []).map((index) => index.node),
  ]);
  const found = mibs.find(name);
  const node =
    own.find((candidate) => candidate?.name === name) ??
    found.find(({ module }) => module === notification?.module) ??
    found[0];
  if (!node) {
    const names = own.flatMap((candidate) => candidate?.name ?? []);
    throw new InputError(`unknown object "${name}"${didYouMean(name, names) || didYouMean(name, mibs.names(name))}`);
  }
  if (instance !== null && parseOid(`${node.oid}.${instance}`) === null) {
    throw new InputError(`${key}: an instance is numbers with dots between them, such as ${name}.3`);
  }
  return { node, oid: node.oid, instance };
}

/** Whether it is there to give the instance of other objects, and not to be sent. */
function onlyNamesRows(item: Given, given: readonly Given[]): boolean {
  const isIndexedByIt = ({ node }: Given): boolean =>
    node?.indexes?.some(({ name }) => name === item.node?.name) ?? false;
  return item.instance === null && given.some((other) => other !== item && isIndexedByIt(other) && !isIndex(other));
}

function isIndex({ node }: Given): boolean {
  return node?.indexes?.some(({ name }) => name === node.name) ?? false;
}

/** Empty where nothing gives it away: devices send such varbinds too. */
function instanceOf({ key, node, instance }: Given, given: readonly Given[]): string {
  if (instance !== null) return instance;
  if (node?.kind === 'scalar') return '0';
  const indexes = node?.indexes ?? [];
  const parts = indexes.map((index) => {
    const source = given.find((item) => item.node?.name === index.name);
    return source && indexArcs(index, source);
  });
  if (parts.every((part) => part !== undefined)) return parts.flat().join('.');
  const names = (list: readonly Index[] = []): string => list.map(({ name }) => name).join(', ');
  const sameRow = given.find((item) => item.instance && names(item.node?.indexes) === names(indexes));
  if (sameRow || parts.every((part) => part === undefined)) return sameRow?.instance ?? '';
  const missing = indexes.filter((_, at) => parts[at] === undefined);
  throw new InputError(`${key}: its instance also needs a value for ${names(missing)}`);
}

/** RFC 2578 §7.7. */
function indexArcs({ node, implied }: Index, { key, value: { type, raw } }: Given): number[] {
  if (raw === null || (typeof raw === 'number' && raw < 0)) throw new InputError(`${key}: this cannot be an index`);
  if (typeof raw === 'number' || type === 'Counter64') return [Number(raw)];
  if (type === 'IpAddress') return [...addressBytes(raw)];
  const arcs = type === 'ObjectIdentifier' ? raw.split('.').map(Number) : [...Buffer.from(raw, 'hex')];
  return implied || node?.syntax?.fixedSize !== undefined ? arcs : [arcs.length, ...arcs];
}
