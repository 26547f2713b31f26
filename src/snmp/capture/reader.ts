import type { CapturedDatagram, CaptureParser, Findings } from './datagram.ts';
import { isPcap, PcapFormat } from './pcap.ts';
import { isPcapng, PcapngFormat } from './pcapng.ts';
import { RecordParser } from './records.ts';
import { TextParser } from './text.ts';

const MAGIC_LENGTH = 4;

/** Tells the format of a recording from its first bytes, and reads it. Never throws, whatever the bytes. */
export class CaptureReader {
  /** Whether it has met damage that it cannot read past. */
  failed = false;
  private found: CapturedDatagram[] = [];
  private head = Buffer.alloc(0);
  private parser: CaptureParser | undefined;
  private readonly findings: Findings;

  constructor(onSkip: () => void = () => {}) {
    const add = (found: CapturedDatagram): void => {
      this.found.push(found);
      if ('fatal' in found) this.failed = true;
    };
    this.findings = { add, skip: onSkip };
  }

  write(chunk: Buffer): CapturedDatagram[] {
    if (this.failed) return [];
    if (this.parser) {
      this.parser.write(chunk);
    } else {
      this.head = Buffer.concat([this.head, chunk]);
      if (this.head.length >= MAGIC_LENGTH) this.start();
    }
    return this.take();
  }

  end(): CapturedDatagram[] {
    const parser = this.parser ?? this.start();
    if (!this.failed) parser.end();
    return this.take();
  }

  private start(): CaptureParser {
    const { head, findings } = this;
    const magic = head.length >= MAGIC_LENGTH ? head.readUInt32BE() : 0;
    if (isPcap(magic)) this.parser = new RecordParser(new PcapFormat(), findings);
    else if (isPcapng(magic)) this.parser = new RecordParser(new PcapngFormat(), findings);
    else this.parser = new TextParser(head, findings);
    this.parser.write(head);
    return this.parser;
  }

  private take(): CapturedDatagram[] {
    const { found } = this;
    this.found = [];
    return found;
  }
}
