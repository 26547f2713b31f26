/**
 * Lists the members of zip and tar archives. The zip libraries at hand unpack all members at once or in JavaScript;
 * here each is unpacked only when asked for, by zlib, within its stated size, and a damaged one costs only itself.
 */
import { crc32, inflateRawSync } from 'node:zlib';

export interface Member {
  name: string;
  /** Unpacked, as the archive states it. */
  size: number;
  read(): Buffer;
}

const END_OF_DIRECTORY = Buffer.from('504b0506', 'hex');
const END_OF_DIRECTORY_64 = Buffer.from('504b0606', 'hex');
const DIRECTORY_ENTRY = 0x02014b50;
const SEE_ZIP64 = 0xffff_ffff;
const [STORED, DEFLATED] = [0, 8];

/** The fields that did not fit follow one another in the extra field with the tag 1. */
function widened(fields: number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  return fields.map((field) => {
    if (field !== SEE_ZIP64) return field;
    at += 8;
    return Number(extra.readBigUInt64LE(at - 4));
  });
}

function zipMember(zip: Buffer, entry: Buffer): Member {
  const nameEnd = 46 + entry.readUInt16LE(28);
  const fields = [24, 20, 42].map((at) => entry.readUInt32LE(at));
  const [size = 0, packedSize = 0, header = 0] = widened(
    fields,
    entry.subarray(nameEnd, nameEnd + entry.readUInt16LE(30)),
  );
  const read = (): Buffer => {
    const method = entry.readUInt16LE(10);
    if (entry.readUInt16LE(8) & 1) throw new Error('it has a password');
    if (method !== STORED && method !== DEFLATED) throw new Error(`it is packed by method ${method}, not by deflate`);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const packed = zip.subarray(start, start + packedSize);
    const bytes = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: Math.max(1, size) });
    if (bytes.length !== size || crc32(bytes) !== entry.readUInt32LE(16)) throw new Error('its checksum is wrong');
    return bytes;
  };
  return { name: entry.toString('utf8', 46, nameEnd), size, read };
}

export function* zipMembers(zip: Buffer): Generator<Member> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new Error('it has no directory, so it may be cut short');
  let at = zip.readUInt32LE(end + 16);
  if (at === SEE_ZIP64) at = Number(zip.readBigUInt64LE(zip.lastIndexOf(END_OF_DIRECTORY_64, end) + 48));
  while (zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const length = 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    const member = zipMember(zip, zip.subarray(at, at + length));
    if (!/[\\/]$/.test(member.name)) yield member;
    at += length;
  }
}

export function* tarMembers(tar: Buffer): Generator<Member> {
  const field = (start: number, length: number): string =>
    tar.toString('utf8', start, start + length).split('\0', 1)[0] ?? '';
  for (let at = 0; at + 512 <= tar.length && tar[at] !== 0; ) {
    const size = Number.parseInt(field(at + 124, 12), 8);
    if (!(size >= 0)) throw new Error('a header has no size');
    const name = [field(at + 345, 155), field(at, 100)].filter(Boolean).join('/');
    const bytes = tar.subarray(at + 512, at + 512 + size);
    if (/^0?$/.test(field(at + 156, 1))) yield { name, size, read: () => bytes };
    at += 512 + Math.ceil(size / 512) * 512;
  }
}
