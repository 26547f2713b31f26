import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Key } from '../rule.ts';
import { type Found, keyValueOf } from '../values.ts';
import { wordSet, wordsOf } from './words.ts';

// The thing that a trap is about: the table rows that its varbinds belong to, else the varbinds that name something.

/** The last word of a name that says "which one". */
const NAMING = wordSet(`
  index idx indx id identifier name number num no address addr ip mac port slot unit module interface vlan channel
  chassis shelf bay card location position instance entity object source peer neighbor neighbour host hostname
  ssid bssid fqdd dn wwn serial sn uuid item`);
/** Before such a word, these make it the number of an occurrence, a tally or a setting. */
const PASSING = wordSet(`
  seq sequence event evt log history hist trap notification notif notify inform message msg transaction session
  request correlation record process pid task job total max min current cur count of old previous prev last
  run sample bucket life`);
/** These name an occurrence wherever they stand. */
const ALWAYS_PASSING = wordSet('seq sequence seqno seqnum timestamp time uptime date');
const NAMING_CONVENTIONS = /^(InterfaceIndex|PhysicalIndex|MacAddress|PhysAddress|InetAddress(IPv[46])?$|VlanI[dn])/;
const PASSING_CONVENTIONS = /^(DateAndTime|TimeStamp|TimeFilter|TimeInterval)$/;
const ABOUT_THE_DEVICE = /^sys(Name|Location|ObjectID)$/;
const PASSING_TYPES = wordSet('Counter32 Counter64 TimeTicks');

/** What relays add about the trap itself: snmpTrapAddress and its neighbours, and snmpTrapEnterprise. */
const RELAY_OIDS = /^1\.3\.6\.1\.6\.3\.(18\.1|1\.1\.4)\./;
const INSTANCE = 'instance';
const MAX_PARTS = 16;

interface Identity {
  /** The indexes of its table that stay the same from one report to the next. */
  indexes: NonNullable<MibNode['indexes']>;
  /** Whether its instance numbers occurrences, as in a log table. */
  logged: boolean;
  /** Whether its value names something. */
  names: boolean;
}

const identities = new WeakMap<MibNode, Identity>();

function identityOf(node: MibNode): Identity {
  let identity = identities.get(node);
  if (!identity) {
    const all = node.indexes ?? [];
    const indexes = all.filter((index) => !isPassing(index.name, index.node));
    identity = { indexes, logged: indexes.length < all.length, names: isNaming(node) };
    identities.set(node, identity);
  }
  return identity;
}

function isPassing(name: string, node: MibNode | null): boolean {
  const syntax = node?.syntax;
  if (PASSING_TYPES.has(syntax?.base ?? '') || syntax?.conventions.some((one) => PASSING_CONVENTIONS.test(one)))
    return true;
  const words = wordsOf(name);
  const last = words.at(-1) ?? '';
  if (words.slice(-2).some((word) => ALWAYS_PASSING.has(word))) return true;
  // `fooTrapIndex` counts traps, while `fooTrapPort` is a port.
  return /^(index|idx|id|identifier|number|num|no)$/.test(last) && PASSING.has(words.at(-2) ?? '');
}

function isNaming(node: MibNode): boolean {
  const { name, syntax } = node;
  if (isPassing(name, node) || ABOUT_THE_DEVICE.test(name)) return false;
  const words = wordsOf(name).filter((word) => !/^\d/.test(word));
  const last = words.at(-1) ?? '';
  // The port that a client happened to send from.
  if (last === 'port' && /^(src|source|client|remote|tcp|udp)$/.test(words.at(-2) ?? '')) return false;
  if (syntax?.base === 'IpAddress' || syntax?.conventions.some((one) => NAMING_CONVENTIONS.test(one))) return true;
  // One trap may serve several alarms of one port.
  if (syntax?.labels && /Alarm(Type|Reason|Class|Code)$/.test(name)) return true;
  return NAMING.has(last) && !words.includes('community');
}

