/**
 * `CompiledMibs` as a file: a checksum, then sections that each start with their length. The columns are read
 * where they lie, with no copy. Only the build that wrote a file reads it, so the layout can change freely.
 */
import { crc32 } from 'node:zlib';
import type { CompiledMibs } from './compiled-mibs.ts';
import type { IndexedTable, StringTable } from './string-table.ts';

/** Of the checksum, the lengths and the padding: what a view of 32-bit numbers must be aligned to. */
const WORD = 4;

function padded(length: number): number {
  return WORD * Math.ceil(length / WORD);
}

export function toBytes({ modules, losses, lost, names, oids, json, ...columns }: CompiledMibs): Buffer<ArrayBuffer> {
  const sections = [
    Buffer.from(JSON.stringify({ modules, losses, lost })),
    ...[names, oids].flatMap(({ bytes, offsets, buckets, next }) => [bytes, offsets, buckets, next]),
    ...[json.bytes, json.offsets],
    ...[columns.kinds, columns.moduleOf, columns.lines, columns.syntaxOf, columns.detailsOf],
  ];
  const file = Buffer.alloc(sections.reduce((sum, { byteLength }) => sum + WORD + padded(byteLength), WORD));
  let at = WORD;
  for (const { buffer, byteOffset, byteLength } of sections) {
    file.writeUInt32LE(byteLength, at);
    file.set(new Uint8Array(buffer, byteOffset, byteLength), at + WORD);
    at += WORD + padded(byteLength);
  }
  file.writeUInt32LE(crc32(file.subarray(WORD)));
  return file;
}

/** Throws where the file is damaged. */
export function fromBytes(content: Uint8Array): CompiledMibs {
  const file = Buffer.from(content.buffer, content.byteOffset, content.length);
  if (file.readUInt32LE() !== crc32(file.subarray(WORD))) throw new Error('the checksum of the catalogue is wrong');
  let at = WORD;
  const bytes = (): Buffer => {
    const section = file.subarray(at + WORD, at + WORD + file.readUInt32LE(at));
    at += WORD + padded(section.length);
    return section;
  };
  const unsigned = ({ buffer, byteOffset, length } = bytes()): Uint32Array =>
    new Uint32Array(buffer, byteOffset, length / WORD);
  const signed = ({ buffer, byteOffset, length } = bytes()): Int32Array =>
    new Int32Array(buffer, byteOffset, length / WORD);
  const table = (): StringTable => ({ bytes: bytes(), offsets: unsigned() });
  const indexed = (): IndexedTable => ({ ...table(), buckets: unsigned(), next: unsigned() });
  const head: Pick<CompiledMibs, 'modules' | 'losses' | 'lost'> = JSON.parse(bytes().toString());
  return {
    ...head,
    names: indexed(),
    oids: indexed(),
    json: table(),
    kinds: bytes(),
    moduleOf: unsigned(),
    lines: unsigned(),
    syntaxOf: signed(),
    detailsOf: signed(),
  };
}
