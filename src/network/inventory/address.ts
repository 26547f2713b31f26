import { isIPv4, isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';

/** An address as a socket reports it, less any zone; null if the text is none. */
export function canonicalAddress(text: string): string | null {
  if (isIPv4(text)) return text;
  // People pad the parts to make a column sort. They do not mean octal.
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) {
    const plain = text.split('.').map(Number).join('.');
    return isIPv4(plain) ? plain : null;
  }
  const bare = text.replace(/^\[(.*)\]$/, '$1').replace(/%.*$/, '');
  return isIPv6(bare) ? ipaddr.process(bare).toString() : null;
}

export function parseSubnet(text: string): { address: string; length: number } | null {
  const [, written = '', digits] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  const address = canonicalAddress(written);
  return address === null || Number(digits) > widthOf(address) ? null : { address, length: Number(digits) };
}

/** Text that is the same for all addresses of one family that share their first `length` bits. */
export function prefixOf(address: string, length: number): string {
  return `${networkBytes(address, length).join('.')}/${length}`;
}

/**
 * The addresses and subnets in a cell, each in its one spelling, and the words that are neither. `10.0.0.5/24`, which
 * is how an address manager exports an interface, is the address 10.0.0.5 and not its neighbours.
 */
export function readAddresses(cell: string, ofOneDevice = false): { addresses: string[]; others: string[] } {
  const addresses: string[] = [];
  const others: string[] = [];
  const plain = cell
    .replace(/(?<=\d)(?: ?\/ ?| )(255(?:\.\d{1,3}){3})\b/g, (whole, mask: string) => lengthOf(mask) ?? whole)
    .replace(/ ?\/ ?(?=\d{1,3}\.)/g, ' ')
    .replace(/ \/ ?(?=\d)/g, '/');
  for (const word of plain.split(/[\s,;|]+/).filter(Boolean)) {
    const address = addressOrSubnet(word.replace(/^'|(?<=^[\d.]{7,15}):16[12]$/g, ''), ofOneDevice);
    // Exports give a device with no address as 0.0.0.0.
    if (address === null || address === '0.0.0.0') others.push(word);
    else addresses.push(address);
  }
  return { addresses, others };
}

function lengthOf(mask: string): string | undefined {
  const length = isIPv4(mask) ? ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() : null;
  return length === null ? undefined : `/${length}`;
}

function addressOrSubnet(text: string, ofOneDevice: boolean): string | null {
  const subnet = parseSubnet(text);
  if (!subnet) return canonicalAddress(text);
  const { address, length } = subnet;
  const isNetwork = ipaddr.fromByteArray(networkBytes(address, length)).toString() === address;
  // On a point-to-point link the first address is an interface's too (RFC 3021, RFC 6164).
  const longestSubnet = widthOf(address) - (ofOneDevice ? 2 : 1);
  return isNetwork && length <= longestSubnet ? `${address}/${length}` : address;
}

function widthOf(address: string): number {
  return address.includes(':') ? 128 : 32;
}

function networkBytes(address: string, length: number): number[] {
  const kept = (at: number): number => Math.min(8, Math.max(0, length - 8 * at));
  return ipaddr
    .parse(address)
    .toByteArray()
    .map((byte, at) => byte & (0xff00 >> kept(at)));
}
