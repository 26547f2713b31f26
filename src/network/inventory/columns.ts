import { InputError } from '../../core/problem.ts';
import { canonicalAddress, readAddresses } from './address.ts';
import { type Field, fieldOf, isForeignHeading, isSecretHeading, labelName, plainRank, squeezed } from './headings.ts';
import type { InventoryLayout } from './settings.ts';
import { NO_HEADER, type Table } from './table.ts';

/** What the columns of a table are taken for. A field lists its columns best first. */
export interface Columns extends Record<Field, number[]> {
  labels: { label: string; at: number }[];
  secrets: number[];
  /** Columns that the user, or a plain heading, says are their field. The others are labels as well. */
  certain: Set<number>;
  /** The table has a row for each address, as an address manager exports it. */
  perAddress: boolean;
}

/** What can stand in for a name that is missing, or is only an address. */
const HOST_NAME = /^(hostname|sysname|systemname|displayname|fqdn|dnsname)$/;
/** The columns of an address manager's export that are about the device too. */
const ABOUT_THE_DEVICE = /^(site|region|location|tenant)/;

/** Goes by the user's word, then by headings that the cells bear out. Throws an InputError. */
export function columnsOf(table: Table, { columns: settings = {} }: InventoryLayout): Columns {
  const { headings } = table;
  const all = [...headings.keys()];
  const heading = (at: number): string => headings[at] ?? '';
  const stated = new Map(Object.entries(settings).map(([name, use]) => [labelName(name), use]));
  const useOf = (at: number): string | undefined => stated.get(labelName(heading(at)));
  const secrets = all.filter((at) => isSecretHeading(heading(at)));
  const open = all.filter((at) => !secrets.includes(at) && useOf(at) === undefined);
  const certain = new Set<number>();

  const candidates = (field: Field): number[] => {
    const told = all.filter((at) => useOf(at) === field && !secrets.includes(at));
    const rank = (at: number): number => plainRank(field, heading(at));
    const plain = open.filter((at) => rank(at) >= 0).sort((a, b) => rank(a) - rank(b));
    for (const at of [...told, ...plain]) certain.add(at);
    const usual = open.filter((at) => rank(at) < 0 && fieldOf(heading(at)) === field);
    return told.length > 0 ? told : [...plain, ...usual];
  };

  // Addresses under "Router" are those of a gateway.
  const isGateway = (at: number): boolean => isForeignHeading(heading(at)) && valuesIn(table, at).some(isAddress);
  let names = candidates('name').filter((at) => certain.has(at) || !isGateway(at));
  let parents = candidates('parent');
  const perAddress = headings.some((one) => /^(interface|assigned)$/.test(squeezed(one)));
  // NetBox calls the device that holds an address its parent.
  const holder = parents.find((at) => squeezed(heading(at)) === 'parent' && useOf(at) === undefined);
  const ofHolders =
    perAddress &&
    holder !== undefined &&
    !names.some((at) => certain.has(at)) &&
    !valuesIn(table, holder).some(isAddress);
  if (ofHolders) [names, parents] = [[holder, ...names], []];
  // A name in the DNS is that of one address, and so the last resort.
  const isDns = (at: number): number => Number(!certain.has(at) && /dns|fqdn/.test(squeezed(heading(at))));
  names.sort((a, b) => isDns(a) - isDns(b));
  const name = names.filter(
    (at, place) => place === 0 || HOST_NAME.test(squeezed(heading(at))) || (table.typed && certain.has(at)),
  );

  const address = addressColumns(table, candidates('address'), name, open);

  const labels = all
    .filter((at) => !secrets.includes(at) && useOf(at) !== 'ignore' && at !== address[0])
    .map((at) => ({ label: labelName(heading(at)), at }))
    .filter(({ label, at }) => label !== '' && (!ofHolders || ABOUT_THE_DEVICE.test(label) || useOf(at) === 'label'));
  const site = labels.find(({ label }) => squeezed(label) === 'sitename');
  if (site && !labels.some(({ label }) => label === 'site')) labels.push({ label: 'site', at: site.at });
  const [timeZone, encoding] = [candidates('timeZone'), candidates('encoding')];
  return { address, name, parent: parents, timeZone, encoding, labels, secrets, certain, perAddress };
}

