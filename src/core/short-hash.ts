import { createHash } from 'node:crypto';

/** A short name for a value, the same in every process. */
export function shortHash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 20);
}
