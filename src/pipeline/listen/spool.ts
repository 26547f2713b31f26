import {
  closeSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { MEBIBYTE } from '../../core/text-file.ts';

const SEGMENT_BYTES = 4 * MEBIBYTE;
const SEGMENT = /^\d{12}\.jsonl$/;

interface Segment {
  name: string;
  bytes: number;
}

/**
 * A queue of lines on disk, in numbered files. A file is deleted once all its lines are taken, so after a crash some
 * come again. A last line with no end was cut off by a crash or a power cut, and is left out.
 */
export class Spool {
  bytes = 0;
  private readonly folder: string;
  private readonly segments: Segment[];
  private lastNumber: number;
  /** The last segment, while it is open for appending. */
  private writing: { descriptor: number; segment: Segment } | undefined;
  /** What is left of the first segment, last line first. */
  private reading: string[] | undefined;

  constructor(folder: string) {
    this.folder = folder;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const names = readdirSync(folder).filter((name) => SEGMENT.test(name));
    this.segments = names.sort().map((name) => ({ name, bytes: statSync(join(folder, name)).size }));
    for (const segment of this.segments) this.bytes += segment.bytes;
    this.lastNumber = Number.parseInt(names.at(-1) ?? '0', 10);
  }

  get empty(): boolean {
    return this.segments.length === 0;
  }

  /** Throws where the disk is full, and then holds no part of the line. */
  append(line: string): void {
    const { descriptor, segment } = this.writing ?? this.startSegment();
    const bytes = Buffer.from(`${line}\n`);
    try {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, segment.bytes + done);
      }
    } catch (error) {
      ftruncateSync(descriptor, segment.bytes);
      throw error;
    }
    segment.bytes += bytes.length;
    this.bytes += bytes.length;
    if (segment.bytes >= SEGMENT_BYTES) this.close();
  }

  peek(): string | undefined {
    for (let [first] = this.segments; first; [first] = this.segments) {
      if (this.writing?.segment === first) this.close();
      this.reading ??= readFileSync(join(this.folder, first.name), 'utf8').split('\n').slice(0, -1).reverse();
      if (this.reading.length > 0) return this.reading.at(-1);
      this.dropFirst();
    }
    return undefined;
  }

  /** Takes the line that `peek` gave. */
  shift(): void {
    this.reading?.pop();
    if (this.reading?.length === 0) this.dropFirst();
  }

  close(): void {
    if (this.writing) closeSync(this.writing.descriptor);
    this.writing = undefined;
  }

  private dropFirst(): void {
    const first = this.segments.shift();
    this.reading = undefined;
    if (!first) return;
    this.bytes -= first.bytes;
    rmSync(join(this.folder, first.name), { force: true });
  }

  private startSegment(): { descriptor: number; segment: Segment } {
    const segment = { name: `${String(++this.lastNumber).padStart(12, '0')}.jsonl`, bytes: 0 };
    this.writing = { descriptor: openSync(join(this.folder, segment.name), 'w', 0o600), segment };
    this.segments.push(segment);
    return this.writing;
  }
}
