import { printable } from '../../core/printable.ts';

const NOT_HEX = /[^0-9a-f]/i;

/** Bytes from `3076…`, `30 76`, `30:76`, `0x30, 0x76` or `\x30\x76`; else what is wrong. */
export function hexBytes(text: string): Buffer | string {
  // Buffer.from stops at the first bad digit, but sees only the low byte of a character.
  const plain = Buffer.from(text, 'hex');
  if (plain.length * 2 === Buffer.byteLength(text)) return plain;
  const digits = text.replace(/\b0x|\\x|[\s:,"'\u200b-]/gi, '');
  const stray = NOT_HEX.exec(digits);
  if (stray) return `"${printable(stray[0])}" is not a hex digit; expected one datagram a line, in hex`;
  return digits.length % 2 === 0 ? Buffer.from(digits, 'hex') : 'an odd number of hex digits';
}
