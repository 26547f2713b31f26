/** An integer as an RFC 2579 §3.1 hint shows it: `d-2`, `x`, `o` or `b`. */
export function hintedInteger(value: number | string, hint: string): string {
  const [, format, places] = /^([dxob])(?:-(\d{1,2}))?$/.exec(hint) ?? [];
  if (format === 'x' || format === 'o' || format === 'b') return BigInt(value).toString({ x: 16, o: 8, b: 2 }[format]);
  const decimals = Number(places ?? 0);
  const text = String(value);
  if (decimals === 0) return text;
  const digits = text.replace('-', '').padStart(decimals + 1, '0');
  return `${text.startsWith('-') ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

interface OctetFormat {
  repeated: boolean;
  length: number;
  format: string;
  separator: string;
  terminator: string;
}

const MAX_NUMBER_BYTES = 32;

function parseOctetHint(hint: string): OctetFormat[] | undefined {
  const part = /(?:\*(\d+)([dxoat])([^\d*])?([^\d*])?|(\d+)([dxoat])([^\d*])?)/y;
  const formats: OctetFormat[] = [];
  while (part.lastIndex < hint.length) {
    const match = part.exec(hint);
    if (!match) return undefined;
    const repeated = match[1] !== undefined;
    const [length, format = '', separator = ''] = match.slice(repeated ? 1 : 5);
    formats.push({ repeated, length: Number(length), format, separator, terminator: match[4] ?? '' });
  }
  return formats;
}

function fieldText(field: Buffer, format: string): string {
  if (format === 'a' || format === 't') return field.toString();
  if (format === 'x' || field.length === 0 || field.length > MAX_NUMBER_BYTES) return field.toString('hex');
  return BigInt(`0x${field.toString('hex')}`).toString(format === 'o' ? 8 : 10);
}

/** A string as an RFC 2579 §3.1 hint shows it; undefined where the hint is not one. */
export function hintedOctets(bytes: Buffer, hint: string): string | undefined {
  const formats = parseOctetHint(hint);
  const last = formats?.at(-1);
  // The last format repeats until the bytes run out, so it has to take some.
  if (!formats || !last || (last.length === 0 && !last.repeated)) return undefined;
  let text = '';
  let at = 0;
  for (let step = 0; at < bytes.length; step++) {
    const { repeated, length, format, separator, terminator } = formats[step] ?? last;
    const count = repeated ? (bytes[at++] ?? 0) : 1;
    for (let done = 1; done <= count && at < bytes.length; done++) {
      text += fieldText(bytes.subarray(at, at + length), format);
      at += length;
      if (at < bytes.length && !(done === count && terminator !== '')) text += separator;
    }
    if (at < bytes.length) text += terminator;
  }
  return text;
}
