import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import type * as Fflate from 'fflate';
import { errorCode, errorMessage, fileError, InputError } from '../core/problem.ts';
import { MEBIBYTE, readBoundedFile } from '../core/text-file.ts';
import { isLitter } from './sources.ts';

export const MAX_FILE_BYTES = 32 * MEBIBYTE;
export const MAX_UNPACKED_BYTES = 256 * MEBIBYTE;
export const MAX_ARCHIVE_DEPTH = 3;
const MAX_ENTRIES = 50_000;

/** A file, or a member of an archive, whose path then goes on after the archive's. */
export type Content = { path: string; bytes: Buffer } | { path: string; fault: string };

const TOO_LARGE = `the file is larger than the limit of ${MAX_FILE_BYTES / MEBIBYTE} MiB`;
const UNPACKS_TOO_LARGE = `it unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MEBIBYTE} MiB`;
const UNREAD_FORMATS: [magic: string, remedy: string][] = [
  ['fd377a585a00', 'this is an xz archive: unpack it first'],
  ['377abcaf271c', 'this is a 7z archive: unpack it first'],
  ['526172211a07', 'this is a RAR archive: unpack it first'],
  ['425a68', 'this is a bzip2 archive: unpack it first'],
  ['255044462d', 'this is a PDF document: save the module as text'],
];

interface Budget {
  bytes: number;
}

function spend(budget: Budget, bytes: number): void {
  budget.bytes -= bytes;
  if (budget.bytes < 0) throw new InputError(UNPACKS_TOO_LARGE);
}

function gunzip(bytes: Buffer, budget: Budget): Buffer {
  try {
    // The trailer states the size, unless the file is cut short; it can lie, so the real output is bounded too.
    const stated = bytes.readUInt32LE(bytes.length - 4);
    if (stated > budget.bytes && stated / bytes.length < 1100) throw new InputError(UNPACKS_TOO_LARGE);
    const unpacked = gunzipSync(bytes, { maxOutputLength: Math.max(1, budget.bytes) });
    spend(budget, unpacked.length);
    return unpacked;
  } catch (error) {
    throw errorCode(error) === 'ERR_BUFFER_TOO_LARGE' ? new InputError(UNPACKS_TOO_LARGE) : error;
  }
}

function zipMembers(bytes: Buffer, budget: Budget): [string, Buffer][] {
  // Loaded here, since most set-ups have no zip and every start would pay for it.
  const { unzipSync }: typeof Fflate = createRequire(import.meta.url)('fflate');
  let entries = 0;
  // The first pass unpacks nothing: it only adds up the directory. No member is unpacked past its stated size.
  unzipSync(bytes, {
    filter({ originalSize }) {
      if (++entries > MAX_ENTRIES) throw new InputError(`it holds more than the limit of ${MAX_ENTRIES} files`);
      spend(budget, originalSize);
      return false;
    },
  });
  return Object.entries(unzipSync(bytes, { filter: ({ name }) => !name.endsWith('/') })).map(([name, member]) => [
    name,
    Buffer.from(member.buffer, member.byteOffset, member.length),
  ]);
}

function* tarMembers(bytes: Buffer): Generator<[string, Buffer]> {
  const field = (start: number, length: number): string =>
    bytes.toString('utf8', start, start + length).split('\0', 1)[0] ?? '';
  for (let at = 0; at + 512 <= bytes.length && bytes[at] !== 0; ) {
    const size = Number.parseInt(field(at + 124, 12), 8);
    if (!(size >= 0)) throw new Error('a header has no size');
    const name = [field(at + 345, 155), field(at, 100)].filter(Boolean).join('/');
    if (/^0?$/.test(field(at + 156, 1))) yield [name, bytes.subarray(at + 512, at + 512 + size)];
    at += 512 + Math.ceil(size / 512) * 512;
  }
}

function* unpack(path: string, bytes: Buffer, depth: number, budget: Budget): Generator<Content> {
  const magic = bytes.toString('hex', 0, 6);
  const isGzip = magic.startsWith('1f8b08');
  const isZip = magic.startsWith('504b0304');
  const isTar = bytes.toString('latin1', 257, 262) === 'ustar' && bytes[99] === 0;
  if (!isGzip && !isZip && !isTar) {
    const fault = UNREAD_FORMATS.find(([start]) => magic.startsWith(start))?.[1];
    if (fault !== undefined) yield { path, fault };
    else yield bytes.length > MAX_FILE_BYTES ? { path, fault: TOO_LARGE } : { path, bytes };
    return;
  }
  try {
    if (depth >= MAX_ARCHIVE_DEPTH) throw new InputError(`archives are nested past the limit of ${MAX_ARCHIVE_DEPTH}`);
    if (isGzip) {
      yield* unpack(path, gunzip(bytes, budget), depth + 1, budget);
      return;
    }
    for (const [name, member] of isZip ? zipMembers(bytes, budget) : tarMembers(bytes)) {
      const steps = name.split(/[\\/]/).filter((step) => step !== '' && step !== '.');
      if (!steps.some(isLitter)) yield* unpack([path, ...steps].join('/'), member, depth + 1, budget);
    }
  } catch (error) {
    yield {
      path,
      fault: error instanceof InputError ? error.message : `the archive is damaged: ${errorMessage(error)}`,
    };
  }
}

/** What a file holds: itself, or the members of a zip, gzip or tar archive, known by content. Nothing is written. */
export function* contentsOf(path: string): Generator<Content> {
  let bytes: Buffer;
  try {
    bytes = readBoundedFile(path, /\.(?:zip|t?gz|tar)$/i.test(path) ? MAX_UNPACKED_BYTES : MAX_FILE_BYTES);
  } catch (error) {
    for (const { message } of fileError(path, error).problems) yield { path, fault: message };
    return;
  }
  yield* unpack(path, bytes, 0, { bytes: MAX_UNPACKED_BYTES });
}
