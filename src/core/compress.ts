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

/** Of their JSON. It is more than the stages of a process may queue for each other. */
const MAX_KEPT_BYTES = 24 * 2 ** 20;
/** What nobody has unpacked by then is for another process, or for a channel that is down. */
const KEPT_MS = 30_000;

/** Values by their packed text, oldest first. Most are unpacked by the process that packed them, moments later. */
const kept = new Map<string, { value: unknown; bytes: number; until: number }>();
let keptBytes = 0;

/**
 * The JSON of an object as it is, or, where it is long, compressed and in base64. Give the `value` too if nothing will
 * change it or its parts: `unpackJson` may then return that, and spare the parsing and a copy of every text.
 */
export function packJson(json: Buffer, value?: unknown): string {
  if (json.length < WORTH_COMPRESSING) return json.toString();
  const packed = `z${compress(json).toString('base64')}`;
  if (value) keep(packed, value, json.length);
  return packed;
}

export function unpackJson<Shape>(packed: string): Shape {
  if (!packed.startsWith('z')) return JSON.parse(packed);
  return (take(packed) as Shape) ?? JSON.parse(decompress(Buffer.from(packed.slice(1), 'base64')).toString());
}

function keep(packed: string, value: unknown, bytes: number): void {
  const now = performance.now();
  for (const [old, { until }] of kept) {
    if (until > now) break;
    take(old);
  }
  if (keptBytes + bytes > MAX_KEPT_BYTES || kept.has(packed)) return;
  kept.set(packed, { value, bytes, until: now + KEPT_MS });
  keptBytes += bytes;
}

function take(packed: string): unknown {
  const entry = kept.get(packed);
  kept.delete(packed);
  keptBytes -= entry?.bytes ?? 0;
  return entry?.value;
}
