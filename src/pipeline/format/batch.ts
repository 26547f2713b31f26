import { compress, decompress, WORTH_COMPRESSING } from '../../core/compress.ts';
import type { SnmpVersion } from '../../snmp/trap.ts';

// A batch is what a job carries and what the trap log keeps. It holds no community and no key.
//
//   u8 format, u32 length of the records, the records, then the addresses with "\n" between them
//   record: u8 flags, u8 socket, u48 time, u16 source, u16 origin, u16 port, u16 length of the PDU, the PDU
//
// `source` and `origin` are places in the addresses. A large batch is stored as the byte 2, then all that in Brotli.

const FORMAT = 1;
const COMPRESSED = 2;
const HEAD = 5;
const RECORD_HEAD = 16;
const VERSIONS: readonly SnmpVersion[] = ['1', '2c', '3'];
const VERSION_BITS = 0b11;
const INFORM = 0b100;
const STRUCK_OUT = 0b1000;

export interface BatchRecord {
  version: SnmpVersion;
  inform: boolean;
  /** Which of its listener's sockets it came in on. */
  socket: number;
  receivedAt: number;
  source: string;
  origin: string;
  port: number;
}

/** Buffer's own methods check their arguments, which costs more than the rest of a record. */
const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A batch in the form to store. */
export function packBatch(batch: Buffer): Buffer {
  return batch.length < WORTH_COMPRESSING ? batch : Buffer.concat([Buffer.of(COMPRESSED), compress(batch)]);
}

/** The caller closes a batch long before 65,536 addresses could be in it. */
export class BatchWriter {
  count = 0;
  private bytes: Buffer = Buffer.allocUnsafe(65_536);
  private view = viewOf(this.bytes);
  private end = HEAD;
  private readonly addresses = new Map<string, number>();

  get size(): number {
    return this.end;
  }

  add(record: BatchRecord, pdu: Buffer): void {
    const at = this.end;
    this.end += RECORD_HEAD + pdu.length;
    if (this.end > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * this.end);
      this.view = viewOf(this.bytes);
    }
    const { bytes, view } = this;
    const source = this.placeOf(record.source);
    bytes[at] = VERSIONS.indexOf(record.version) | (record.inform ? INFORM : 0);
    bytes[at + 1] = record.socket;
    view.setUint16(at + 2, record.receivedAt / 2 ** 32);
    view.setUint32(at + 4, record.receivedAt);
    view.setUint16(at + 8, source);
    view.setUint16(at + 10, record.origin === record.source ? source : this.placeOf(record.origin));
    view.setUint16(at + 12, record.port);
    view.setUint16(at + 14, pdu.length);
    bytes.set(pdu, at + RECORD_HEAD);
    this.count++;
  }

  /** The batch so far; the writer starts an empty one. */
  take(): Buffer {
    this.bytes[0] = FORMAT;
    this.bytes.writeUInt32BE(this.end - HEAD, 1);
    const addresses = Buffer.from([...this.addresses.keys()].join('\n'));
    const batch = Buffer.concat([this.bytes.subarray(0, this.end), addresses]);
    this.end = HEAD;
    this.count = 0;
    this.addresses.clear();
    return batch;
  }

  private placeOf(address: string): number {
    let place = this.addresses.get(address);
    if (place === undefined) {
      place = this.addresses.size;
      this.addresses.set(address, place);
    }
    return place;
  }
}

/** A cursor: after each `next()` it is that record, whose PDU is `bytes` from `start` to `end`. */
export class BatchReader implements BatchRecord {
  readonly bytes: Buffer;
  version: SnmpVersion = '2c';
  inform = false;
  socket = 0;
  receivedAt = 0;
  source = '';
  origin = '';
  port = 0;
  start = 0;
  end = HEAD;
  private readonly view: DataView;
  private readonly recordsEnd: number;
  private readonly addresses: string[];

  constructor(batch: Buffer) {
    const bytes = batch[0] === COMPRESSED ? decompress(batch.subarray(1)) : batch;
    if (bytes[0] !== FORMAT) throw new Error(`a batch has format ${bytes[0]}, which this release cannot read`);
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.recordsEnd = HEAD + bytes.readUInt32BE(1);
    this.addresses = bytes.toString('utf8', this.recordsEnd).split('\n');
  }

  next(): boolean {
    const { bytes, view } = this;
    while (this.end < this.recordsEnd) {
      const at = this.end;
      const flags = bytes[at] ?? 0;
      this.start = at + RECORD_HEAD;
      this.end = this.start + view.getUint16(at + 14);
      if (flags & STRUCK_OUT) continue;
      this.version = VERSIONS[flags & VERSION_BITS] ?? '2c';
      this.inform = (flags & INFORM) !== 0;
      this.socket = bytes[at + 1] ?? 0;
      this.receivedAt = view.getUint16(at + 2) * 2 ** 32 + view.getUint32(at + 4);
      this.source = this.addresses[view.getUint16(at + 8)] ?? '';
      this.origin = this.addresses[view.getUint16(at + 10)] ?? '';
      this.port = view.getUint16(at + 12);
      return true;
    }
    return false;
  }

  /** Hides this record from later readers of the same bytes. */
  strikeOut(): void {
    const at = this.start - RECORD_HEAD;
    this.bytes[at] = (this.bytes[at] ?? 0) | STRUCK_OUT;
  }
}