/** "Uplink" may hold ports or speeds. It holds parents if it names a device, which may be on another sheet. */
export function confirmParents(sheets: { table: Table; columns: Columns }[]): void {
  if (sheets.every(({ columns }) => columns.parent.every((at) => columns.certain.has(at)))) return;
  const known = new Set(
    sheets.flatMap(({ table, columns }) => [
      ...columns.name.flatMap((at) => valuesIn(table, at).map(shortName)),
      ...columns.address.flatMap((at) => valuesIn(table, at).flatMap((cell) => readAddresses(cell, true).addresses)),
    ]),
  );
  for (const { table, columns } of sheets) {
    columns.parent = columns.parent.filter(
      (at) =>
        columns.certain.has(at) ||
        /parent/i.test(table.headings[at] ?? '') ||
        valuesIn(table, at).some((cell) => known.has(shortName(cell))),
    );
  }
}

/** "Address" may be a street, and a column of addresses may have any heading. */
function addressColumns(table: Table, candidates: number[], names: number[], open: number[]): number[] {
  const { file, headings, headerLine: line, typed } = table;
  const hasAddress = (at: number): boolean => table.lines.some(({ cells }) => isAddress(cells[at] ?? ''));
  const borneOut = candidates.filter(
    (at) => hasAddress(at) || (typed && plainRank('address', headings[at] ?? '') >= 0),
  );
  if (borneOut.length > 0 || typed || names.some(hasAddress)) return borneOut;

  const full = open.filter((at) => {
    const values = valuesIn(table, at);
    return values.filter(isAddress).length > values.length / 2;
  });
  const own = full.filter((at) => headings[at] !== '' && !isForeignHeading(headings[at] ?? ''));
  if (own.length === 1) return own;
  if (own.length === 0 && candidates.length > 0) return candidates.slice(0, 1);
  if (full.length === 0) throw new InputError({ file, line, message: NO_HEADER });
  const choices = (own.length > 0 ? own : full).map((at) => JSON.stringify(headings[at]));
  const sheetHint = file.endsWith(']')
    ? '. If this sheet lists no devices, name those that do under inventory.sheets'
    : '';
  const remedy = `call that column "address", or set inventory: { columns: { ${choices[0]}: address } }`;
  const message = `no heading says where a device's own address is; is it ${choices.join(' or ')}? If so, ${remedy}${sheetHint}`;
  throw new InputError({ file, line, message });
}

function valuesIn({ lines }: Table, at: number): string[] {
  return lines.flatMap(({ cells }) => cells[at] || []);
}

function isAddress(cell: string): boolean {
  return readAddresses(cell).addresses.length > 0;
}

/** A name in lower case and without its domain. */
export function shortName(name: string): string {
  return canonicalAddress(name) ?? name.toLowerCase().replace(/\..*/s, '');
}

/** For `check`: a line for each use. */
export function describeColumns({ headings }: Table, columns: Columns): string[] {
  const { address, name, parent, timeZone, encoding, labels, secrets } = columns;
  const quoted = (list: number[], between: string): string => list.map((at) => `"${headings[at]}"`).join(between);
  const used = new Set([address, name, parent, timeZone, encoding, secrets].flat());
  const fields = new Set([address[0], name[0], parent[0], timeZone[0], encoding[0]]);
  const shown = labels.filter(({ at }) => !(fields.has(at) && columns.certain.has(at)));
  const unused = [...headings.keys()].filter(
    (at) => headings[at] && !used.has(at) && !shown.some((one) => one.at === at),
  );
  const uses = {
    address: quoted(address, ' and ') || (name.length > 0 ? `${quoted(name, ' or ')}, where that is an address` : ''),
    name: quoted(name, ', else ') || 'no column, so each device is named by its address',
    parent: quoted(parent, ', else '),
    'time zone': quoted(timeZone, ', else '),
    encoding: quoted(encoding, ', else '),
    labels: shown.map(({ label }) => label).join(', '),
    'left out as secret': quoted(secrets, ', '),
    'left out': quoted(unused, ', '),
  };
  return Object.entries(uses).flatMap(([use, which]) => (which ? `${use}: ${which}` : []));
}
