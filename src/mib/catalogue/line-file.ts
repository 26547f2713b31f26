/**
 * A file of named lists of lines. Each list is cut into blocks that are compressed one by one, so that reading a line
 * unpacks only its block. The file is the length of its head, the head, and then the blocks.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

const BLOCK_CHARACTERS = 24 * 1024;
/** Brotli's highest levels are many times slower. */
const QUALITY = 9;
const LENGTH_BYTES = 4;

/** `first` is the block's first line, in a sorted list. */
type BlockEntry = [firstRow: number, start: number, end: number, first: string];

interface ListEntry {
  length: number;
  blocks: BlockEntry[];
}

interface Block {
  text: string;
  /** Where each line starts, and where one after the last would. */
  starts: Uint32Array;
}

/** The first place from 0 to `length` where `isBefore` no longer holds. */
function bisect(length: number, isBefore: (place: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function lineIn({ text, starts }: Block, place: number): string {
  return text.slice(starts[place], (starts[place + 1] ?? 0) - 1);
}

/** A block that has been unpacked stays so. No pattern of look-ups can then cost more than unpacking the list once. */
export class Lines {
  readonly length: number;
  readonly #entries: BlockEntry[];
  readonly #packed: Buffer;
  readonly #blocks: (Block | undefined)[];

  constructor({ length, blocks }: ListEntry, packed: Buffer) {
    this.length = length;
    this.#entries = blocks;
    this.#packed = packed;
    this.#blocks = blocks.map(() => undefined);
  }

  /** Empty outside the list. */
  at(row: number): string {
    if (row < 0 || row >= this.length) return '';
    const place = bisect(this.#entries.length, (at) => this.#firstRow(at) <= row) - 1;
    return lineIn(this.#block(place), row - this.#firstRow(place));
  }

  /** In a sorted list: how many lines sort before this text. */
  rank(text: string): number {
    const place = bisect(this.#entries.length, (at) => (this.#entries[at]?.[3] ?? '') < text) - 1;
    if (place < 0) return 0;
    const block = this.#block(place);
    return this.#firstRow(place) + bisect(block.starts.length - 1, (at) => lineIn(block, at) < text);
  }

  /** In a sorted list: the rows that start with this text. */
  startingWith(text: string): number[] {
    const rows: number[] = [];
    for (let row = this.rank(text); row < this.length && this.at(row).startsWith(text); row++) rows.push(row);
    return rows;
  }

  /** Every line. What is unpacked for this is not kept. */
  *[Symbol.iterator](): Generator<string> {
    for (const [place, block] of this.#blocks.entries()) yield* (block?.text ?? this.#unpack(place)).split('\n');
  }

  #firstRow(place: number): number {
    return this.#entries[place]?.[0] ?? this.length;
  }

  #unpack(place: number): string {
    const [, start, end] = this.#entries[place] ?? [];
    return brotliDecompressSync(this.#packed.subarray(start, end), { chunkSize: 2 * BLOCK_CHARACTERS }).toString();
  }

  #block(place: number): Block {
    const known = this.#blocks[place];
    if (known) return known;
    const text = this.#unpack(place);
    const count = this.#firstRow(place + 1) - this.#firstRow(place);
    const starts = new Uint32Array(count + 1);
    for (let line = 1; line < count; line++) starts[line] = text.indexOf('\n', starts[line - 1]) + 1;
    starts[count] = text.length + 1;
    this.#blocks[place] = { text, starts };
    return { text, starts };
  }
}

/** Gives the file's lists by name. Throws where the file is cut short or is not of this kind. */
export function readLineFile(file: Buffer): (name: string) => Lines {
  const headEnd = LENGTH_BYTES + file.readUInt32LE();
  const head: { size: number; lists: Record<string, ListEntry> } = JSON.parse(
    brotliDecompressSync(file.subarray(LENGTH_BYTES, headEnd)).toString(),
  );
  if (headEnd + head.size !== file.length) throw new Error('it is cut short');
  return (name) => new Lines(head.lists[name] ?? { length: 0, blocks: [] }, file.subarray(headEnd));
}

export function writeLineFile(lists: Record<string, readonly string[]>): Buffer {
  const pack = (text: string): Buffer =>
    brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: QUALITY } });
  const packed: Buffer[] = [];
  const head = { size: 0, lists: {} as Record<string, ListEntry> };
  for (const [name, lines] of Object.entries(lists)) {
    const sorted = lines.every((line, row) => (lines[row - 1] ?? '') <= line);
    const blocks: BlockEntry[] = [];
    for (let first = 0, next = 0; first < lines.length; first = next) {
      for (let size = 0; next < lines.length && size < BLOCK_CHARACTERS; next++) size += (lines[next]?.length ?? 0) + 1;
      const block = pack(lines.slice(first, next).join('\n'));
      blocks.push([first, head.size, head.size + block.length, sorted ? (lines[first] ?? '') : '']);
      packed.push(block);
      head.size += block.length;
    }
    head.lists[name] = { length: lines.length, blocks };
  }
  const packedHead = pack(JSON.stringify(head));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(packedHead.length);
  return Buffer.concat([length, packedHead, ...packed]);
}
