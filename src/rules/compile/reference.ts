import { didYouMean } from '../../core/nearest.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import { NO_INDEX } from '../../mib/values/instance.ts';
import { valueText } from '../../mib/values/value-text.ts';
import { type Found, type Reader, shownVarbinds, textOf } from '../values.ts';
import { report, type Scope } from './scope.ts';
import { NUMERIC_OID } from './traps.ts';

/** A way to a value in a trap, with the definitions that the value can have. */
export interface Reference {
  read: Reader;
  nodes: readonly MibNode[];
}

const OF_THE_TRAP = new Map<string, Reader>([
  ['device', (event) => event.device.name],
  ['device.name', (event) => event.device.name],
  ['device.address', (event) => event.device.address],
  ['device.parent', (event) => event.device.parent],
  ['source', (event) => event.source],
  ['trap', (event) => event.trap ?? event.trapOid],
  ['trapOid', (event) => event.trapOid],
  ['module', (event) => event.module ?? undefined],
  ['version', (event) => event.version],
  ['uptime', (event) => event.uptime ?? undefined],
]);

const DEVICE_LABEL = 'device.labels.';
const ZEROS = /^0*$/;
const NOTHING: Reference = { read: () => undefined, nodes: [] };

/** With `sentOnly`, what enrichment added is passed over, as it comes and goes. */
export function compileReference(written: string, scope: Scope, sentOnly = false): Reference {
  const read = OF_THE_TRAP.get(written);
  if (read) return { read, nodes: [] };
  if (written.startsWith(DEVICE_LABEL)) return deviceLabel(written.slice(DEVICE_LABEL.length));
  if (written.startsWith('device.')) {
    const hint = `; a device has name, address, parent and labels, as in ${DEVICE_LABEL}${written.split('.').at(-1)}`;
    report(scope, () => `unknown value "${written}"${hint}`);
    return NOTHING;
  }
  if (written === 'values') return allValues(sentOnly);
  const wantsInstance = written.endsWith('.*');
  const object = wantsInstance ? written.slice(0, -2) : written;
  if (/^\$[1-9]\d*$/.test(object)) return byPosition(Number(object.slice(1)) - 1, wantsInstance, scope, sentOnly);
  if (NUMERIC_OID.test(object)) return byOid(object.replace(/^\./, ''), wantsInstance, scope, sentOnly);
  return byName(object, wantsInstance, scope, sentOnly);
}

/** For names that Trapline itself asks for, which need be in no MIB. */
export function readNamed(event: TrapEvent, name: string, sentOnly = false): Found | undefined {
  const { varbinds } = event;
  for (const varbind of varbinds) {
    if (varbind.name === name && hasValue(varbind, sentOnly))
      return isUnset(varbind) ? ownIndex(varbind, name) : varbind;
  }
  for (const varbind of varbinds) {
    const value = varbind.index[name];
    if ((typeof value === 'number' || typeof value === 'string') && !(sentOnly && varbind.enriched)) return value;
  }
  return undefined;
}

function isUnset({ type, raw }: EventVarbind): boolean {
  return raw === 0 || raw === '0.0.0.0' || (type === 'OctetString' && ZEROS.test(raw));
}

/** FRR sends `bgpPeerRemoteAddr.192.0.2.6 = 0.0.0.0` once it has forgotten the peer that the instance still names. */
function ownIndex(varbind: EventVarbind, name: string): Found {
  const index = varbind.index[name];
  const differs = (typeof index === 'number' || typeof index === 'string') && !/^[0.:]*$/.test(`${index}`);
  return differs ? index : varbind;
}

function hasValue(varbind: EventVarbind, sentOnly: boolean): boolean {
  return varbind.raw !== null && !(sentOnly && varbind.enriched);
}

function deviceLabel(label: string): Reference {
  return { read: ({ device: { labels } }) => (Object.hasOwn(labels, label) ? labels[label] : undefined), nodes: [] };
}

function allValues(sentOnly: boolean): Reference {
  const read: Reader = (event) =>
    shownVarbinds(event)
      .filter((one) => hasValue(one, sentOnly))
      .map(textOf)
      .join(' ');
  return { read, nodes: [] };
}

type VarbindReader = (event: TrapEvent) => EventVarbind | undefined;

function namedInCatalogue({ mibs, notifications }: Scope): string[] {
  return notifications.filter((node) => mibs.sourceOf(node).catalogued).map(({ oid }) => oid);
}

/**
 * A rule that goes by OIDs and positions was written for bare values: `2`, not `down`. So the catalogue reads a varbind
 * for it only in the traps that it calls by their names in the catalogue.
 */
