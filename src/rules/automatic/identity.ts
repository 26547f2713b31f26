import type { Labels } from '../../core/device.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/tree.ts';
import type { Key } from '../rule.ts';
import { keyValueOf } from '../values.ts';
import { wordSet, wordsOf } from './words.ts';

// The thing that a trap is about: the table rows that its varbinds belong to, else the varbinds that name something.

/** The last word of a name that says "which one". */
const NAMING = wordSet(`
  index idx indx id identifier name number num no address addr ip mac port slot unit module interface vlan channel
  chassis shelf bay card location position instance entity object source peer neighbor neighbour host hostname
  ssid bssid fqdd dn wwn serial sn uuid`);
/** Before such a word, these make it the number of an occurrence, a tally or a setting. */
const PASSING = wordSet(`
  seq sequence event evt log history hist trap notification notif notify inform message msg transaction session
  request correlation record process pid task job total max min current cur count of old previous prev last`);
/** These name an occurrence wherever they stand. */
const ALWAYS_PASSING = wordSet('seq sequence seqno seqnum timestamp time uptime date');
const NAMING_CONVENTIONS = /^(InterfaceIndex|PhysicalIndex|MacAddress|PhysAddress|InetAddress(IPv[46])?$|VlanI[dn])/;
const PASSING_CONVENTIONS = /^(DateAndTime|TimeStamp|TimeFilter|TimeInterval)$/;
const PASSING_TYPES = wordSet('Counter32 Counter64 TimeTicks');

/** What relays add about the trap itself: snmpTrapAddress and its neighbours, and snmpTrapEnterprise. */
const RELAY_OIDS = /^1\.3\.6\.1\.6\.3\.(18\.1|1\.1\.4)\./;
const INSTANCE = 'instance';
const MAX_PARTS = 12;

interface Identity {
  /** The indexes of its table that stay the same from one report to the next. */
  indexes: string[];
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
    const indexes = all.filter((index) => !isPassing(index.name, index.node)).map((index) => index.name);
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
  if (isPassing(name, node)) return false;
  const words = wordsOf(name).filter((word) => !/^\d/.test(word));
  const last = words.at(-1) ?? '';
  // The port that a client happened to send from.
  if (last === 'port' && /^(src|source|client|remote|tcp|udp)$/.test(words.at(-2) ?? '')) return false;
  if (syntax?.base === 'IpAddress' || syntax?.conventions.some((one) => NAMING_CONVENTIONS.test(one))) return true;
  return NAMING.has(last) && !words.includes('community');
}

/** The names in a notification's key, as far as its definition tells. */
export function keyNamesOf(notification: MibNode): string[] {
  const names = (notification.objects ?? []).flatMap(({ node }) => {
    if (!node) return [];
    const { indexes, logged, names } = identityOf(node);
    return names && (logged || indexes.length === 0) ? [...indexes, node.name] : indexes;
  });
  return [...new Set(names)];
}

/** With `only`, other parts are left out, so that a raise and its clear have the same key. */
export function automaticKey(only?: ReadonlySet<string>): Key {
  const labels = (event: TrapEvent): Labels => {
    const parts = partsOf(event).filter(([name]) => !only || only.has(name) || name === INSTANCE);
    return Object.fromEntries(parts.slice(0, MAX_PARTS));
  };
  return { labels, text: (event) => textOf(labels(event)), textOf };
}

function textOf(labels: Labels): string {
  let text = '';
  for (const name of Object.keys(labels).sort()) text += `${name}\0${labels[name]}\0`;
  return text;
}

type Parts = Map<string, string>;

/** What a device adds beyond the definition counts only where the definition names nothing. */
function partsOf({ varbinds, notification }: TrapEvent): [string, string][] {
  const parts: Parts = new Map();
  const extras: EventVarbind[] = [];
  for (const varbind of varbinds) {
    if (varbind.enriched) continue;
    if (varbind.node && notification?.objects?.some(({ name }) => name === varbind.name))
      addKnown(varbind, varbind.node, parts);
    else if (!RELAY_OIDS.test(varbind.oid)) extras.push(varbind);
  }
  if (parts.size === 0) for (const varbind of extras) if (varbind.node) addKnown(varbind, varbind.node, parts);
  if (parts.size === 0)
    addUnknown(
      extras.filter(({ node }) => !node),
      parts,
    );
  return [...parts];
}

function addKnown(varbind: EventVarbind, node: MibNode, parts: Parts): void {
  const { indexes, logged, names } = identityOf(node);
  let placed = false;
  for (const name of indexes) {
    const value = varbind.index[name];
    if (value === undefined) continue;
    // Some devices send a column with the instance 0, and the row only in a varbind of its own.
    placed = varbind.instance !== '0';
    if (!parts.has(name)) parts.set(name, keyValueOf(value));
  }
  if (names && varbind.raw !== null && (!placed || logged)) parts.set(node.name, keyValueOf(varbind));
  const unread = !placed && !logged && varbind.instance !== '' && varbind.instance !== '0';
  if (unread && !parts.has(INSTANCE)) parts.set(INSTANCE, keyValueOf(varbind.instance));
}

/** With no MIB, a number or a string may be a reading or a time. Only instances and addresses are safe. */
function addUnknown(varbinds: EventVarbind[], parts: Parts): void {
  const rows = varbinds.map(({ oid }) => oid).filter((oid) => !oid.endsWith('.0'));
  const [first] = rows;
  if (first !== undefined) {
    const instance = sharedInstance(rows);
    if (instance) parts.set(INSTANCE, keyValueOf(instance));
    else for (const [at, oid] of rows.entries()) parts.set(at === 0 ? 'oid' : `oid${at + 1}`, keyValueOf(oid));
  }
  for (const varbind of varbinds) if (varbind.type === 'IpAddress') parts.set(varbind.oid, keyValueOf(varbind));
}

/** Columns of one row differ in one arc, and what follows it is the instance. */
function sharedInstance([first = '', ...rest]: string[]): string | undefined {
  const arcs = first.split('.');
  const column = Math.min(...rest.map((oid) => oid.split('.').findIndex((arc, at) => arc !== arcs[at])));
  const instance = arcs.slice(column + 1).join('.');
  return column >= 0 && instance && rest.every((oid) => oid.endsWith(`.${instance}`)) ? instance : undefined;
}
