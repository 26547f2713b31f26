import { closeSync, openSync, readSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { errorCode, errorMessage, fileError, InputError } from '../../core/problem.ts';
import { MEBIBYTE, readBoundedFile } from '../../core/text-file.ts';
import { type Member, tarMembers, zipMembers } from './archives.ts';
import { isLitter } from './sources.ts';

export const MAX_FILE_BYTES = 32 * MEBIBYTE;
const MAX_UNPACKED_BYTES = 256 * MEBIBYTE;
const MAX_ARCHIVE_DEPTH = 3;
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

function formatOf(bytes: Buffer): 'gzip' | 'zip' | 'tar' | undefined {
  const magic = bytes.toString('hex', 0, 4);
  if (magic.startsWith('1f8b08')) return 'gzip';
  if (magic === '504b0304') return 'zip';
  return bytes.toString('latin1', 257, 262) === 'ustar' && bytes[99] === 0 ? 'tar' : undefined;
}

function gunzip(bytes: Buffer, budget: Budget): Buffer {
  const head = gunzipSync(bytes.subarray(0, 2048), { finishFlush: constants.Z_SYNC_FLUSH });
  const limit = formatOf(head) ? budget.bytes : Math.min(budget.bytes, MAX_FILE_BYTES);
  try {
    const unpacked = gunzipSync(bytes, { maxOutputLength: Math.max(1, limit) });
    spend(budget, unpacked.length);
    return unpacked;
  } catch (error) {
    if (errorCode(error) !== 'ERR_BUFFER_TOO_LARGE') throw error;
    throw new InputError(limit === MAX_FILE_BYTES ? `unpacked, ${TOO_LARGE}` : UNPACKS_TOO_LARGE);
  }
}

function faultOf(path: string, error: unknown): Content {
  return { path, fault: error instanceof InputError ? error.message : `it cannot be unpacked: ${errorMessage(error)}` };
}

function* unpackMembers(path: string, listed: Iterable<Member>, depth: number, budget: Budget): Generator<Content> {
  // The whole directory is added up before anything is unpacked.
  const members: Member[] = [];
  for (const member of listed) {
    if (members.push(member) > MAX_ENTRIES)
      throw new InputError(`it holds more than the limit of ${MAX_ENTRIES} files`);
    spend(budget, member.size);
  }
  for (const { name, size, read } of members) {
    const steps = name.split(/[\\/]/).filter((step) => step !== '' && step !== '.');
    const memberPath = [path, ...steps].join('/');
    try {
      if (size > sizeLimitOf(name)) throw new InputError(TOO_LARGE);
      if (!steps.some(isLitter)) yield* unpack(memberPath, read(), depth + 1, budget);
    } catch (error) {
      yield faultOf(memberPath, error);
    }
  }
}

function* unpack(path: string, bytes: Buffer, depth: number, budget: Budget): Generator<Content> {
  const format = formatOf(bytes);
  if (!format) {
    const fault = UNREAD_FORMATS.find(([magic]) => bytes.toString('hex', 0, 6).startsWith(magic))?.[1];
    if (fault !== undefined) yield { path, fault };
    else yield bytes.length > MAX_FILE_BYTES ? { path, fault: TOO_LARGE } : { path, bytes };
    return;
  }
  try {
    if (depth >= MAX_ARCHIVE_DEPTH) throw new InputError(`archives are nested past the limit of ${MAX_ARCHIVE_DEPTH}`);
    if (format === 'zip') {
      yield* unpackMembers(path, zipMembers(bytes), depth, budget);
    } else if (format === 'tar') {
      // A tar's members are views of bytes that are already counted, so they get the budget back.
      budget.bytes += bytes.length;
      yield* unpackMembers(path, tarMembers(bytes), depth, budget);
    } else {
      yield* unpack(path, gunzip(bytes, budget), depth + 1, budget);
    }
  } catch (error) {
    yield faultOf(path, error);
  }
}

function sizeLimitOf(name: string): number {
  return /\.(?:zip|t?gz|tar)$/i.test(name) ? MAX_UNPACKED_BYTES : MAX_FILE_BYTES;
}

function readInto(scratch: Buffer, path: string): Buffer | undefined {
  const descriptor = openSync(path, 'r');
  try {
    for (let length = 0; length < scratch.length; ) {
      const count = readSync(descriptor, scratch, length, scratch.length - length, null);
      if (count === 0) return scratch.subarray(0, length);
      length += count;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

/**
 * What a file holds: itself, or the members of a zip, gzip or tar archive, known by content. Nothing is written to
 * disk. A file that fits is read into `scratch`.
 */
export function* contentsOf(path: string, scratch?: Buffer): Generator<Content> {
  let bytes: Buffer;
  try {
    bytes = (scratch && readInto(scratch, path)) ?? readBoundedFile(path, sizeLimitOf(path));
  } catch (error) {
    for (const { message } of fileError(path, error).problems) yield { path, fault: message };
    return;
  }
  yield* unpack(path, bytes, 0, { bytes: MAX_UNPACKED_BYTES });
}
