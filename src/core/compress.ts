import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

// Traps and alerts repeat each other, so even the fastest setting leaves a tenth or so. That costs less than taking
// them through BullMQ, Lua and the append-only file as they are.

/** Below this, setting the compressor up costs more than it saves. */
export const WORTH_COMPRESSING = 16_384;

export function compress(data: Buffer | string): Buffer {
  return brotliCompressSync(data, { params: { [constants.BROTLI_PARAM_QUALITY]: 0 } });
}

export function decompress(data: Buffer): Buffer {
  return brotliDecompressSync(data, { chunkSize: 65_536 });
}

/** The JSON of an object as it is, or, where it is long, compressed and in base64. */
export function packJson(json: string): string {
  return json.length < WORTH_COMPRESSING ? json : `z${compress(json).toString('base64')}`;
}

export function unpackJson<Shape>(packed: string): Shape {
  return JSON.parse(packed.startsWith('z') ? decompress(Buffer.from(packed.slice(1), 'base64')).toString() : packed);
}