/** The names in a notification's key, as far as its definition tells. */
export function keyNamesOf(notification: MibNode): string[] {
  const names = (notification.objects ?? []).flatMap(({ node }) => {
    if (!node) return [];
    const { indexes, logged, names } = identityOf(node);
    const row = indexes.map(({ name }) => name);
    return names && (logged || row.length === 0) ? [...row, node.name] : row;
  });
  return [...new Set(names)];
}

/** With `only`, other parts are left out, so that a raise and its clear have the same key. */
export function automaticKey(only?: ReadonlySet<string>): Key {
  const parts = (event: TrapEvent): Part[] => {
    const all = partsOf(event);
    return only ? all.filter(([name]) => only.has(name) || name === INSTANCE) : all;
  };
  return {
    labels: (event) => Object.fromEntries(parts(event)),
    text: (event) => joined(parts(event)),
    textOf: (labels) => joined(Object.entries(labels)),
  };
}

type Part = [name: string, value: string];

function joined(parts: Part[]): string {
  if (parts.length > 1) parts.sort(([one], [other]) => (one < other ? -1 : 1));
  let text = '';
  for (const [name, value] of parts) text += `${name}\0${value}\0`;
  return text;
}

/** What a device adds beyond the definition counts only where the definition names nothing. */
function partsOf({ varbinds, notification }: TrapEvent): Part[] {
  const parts: Part[] = [];
  const declared = notification?.objects ?? [];
  for (const varbind of varbinds) {
    const { node } = varbind;
    if (node && !varbind.enriched && declared.some(({ name }) => name === node.name)) addKnown(varbind, node, parts);
  }
  if (parts.length > 0) return parts;
  const sent = varbinds.filter(({ enriched, oid }) => !enriched && !RELAY_OIDS.test(oid));
  for (const varbind of sent) if (varbind.node) addKnown(varbind, varbind.node, parts);
  if (parts.length === 0)
    addUnknown(
      sent.filter(({ node }) => !node),
      parts,
    );
  return parts;
}

/** The first value of a name counts. */
function add(parts: Part[], name: string, found: Found): void {
  if (parts.length < MAX_PARTS && !parts.some(([other]) => other === name)) parts.push([name, keyValueOf(found)]);
}

function addKnown(varbind: EventVarbind, node: MibNode, parts: Part[]): void {
  const { indexes, logged, names } = identityOf(node);
  // Some devices send a column with no instance or with 0, and the row only in a varbind of its own.
  const hasInstance = varbind.instance !== '' && varbind.instance !== '0';
  let placed = false;
  if (names && varbind.raw !== null && (logged || !hasInstance)) add(parts, node.name, varbind);
  for (const index of indexes) {
    const value = varbind.index[index.name];
    if (value === undefined) continue;
    placed = true;
    add(parts, index.name, (typeof value === 'number' && index.node?.syntax?.labels?.get(value)) || value);
  }
  if (placed || logged || !hasInstance) return;
  if (names && varbind.raw !== null) add(parts, node.name, varbind);
  add(parts, INSTANCE, varbind.instance);
}

/** With no MIB, a number or a string may be a reading or a time. Only instances and addresses are safe. */
function addUnknown(varbinds: EventVarbind[], parts: Part[]): void {
  const rows = varbinds.map(({ oid }) => oid).filter((oid) => !oid.endsWith('.0'));
  const [first] = rows;
  if (first !== undefined) {
    const instance = sharedInstance(rows);
    if (instance) add(parts, INSTANCE, instance);
    else for (const [at, oid] of rows.entries()) add(parts, at === 0 ? 'oid' : `oid${at + 1}`, oid);
  }
  for (const varbind of varbinds) if (varbind.type === 'IpAddress') add(parts, varbind.oid, varbind);
}

/** Columns of one row differ in one arc, and what follows it is the instance. */
function sharedInstance([first = '', ...rest]: string[]): string | undefined {
  const arcs = first.split('.');
  const column = Math.min(...rest.map((oid) => oid.split('.').findIndex((arc, at) => arc !== arcs[at])));
  const after = (oid: string): string =>
    oid
      .split('.')
      .slice(column + 1)
      .join('.');
  const instance = after(first);
  return column >= 0 && instance && rest.every((oid) => after(oid) === instance) ? instance : undefined;
}
