import { isIP } from 'node:net';
import { parseDuration } from '../../core/duration.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import { addressBytes, addressText } from '../../snmp/address.ts';
import { parseOid } from '../../snmp/oids.ts';
import type { Value } from '../../snmp/trap.ts';
import type { BaseType, Syntax } from '../node.ts';
import type { MibTree } from '../tree.ts';

/** Types as Net-SNMP prints them, for an object that no MIB knows or a device that ignores its MIB. */
const STATED_TYPES = new Map<string, BaseType>([
  ['integer', 'Integer'],
  ['string', 'OctetString'],
  ['hex-string', 'OctetString'],
  ['oid', 'ObjectIdentifier'],
  ['ipaddress', 'IpAddress'],
  ['counter32', 'Counter32'],
  ['counter64', 'Counter64'],
  ['gauge32', 'Gauge32'],
  ['timeticks', 'TimeTicks'],
  ['opaque', 'Opaque'],
]);

/** A value as a person writes it, in the type of its object. Throws an InputError that starts with `name`. */
export function composeValue(mibs: MibTree, name: string, syntax: Syntax | undefined, written: string): Value {
  const [, word = '', rest = ''] = /^([\w-]+): ?(.*)$/s.exec(written) ?? [];
  const stated = word.toLowerCase();
  const base = STATED_TYPES.get(stated);
  if (stated === 'string') return { type: 'OctetString', raw: Buffer.from(rest).toString('hex') };
  if (stated === 'hex-string') return { type: 'OctetString', raw: hexOf(rest) ?? refuse(name, 'bytes in hex', rest) };
  if (base) return read(mibs, name, syntax?.base === base ? syntax : { base, conventions: [] }, rest);
  return read(mibs, name, syntax ?? { base: guessType(written), conventions: [] }, written);
}

function guessType(written: string): BaseType {
  if (/^(0|-?[1-9]\d*)$/.test(written) && (Number(written) | 0) === Number(written)) return 'Integer';
  if (isIP(written) === 4) return 'IpAddress';
  return /^\.?1\.3\.6\./.test(written) && parseOid(written) ? 'ObjectIdentifier' : 'OctetString';
}

function read(mibs: MibTree, name: string, syntax: Syntax, written: string): Value {
  const type = syntax.base;
  const text = written.trim();
  switch (type) {
    case 'Integer':
      return { type, raw: syntax.labels?.size ? labelled(name, syntax, text) : whole(name, text, -(2 ** 31)) };
    case 'Counter32':
    case 'Gauge32':
      return { type, raw: whole(name, text, 0) };
    case 'TimeTicks': {
      const milliseconds = parseDuration(text);
      return { type, raw: whole(name, milliseconds === null ? text : String(Math.round(milliseconds / 10)), 0) };
    }
    case 'Counter64':
      if (!/^\d{1,20}$/.test(text) || BigInt(text) >= 2n ** 64n) refuse(name, 'a whole number below 2^64', text);
      return { type, raw: String(BigInt(text)) };
    case 'IpAddress': {
      const bytes = isIP(text) ? addressBytes(text) : refuse(name, 'an IP address', text);
      return { type, raw: addressText(bytes, 0, bytes.length) };
    }
    case 'ObjectIdentifier':
      return { type, raw: oidNamed(mibs, name, text) };
    case 'Opaque':
      return { type, raw: hexOf(text) ?? refuse(name, 'bytes in hex', text) };
    case 'Bits':
      return { type: 'OctetString', raw: (/^0x/i.test(text) ? hexOf(text) : null) ?? bits(name, syntax, text) };
    case 'OctetString':
      return { type, raw: octets(syntax, written) };
  }
}

function refuse(name: string, expected: string, found: string, hint = ''): never {
  throw new InputError(`${name}: expected ${expected}, not "${found}"${hint}`);
}

function whole(name: string, text: string, least: number): number {
  const value = /^[+-]?\d+$/.test(text) ? Number(text) : Number.NaN;
  return value >= least && value < 2 ** 32
    ? value
    : refuse(name, `a whole number from ${least} to ${2 ** 32 - 1}`, text);
}

/** `down`, `2` or `down(2)`. A number need not be in the MIB, since devices send those too. */
function labelled(name: string, syntax: Syntax, text: string): number {
  const labels = [...(syntax.labels ?? [])];
  const found =
    labels.find(([, label]) => label === text) ??
    labels.find(([, label]) => label.toLowerCase() === text.toLowerCase());
  if (found) return found[0];
  const number = /^(?:[\w-]+\((-?\d+)\)|(-?\d+))$/.exec(text);
  if (number) return whole(name, number[1] ?? text, -(2 ** 31));
  const words = labels.map(([, label]) => label);
  const listed = words.length > 12 ? `${words.slice(0, 12).join(', ')}, …` : words.join(', ');
  return refuse(name, `a number or one of ${listed}`, text, didYouMean(text, words));
}

function bits(name: string, syntax: Syntax, text: string): string {
  const set = (text.match(/[^\s,]+/g) ?? []).map((word) => labelled(name, syntax, word));
  if (set.some((bit) => bit < 0 || bit > 65_535)) refuse(name, 'bit numbers from 0 to 65535', text);
  const bytes = Buffer.alloc((Math.max(0, ...set) >> 3) + 1);
  for (const bit of set) bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (0x80 >> (bit & 7));
  return bytes.toString('hex');
}

function oidNamed(mibs: MibTree, name: string, text: string): string {
  const [, word = '', arcs = ''] = /^([^.]*)(.*)$/s.exec(text) ?? [];
  const oid = parseOid(text) ?? parseOid(`${mibs.find(word)[0]?.oid}${arcs}`);
  return oid ?? refuse(name, 'an OID or the name of one', text, didYouMean(word, mibs.names()));
}

function hexOf(text: string): string | null {
  const hex = text.toLowerCase().replace(/^0x|[\s:.-]/g, '');
  return /^([0-9a-f]{2})*$/.test(hex) ? hex : null;
}

function octets({ conventions, hint }: Syntax, written: string): string {
  const is = (pattern: RegExp): boolean => conventions.some((convention) => pattern.test(convention));
  if (is(/^InetAddress|^Ipv6Address/) && isIP(written)) return addressBytes(written).toString('hex');
  if (is(/^DateAndTime$/) && /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(written) && Date.parse(written) >= 0) {
    return dateAndTime(new Date(written));
  }
  const isBinary = /^0x./i.test(written) || /^\d+x/.test(hint ?? '') || is(/^(MacAddress|PhysAddress|BridgeId)$/);
  return (isBinary ? hexOf(written) : null) ?? Buffer.from(written).toString('hex');
}

/** RFC 2579, in UTC. */
function dateAndTime(date: Date): string {
  const year = date.getUTCFullYear();
  const day = [year >> 8, year & 0xff, date.getUTCMonth() + 1, date.getUTCDate()];
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCMilliseconds() / 100];
  return Buffer.from([...day, ...time, '+'.charCodeAt(0), 0, 0]).toString('hex');
}
