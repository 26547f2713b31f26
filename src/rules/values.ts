import type { Labels } from '../core/model/device.ts';
import { printable } from '../core/printable.ts';
import { byContent } from '../mib/by-content.ts';
import type { EventVarbind, TrapEvent } from '../mib/event.ts';

/** What a reference finds in a trap: a varbind, or a plain value such as an index. */
export type Found = EventVarbind | string | number;

export type Reader = (event: TrapEvent) => Found | undefined;

const MAX_SUMMARY = 500;
const MAX_VALUE = 256;
const MAX_VARBINDS = 32;

/** A relay adds the community to what it forwards, and some devices report the one that failed. */
const SECRET_NAME = /(community|password|passphrase|secret)(name|string|str)?$/i;
const TRAP_COMMUNITY = '1.3.6.1.6.3.18.1.4';

export function textOf(found: Found | undefined): string {
  if (found === undefined) return '';
  return typeof found === 'object' ? found.text : String(found);
}

/** NaN for what is not a number. Some devices send numbers as strings. */
export function numberOf(found: Found): number {
  if (typeof found === 'number') return found;
  if (typeof found === 'object') {
    if (typeof found.raw === 'number') return found.raw;
    if (found.type === 'Counter64') return Number(found.raw);
  }
  const text = textOf(found);
  return /^\s*[+-]?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : Number.NaN;
}

/** A number loses its units, so that it reads the same as a value and as an index. */
export function keyValueOf(found: Found | undefined): string {
  const isNumber = typeof found === 'object' && typeof found.raw === 'number' && !found.node?.syntax?.labels;
  return cut(isNumber ? String(found.raw) : textOf(found), MAX_VALUE);
}

export function oneLine(text: string): string {
  return cut(printable(text).trim(), MAX_SUMMARY);
}

function cut(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function isSecret(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** The varbinds that an alert may show unasked. */
export function shownVarbinds(event: TrapEvent): EventVarbind[] {
  return event.varbinds.filter(isShown).slice(0, MAX_VARBINDS);
}

export function isShown({ name, oid }: EventVarbind): boolean {
  return !isSecret(name ?? '') && !oid.startsWith(TRAP_COMMUNITY);
}

/** By name, else by OID. A name that comes again has its instance added. */
export const readableVarbinds = byContent((event): Labels => {
  const values: Record<string, string> = {};
  for (const varbind of shownVarbinds(event)) {
    const name = varbind.name ?? varbind.oid;
    values[Object.hasOwn(values, name) ? `${name}.${varbind.instance}` : name] = cut(varbind.text, MAX_VALUE);
  }
  return values;
});

export function listValues(values: Labels): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(', ');
}
