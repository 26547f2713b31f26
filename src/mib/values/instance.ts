import type { IndexValues } from '../event.ts';
import { baseTypeNamed } from '../link/types.ts';
import type { MibNode, Syntax } from '../node.ts';
import { octetsText } from './octets.ts';

export const NO_INDEX: IndexValues = Object.freeze({});

type Indexes = NonNullable<MibNode['indexes']>;

/**
 * How an agent wrote its strings: as RFC 2578 §7.7 says, with a length even where none belongs, the last with none, or
 * addresses with none, as Junos does. `any-length` is proper but for an address whose length does not fit its type.
 */
const MANNERS = ['proper', 'addresses-uncounted', 'any-length', 'always-counted', 'last-uncounted'] as const;
type Manner = (typeof MANNERS)[number];

/** By InetAddressType: IPv4 and IPv6, and each with a zone. */
const ADDRESS_LENGTHS = [undefined, 4, 16, 8, 20];

interface Attempt {
  values: Record<string, number | string>;
  /** Every index was read, and no arc is left. */
  exact: boolean;
}

/** SMIv1 lets an INDEX name a type in place of an object. */
function syntaxOf({ name, node }: Indexes[number]): Syntax | undefined {
  const base = node ? undefined : baseTypeNamed(name);
  return base ? { base, conventions: [name] } : node?.syntax;
}

function isInteger({ base }: Syntax): boolean {
  return (
    base === 'Integer' || base === 'Gauge32' || base === 'TimeTicks' || base === 'Counter32' || base === 'Counter64'
  );
}

function attempt(indexes: Indexes, arcs: number[], manner: Manner): Attempt {
  const values: Attempt['values'] = {};
  let at = 0;
  let addressType: number | undefined;
  for (const [place, index] of indexes.entries()) {
    const syntax = syntaxOf(index);
    const last = place === indexes.length - 1;
    const left = arcs.length - at;
    let value: number | string | undefined;
    if (syntax ? isInteger(syntax) : left === indexes.length - place) {
      value = arcs[at++];
      if (syntax?.conventions.includes('InetAddressType')) addressType = value;
    } else if (syntax) {
      // A NetworkAddress starts with its family, and 1 is the only one.
      if (syntax.conventions.includes('NetworkAddress') && left > 4) at++;
      const ofType = syntax.conventions.includes('InetAddress') ? ADDRESS_LENGTHS[addressType ?? 0] : undefined;
      const implicit = manner === 'addresses-uncounted' ? ofType : undefined;
      const fixed = syntax.base === 'IpAddress' ? 4 : (implicit ?? syntax.fixedSize);
      const toTheEnd = last && (index.implied || manner === 'last-uncounted');
      const counted = manner === 'always-counted' ? syntax.base !== 'IpAddress' : fixed === undefined && !toTheEnd;
      const length = counted ? arcs[at++] : (fixed ?? left);
      if (length === undefined || at + length > arcs.length) return { values, exact: false };
      // The first byte of an address with no length would pass for one.
      if (manner === 'proper' && counted && length > 0 && length !== (ofType ?? length))
        return { values, exact: false };
      const part = arcs.slice(at, at + length);
      at += length;
      if (syntax.base === 'ObjectIdentifier' || syntax.base === 'IpAddress') value = part.join('.');
      else if (part.every((arc) => arc < 256)) value = octetsText(Buffer.from(part), syntax, { addressType });
    } else if (last && left > 0) {
      value = arcs.slice(at).join('.');
      at = arcs.length;
    }
    if (value === undefined) return { values, exact: false };
    // Assigning a number or a string to `__proto__` does nothing, so no name can do harm.
    values[index.name] = value;
  }
  return { values, exact: at === arcs.length };
}

/** The values of a table's indexes in an instance; the first few where the device sent only those. */
export function readIndex(indexes: Indexes, instance: string): IndexValues {
  if (instance === '') return NO_INDEX;
  const [first] = indexes;
  // Most tables have one integer for an index.
  if (first?.node?.syntax && indexes.length === 1 && isInteger(first.node.syntax) && !instance.includes('.')) {
    const values: Attempt['values'] = {};
    values[first.name] = Number(instance);
    return values;
  }
  const arcs = instance.split('.').map(Number);
  const proper = attempt(indexes, arcs, 'proper');
  if (proper.exact) return proper.values;
  const bent = MANNERS.slice(1).map((manner) => attempt(indexes, arcs, manner));
  const fitting = bent.find(({ exact }) => exact);
  if (!fitting) partlyRead.add(proper.values);
  return (fitting ?? proper).values;
}

const partlyRead = new WeakSet<IndexValues>();

/** Whether the values tell all that their instance does. */
export function isWholeIndex(values: IndexValues): boolean {
  return !partlyRead.has(values);
}
