import { compress, decompress } from '../../core/compress.ts';
import type { DeviceFacts } from '../topology/facts.ts';

/** A device's ports are much alike, so this is a fraction of their JSON, in Redis and in memory. */
export function packFacts(facts: DeviceFacts): string {
  return compress(JSON.stringify(facts)).toString('base64');
}

export function factsJson(packed: string): string {
  return decompress(Buffer.from(packed, 'base64')).toString();
}

export function unpackFacts(packed: string): DeviceFacts {
  return JSON.parse(factsJson(packed));
}
