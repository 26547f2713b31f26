import { printable } from '../../core/printable.ts';
import { decodeText } from '../../core/text-file.ts';
import { addressText } from '../../snmp/address.ts';
import type { Raw } from './queries.ts';

/** Empty for what is not a string, since agents send the wrong type. */
export function bytesOf(raw: Raw | undefined): Buffer {
  return Buffer.from(typeof raw === 'string' && !raw.includes('.') ? raw : '', 'hex');
}

export function textOf(raw: Raw | undefined, encoding: string | undefined): string | undefined {
  const bytes = bytesOf(typeof raw === 'string' ? raw.replace(/(?:00)+$/, '') : raw).subarray(0, 255);
  return printable(decodeText(bytes, encoding)).trim() || undefined;
}

export function numberOf(raw: Raw | undefined): number | undefined {
  return typeof raw === 'number' ? raw : undefined;
}

/** Undefined unless there are 4 or 16 bytes, and not all are zero. */
export function addressOf(bytes: Buffer): string | undefined {
  return (bytes.some(Boolean) && addressText(bytes, 0, bytes.length)) || undefined;
}

/** From the arcs of an index, which may begin with their number. */
export function addressInIndex(arcs: readonly string[]): string | undefined {
  return addressOf(Buffer.from(arcs.slice(arcs.length % 4).map(Number)));
}
