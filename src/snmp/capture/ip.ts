import { addressText } from '../address.ts';

export const UDP = 17;

const FRAGMENT_HEADER = 44;
/** Hop-by-hop, routing and destination options, which all state their length alike. */
const OPTION_HEADERS = [0, 43, 60];

export interface Piece {
  /** The same for all fragments of one datagram. */
  key: string;
  offset: number;
  last: boolean;
}

export interface IpPacket {
  from: string;
  protocol: number;
  payload: Buffer;
  /** The capture holds less of it than the header says. */
  cut: boolean;
  /** Null unless it is a fragment. */
  piece: Piece | null;
}

/** Null for anything but IPv4 and IPv6. Checksums are ignored: with offloading, a capture has wrong ones. */
export function readIp(packet: Buffer): IpPacket | null {
  const version = (packet[0] ?? 0) >> 4;
  if (version === 4 && packet.length >= 20) return readIpv4(packet);
  return version === 6 && packet.length >= 40 ? readIpv6(packet) : null;
}

function readIpv4(packet: Buffer): IpPacket | null {
  const headerLength = (packet.readUInt8(0) & 0x0f) * 4;
  // The length is zero where the network card was to fill it in.
  const length = packet.readUInt16BE(2) || packet.length;
  if (headerLength < 20 || length < headerLength) return null;
  const fragment = packet.readUInt16BE(6) & 0x3fff;
  const key = (): string => packet.toString('hex', 12, 20) + packet.readUInt16BE(4);
  return {
    from: addressText(packet, 12, 16) ?? '',
    protocol: packet.readUInt8(9),
    payload: packet.subarray(headerLength, length),
    cut: length > packet.length,
    piece: fragment === 0 ? null : { key: key(), offset: (fragment & 0x1fff) * 8, last: fragment < 0x2000 },
  };
}

function readIpv6(packet: Buffer): IpPacket {
  const length = 40 + packet.readUInt16BE(4);
  const from = addressText(packet, 8, 24) ?? '';
  const cut = length > packet.length;
  const { protocol, payload } = skipOptions(packet.readUInt8(6), packet.subarray(40, length));
  if (protocol !== FRAGMENT_HEADER || payload.length < 8) return { from, protocol, payload, cut, piece: null };
  const fragment = payload.readUInt16BE(2);
  const key = packet.toString('hex', 8, 40) + payload.readUInt32BE(4);
  const piece = { key, offset: fragment & 0xfff8, last: (fragment & 1) === 0 };
  return { from, protocol: payload.readUInt8(0), payload: payload.subarray(8), cut, piece };
}

function skipOptions(first: number, headers: Buffer): { protocol: number; payload: Buffer } {
  let protocol = first;
  let at = 0;
  while (OPTION_HEADERS.includes(protocol) && at + 2 <= headers.length) {
    protocol = headers.readUInt8(at);
    at += (headers.readUInt8(at + 1) + 1) * 8;
  }
  return { protocol, payload: headers.subarray(at) };
}
