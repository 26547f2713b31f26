import iconv from 'iconv-lite';
import { timeZone } from '../../core/input/fields.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError, type Place, type Problem } from '../../core/problem.ts';
import { canonicalAddress, canonicalAddressOrSubnet } from './address.ts';
import { Inventory, type InventoryEntry } from './inventory.ts';

const MAX_DEPTH = 32;
const MAX_PROBLEMS = 20;

/** A device as a file gives it: nothing in it is checked yet. */
export interface Row extends InventoryEntry {
  place: Place;
}

/** Checks rows, and joins those that have one name. Throws an InputError. */
export function inventoryOf(rows: Row[]): Inventory {
  const problems: Problem[] = [];
  const complain: Complain = (row, message) => {
    if (problems.push({ ...row.place, message }) >= MAX_PROBLEMS) throw new InputError(problems);
  };
  const zones = new Map<string, string | undefined>();
  const devices = joinByName(
    rows.map((row) => checked(row, zones, complain)),
    complain,
  );
  refuseSharedAddresses(devices, complain);
  resolveParents(devices, complain);
  if (problems.length > 0) throw new InputError(problems);
  return new Inventory(devices.map(({ place: _, ...entry }) => entry));
}

type Complain = (row: Row, message: string) => void;

function checked(row: Row, zones: Map<string, string | undefined>, complain: Complain): Row {
  const written = row.addresses.flatMap((cell) => cell.split(/[\s,;|]+/)).filter(Boolean);
  if (written.length === 0 && row.name === undefined) complain(row, 'a device needs an address or a name');
  const addresses = written.flatMap((text) => {
    const address = canonicalAddressOrSubnet(text);
    if (address === null) complain(row, `"${text}" is not an IP address or a subnet${addressHint(text)}`);
    return address ?? [];
  });
  if (row.encoding !== undefined && !iconv.encodingExists(row.encoding)) {
    complain(row, `"${row.encoding}" is not a known text encoding, such as windows-1251, gbk or shift_jis`);
  }
  if (row.timeZone === undefined) return { ...row, addresses };
  // Intl takes a tenth of a millisecond to check a zone, and thousands of rows name the same few.
  if (!zones.has(row.timeZone)) zones.set(row.timeZone, timeZone.safeParse(row.timeZone).data);
  const zone = zones.get(row.timeZone);
  if (zone === undefined) complain(row, `"${row.timeZone}" is not a time zone, such as Europe/Paris or UTC`);
  return { ...row, addresses, timeZone: zone };
}

function addressHint(text: string): string {
  if (/^\d{7,12}$|^\d[.,]\d+E\+\d+$/i.test(text))
    return '; a spreadsheet took it for a number: format the column as text';
  return /^[a-z][\w.-]*$/i.test(text) ? '; host names are not looked up' : '';
}

/** A device with several addresses may have a row for each. */
function joinByName(rows: Row[], complain: Complain): Row[] {
  const named = new Map<string, Row>();
  return rows.filter((row) => {
    const first = row.name === undefined ? undefined : named.get(row.name);
    if (!first) {
      if (row.name !== undefined) named.set(row.name, row);
      return true;
    }
    const agree = (what: string, earlier: string | undefined, later: string | undefined): void => {
      if (earlier === undefined || later === undefined || earlier === later) return;
      complain(row, `${row.name} has ${what} "${later}" here and "${earlier}" on line ${first.place.line}`);
    };
    for (const field of ['parent', 'timeZone', 'encoding'] as const) {
      agree(field, first[field], row[field]);
      first[field] ??= row[field];
    }
    for (const [label, value] of Object.entries(first.labels)) {
      if (Object.hasOwn(row.labels, label)) agree(label, value, row.labels[label]);
    }
    first.labels = { ...first.labels, ...row.labels };
    first.addresses.push(...row.addresses);
    return false;
  });
}

function refuseSharedAddresses(devices: Row[], complain: Complain): void {
  const owners = new Map<string, Row>();
  for (const device of devices) {
    device.addresses = [...new Set(device.addresses)];
    for (const address of device.addresses) {
      const owner = owners.get(address);
      if (!owner) owners.set(address, device);
      else
        complain(
          device,
          `${address} is already given${owner.name ? ` to ${owner.name}` : ''} on line ${owner.place.line}`,
        );
    }
  }
}

/** A parent may be written as its name, in any letter case, or as one of its addresses. */
function resolveParents(devices: Row[], complain: Complain): void {
  const inventory = new Inventory(devices);
  const names = devices.flatMap(({ name }) => name ?? []);
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  for (const device of devices) {
    const { parent } = device;
    if (parent === undefined || inventory.byName(parent)) continue;
    device.parent = canonicalAddress(parent) ? inventory.deviceAt(parent).name : byLowerCase.get(parent.toLowerCase());
    if (device.parent === undefined) complain(device, `no device is named "${parent}"${didYouMean(parent, names)}`);
  }
  const parents = new Map(devices.map(({ name, addresses, parent }) => [name ?? addresses[0], parent]));
  for (const device of devices) {
    const chain = [device.name ?? device.addresses[0]];
    for (let above = device.parent; above !== undefined; above = parents.get(above)) {
      const again = chain.includes(above);
      chain.push(above);
      if (above === chain[0]) complain(device, `the parents go round in a circle: ${chain.join(' → ')}`);
      else if (chain.length > MAX_DEPTH + 1)
        complain(device, `more than the limit of ${MAX_DEPTH} parents are above it`);
      if (again || chain.length > MAX_DEPTH + 1) break;
    }
  }
}
