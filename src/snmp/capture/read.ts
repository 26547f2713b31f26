import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode, errorMessage, fileError } from '../../core/problem.ts';
import type { CapturedDatagram } from './datagram.ts';
import { CaptureReader } from './reader.ts';

export type { CapturedDatagram, CaptureError, Datagram } from './datagram.ts';

const GZIP = 0x1f8b;

/**
 * The datagrams in a file or a stream, a chunk at a time: pcap, pcapng, hex lines, Net-SNMP dumps or JSON lines,
 * gzipped or not. Damage comes as `{error}`. Throws an InputError only for a file that cannot be read at all.
 */
export async function* readCapture(source: string | Readable, onSkip?: () => void): AsyncGenerator<CapturedDatagram[]> {
  const reader = new CaptureReader(onSkip);
  try {
    for await (const chunk of unzipped(typeof source === 'string' ? createReadStream(source) : source)) {
      const found = reader.write(chunk);
      if (found.length > 0) yield found;
      if (reader.failed) return;
    }
  } catch (error) {
    if (!errorCode(error)?.startsWith('Z_')) throw fileError(typeof source === 'string' ? source : 'the input', error);
    yield [{ error: `the gzip file is damaged: ${errorMessage(error)}`, fatal: true }];
    return;
  }
  const rest = reader.end();
  if (rest.length > 0) yield rest;
}

async function* unzipped(stream: Readable): AsyncGenerator<Buffer> {
  const chunks = buffers(stream);
  try {
    let head = Buffer.alloc(0);
    while (head.length < 2) {
      const next = await chunks.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    const whole = prepended(head, chunks);
    const isZipped = head.length >= 2 && head.readUInt16BE() === GZIP;
    // An error ends the last stream of the pipeline too, and is thrown from there.
    yield* isZipped ? pipeline(Readable.from(whole), createGunzip(), () => {}) : whole;
  } finally {
    stream.destroy();
  }
}

async function* buffers(stream: Readable): AsyncGenerator<Buffer> {
  for await (const chunk of stream) yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
}

async function* prepended(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield head;
  yield* rest;
}
