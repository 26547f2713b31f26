import type { CaptureParser, Findings } from './datagram.ts';
import { type Frame, Packets } from './packets.ts';

/** Far above any frame; a larger length is damage, and must not be buffered. */
const MAX_RECORD = 16 * 1024 * 1024;

/** A file that is a row of records, each with its length near its start. */
export interface RecordFormat {
  /** How many bytes `lengthOf` looks at. */
  readonly headLength: number;
  /** The whole length of the record that starts at `at`. */
  lengthOf(bytes: Buffer, at: number): number;
  /** The frame in a record, null for a record of another kind, or what is wrong with it. */
  read(record: Buffer): Frame | null | string;
}

/** Cuts a stream into whole records, and takes the datagrams out of their frames. */
export class RecordParser implements CaptureParser {
  private readonly format: RecordFormat;
  private readonly findings: Findings;
  private readonly packets: Packets;
  private waiting: Buffer[] = [];
  private waitingLength = 0;
  private needed = 0;

  constructor(format: RecordFormat, findings: Findings) {
    this.format = format;
    this.findings = findings;
    this.packets = new Packets(findings);
  }

  write(chunk: Buffer): void {
    this.waiting.push(chunk);
    this.waitingLength += chunk.length;
    if (this.waitingLength < this.needed) return;
    const bytes = this.waiting.length === 1 ? chunk : Buffer.concat(this.waiting);
    const used = this.readRecords(bytes);
    this.waiting = used < bytes.length ? [bytes.subarray(used)] : [];
    this.waitingLength = bytes.length - used;
  }

  end(): void {
    if (this.waitingLength > 0) this.fail('the file ends in the middle of a record');
    else this.packets.end();
  }

  /** Gives how many bytes it is done with. */
  private readRecords(bytes: Buffer): number {
    const { format } = this;
    for (let at = 0; ; at += this.needed) {
      this.needed = format.headLength;
      if (at + this.needed > bytes.length) return at;
      this.needed = format.lengthOf(bytes, at);
      if (this.needed < format.headLength || this.needed > MAX_RECORD) {
        this.fail(`the file is damaged: a record claims ${this.needed} bytes`);
        return at;
      }
      if (at + this.needed > bytes.length) return at;
      const frame = format.read(bytes.subarray(at, at + this.needed));
      if (typeof frame === 'string') {
        this.fail(`the file is damaged: ${frame}`);
        return at;
      }
      if (frame) this.packets.read(frame);
    }
  }

  private fail(cause: string): void {
    this.packets.end();
    this.findings.add({ error: `after packet ${this.packets.count}: ${cause}`, fatal: true });
  }
}
