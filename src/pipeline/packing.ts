import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import type { Envelope } from './jobs.ts';

const PACK_FROM = 2048;
const FASTEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 0 }, chunkSize: 65_536 };

/**
 * An envelope with a large input compressed, and the input's size as JSON. Alerts shrink to a tenth, for less than
 * it costs to take them through the outbox, BullMQ and the append-only file as they are.
 */
export function pack({ input, ...envelope }: Envelope): { envelope: Envelope; size: number } {
  const json = JSON.stringify(input);
  const body = json.length < PACK_FROM ? { input } : { packed: brotliCompressSync(json, FASTEST).toString('base64') };
  return { envelope: { ...envelope, ...body }, size: json.length };
}

export function inputOf({ input, packed }: Envelope): unknown {
  return packed === undefined ? input : JSON.parse(brotliDecompressSync(Buffer.from(packed, 'base64')).toString());
}
