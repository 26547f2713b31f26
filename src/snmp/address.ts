import ipaddr from 'ipaddr.js';

/** Dotted text for 4 bytes, RFC 5952 text for 16, and null for any other length. */
export function addressText(bytes: Buffer, start: number, end: number): string | null {
  if (end - start === 4) return `${bytes[start]}.${bytes[start + 1]}.${bytes[start + 2]}.${bytes[start + 3]}`;
  if (end - start !== 16) return null;
  const address = new ipaddr.IPv6([...bytes.subarray(start, end)]);
  return address.isIPv4MappedAddress() ? `::ffff:${address.toIPv4Address()}` : address.toRFC5952String();
}

export function addressBytes(address: string): Buffer {
  return Buffer.from(ipaddr.parse(withoutZone(address)).toByteArray());
}

/** An IPv4 address as itself, where it came through an IPv6 socket. */
export function unmapped(address: string): string {
  return address.startsWith('::ffff:') && address.includes('.') ? address.slice(7) : address;
}

function withoutZone(address: string): string {
  return address.replace(/%.*/, '');
}

const REMEMBERED_ADDRESSES = 16_384;

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number];

/** Addresses and subnets. Answers are remembered, because parsing an address costs more than decoding a trap. */
export class Subnets {
  private readonly ranges: Range[];
  private readonly answers = new Map<string, boolean>();

  constructor(subnets: readonly string[]) {
    this.ranges = subnets.map((subnet): Range => {
      if (subnet.includes('/')) return ipaddr.parseCIDR(subnet);
      const address = ipaddr.process(subnet);
      return [address, address.kind() === 'ipv4' ? 32 : 128];
    });
  }

  has(address: string): boolean {
    if (this.ranges.length === 0) return false;
    let answer = this.answers.get(address);
    if (answer === undefined) {
      answer = this.search(withoutZone(address));
      if (this.answers.size >= REMEMBERED_ADDRESSES) this.answers.clear();
      this.answers.set(address, answer);
    }
    return answer;
  }

  private search(text: string): boolean {
    if (!ipaddr.isValid(text)) return false;
    const address = ipaddr.process(text);
    return this.ranges.some(([network, bits]) => network.kind() === address.kind() && address.match(network, bits));
  }
}
