import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { DeviceFacts } from '../topology/facts.ts';

/** With zlib's usual buffers, an export of thousands of devices leaves 100 MB of garbage. */
const SMALL = { chunkSize: 2048, windowBits: 12, memLevel: 5 };

/** A device's ports are much alike, so this is a fraction of their JSON, in Redis and in memory. */
export function packFacts(facts: DeviceFacts): string {
  return deflateRawSync(JSON.stringify(facts), SMALL).toString('base64');
}

export function factsJson(packed: string): string {
  return inflateRawSync(Buffer.from(packed, 'base64'), SMALL).toString();
}

export function unpackFacts(packed: string): DeviceFacts {
  return JSON.parse(factsJson(packed));
}
