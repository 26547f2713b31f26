// Elements are built as hex text: values already come that way, and joining strings is far cheaper than joining Buffers.
import * as tags from './tags.ts';

const BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function element(tag: number, content: string): string {
  const length = content.length / 2;
  if (length < 0x80) return `${BYTES[tag]}${BYTES[length]}${content}`;
  const digits = wholeBytes(length.toString(16));
  return `${BYTES[tag]}${BYTES[0x80 + digits.length / 2]}${digits}${content}`;
}

export function sequence(content: string): string {
  return element(tags.SEQUENCE, content);
}

export function octets(hex: string): string {
  return element(tags.OCTET_STRING, hex);
}

export function integer(value: number | bigint, tag: number = tags.INTEGER): string {
  if (value >= 0) {
    const digits = wholeBytes(value.toString(16));
    return element(tag, digits >= '8' ? `00${digits}` : digits);
  }
  let bits = 8;
  while (BigInt.asIntN(bits, BigInt(value)) !== BigInt(value)) bits += 8;
  return element(tag, BigInt.asUintN(bits, BigInt(value)).toString(16));
}

export function objectIdentifier(oid: string): string {
  const [first = '0', second = '0', ...rest] = oid.split('.');
  let content = oid.startsWith('1.3.') ? '2b' : base128(BigInt(first) * 40n + BigInt(second));
  for (const arc of rest) content += (arc.length < 3 && BYTES[Number(arc)]) || base128(BigInt(arc));
  return element(tags.OBJECT_IDENTIFIER, content);
}

function base128(arc: bigint): string {
  let rest = arc;
  let hex = `${BYTES[Number(rest & 0x7fn)]}`;
  for (rest >>= 7n; rest > 0n; rest >>= 7n) hex = `${BYTES[Number(rest & 0x7fn) | 0x80]}${hex}`;
  return hex;
}

function wholeBytes(digits: string): string {
  return digits.length % 2 === 0 ? digits : `0${digits}`;
}
