import { INTEGER } from './tags.ts';

/**
 * A cursor over BER elements. It allocates nothing and never throws, so a flood of bad datagrams costs little:
 * each step says whether it worked.
 */
export class BerReader {
  readonly bytes: Buffer;
  /** Where the next element starts. */
  at: number;
  /** The element last read: its tag, and the bounds of its content. */
  tag = 0;
  start = 0;
  end = 0;

  constructor(bytes: Buffer, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Reads the next element, which must end by `limit`, and moves past it. */
  next(limit: number): boolean {
    const { bytes } = this;
    let at = this.at;
    if (at + 2 > limit) return false;
    this.tag = bytes[at++] ?? 0;
    let length = bytes[at++] ?? 0;
    if (length >= 0x80) {
      const lengthEnd = at + (length & 0x7f);
      // 0x80 is the indefinite form, which RFC 3417 §8 forbids.
      if (length === 0x80 || lengthEnd > limit) return false;
      for (length = 0; at < lengthEnd && length <= limit; at++) length = length * 256 + (bytes[at] ?? 0);
    }
    if (at + length > limit) return false;
    this.start = at;
    this.end = at + length;
    this.at = this.end;
    return true;
  }

  expect(tag: number, limit: number): boolean {
    return this.next(limit) && this.tag === tag;
  }

  /** Reads the next element and moves to its first child. */
  enter(tag: number, limit: number): boolean {
    if (!this.expect(tag, limit)) return false;
    this.at = this.start;
    return true;
  }

  /** The next element as a number from 0 to 2^32-1; -1 if it is not one. */
  count(limit: number): number {
    const value = this.expect(INTEGER, limit) ? this.unsigned() : -1;
    return value < 2 ** 32 ? value : -1;
  }

  /** The content in two's complement. Exact where the result is a safe integer. */
  signed(): number {
    const { bytes, start, end } = this;
    if (start === end) return 0;
    let value = ((bytes[start] ?? 0) << 24) >> 24;
    for (let at = start + 1; at < end; at++) value = value * 256 + (bytes[at] ?? 0);
    return value;
  }

  /** The content as a magnitude, since devices leave out the zero byte before a high bit. */
  unsigned(): number {
    const { bytes, start, end } = this;
    if (end - start > 4 && bytes[start] === 0xff) {
      // A 32-bit value that the device sign-extended.
      const negative = this.signed();
      if (negative >= -(2 ** 31)) return negative >>> 0;
    }
    let value = 0;
    for (let at = start; at < end; at++) value = value * 256 + (bytes[at] ?? 0);
    return value;
  }

  content(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  text(encoding: 'hex' | 'latin1'): string {
    return this.bytes.toString(encoding, this.start, this.end);
  }
}
