import { byContent } from '../../mib/by-content.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import { isWholeIndex } from '../../mib/values/instance.ts';
import { identityOf } from '../infer/identity.ts';
import type { Key } from '../rule.ts';
import { type Found, keyValueOf } from '../values.ts';

/** What relays add about the trap itself: snmpTrapAddress and its neighbours, and snmpTrapEnterprise. */
const RELAY_OIDS = /^1\.3\.6\.1\.6\.3\.(18\.1|1\.1\.4)\./;
const INSTANCE = 'instance';
const MAX_PARTS = 16;

export type Part = [name: string, value: string];

/** A key whose parts differ from trap to trap. By default they are what the varbinds show by themselves. */
export function automaticKey(parts: (event: TrapEvent) => Part[] = plainParts): Key {
  return {
    labels: (event) => Object.fromEntries(parts(event)),
    text: byContent((event) => joined(parts(event))),
    textOf: (labels) => joined(Object.entries(labels)),
  };
}

function joined(parts: Part[]): string {
  if (parts.length > 1) parts.sort(([one], [other]) => (one < other ? -1 : 1));
  let text = '';
  for (const [name, value] of parts) text += `${name}\0${value}\0`;
  return text;
}

function declaredIn({ notification }: TrapEvent, { node, enriched }: EventVarbind): boolean {
  return (
    node !== null &&
    !enriched &&
    notification?.objects?.some((object) => object.node && object.name === node.name) === true
  );
}

/** What a device adds beyond the definition counts only where the definition names nothing. */
export function plainParts(event: TrapEvent): Part[] {
  const parts: Part[] = [];
  for (const varbind of event.varbinds)
    if (varbind.node && declaredIn(event, varbind)) addKnown(varbind, varbind.node, parts);
  return parts.length > 0 ? parts : undeclaredParts(event);
}

/** The parts that a problem's reading names, from its own trap or from a recovery. */
export function readParts(event: TrapEvent, { key = [], aliases, unshared = [] }: Reading): Part[] {
  const parts: Part[] = [];
  const declared = event.varbinds.filter((varbind) => declaredIn(event, varbind));
  const partOf = (name: string): string => (aliases && Object.hasOwn(aliases, name) && aliases[name]) || name;
  for (const varbind of declared) {
    const name = partOf(varbind.name ?? '');
    if (varbind.raw !== null && key.includes(name)) add(parts, name, varbind);
  }
  for (const [at, { name, node }] of event.notification?.objects?.entries() ?? []) {
    // With no definition, only its place tells which varbind an object is.
    const varbind =
      node || !key.includes(partOf(name))
        ? undefined
        : (event.varbinds.find((one) => one.name === name) ?? event.varbinds[at]);
    if (varbind) add(parts, partOf(name), varbind);
  }
  for (const varbind of declared) {
    if (!varbind.node) continue;
    const { indexes, logged, names } = identityOf(varbind.node);
    let isKeyed = false;
    for (const index of indexes) {
      const name = partOf(index.name);
      if (!key.includes(name)) continue;
      isKeyed = true;
      addIndex(parts, name, varbind, index);
    }
    if (logged || unshared.includes(varbind.node.name)) continue;
    if (hasInstance(varbind)) {
      if (indexes.length === 0 || (isKeyed && !isWholeIndex(varbind.index))) add(parts, INSTANCE, varbind.instance);
    } else if (names && indexes.length > 0 && varbind.raw !== null) {
      add(parts, partOf(varbind.node.name), varbind);
    }
  }
  return parts.length > 0 ? parts : undeclaredParts(event);
}

function undeclaredParts(event: TrapEvent): Part[] {
  const parts: Part[] = [];
  const sent = event.varbinds.filter((one) => !one.enriched && !declaredIn(event, one) && !RELAY_OIDS.test(one.oid));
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

function addIndex(
  parts: Part[],
  name: string,
  varbind: EventVarbind,
  index: { name: string; node: MibNode | null },
): void {
  const value = varbind.index[index.name];
  if (value !== undefined)
    add(parts, name, (typeof value === 'number' && index.node?.syntax?.labels?.get(value)) || value);
}

/** Some devices send a column with no instance or with 0, and the row only in a varbind of its own. */
function hasInstance({ instance }: EventVarbind): boolean {
  return instance !== '' && instance !== '0';
}

function addKnown(varbind: EventVarbind, node: MibNode, parts: Part[]): void {
  const { indexes, logged, names } = identityOf(node);
  const isPlaced = indexes.length > 0 && isWholeIndex(varbind.index);
  if (names && varbind.raw !== null && (logged || !hasInstance(varbind) || !isPlaced)) add(parts, node.name, varbind);
  for (const index of indexes) addIndex(parts, index.name, varbind, index);
  if (!isPlaced && !logged && hasInstance(varbind)) add(parts, INSTANCE, varbind.instance);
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
