const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const MPLS = 0x8847;

const NOT_IP = -1;

/** For each link type (as tcpdump.org numbers them), where the IP header of a frame starts; -1 if it has none. */
export const IP_OFFSETS = new Map<number, (frame: Buffer) => number>([
  // Loopback: an address family, whose number differs between systems. The IP header tells its own version.
  [0, () => 4],
  [108, () => 4],
  // Ethernet.
  [1, (frame) => afterEtherType(frame, 12, 14)],
  // Linux cooked, from `tcpdump -i any`, in its two versions.
  [113, (frame) => afterEtherType(frame, 14, 16)],
  [276, (frame) => afterEtherType(frame, 0, 20)],
  // Bare IP, as from a tunnel.
  ...[12, 14, 101, 228, 229].map((type): [number, () => number] => [type, () => 0]),
]);

function afterEtherType(frame: Buffer, typeAt: number, payloadAt: number): number {
  if (payloadAt > frame.length) return NOT_IP;
  let type = frame.readUInt16BE(typeAt);
  let at = payloadAt;
  for (; VLAN_TYPES.includes(type) && at + 4 <= frame.length; at += 4) type = frame.readUInt16BE(at + 2);
  if (type !== MPLS) return IP_TYPES.includes(type) ? at : NOT_IP;
  for (; at + 4 <= frame.length; at += 4) {
    const isLastLabel = frame.readUInt8(at + 2) & 1;
    if (isLastLabel) return at + 4;
  }
  return NOT_IP;
}
