import { isPrintableAscii } from './strings.ts';

/** InetAddressType's numbers, from RFC 4001. */
const ADDRESS_LENGTHS = new Map([
  [1, 4],
  [2, 16],
  [3, 8],
  [4, 20],
]);
const DNS = 16;

/** As RFC 5952 writes it. */
function ipv6Text(bytes: Buffer): string {
  if (bytes.toString('hex', 0, 12) === '00000000000000000000ffff') return `::ffff:${bytes.subarray(12, 16).join('.')}`;
  const groups = Array.from({ length: 8 }, (_, group) => bytes.readUInt16BE(2 * group).toString(16));
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}

/** An address of either family, perhaps with a zone, known by its length. */
export function addressText(bytes: Buffer): string | undefined {
  if (bytes.length === 4) return bytes.join('.');
  if (bytes.length === 16) return ipv6Text(bytes);
  if (bytes.length !== 8 && bytes.length !== 20) return undefined;
  return `${addressText(bytes.subarray(0, -4))}%${bytes.readUInt32BE(bytes.length - 4)}`;
}

/** Undefined for a name, and for an address that the device has already written as text. */
export function inetAddressText(bytes: Buffer, type: number | undefined): string | undefined {
  if (type === DNS) return undefined;
  if (type !== undefined && ADDRESS_LENGTHS.get(type) === bytes.length) return addressText(bytes);
  return bytes.length > 4 && isPrintableAscii(bytes) ? undefined : addressText(bytes);
}
