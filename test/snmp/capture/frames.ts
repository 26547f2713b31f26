import { addressBytes } from '../../../src/snmp/address.ts';

export const START = Date.UTC(2026, 0, 5, 10);

export function bytes(...parts: (string | Buffer)[]) {
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'hex') : part)));
}

function number(value: number, size: number, littleEndian = false) {
  const written = Buffer.alloc(size);
  written.writeUIntBE(value, 0, size);
  return littleEndian ? written.reverse() : written;
}

export function udp(payload: Buffer, port = 162) {
  return bytes('c000', number(port, 2), number(payload.length + 8, 2), '0000', payload);
}

export function ipv4(payload: Buffer, { protocol = 17, id = 1, fragment = 0, options = '' } = {}) {
  const header = 20 + options.length / 2;
  const fields = [number(header + payload.length, 2), number(id, 2), number(fragment, 2), '40', number(protocol, 1)];
  return bytes(`4${header / 4}00`, ...fields, '0000c0000207c0000201', options, payload);
}

export function ipv6(payload: Buffer, next = 17) {
  const ends = ['2001:db8::7', '2001:db8::1'].map(addressBytes);
  return bytes('60000000', number(payload.length, 2), number(next, 1), '40', ...ends, payload);
}

/** IP packets that each carry `size` bytes of a UDP datagram. */
export function fragments(version: 4 | 6, datagram: Buffer, size: number, id = 1) {
  return Array.from({ length: Math.ceil(datagram.length / size) }, (_, at) => {
    const piece = datagram.subarray(at * size, (at + 1) * size);
    const more = (at + 1) * size < datagram.length ? 1 : 0;
    if (version === 4) return ipv4(piece, { id, fragment: (more << 13) + (at * size) / 8 });
    return ipv6(bytes('1100', number(at * size + more, 2), number(id, 4), piece), 44);
  });
}

export function ethernet(packet: Buffer, types = packet[0] >> 4 === 6 ? '86dd' : '0800') {
  return bytes('020000000001020000000007', types, packet);
}

/** A frame a second, each a quarter past it. */
export function pcap(frames: Buffer[], { linkType = 1, littleEndian = true, nanoseconds = false } = {}) {
  const word = (value: number) => number(value, 4, littleEndian);
  const version = [2, 4].map((part) => number(part, 2, littleEndian));
  const header = [
    word(nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4),
    ...version,
    word(0),
    word(0),
    word(65_535),
    word(linkType),
  ];
  const records = frames.map((frame, at) =>
    bytes(word(START / 1000 + at), word(nanoseconds ? 250e6 : 250e3), word(frame.length), word(frame.length), frame),
  );
  return bytes(...header, ...records);
}

/** One section, with an interface for each frame. Times are as in `pcap`. */
export function pcapng(frames: [number, Buffer][], { littleEndian = true, resolution = 6 } = {}) {
  const word = (value: number) => number(value, 4, littleEndian);
  const half = (value: number) => number(value, 2, littleEndian);
  const block = (type: number, ...parts: (string | Buffer)[]) => {
    const body = bytes(...parts);
    const padded = Buffer.concat([body], Math.ceil(body.length / 4) * 4);
    return bytes(word(type), word(padded.length + 12), padded, word(padded.length + 12));
  };
  const perSecond = resolution & 0x80 ? 2n ** BigInt(resolution & 0x7f) : 10n ** BigInt(resolution);
  const packets = frames.flatMap(([linkType, frame], at) => {
    const ticks = BigInt(START / 1000 + at) * perSecond + perSecond / 4n;
    const time = [word(Number(ticks >> 32n)), word(Number(ticks & 0xffffffffn))];
    return [
      block(1, half(linkType), '0000', word(0), half(2), half(3), '65746800', half(9), half(1), number(resolution, 1)),
      block(6, word(at), ...time, word(frame.length), word(frame.length), frame),
      block(5, word(at), ...time),
    ];
  });
  return bytes(block(0x0a0d0d0a, word(0x1a2b3c4d), half(1), half(0), 'ff'.repeat(8)), ...packets);
}