function asWrittenFor(scope: Scope, read: VarbindReader): VarbindReader {
  const { mibs } = scope;
  const named = new Set(namedInCatalogue(scope));
  return (event) => {
    const found = read(event);
    if (!found?.node || named.has(event.notification?.oid ?? '') || !mibs.sourceOf(found.node).catalogued) return found;
    const bare = { ...found, node: null, name: null, instance: '', index: NO_INDEX, text: '' };
    return { ...bare, text: valueText(bare, event, mibs) };
  };
}

function byPosition(at: number, wantsInstance: boolean, scope: Scope, sentOnly: boolean): Reference {
  const { notifications } = scope;
  const read = asWrittenFor(scope, ({ varbinds }) => {
    const varbind = varbinds[at];
    return varbind && hasValue(varbind, sentOnly) ? varbind : undefined;
  });
  if (wantsInstance) return { read: (event) => instanceOf(read(event)), nodes: [] };
  return { read, nodes: notifications.flatMap((notification) => notification.objects?.[at]?.node ?? []) };
}

/** With no MIB, nothing says where the object ends, so the whole OID stands for its instance. */
function instanceOf(varbind: EventVarbind | undefined): string | undefined {
  return varbind?.node ? varbind.instance : varbind?.oid;
}

function byOid(oid: string, wantsInstance: boolean, scope: Scope, sentOnly: boolean): Reference {
  const { mibs } = scope;
  const below = `${oid}.`;
  const find = (event: TrapEvent): EventVarbind | undefined =>
    event.varbinds.find((one) => (one.oid === oid || one.oid.startsWith(below)) && hasValue(one, sentOnly));
  if (wantsInstance) return { read: (event) => find(event)?.oid.slice(below.length), nodes: [] };
  const node = mibs.locate(oid)?.node;
  const isRead = node?.syntax && (!mibs.sourceOf(node).catalogued || namedInCatalogue(scope).length > 0);
  return { read: asWrittenFor(scope, find), nodes: isRead ? [node] : [] };
}

function byName(written: string, wantsInstance: boolean, scope: Scope, sentOnly: boolean): Reference {
  // A loaded module's name hides the catalogue's, but a trap of the catalogue still carries its own.
  const carried = scope.notifications.flatMap(
    ({ objects = [] }) => objects.find(({ name }) => name === written)?.node ?? [],
  );
  const nodes = [...new Set([...scope.mibs.find(written), ...carried])].filter(
    (node) => node.syntax && node.kind !== 'notification',
  );
  const name = nodes[0]?.name ?? written;
  if (nodes.length === 0 && !carriedNames(scope).includes(name)) report(scope, () => whyUnknown(written, scope));
  // Where two modules define one OID, the varbind has the name of the preferred one.
  const names = [...new Set([name, ...nodes.map((node) => scope.mibs.locate(node.oid)?.node.name ?? name)])];
  if (wantsInstance) {
    const isIt = (one: EventVarbind): boolean => names.includes(one.name ?? '') && !(sentOnly && one.enriched);
    return { read: (event) => event.varbinds.find(isIt)?.instance, nodes: [] };
  }
  const read = firstOf(names.map((one) => (event) => readNamed(event, one, sentOnly)));
  return { read: nodes.some((node) => node.syntax?.labels) ? withIndexLabels(read, name) : read, nodes };
}

export function firstOf(readers: readonly Reader[]): Reader {
  const [only] = readers;
  if (only && readers.length === 1) return only;
  return (event) => {
    for (const read of readers) {
      const found = read(event);
      if (found !== undefined) return found;
    }
    return undefined;
  };
}

/** An enumeration reads the same from an instance as from a varbind of its own. */
function withIndexLabels(read: Reader, name: string): Reader {
  return (event) => {
    const found = read(event);
    if (found === undefined || typeof found === 'object') return found;
    const node = event.varbinds.flatMap((one) => one.node?.indexes ?? []).find((index) => index.name === name)?.node;
    const entry = [...(node?.syntax?.labels ?? [])].find(([number, label]) => number === found || label === found);
    if (!node || !entry) return found;
    return { oid: node.oid, type: 'Integer', raw: entry[0], node, name, instance: '', index: {}, text: entry[1] };
  };
}

function carriedNames({ notifications }: Scope): string[] {
  const objects = notifications.flatMap((notification) => notification.objects ?? []);
  return [...new Set(objects.flatMap(({ name, node }) => [name, ...(node?.indexes ?? []).map((index) => index.name)]))];
}

function whyUnknown(name: string, scope: Scope): string {
  const carried = carriedNames(scope);
  const hint =
    didYouMean(name, [...carried, ...OF_THE_TRAP.keys()]) ||
    didYouMean(name, scope.mibs.names()) ||
    (carried.length > 0 ? `; the trap carries ${carried.join(', ')}` : '; with no MIB, give its OID or position ($1)');
  return `unknown varbind "${name}"${hint}`;
}
