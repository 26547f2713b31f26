import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

// Any control character but a tab or a line end, and the mark of a byte that the encoding does not have.
const NOT_TEXT = /[^\P{Cc}\t\n\r]|\ufffd/u;

export function hexText(bytes: Buffer, separator = ' '): string {
  return bytes.toString('hex').replace(/..(?!$)/g, `$&${separator}`);
}

function withoutTrailingNuls(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return bytes.subarray(0, end);
}

export function isPrintableAscii(bytes: Buffer): boolean {
  return bytes.every((byte) => byte >= 0x20 && byte < 0x7f);
}

/**
 * UTF-8, else the device's encoding, else Windows-1252; hex where the bytes are no text. Nearly any bytes are valid
 * Windows-1252, so unless the MIB declares text it has to look like text too: mostly ASCII, with a word in it.
 */
export function stringText(bytes: Buffer, declaredText: boolean, encoding?: string): string {
  const body = withoutTrailingNuls(bytes);
  if (body.length === 0) return declaredText || bytes.length <= 1 ? '' : hexText(bytes);
  if (isUtf8(body)) {
    const text = body.toString();
    if (!NOT_TEXT.test(text)) return text;
  }
  if (encoding !== undefined && iconv.encodingExists(encoding)) {
    // UTF-16 needs its last zero byte.
    const text = iconv.decode(/^u(?:tf|cs)-?(?:16|2)/i.test(encoding) ? bytes : body, encoding).replace(/\0+$/, '');
    if (!NOT_TEXT.test(text)) return text;
  }
  const legacy = iconv.decode(body, 'windows-1252');
  const looksLikeText = /[A-Za-z]{2}|\d\d/.test(legacy) && 3 * body.filter((byte) => byte > 0x7f).length <= body.length;
  return !NOT_TEXT.test(legacy) && (declaredText || looksLikeText) ? legacy : hexText(bytes);
}
