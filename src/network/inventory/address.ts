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
 * An address or a subnet in its one spelling; null if it is neither. `10.0.0.5/24`, which is how an address manager
 * exports an interface, is the address 10.0.0.5 and not its neighbours.
 */
export function canonicalAddressOrSubnet(text: string): string | null {
  const subnet = parseSubnet(text);
  if (!subnet) return canonicalAddress(text);
  const { address, length } = subnet;
  const isNetwork = ipaddr.fromByteArray(networkBytes(address, length)).toString() === address;
  return isNetwork && length < widthOf(address) ? `${address}/${length}` : address;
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
