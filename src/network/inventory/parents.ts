import { didYouMean } from '../../core/nearest.ts';
import { canonicalAddress } from './address.ts';
import { shortName } from './columns.ts';
import type { Findings } from './findings.ts';
import { Inventory } from './inventory.ts';
import { NOTHING, type Row } from './rows.ts';

const MAX_DEPTH = 32;
/** Looking for the nearest name takes a pass over all of them. */
const MAX_HINTS = 20;

/** A parent may be written as its name, in any letter case and with or without its domain, or as one of its addresses. */
export function resolveParents(devices: Row[], namesakes: Map<string, Row[]>, findings: Findings): void {
  const children = devices.filter(({ parent }) => parent !== undefined);
  if (children.length === 0) return;
  const inventory = new Inventory(devices);
  const names = devices.flatMap(({ name }) => name ?? []);
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  const byShortName = new Map<string, string | undefined>();
  for (const name of names) byShortName.set(shortName(name), byShortName.has(shortName(name)) ? undefined : name);

  const find = (parent: string, { labels }: Row): string | undefined => {
    if (inventory.byName(parent)) return parent;
    if (canonicalAddress(parent)) return inventory.deviceAt(parent).name;
    const near = namesakes.get(parent.toLowerCase())?.filter((other) => other.labels.site === labels.site) ?? [];
    if (new Set(near.map(({ name }) => name)).size === 1) return near[0]?.name;
    const short = byShortName.get(shortName(parent));
    // Two different domains are two different devices.
    return byLowerCase.get(parent.toLowerCase()) ?? (parent.includes('.') && short?.includes('.') ? undefined : short);
  };
  const fault = (device: Row, message: string): void => {
    if (device.parentGuessed) findings.warn(device, `${message}; this device has no parent`);
    else findings.refuse(device, message);
  };

  let hints = 0;
  for (const device of children) {
    const { parent = '' } = device;
    device.parent = find(parent, device);
    if (device.parent !== undefined || NOTHING.test(parent)) continue;
    const choices = namesakes
      .get(parent.toLowerCase())
      ?.slice(0, 5)
      .map(({ name }) => name);
    if (choices) fault(device, `several devices are named "${parent}": write ${choices.join(' or ')}`);
    else fault(device, `no device is named "${parent}"${hints++ < MAX_HINTS ? didYouMean(parent, names) : ''}`);
  }

  const parents = new Map(devices.map(({ name, addresses, parent }) => [name ?? addresses[0], parent]));
  for (const device of children) {
    const trouble = troubleAbove(device.name ?? device.addresses[0], device.parent, parents);
    if (trouble === undefined) continue;
    fault(device, trouble);
    device.parent = undefined;
  }
}

function troubleAbove(
  name: string | undefined,
  parent: string | undefined,
  parents: Map<string | undefined, string | undefined>,
): string | undefined {
  const chain = [name];
  for (let above = parent; above !== undefined; above = parents.get(above)) {
    if (above === name) return `the parents go round in a circle: ${[...chain, above].join(' → ')}`;
    if (chain.includes(above)) return undefined;
    if (chain.push(above) > MAX_DEPTH + 1) return `more than the limit of ${MAX_DEPTH} parents are above it`;
  }
  return undefined;
}
