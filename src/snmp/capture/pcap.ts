import type { Frame } from './packets.ts';
import type { RecordFormat } from './records.ts';

const MICROSECONDS = 0xa1b2c3d4;
const NANOSECONDS = 0xa1b23c4d;
/** From patched tcpdumps, as on some home routers: each record has 8 more bytes of header. */
const MODIFIED = 0xa1b2cd34;
const MAGICS = [MICROSECONDS, NANOSECONDS, MODIFIED];
const SWAPPED_MAGICS = [0xd4c3b2a1, 0x4d3cb2a1, 0x34cdb2a1];

const FILE_HEADER = 24;

export function isPcap(magic: number): boolean {
  return MAGICS.includes(magic) || SWAPPED_MAGICS.includes(magic);
}

/** The classic format of tcpdump. */
export class PcapFormat implements RecordFormat {
  readonly headLength = 16;
  private magic: number | undefined;
  private littleEndian = false;
  private linkType = 0;

  lengthOf(bytes: Buffer, at: number): number {
    return this.magic === undefined ? FILE_HEADER : this.recordHeader() + this.word(bytes, at + 8);
  }

  read(record: Buffer): Frame | null {
    if (this.magic === undefined) {
      this.littleEndian = SWAPPED_MAGICS.includes(record.readUInt32BE());
      this.magic = this.word(record, 0);
      // The upper bits tell of a checksum after each frame, which the IP length leaves out anyway.
      this.linkType = this.word(record, 20) & 0xffff;
      return null;
    }
    const milliseconds = Math.floor(this.word(record, 4) / (this.magic === NANOSECONDS ? 1e6 : 1e3));
    const at = this.word(record, 0) * 1000 + milliseconds;
    return { at, linkType: this.linkType, bytes: record.subarray(this.recordHeader()) };
  }

  private recordHeader(): number {
    return this.magic === MODIFIED ? 24 : 16;
  }

  private word(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }
}
