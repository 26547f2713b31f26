import iconv from 'iconv-lite';
import { timeZone } from '../../core/input/fields.ts';
import { type Findings, whereIs } from './findings.ts';
import type { InventoryEntry } from './inventory.ts';
import { resolveParents } from './parents.ts';
import { notAnAddress, type Row } from './rows.ts';

/** Labels that tell apart two devices of one name. NetBox allows a name once for each site and tenant. */
const TELL_APART = ['site', 'tenant', 'device_id'];

/** Checks rows against each other, and joins those of one device. Throws an InputError. */
export function entriesOf(rows: Row[], findings: Findings): InventoryEntry[] {
  checkZonesAndEncodings(rows, findings);
  const namesakes = renameNamesakes(rows, findings);
  const devices = joinByName(rows, findings);
  shareOutAddresses(devices, findings);
  resolveParents(devices, namesakes, findings);
  noteMissingAddresses(devices, findings);
  findings.throwIfRefused();
  return devices
    .filter(({ name, addresses }) => name !== undefined || addresses.length > 0)
    .map(({ name, addresses, labels, parent, timeZone, encoding }) => ({
      name,
      addresses,
      labels,
      parent,
      timeZone,
      encoding,
    }));
}

function checkZonesAndEncodings(rows: Row[], findings: Findings): void {
  // Intl takes a tenth of a millisecond to check a zone, and thousands of rows name the same few.
  const zones = new Map<string, string | undefined>();
  for (const row of rows) {
    if (row.encoding !== undefined && !iconv.encodingExists(row.encoding)) {
      findings.refuse(row, `"${row.encoding}" is not a known text encoding, such as windows-1251, gbk or shift_jis`);
    }
    const written = row.timeZone;
    if (written === undefined) continue;
    if (!zones.has(written)) zones.set(written, timeZone.safeParse(written).data);
    row.timeZone = zones.get(written);
    if (!row.timeZone) findings.refuse(row, `"${written}" is not a time zone, such as Europe/Paris or UTC`);
  }
}

function groupedBy(rows: Row[], keysOf: (row: Row) => Iterable<string>): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    for (const key of keysOf(row)) if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return groups;
}

/** Two devices called `sw1` become `sw1@Paris` and `sw1@Lyon`. Gives their rows by the name as written, in lower case. */
function renameNamesakes(rows: Row[], findings: Findings): Map<string, Row[]> {
  const renamed = new Map<string, Row[]>();
  for (const [name, group] of groupedBy(rows, (row) => (row.name === undefined ? [] : [row.name]))) {
    const [, second] = group;
    if (!second) continue;
    const label = TELL_APART.find((one) => {
      const values = group.map(({ labels }) => labels[one]?.toLowerCase());
      return !values.includes(undefined) && new Set(values).size > 1 && !(second.perAddress && one !== 'site');
    });
    if (label === undefined) continue;
    for (const row of group) row.name = `${name}@${row.labels[label]}`;
    renamed.set(name.toLowerCase(), group);
    const names = [...new Set(group.map((row) => row.name))].slice(0, 5).join(', ');
    findings.warn(second, `devices that differ in ${label} share the name ${name}, and are called ${names}`);
  }
  return renamed;
}

/** A device with several addresses may have a row for each. */
function joinByName(rows: Row[], findings: Findings): Row[] {
  const groups = groupedBy(rows, ({ name }) => (name === undefined ? [] : [name]));
  for (const [first, ...others] of groups.values()) if (first && others.length > 0) join(first, others, findings);
  return rows.filter((row) => row.name === undefined || groups.get(row.name)?.[0] === row);
}

function join(first: Row, others: Row[], findings: Findings): void {
  const varying = new Set<string>();
  for (const row of others) {
    const differ = (
      what: string,
      earlier: string | undefined,
      later: string | undefined,
      allowed: boolean,
    ): boolean => {
      if (earlier === undefined || later === undefined || earlier === later) return false;
      if (allowed) return true;
      const cause = `${row.name} has ${what} "${later}" here and "${earlier}" ${whereIs(first, row)}`;
      findings.refuse(row, `${cause}; if they are two devices, give each its own name or site`);
      return true;
    };
    for (const field of ['parent', 'timeZone', 'encoding'] as const) {
      differ(field, first[field], row[field], false);
      first[field] ??= row[field];
    }
    for (const [label, value] of Object.entries(first.labels)) {
      if (Object.hasOwn(row.labels, label) && differ(label, value, row.labels[label], row.perAddress))
        varying.add(label);
    }
    first.parentGuessed &&= row.parentGuessed;
    first.labels = { ...first.labels, ...row.labels };
    first.addresses.push(...row.addresses);
    first.further.push(...row.further);
  }
  first.labels = Object.fromEntries(Object.entries(first.labels).filter(([label]) => !varying.has(label)));
}

function shareOutAddresses(devices: Row[], findings: Findings): void {
  const owners = new Map<string, Row>();
  for (const device of devices) {
    device.addresses = [...new Set(device.addresses)];
    for (const address of device.addresses) {
      const owner = owners.get(address);
      const whose = owner?.name ? ` to ${owner.name}` : '';
      if (owner) findings.refuse(device, `${address} is already given${whose} ${whereIs(owner, device)}`);
      else owners.set(address, device);
    }
  }
  const claims = groupedBy(devices, ({ further }) => new Set(further));
  for (const device of devices) {
    for (const address of new Set(device.further)) {
      const owner = owners.get(address);
      const rival = owner ?? claims.get(address)?.find((other) => other !== device);
      if (!rival) device.addresses.push(address);
      else if (rival !== device) {
        findings.warn(
          device,
          `${address} is given ${whereIs(rival, device)} too, so it does not count as this device's`,
        );
      }
    }
  }
}

function noteMissingAddresses(devices: Row[], findings: Findings): void {
  const parents = new Set(devices.map(({ parent }) => parent));
  const noneAtAll = devices.every(({ addresses }) => addresses.length === 0);
  for (const device of devices) {
    const { name, addresses, instead } = device;
    if (addresses.length > 0 || (instead === undefined && parents.has(name))) continue;
    const effect = `${name} has no address, so no trap is known to be from it`;
    if (instead === undefined) findings.warn(device, effect);
    else if (noneAtAll) findings.refuse(device, notAnAddress(instead));
    else findings.warn(device, `${effect}: ${notAnAddress(instead)}`);
  }
}
