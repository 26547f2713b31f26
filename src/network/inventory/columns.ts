import type { Place } from '../../core/problem.ts';
import type { Row } from './entries.ts';

export type Field = 'address' | 'name' | 'parent' | 'timeZone' | 'encoding';

/** What columns are called, best first. Of two names for one field, the lesser is a label. */
const SPELLINGS: Record<Field, string[]> = {
  address: ['address', 'addresses', 'ip_address', 'ip_addresses', 'ipaddress', 'ip', 'primary_ip', 'management_ip'],
  name: ['name', 'hostname', 'host_name', 'device', 'device_name'],
  parent: ['parent'],
  timeZone: ['timezone', 'time_zone', 'tz'],
  encoding: ['encoding', 'charset'],
};

/** `Rack Unit` is the label `rack_unit`. */
export function labelName(heading: string): string {
  return heading.trim().toLowerCase().replace(/\s+/g, '_');
}

/** Where each field is among these headings; -1 where it is not. */
export function columnsOf(headings: string[]): Record<Field, number> {
  const names = headings.map((heading) => labelName(heading).replaceAll('-', '_'));
  const find = (field: Field): number => names.indexOf(SPELLINGS[field].find((name) => names.includes(name)) ?? '\n');
  return {
    address: find('address'),
    name: find('name'),
    parent: find('parent'),
    timeZone: find('timeZone'),
    encoding: find('encoding'),
  };
}

/** Makes rows from cells that stand under these headings. An empty cell gives nothing. */
export function rowReader(headings: string[]): (cells: string[], place: Place) => Row {
  const columns = columnsOf(headings);
  const fields = new Set(Object.values(columns));
  const labels = headings.flatMap((heading, at) => (fields.has(at) ? [] : [{ label: labelName(heading), at }]));
  return (cells, place) => {
    const cell = (field: Field): string | undefined => cells[columns[field]] || undefined;
    return {
      name: cell('name'),
      addresses: [cell('address') ?? ''],
      parent: cell('parent'),
      timeZone: cell('timeZone'),
      encoding: cell('encoding'),
      labels: Object.fromEntries(labels.flatMap(({ label, at }) => (label && cells[at] ? [[label, cells[at]]] : []))),
      place,
    };
  };
}
