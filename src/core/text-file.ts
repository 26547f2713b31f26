import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import iconv from 'iconv-lite';
import { fileError, InputError } from './problem.ts';

export const MEBIBYTE = 1024 * 1024;

/** The encoding that a byte-order mark states, or that the zero bytes of UTF-16 with no mark give away. */
export function wideEncodingOf(head: Buffer): string | undefined {
  const mark = head.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const pairs = Math.min(head.length, 512) >> 1;
  let even = 0;
  let odd = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (head[2 * pair] === 0) even++;
    if (head[2 * pair + 1] === 0) odd++;
  }
  if (odd > pairs / 2 && even <= odd / 8) return 'utf-16le';
  if (even > pairs / 2 && odd <= even / 8) return 'utf-16be';
  return undefined;
}

/**
 * Text as people save it, with no byte-order mark and only LF line ends. Bytes that are not Unicode are read as
 * `legacy`, through iconv-lite because Node 20's TextDecoder takes Windows-1252 for Latin-1.
 */
export function decodeText(bytes: Buffer, legacy = 'windows-1252'): string {
  const encoding = wideEncodingOf(bytes) ?? (isUtf8(bytes) ? undefined : legacy);
  const body = bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
  const text = encoding === undefined ? body.toString() : iconv.decode(body, encoding);
  return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
}

const DECLARATION = /^(?:.*\n)?\W*(?:en)?coding[:=] *([\w-]+)/i;
/** Western text has its accents one or two at a time; Cyrillic, Greek and Asian code pages come in runs. */
const NOT_WESTERN = /^[^#]*?(?:[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d])/;

/**
 * A file that a user wrote. One that is not Unicode is in the encoding that its first lines declare, else in
 * Windows-1252; where that reading is plainly wrong, it is refused.
 */
export function decodeFile(file: string, bytes: Buffer): string {
  if (wideEncodingOf(bytes) || isUtf8(bytes)) return decodeText(bytes);
  const raw = bytes.toString('latin1').replace(/\r\n?/g, '\n');
  const declared = DECLARATION.exec(raw.slice(0, 200))?.[1];
  if (declared && iconv.encodingExists(declared) && !/^utf-?8$/i.test(declared)) return decodeText(bytes, declared);
  // Line by line, since a UTF-8 file that was edited once in an old editor has both.
  const lines = raw.split('\n').map((line, at) => {
    const lineBytes = Buffer.from(line, 'latin1');
    if (isUtf8(lineBytes) || !NOT_WESTERN.test(line)) return decodeText(lineBytes);
    const remedy = 'Save the file as UTF-8, or name its encoding in a first line such as "# encoding: windows-1251"';
    throw new InputError({ file, line: at + 1, message: `this is neither UTF-8 nor Western European text. ${remedy}` });
  });
  return lines.join('\n');
}

export function readBoundedFile(file: string, maxBytes: number): Buffer {
  try {
    if (statSync(file).size > maxBytes) {
      throw new InputError({ file, message: `the file is larger than the limit of ${maxBytes / MEBIBYTE} MiB` });
    }
    return readFileSync(file);
  } catch (error) {
    throw fileError(file, error);
  }
}

export function readTextFile(file: string, maxBytes = 16 * MEBIBYTE): string {
  return decodeFile(file, readBoundedFile(file, maxBytes));
}
