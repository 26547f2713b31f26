import type { Labels } from '../../core/model/device.ts';
import type { Place } from '../../core/problem.ts';
import { canonicalAddress, readAddresses } from './address.ts';
import type { Columns } from './columns.ts';
import type { Findings } from './findings.ts';
import { type Field, holdsSecret, isSecretHeading } from './headings.ts';
import type { InventoryEntry } from './inventory.ts';
import type { Line, Table } from './table.ts';

/** A device as one row gives it, before it is held against the other rows. */
export interface Row extends InventoryEntry {
  place: Place;
  /** Addresses that the device has unless another has them too, as with a virtual or an out-of-band one. */
  further: string[];
  /** Its parent is from a column that is only likely to hold parents, so a fault in it is a warning. */
  parentGuessed: boolean;
  /** The row is about one address, so its labels may differ from those of the device's other rows. */
  perAddress: boolean;
  /** What stands where its address should. */
  instead?: string | undefined;
}

/** What people and exports put in a cell that has no value. */
export const NOTHING = /^([-–—?.]+|#?n[/.]?a\.?|none|null|nil|tb[acd]|unknown|unnamed device)$/i;
const MISTYPED_ADDRESS = /^(?!0\.0\.0\.0$)\d+[.,]\d|^\d{7,12}$|^[\da-f]{0,4}:[\da-f:]/i;
const NUMBER = /^\d{7,12}$|^\d[.,]\d+E\+\d+$|^\d{1,3}([, ]\d{3}){3}$/i;

export function rowsOf(table: Table, columns: Columns, findings: Findings): Row[] {
  return table.lines.flatMap((line) => {
    const row = rowOf(table, columns, line, findings);
    if (row.name !== undefined || row.addresses.length + row.further.length > 0) return row;
    if (table.typed) findings.refuse(row, 'a device needs an address or a name');
    else findings.warn(row, 'this row has neither an address nor a name, and is left out');
    return [];
  });
}

function rowOf({ file, typed }: Table, columns: Columns, { cells, line, labels }: Line, findings: Findings): Row {
  const place = { file, line };
  const taken = new Set<number>();
  const take = (field: Field, fits: (cell: string) => boolean = () => true): string | undefined => {
    const at = columns[field].find((column) => cells[column] && fits(cells[column]));
    if (at !== undefined && columns.certain.has(at)) taken.add(at);
    return at === undefined ? undefined : cells[at];
  };
  const isValue = (cell: string): boolean => typed || !NOTHING.test(cell);
  const name = take('name', (cell) => isValue(cell) && canonicalAddress(cell) === null) ?? take('name', isValue);
  const row: Row = {
    name,
    addresses: [],
    further: [],
    parent: take('parent'),
    parentGuessed: !columns.parent.some((at) => taken.has(at)),
    timeZone: take('timeZone', isValue),
    encoding: take('encoding', isValue),
    labels: {},
    perAddress: columns.perAddress,
    place,
  };

  for (const at of columns.address) {
    const cell = cells[at] ?? '';
    const { addresses, others } = readAddresses(cell, name !== undefined);
    const isMain = at === columns.address[0] || (columns.certain.has(at) && (typed || row.addresses.length === 0));
    if (!isMain) {
      row.further.push(...addresses.filter((address) => !address.includes('/')));
      continue;
    }
    taken.add(at);
    (columns.perAddress && name !== undefined ? row.further : row.addresses).push(...addresses);
    const wrong = NUMBER.test(cell) ? cell : others.find((text) => typed || MISTYPED_ADDRESS.test(text));
    if (wrong !== undefined) findings.refuse(row, notAnAddress(wrong));
    else if (addresses.length === 0) row.instead ??= cell || undefined;
    else if (others.length > 0) findings.warn(row, `only ${addresses.join(' and ')} is read from the address cell`);
  }
  // LibreNMS lists a device that was added by its address under "hostname".
  for (const at of columns.name) row.further.push(...[canonicalAddress(cells[at] ?? '') ?? []].flat());

  const written = columns.labels.flatMap(({ label, at }): [string, string][] => {
    const cell = cells[at];
    return cell && !taken.has(at) ? [[label, cell]] : [];
  });
  row.labels = withoutSecrets([...written, ...Object.entries(labels ?? {})], labels, row, findings);
  return row;
}

function withoutSecrets(all: [string, string][], stated: Labels | undefined, row: Row, findings: Findings): Labels {
  const kept = all.filter(([label, value]) => {
    const isSecret = holdsSecret(value) || (stated !== undefined && isSecretHeading(label));
    if (isSecret) findings.warn(row, `the label ${label} seems to hold a secret, and is left out`);
    return !isSecret;
  });
  return Object.fromEntries(kept);
}

export function notAnAddress(text: string): string {
  const cause = `"${text}" is not an IP address or a subnet`;
  if (NUMBER.test(text)) return `${cause}; a spreadsheet took it for a number: format the column as text`;
  return /^[a-z][\w-]*[.\d][\w.-]*$/i.test(text) ? `${cause}; host names are not looked up` : cause;
}
