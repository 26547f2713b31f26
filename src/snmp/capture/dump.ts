import { isIP } from 'node:net';
import { unmapped } from '../address.ts';
import type { Findings } from './datagram.ts';

/** `Received 70 byte packet from UDP: [192.0.2.7]:161->[0.0.0.0]:162`, `Sending 70 bytes to UDP: …` */
const HEADING = /\b(Received|Sending) (\d+) bytes? (?:packet )?(?:from|to) [^[\n]{0,20}(?:\[([^\]\n]{1,60})\])?/;
const BANNER = /^NET-SNMP version /m;
const ROW = /^([0-9a-f]{4,8})(?::\s*|\s+|$)(.*)$/i;

const ROW_BYTES = 16;
const MAX_LENGTH = 65_535;

interface Dump {
  from: string | null;
  /** As its heading says. */
  length: number;
  hex: string;
}

/** Datagrams spread over rows with offsets, as from Net-SNMP's `-d`, `xxd` and `hexdump -C`. */
export class Dumps {
  private readonly findings: Findings;
  private current: Dump | null = null;
  /** Net-SNMP's other output stands between its dumps, and is no mistake. */
  private isLog = false;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  /** Spots a log before its first lines are judged. */
  lookAhead(text: string): void {
    if (!this.isLog && !text.includes('"hex"')) this.isLog = HEADING.test(text) || BANNER.test(text);
  }

  /** Whether the line is dealt with. */
  read(line: string): boolean {
    const [, offset, rest = ''] = ROW.exec(line) ?? [];
    if (offset !== undefined && this.readRow(offset, rest)) return true;
    this.finish();
    const [, direction, length, address = ''] = HEADING.exec(line) ?? [];
    if (direction === undefined) return this.isLog && !/^30[0-9a-f\s:]{60,}$/i.test(line);
    this.isLog = true;
    const from = direction === 'Received' && isIP(address) ? unmapped(address) : null;
    this.current = { from, length: Math.min(Number(length), MAX_LENGTH), hex: '' };
    return true;
  }

  finish(): void {
    if (!this.current) return;
    const { from, length, hex } = this.current;
    this.current = null;
    this.findings.add({ at: null, from, bytes: Buffer.from(hex.slice(0, 2 * length), 'hex') });
  }

  private readRow(offset: string, rest: string): boolean {
    if (/^0+$/.test(offset) && rest !== '') {
      if (this.current?.hex) this.finish();
      this.current ??= { from: null, length: MAX_LENGTH, hex: '' };
    }
    const dump = this.current;
    // Net-SNMP counts in decimal, and the others in hex.
    if (!dump || ![10, 16].some((radix) => 2 * Number.parseInt(offset, radix) === dump.hex.length)) return false;
    dump.hex += rowDigits(rest);
    if (dump.hex.length >= 2 * dump.length) this.finish();
    return true;
  }
}

/** The row's bytes come again as text, after a wide gap, and that can look like more hex. */
function rowDigits(row: string): string {
  const [columns = ''] = row.split(/\s{3}/, 1);
  let digits = '';
  for (const group of columns.split(/\s+/, ROW_BYTES)) {
    if (digits.length >= 2 * ROW_BYTES || !/^([0-9a-f]{2}){1,2}$/i.test(group)) break;
    digits += group;
  }
  return digits;
}
