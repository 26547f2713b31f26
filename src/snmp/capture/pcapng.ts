import type { Frame } from './packets.ts';
import type { RecordFormat } from './records.ts';

const SECTION = 0x0a0d0d0a;
const INTERFACE = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
const ENHANCED_PACKET = 6;

const BYTE_ORDER = 0x1a2b3c4d;
const TIME_RESOLUTION = 9;
const TIME_OFFSET = 14;

const MAX_INTERFACES = 65_536;
/** The end of the year 9999, past which a time has no plain ISO form. */
const LATEST = 253_402_300_799_999;

interface Interface {
  linkType: number;
  ticksPerSecond: bigint;
  offsetSeconds: bigint;
}

export function isPcapng(magic: number): boolean {
  return magic === SECTION;
}

/** The format of Wireshark. Each section has its own byte order and interfaces. */
export class PcapngFormat implements RecordFormat {
  readonly headLength = 12;
  private littleEndian = false;
  private interfaces: Interface[] = [];

  lengthOf(bytes: Buffer, at: number): number {
    if (bytes.readUInt32BE(at) === SECTION) this.littleEndian = bytes.readUInt32LE(at + 8) === BYTE_ORDER;
    return this.word(bytes, at + 4);
  }

  read(block: Buffer): Frame | null | string {
    if (this.word(block, block.length - 4) !== block.length) return 'the two lengths of a block differ';
    const body = block.subarray(8, -4);
    const type = this.word(block, 0);
    if (type === SECTION) this.interfaces = [];
    if (type === INTERFACE) return this.readInterface(body);
    if (type === ENHANCED_PACKET || type === OBSOLETE_PACKET) return this.readPacket(type, body);
    if (type !== SIMPLE_PACKET) return null;
    const [only] = this.interfaces;
    return only ? { at: null, linkType: only.linkType, bytes: body.subarray(4) } : 'a packet has no interface';
  }

  private readInterface(body: Buffer): null | string {
    if (body.length < 8) return 'an interface block is too short';
    if (this.interfaces.length === MAX_INTERFACES) return `it has more than ${MAX_INTERFACES} interfaces`;
    const described = { linkType: this.half(body, 0), ticksPerSecond: 1_000_000n, offsetSeconds: 0n };
    for (let at = 8; at + 4 <= body.length; ) {
      const code = this.half(body, at);
      const value = body.subarray(at + 4, at + 4 + this.half(body, at + 2));
      if (code === TIME_RESOLUTION && value.length === 1) {
        const power = value.readUInt8();
        described.ticksPerSecond = (power & 0x80 ? 2n : 10n) ** BigInt(power & 0x7f);
      } else if (code === TIME_OFFSET && value.length === 8) {
        described.offsetSeconds = this.littleEndian ? value.readBigInt64LE() : value.readBigInt64BE();
      }
      at += 4 + Math.ceil(value.length / 4) * 4;
    }
    this.interfaces.push(described);
    return null;
  }

  private readPacket(type: number, body: Buffer): Frame | string {
    if (body.length < 20) return 'a packet block is too short';
    const source = this.interfaces[type === ENHANCED_PACKET ? this.word(body, 0) : this.half(body, 0)];
    if (!source) return 'a packet has no interface';
    const ticks = (BigInt(this.word(body, 4)) << 32n) + BigInt(this.word(body, 8));
    const at = Number((ticks * 1000n) / source.ticksPerSecond + source.offsetSeconds * 1000n);
    const bytes = body.subarray(20, 20 + this.word(body, 12));
    return { at: at >= 0 && at <= LATEST ? at : null, linkType: source.linkType, bytes };
  }

  private word(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private half(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }
}
