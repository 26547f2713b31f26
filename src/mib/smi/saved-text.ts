import { isAscii } from 'node:buffer';
import { decodeText, wideEncodingOf } from '../../core/text-file.ts';
import { CR, LF, standsAt } from './bytes.ts';
import type { ReportFlaw } from './model.ts';
import { withoutPageBreaks } from './rfc-pages.ts';
import { withLineBreaks } from './run-together.ts';
import { withoutGutter, withoutHtml, withoutMarkdownEscapes, withoutRtf } from './web-page.ts';

const LONG_LINE = 1000;
const HTML = /^\s*<(?:!doctype|!--|\?xml|html|head|body|meta|pre|div|table|p\b)/i;

/** What word processors and web pages put in place of spaces and dashes. */
function plainCharacters(text: string): string {
  if (!/[\u0085\u00a0\u00ad\u2000-\u2060\u2212\u3000\ufeff]/.test(text)) return text;
  return text
    .replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, ' ')
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\u2010\u2011\u2212]/g, '-')
    .replace(/(?<=\w)\u2013(?=\w)/g, '-')
    .replace(/[\u2013\u2014]/g, '--');
}

function hasLongLine(bytes: Buffer): boolean {
  for (let at = 0; at + LONG_LINE < bytes.length; ) {
    const next = bytes.lastIndexOf(LF, at + LONG_LINE) + 1;
    if (next <= at) return true;
    at = next;
  }
  return false;
}

function firstHeader(bytes: Buffer): { before: string; rest: string } {
  const at = Math.max(0, bytes.indexOf('DEFINITIONS'));
  const [rest = ''] = bytes.toString('latin1', at, at + LONG_LINE).split('\n', 1);
  const before = bytes.toString('latin1', Math.max(0, at - 160), at);
  return { before: at < 160 ? before : before.slice(before.indexOf('\n') + 1), rest };
}

function isPlainAscii(bytes: Buffer): boolean {
  return isAscii(bytes) && !wideEncodingOf(bytes) && (bytes.includes(LF) || !bytes.includes(CR));
}

interface Repair {
  /** A quick look at the bytes: nearly all files need no repair, and no string is ever made of them. */
  mayNeed(bytes: Buffer): boolean;
  apply(text: string, report: ReportFlaw): string;
}

/** From the outermost wrapping inwards. */
const REPAIRS: Repair[] = [
  { mayNeed: (bytes) => standsAt(bytes, 0, '{\\rtf'), apply: (text) => plainCharacters(withoutRtf(text)) },
  {
    mayNeed: (bytes) => HTML.test(bytes.toString('latin1', 0, 256)),
    apply: (text) => plainCharacters(withoutHtml(text)),
  },
  { mayNeed: (bytes) => bytes.includes('\\-\\-') || bytes.includes('\\--'), apply: withoutMarkdownEscapes },
  { mayNeed: (bytes) => /^(?:[+>]|-(?!-)|[ \t|]*\d)/m.test(firstHeader(bytes).before), apply: withoutGutter },
  { mayNeed: (bytes) => bytes.includes('[Page '), apply: withoutPageBreaks },
  { mayNeed: (bytes) => firstHeader(bytes).rest.split('::=').length > 2 || hasLongLine(bytes), apply: withLineBreaks },
];

/** A file as people save it, as UTF-8 for the parser, with every line where it was. */
export function cleanSource(saved: Buffer, report: ReportFlaw): Buffer {
  if (!wideEncodingOf(saved) && !saved.includes('DEFINITIONS')) return Buffer.alloc(0);
  let bytes = isPlainAscii(saved) ? saved : Buffer.from(plainCharacters(decodeText(saved)));
  for (const { mayNeed, apply } of REPAIRS) {
    if (mayNeed(bytes)) bytes = Buffer.from(apply(bytes.toString().replaceAll('\r\n', '\n'), report));
  }
  return bytes;
}
