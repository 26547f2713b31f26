import type { Endpoint } from '../../core/endpoint.ts';
import { ownUdpSockets } from './kernel-sockets.ts';
import type { Libc } from './libc.ts';

export const SLOTS = 64;
/** Room for any datagram. Only the pages that are written take memory; the odd size spreads slots over the cache. */
const SLOT_BYTES = 65_536 + 320;
const MAX_ADDRESSES = 65_536;

const MSG_DONTWAIT = 0x40;
const NI_NUMERICHOST = 1;
const AF_INET = 2;
/** Offsets in a `struct mmsghdr`. */
const HEADER = { name: 0, nameLength: 8, vectors: 16, vectorCount: 24, received: 56, size: 64 };
/** Offsets in a `struct sockaddr_in` or `sockaddr_in6`. */
const NAME = { port: 2, v4: 4, v6: 8, size: 28 };
const VECTOR_BYTES = 16;

/** `datagram` is good only until this returns. */
export type OnDatagram = (datagram: Buffer, address: string, port: number) => void;

/**
 * Reads many datagrams of a socket with one system call, into memory that it uses again. `node:dgram` makes a call, a
 * buffer and an object for each, which costs several times all else that the listener does with a trap.
 */
export class BulkReader {
  private readonly libc: Libc;
  private readonly descriptor: number;
  private readonly headers = Buffer.allocUnsafeSlow(SLOTS * HEADER.size).fill(0);
  private readonly vectors = Buffer.allocUnsafeSlow(SLOTS * VECTOR_BYTES);
  private readonly names = Buffer.allocUnsafeSlow(SLOTS * NAME.size);
  private readonly slots = Buffer.allocUnsafeSlow(SLOTS * SLOT_BYTES);
  private readonly addresses = new Map<number | string, string>();

  /** For the socket of this process that is bound to `endpoint`. */
  constructor(libc: Libc, endpoint: Endpoint) {
    this.libc = libc;
    const socket = ownUdpSockets().find(({ descriptor }) => this.isBoundTo(descriptor, endpoint));
    if (!socket) throw new Error('/proc does not list the socket');
    this.descriptor = socket.descriptor;
    const { headers, vectors } = this;
    const place = (buffer: Buffer, offset: number): bigint => libc.addressOf(buffer) + BigInt(offset);
    for (let slot = 0; slot < SLOTS; slot++) {
      const [header, vector] = [slot * HEADER.size, slot * VECTOR_BYTES];
      vectors.writeBigUInt64LE(place(this.slots, slot * SLOT_BYTES), vector);
      vectors.writeBigUInt64LE(BigInt(SLOT_BYTES), vector + 8);
      headers.writeBigUInt64LE(place(this.names, slot * NAME.size), header + HEADER.name);
      // The kernel writes the length back, and one socket's names all have the same.
      headers.writeUInt32LE(NAME.size, header + HEADER.nameLength);
      headers.writeBigUInt64LE(place(vectors, vector), header + HEADER.vectors);
      headers.writeUInt32LE(1, header + HEADER.vectorCount);
    }
  }

  /** Hands over up to `SLOTS` datagrams that wait, and returns how many. A socket's errors are left to `node:dgram`. */
  read(onDatagram: OnDatagram): number {
    const { headers, names, slots } = this;
    const count = this.libc.recvmmsg(this.descriptor, headers, SLOTS, MSG_DONTWAIT, null);
    for (let slot = 0; slot < count; slot++) {
      const start = slot * SLOT_BYTES;
      const name = slot * NAME.size;
      const datagram = slots.subarray(start, start + headers.readUInt32LE(slot * HEADER.size + HEADER.received));
      onDatagram(datagram, this.addressAt(name), names.readUInt16BE(name + NAME.port));
    }
    return Math.max(count, 0);
  }

  private isBoundTo(descriptor: number, { host, port }: Endpoint): boolean {
    const found = this.libc.getsockname(descriptor, this.names, Uint32Array.of(NAME.size)) === 0;
    return found && this.names.readUInt16BE(NAME.port) === port && this.addressAt(0) === host;
  }

  private addressAt(name: number): string {
    const { names, addresses } = this;
    const key =
      names[name] === AF_INET
        ? names.readInt32LE(name + NAME.v4)
        : names.toString('latin1', name + NAME.v6, name + NAME.size);
    let address = addresses.get(key);
    if (address === undefined) {
      // Forged source addresses must not grow this without end.
      if (addresses.size >= MAX_ADDRESSES) addresses.clear();
      address = this.spell(names.subarray(name, name + NAME.size));
      addresses.set(key, address);
    }
    return address;
  }

  /** As `node:dgram` spells it, zone included. */
  private spell(name: Buffer): string {
    const text = Buffer.alloc(64);
    this.libc.getnameinfo(name, name.length, text, text.length, null, 0, NI_NUMERICHOST);
    return text.toString('latin1', 0, text.indexOf(0));
  }
}
