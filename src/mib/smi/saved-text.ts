import { isAscii } from 'node:buffer';
import { decodeText, wideEncodingOf } from '../../core/text-file.ts';
import { CR, LF } from './bytes.ts';

function plainCharacters(text: string): string {
  return text
    .replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, ' ')
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\u2010\u2011\u2212]/g, '-')
    .replace(/(?<=\w)\u2013(?=\w)/g, '-')
    .replace(/[\u2013\u2014]/g, '--');
}

/** A file as people save it, as UTF-8 for the parser, with every line where it was. */
export function cleanSource(bytes: Buffer): Buffer {
  const plain = isAscii(bytes) && !wideEncodingOf(bytes) && (bytes.includes(LF) || !bytes.includes(CR));
  if (plain) return bytes;
  return Buffer.from(plainCharacters(decodeText(bytes)));
}
